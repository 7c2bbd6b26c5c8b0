"""A basis keeps all that a result rests on, so that no result goes out of date unseen."""

from dataclasses import replace

import pytest

from riskapp.analysis.phases.preparing import mission_basis
from riskapp.analysis.prepare.basis import basis_of
from riskapp.analysis.tops.assess import assess
from riskapp.model.expressions import Reference
from riskapp.model.faulttree import CommonCauseModel
from riskapp.model.keys import by_key, put
from riskapp.model.laws import Formula, Probability
from tests.analysis.dynamic.test_results import tree
from tests.analysis.events.models import event, group, parameter
from tests.analysis.phases.missions import phased, rate
from tests.analysis.quantified import drawn, with_event


def reordered(items, *keys):
    return {key: items[key] for key in (*keys, *items)}


def with_group(project, members, data):
    pumps = group("Pumps", CommonCauseModel.BETA_FACTOR, members, data, 0.1)
    return replace(project, common_causes=by_key(pumps))


def test_dependencies_act_in_the_projects_order_however_they_are_drawn():
    gates = {"Race": "pand A B", "First": "dep T A", "Second": "dep T B"}
    project = tree(gates, A=0.1, B=0.1, T=1.0)
    top = drawn({"Top": "or Race First Second"}).gates["Top"]
    project = replace(project, gates=put(project.gates, top))
    swapped = replace(project, gates=reordered(project.gates, "Second"))
    assert swapped == project
    assert basis_of(swapped, "Top") != basis_of(project, "Top")
    assert assess(swapped, "Top").probability < assess(project, "Top").probability / 5


def test_the_order_of_phases_counts():
    project = phased(drawn({"Top": "or A"}, A=rate(1e-3)), ("Top", 10, 1), ("Top", 20, 1))
    swapped = replace(project, phases=reordered(project.phases, [*project.phases][1]))
    assert mission_basis(swapped) != mission_basis(project)


def test_a_groups_data_brings_its_parameters():
    project = with_group(drawn({"Top": "and A B"}), "AB", Formula(Reference("Q")))
    project = replace(project, parameters=by_key(parameter("Q", 0.01)))
    assert assess(project, "Top").probability == pytest.approx(1 - 0.999 * (1 - 0.009**2))


def test_a_member_that_no_gate_uses_keeps_its_common_cause_and_is_warned_of():
    project = drawn({"Top": "or A"})
    project = replace(project, events=put(project.events, event("B")))
    result = assess(with_group(project, "AB", Probability(0.01)), "Top")
    assert [cut_set.names for cut_set in result.cut_sets.listed] == [("[A]",), ("[A B]",)]
    (warning,) = result.warnings
    assert "No gate uses B" in warning


def test_a_result_warns_of_events_with_one_label():
    project = drawn({"Top": "and A B"}, A=0.1, B=0.1)
    project = with_event(with_event(project, "A", label="No power"), "B", label="No power")
    (warning,) = assess(project, "Top").warnings
    assert "the same label, 'No power'" in warning
