from dataclasses import replace

import pytest

from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.tops.assess import assess
from riskapp.analysis.tops.node_values import node_values
from riskapp.formats.importing import read_model
from riskapp.model.event_data import HouseState
from riskapp.model.expressions import Parameter, Reference, operation
from riskapp.model.faulttree import EventKind
from riskapp.model.keys import by_key
from riskapp.model.laws import Formula
from tests.analysis.quantified import at_the_top, drawn, key_of, sample, with_event


def plain(values):
    return pytest.approx({key: own.value for key, own in values.items()})


def test_every_node_shows_what_it_would_get_as_a_top():
    project, top = sample("panel")
    values = node_values(prepare(project, top))
    assert values.keys() == {*project.gates, *project.events}
    for key, own in values.items():
        assert own.possibility == pytest.approx(assess(project, key).fuzzy.possibility)


def test_the_measured_part_of_a_judged_tree_shows_probabilities():
    project = drawn({"Top": "or G J", "G": "and A B"}, A=0.1, B=0.2, J="low")
    values = node_values(prepare(at_the_top(project), "Top"))
    assert (values["G"].value, values["G"].possibility) == (pytest.approx(0.02), None)
    assert values["Top"].possibility is not None


@pytest.mark.parametrize(
    "unfinished", ["and", "or Bare", "or Top", "or Wild", "not J", "2 A A", "or F"]
)
def test_the_finished_part_of_a_half_drawn_tree_has_values(unfinished):
    gates = {"Top": "or Good Bad", "Good": "and A B", "Bad": unfinished}
    project = drawn(gates, A=0.1, B=0.2, Wild=7.0, J="low", F=Formula(Reference("P")))
    broken = Parameter(key="P", name="P", expression=operation("div", 1.0, 0.0))
    values = node_values(prepare(at_the_top(replace(project, parameters=by_key(broken))), "Top"))
    assert values.keys() - {"J"} == {"Good", "A", "B"}
    assert values["Good"].value == pytest.approx(0.02)


def test_marking_events_shows_what_would_happen():
    project = drawn({"Top": "and A B H"}, A=0.1, H=HouseState(occurs=False))
    project = with_event(project, "H", kind=EventKind.HOUSE)
    values = node_values(prepare(project, "Top", {"B": True, "H": True, "deleted": False}))
    assert plain(values) == {"Top": 0.1, "A": 0.1, "B": 1.0, "H": 1.0}


def test_marking_a_common_cause_member_leaves_the_other_its_own_chance(data):
    project = read_model([data / "open-psa" / "common-cause.xml"]).project
    pumps, first = key_of(project, "Pumps"), key_of(project, "P1")
    assert node_values(prepare(project, pumps, {first: False}))[pumps].value == 0
    values = node_values(prepare(project, pumps, {first: True}))
    assert values.keys() == {pumps, first, key_of(project, "P2")}
    assert values[pumps].value == pytest.approx(1 - (1 - 0.018) * (1 - 0.002))
