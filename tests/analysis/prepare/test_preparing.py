from dataclasses import replace

import pytest

from riskapp.analysis.prepare.failures import single_points
from riskapp.analysis.prepare.preparing import logic_of, prepare
from riskapp.model.errors import InputError
from riskapp.model.event_data import HouseState
from riskapp.model.faulttree import CommonCauseGroup, CommonCauseModel
from riskapp.model.keys import by_key
from riskapp.model.laws import Probability
from riskapp.model.project import Conversion
from tests.analysis.quantified import drawn, with_event, with_settings


def with_group(project, *members, factors=(0.1,)):
    group = CommonCauseGroup(
        name="Group",
        model=CommonCauseModel.BETA_FACTOR,
        members=members,
        data=Probability(0.01),
        factors=factors,
    )
    return replace(project, common_causes=by_key(group))


def test_the_logic_outlives_a_change_of_data_but_not_of_wiring():
    project = drawn({"Top": "and A B"})
    logic = logic_of(project, "Top")
    assert logic == logic_of(with_event(project, "A", name="Valve", data=Probability(0.1)), "Top")
    assert logic != logic_of(with_event(project, "A", data=HouseState(True)), "Top")
    assert logic != logic_of(drawn({"Top": "or A B"}), "Top")


@pytest.mark.parametrize(
    ("broken", "message"), [("or", "no inputs"), ("or Top", "own input"), ("not A B", "one input")]
)
def test_an_unfinished_gate_is_refused_and_spoils_only_what_is_above_it(broken, message):
    project = drawn({"Top": "or Good Bad", "Good": "and A B", "Bad": broken}, A=0.1, B=0.1)
    model = prepare(project, "Top")
    with pytest.raises(InputError, match=message):
        model.refuse_errors()
    assert list(model.logic.gates) == ["Good"]
    assert single_points(project) == {}


@pytest.mark.parametrize(
    ("second", "chosen", "in_force", "warned"),
    [
        ("low", None, Conversion.TOP, False),
        (1e-4, None, Conversion.EVENTS, False),
        (1e-4, Conversion.TOP, Conversion.TOP, True),
        ("low", Conversion.EVENTS, Conversion.EVENTS, False),
    ],
)
def test_a_mixed_tree_is_converted_per_event_unless_the_user_chose(
    second, chosen, in_force, warned
):
    project = with_settings(drawn({"Top": "and A B"}, A="low", B=second), conversion=chosen)
    model = prepare(project, "Top")
    assert model.conversion is in_force
    assert any("mixes" in problem.message for problem in model.problems) == warned


def test_a_common_cause_makes_single_points_of_a_redundant_pair():
    project = drawn({"Top": "or Pair C", "Pair": "and A B"})
    assert list(single_points(project)) == ["C"]
    found = single_points(with_group(project, "A", "B"))
    assert {key: point.by_common_cause for key, point in found.items()} == {
        "A": True,
        "B": True,
        "C": False,
    }


def test_an_error_in_a_group_stops_only_the_tops_above_its_members():
    project = drawn({"Top": "or Pair Other", "Pair": "and A B", "Other": "or C"}, C=0.1)
    project = with_group(project, "A", "B", factors=(7.0,))
    assert not prepare(project, "Other").problems
    with pytest.raises(InputError, match="Beta is 7"):
        prepare(project, "Top").refuse_errors()
