from dataclasses import replace

import pytest

from riskapp.analysis.versions.matching import changes, matched
from riskapp.analysis.versions.records import RECORDS, names_in
from riskapp.model.dormancy import dormancy_text, parse_dormancy, sleepers
from riskapp.model.edits import dynamic
from riskapp.model.edits import faulttree as edits
from riskapp.model.edits.faulttree import Use
from riskapp.model.edits.faulttree_copies import add_copies
from riskapp.model.edits.merging import merge_events
from riskapp.model.errors import EditRefusedError, InputError
from riskapp.model.gate_kinds import GateKind
from riskapp.model.tree_graph import acting_from_outside, under_no_gate
from tests.model.edits.drawn_trees import formulas_of, tree_of

PUMPS = tree_of(
    Top="or Pumps Leak First Second",
    Pumps="spare A Train",
    Train="or B Valve",
    First="dependency Bus A",
    Second="dependency A B",
)


def dormancies(project):
    return {event.name: event.dormancy for event in project.events.values() if event.dormancy < 1}


@pytest.mark.parametrize(
    ("text", "value"),
    [("Cold", 0), ("hot spare", 1), ("", 1), ("warm 0.25", 0.25), ("25 %", 0.25), ("0,25", 0.25)],
)
def test_dormancy_is_read_as_people_write_it(text, value):
    assert parse_dormancy(text) == parse_dormancy(dormancy_text(value)) == value


@pytest.mark.parametrize("text", ["warm", "1.5", "-0.1", "lukewarm", "nan"])
def test_no_dormancy_is_guessed(text):
    with pytest.raises(InputError, match="dormancy"):
        parse_dormancy(text)


def test_a_whole_module_sleeps_and_a_new_event_in_it_sleeps_alike():
    assert sleepers(PUMPS.gates) == {"Train", "B", "Valve"}
    project = dynamic.set_dormancy(PUMPS, ["Train"], 0.2)
    assert dormancies(project) == {"B": 0.2, "Valve": 0.2}
    under = [dynamic.dormancy_under(project, key) for key in ("Pumps", "Train", "B", "A", "Top")]
    assert under == [0.2, 0.2, 0.2, 1, 1]


def test_a_branch_gets_one_spare_and_then_another():
    project = tree_of(Top="or Train Leak", Train="or Pump Valve")
    project, gate = dynamic.add_spare(project, Use("Top", "Train"), 0.0)
    project, again = dynamic.add_spare(project, Use("Top", gate), 0.5)
    assert again == gate
    assert formulas_of(project)["G1"] == "spare Train Train_2 Train_3"
    assert dormancies(project) == {"Pump_2": 0, "Valve_2": 0, "Pump_3": 0.5, "Valve_3": 0.5}


@pytest.mark.parametrize(
    "edit",
    [
        lambda p: edits.dissolve(p, Use("Top", "First")),
        lambda p: edits.set_gate_kind(p, "Top", GateKind.SEQUENCE),
        lambda p: edits.add_tree(p, p.gates["First"]),
        lambda p: edits.use_again(p, "First", ["Second"]),
        lambda p: edits.develop(p, "Leak", edits.new_gate(p, GateKind.DEPENDENCY)),
        lambda p: edits.insert_above(p, [Use("Top", "Leak")], edits.new_gate(p, GateKind.SEQUENCE)),
        lambda p: dynamic.add_spare(p, Use("First", "A"), 0.0),
        lambda p: dynamic.set_probability(p, "First", 1.2),
        lambda p: merge_events(p, ["Bus", "A"]),
    ],
)
def test_no_edit_gives_a_dependency_an_output_or_changes_its_meaning_unseen(edit):
    with pytest.raises(EditRefusedError):
        edit(PUMPS)


def test_a_dependency_is_never_counted_among_a_gates_inputs():
    project = tree_of(Top="or N If D", N="not A", If="inhibit B When", D="dependency A B")
    project = edits.use_again(edits.use_again(project, "N", ["D"]), "Top", ["B"])
    project = edits.use_again(edits.change(project, "If", inputs=("B", "When", "D")), "If", ["A"])
    assert formulas_of(project)["If"] == "inhibit B A When D"
    with pytest.raises(EditRefusedError, match="1 to 3"):
        edits.set_at_least(project, "Top", 4)


def test_dependencies_act_in_the_order_to_which_they_are_moved():
    moved = edits.move(PUMPS, [Use("Top", "Second")], "Top", "First")
    assert list(moved.gates)[-2:] == ["Second", "First"]


def test_a_copy_takes_along_the_dependencies_that_lie_within_it():
    project = edits.change(dynamic.set_dormancy(PUMPS, ["B"], 0.0), "Second", probability=0.3)
    copied = add_copies(project, "Top", ["Pumps"])
    assert formulas_of(copied)["Second_2"] == "dependency A_2 B_2"
    assert "First_2" not in formulas_of(copied)
    assert [gate.probability for gate in copied.gates.values()].count(0.3) == 2
    assert dormancies(copied) == {"B": 0, "B_2": 0}


def test_a_merged_event_keeps_the_dormancy_of_the_spare():
    project = dynamic.set_dormancy(PUMPS, ["B"], 0.0)
    assert dormancies(merge_events(project, ["Leak", "B"])) == {"Leak": 0}
    with pytest.raises(EditRefusedError, match="Valve is hot, but B is cold"):
        merge_events(project, ["Valve", "B"])


def test_a_dependency_outlives_its_tree_only_while_it_acts_on_another():
    project = tree_of(
        Top="or A B ForA ForB", ForA="dependency X A", ForB="dependency Y B", T="or B"
    )
    project = edits.delete_tree(edits.add_tree(project, project.gates["T"]), "tree")
    assert formulas_of(project) == {"ForB": "dependency Y B", "T": "or B"}
    assert under_no_gate(project.gates) == acting_from_outside(project.gates, "T") == ["ForB"]
    emptied = edits.delete_tree(project, *project.trees)
    assert not emptied.gates | emptied.events


@pytest.mark.parametrize(
    ("changed", "said"),
    [
        (dynamic.set_first_input(PUMPS, "Pumps", "Train"), "Train, A"),
        (dynamic.set_dormancy(PUMPS, ["B"], 0.25), "warm 0.25"),
        (dynamic.set_probability(PUMPS, "First", 0.3), "0.3"),
        (replace(PUMPS, gates=dict(reversed(PUMPS.gates.items()))), "Acts after"),
    ],
)
def test_a_comparison_of_versions_shows(changed, said):
    names = names_in(PUMPS)
    found = [
        changes(part, matched(*(list(RECORDS[part](p, names)) for p in (PUMPS, changed))))
        for part in ("Gate", "Event")
    ]
    assert said in str([list(each) for each in found])
