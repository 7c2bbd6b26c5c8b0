from dataclasses import replace

import pytest

from riskapp.formats.project_file import project_bytes, project_from_bytes
from riskapp.model.edits import event_trees as edit
from riskapp.model.edits import faulttree, scenarios
from riskapp.model.edits.events import remove_events
from riskapp.model.edits.merging import merge_events
from riskapp.model.errors import EditRefusedError
from riskapp.model.faulttree import Event, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.project import Project
from riskapp.model.scenario_uses import end_states_of, node_users
from riskapp.model.scenarios.event_trees import EndState, EventTree, FunctionalEvent
from riskapp.model.scenarios.initiators import InitiatingEvent, LossCause
from riskapp.model.scenarios.instructions import Collect, Fraction, PathOperation, StateTest


def path_at(project, *states):
    tree = project.event_trees["t"]
    path = tree.start
    for state in states:
        path = next(own for own in tree.forks[path.target].paths if own.state == state)
    return path


def rows(project):
    return [
        (
            "".join(path.state[0] for path in way[1:]),
            way[-1].target and project.sequences[way[-1].target].name,
        )
        for way in project.event_trees["t"].unfolded()
    ]


@pytest.fixture
def project():
    """Detect, and then Isolate if that worked."""
    project = faulttree.with_nodes(Project(), Event(key="a", name="A"), Event(key="b", name="B"))
    project = edit.add_event_tree(project, EventTree(key="t", name="Leak"))
    for name in ("Detect", "Isolate"):
        project = edit.add_column(project, "t", FunctionalEvent(key=name, name=name))
    project = edit.link_column(project, "t", "Detect", Collect("a"))
    project = edit.end_in(project, "t", path_at(project).key, "Safe")
    project = edit.split(project, "t", path_at(project).key, "Detect")
    project = edit.split(project, "t", path_at(project, "success").key, "Isolate")
    project = edit.link_column(project, "t", "Isolate", Fraction(0.1))
    return edit.end_in(project, "t", path_at(project, "success", "failure").key, "Lost")


def test_a_split_keeps_the_end_on_success_and_takes_the_columns_link(project):
    assert rows(project) == [("ss", "Safe"), ("sf", "Lost"), ("f", None)]
    forks = project.event_trees["t"].forks.values()
    assert [fork.failure for fork in forks] == [Collect("a"), Fraction(0.1)]


def test_a_join_unfolds_as_its_copy_does(project):
    failure = path_at(project, "failure").key
    joined = edit.join(project, "t", failure, path_at(project, "success").target)
    apart = edit.separate(joined, "t", failure)
    assert rows(joined) == rows(apart)
    assert rows(joined)[2:] == [("fs", "Safe"), ("ff", "Lost")]
    assert [len(each.event_trees["t"].forks) for each in (joined, apart)] == [2, 3]


def test_paths_only_run_from_left_to_right(project):
    last = path_at(project, "success", "failure").key
    with pytest.raises(EditRefusedError, match="twice"):
        edit.split(project, "t", last, "Isolate")
    with pytest.raises(EditRefusedError, match="order"):
        edit.join(project, "t", last, path_at(project).target)
    with pytest.raises(EditRefusedError, match="order"):
        edit.move_column(project, "t", "Detect", None)


def test_deleting_a_column_takes_what_only_it_led_to(project):
    left = edit.delete_column(project, "t", "Isolate")
    assert rows(left) == [("s", "Safe"), ("f", None)]
    assert [sequence.name for sequence in left.sequences.values()] == ["Safe"]


def test_links_cannot_loop_or_dangle(project):
    other = EventTree(key="u", name="Vent")
    project = edit.add_event_tree(project, other)
    project = edit.transfer(project, "t", path_at(project, "failure").key, "u")
    with pytest.raises(EditRefusedError, match="Vent, Leak, Vent"):
        edit.transfer(project, "u", other.start.key, "t")
    with pytest.raises(EditRefusedError, match="goes on in this tree"):
        edit.delete_event_tree(project, "u")


def test_a_fork_follows_its_event_through_edits_of_the_fault_trees(project):
    assert list(node_users(merge_events(project, ["b", "a"]))) == ["b"]
    gate = Gate(key="g", name="G", kind=GateKind.OR)
    developed = faulttree.add_tree(faulttree.develop(project, "a", gate), gate)
    assert list(node_users(developed)) == ["g"]
    assert "g" in faulttree.delete_tree(developed, next(iter(developed.trees))).gates
    with pytest.raises(EditRefusedError, match="Event tree Leak uses A"):
        remove_events(project, ["a"])


def test_the_first_group_keeps_the_end_states_that_sequences_were(project):
    lost = path_at(project, "success", "failure").target
    project = scenarios.set_consequence(project, lost, "cost", 80.0, "MEUR")
    grouped = scenarios.put_end_state(project, EndState(key="any", name="Any", includes=(lost,)))
    assert list(grouped.end_states.values())[:2] == list(end_states_of(project).values())
    with pytest.raises(EditRefusedError, match="part of itself"):
        scenarios.put_end_state(grouped, replace(grouped.end_states[lost], includes=("any",)))


def test_only_a_leaf_of_the_master_logic_diagram_is_settled():
    project = scenarios.put_cause(Project(), LossCause(key="top", label="Loss"))
    project = scenarios.put_cause(project, LossCause(key="leaf", parent="top"))
    with pytest.raises(EditRefusedError, match="split into causes"):
        scenarios.screen_out(project, "top", "Too rare")
    with pytest.raises(EditRefusedError, match="its own cause"):
        scenarios.put_cause(project, LossCause(key="top", parent="leaf"))
    project = scenarios.make_initiator(project, "leaf", InitiatingEvent(key="i", name="Leak"))
    assert scenarios.delete_initiator(project, "i").loss_causes["leaf"].initiator is None
    assert not scenarios.delete_cause(project, "top").loss_causes


def test_an_event_tree_is_saved_whole(project):
    value = PathOperation("ite", (StateTest(("Detect",), "success"), 0.1, 0.2))
    project = edit.link_fork(project, "t", path_at(project, "success").target, Fraction(value))
    assert project_from_bytes(project_bytes(project)) == project
