from itertools import combinations

import pytest

from riskapp.analysis.functions.starter_tree import add_starter_tree
from riskapp.model.faulttree import EventKind
from riskapp.model.gate_kinds import GateKind
from tests.analysis.functions.samples import key, pumping

PARTS = ["Pump A", "Pump B", "Motor", "Float", "Sonar", "Relay"]


def occurs(project, node, failed):
    if node in project.events:
        return any(project.components[c].name in failed for c in project.events[node].components)
    gate = project.gates[node]
    combine = all if gate.kind is GateKind.AND else any
    return combine(occurs(project, below, failed) for below in gate.inputs)


def water_lost(failed):
    return "Motor" in failed or {"Pump A", "Pump B"} <= failed


def control_lost(failed):
    return bool({"Relay", "Motor"} & failed) or {"Float", "Sonar"} <= failed


@pytest.mark.parametrize(
    ("function", "lost"),
    [
        ("Supply water", water_lost),
        ("Control level", control_lost),
        (None, lambda failed: water_lost(failed) or control_lost(failed)),
    ],
)
def test_the_top_occurs_exactly_when_the_function_is_lost(function, lost):
    project = pumping()
    project, tree = add_starter_tree(project, function and key(project, function))
    for count in range(len(PARTS) + 1):
        for failed in map(set, combinations(PARTS, count)):
            assert occurs(project, tree.top, failed) == lost(failed)


def test_trees_share_one_event_for_each_component_and_gap():
    project, _ = add_starter_tree(pumping(), None)
    events = project.events
    project, _ = add_starter_tree(project, key(project, "Supply water"))
    assert project.events == events
    linked = [component for event in events.values() for component in event.components]
    assert linked == list(project.components)
    names = [node.name for node in (*project.gates.values(), *events.values())]
    assert len(set(names)) == len(names)


def test_a_function_with_no_component_is_an_undeveloped_event():
    project = pumping()
    project, tree = add_starter_tree(project, key(project, "Filter water"))
    (event,) = project.gates[tree.top].inputs
    assert project.events[event].kind is EventKind.UNDEVELOPED
