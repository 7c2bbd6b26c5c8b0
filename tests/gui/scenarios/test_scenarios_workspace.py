"""Editing scenarios, with figures that can be worked out by hand."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

import riskapp
from riskapp.figures.scenarios.spots import SpotRole
from riskapp.model.edits.event_trees import end_in, split
from riskapp.model.edits.responses import add_response
from riskapp.model.keys import by_key
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity
from riskapp.model.scenarios.configurations import Alignment, AlignmentPhase
from riskapp.model.scenarios.event_trees import EventTree, FunctionalEvent
from riskapp.model.scenarios.initiators import InitiatingEvent, NodeFrequency, TypedFrequency
from riskapp.model.scenarios.instructions import Fraction


@pytest.fixture
def fire(desk):
    """Twice a year. Detection fails 1 time in 10, and after it, the extinguisher 1 in 5."""
    detect = FunctionalEvent(name="Detect", failure=Fraction(0.1))
    put_out = FunctionalEvent(name="Put out", failure=Fraction(0.2))
    tree = EventTree(name="Fire", functional_events=(detect, put_out))
    initiator = InitiatingEvent(name="Fire", frequency=TypedFrequency(Quantity(2.0, "/year")))
    project = add_response(Project(), initiator, tree)
    for question in (detect, put_out):
        top_row = next(project.event_trees[tree.key].unfolded())
        project = split(project, tree.key, top_row[-1].key, question.key)
    rows = project.event_trees[tree.key].unfolded()
    for row, name in zip(rows, ("Safe", "Lost", "Lost"), strict=True):
        project = end_in(project, tree.key, row[-1].key, name)
    desk.session.open(project)
    desk.view.setFocus()
    return desk


def column(table, heading):
    at = [own.heading for own in table.columns].index(heading)
    return [row[at] for row in table.rows]


def test_each_row_shows_its_frequency_and_never_an_old_one(desk, keys, dialog_keys):
    keys("Ctrl+T", "Fire", "Tab", "Detect", "Tab", "Put out", "Return", "0")
    dialog_keys(".2", "Return")
    keys("Left", "l")
    dialog_keys("0.1", "Return")
    keys("Return", "Safe", "Tab", "Lost", "Tab", "lost", "Return", "Home")
    desk.field("frequency")
    keys("2 /year", "Return")
    desk.view.setFocus()
    assert desk.rows() == [
        ["1", "Safe", "0.72", "1.44"],
        ["2", "Lost", "0.18", "0.36"],
        ["3", "Lost", "0.1", "0.2"],
    ]
    keys("Ctrl+Z")
    assert not any(row.frequency for row in desk.view.scene.rows.values())
    assert desk.rows()[0] == ["1", "Safe", "0.72", "–"]


def test_a_joined_fork_is_one_box_and_can_be_separated_again(fire, keys, dialog_keys):
    fire.drag(fire.cell(3, "Put out"), fire.cell(1, "Put out"))
    assert [row[2] for row in fire.rows()] == ["0.72", "0.18", "0.08", "0.02"]
    fire.press("Sequence diagram")
    assert fire.rows() == [["Safe", "1.6 /year"], ["Lost", "0.4 /year"]]
    fire.click(fire.nodes(SpotRole.BRANCH)[-1])
    keys("Shift+J")
    fire.click(fire.nodes(SpotRole.FORK)[-1])
    keys("0")
    dialog_keys(".5", "Return")
    keys("d")
    assert [row[2] for row in fire.rows()] == ["0.72", "0.18", "0.05", "0.05"]


def test_the_sequence_diagram_takes_a_new_question(fire, keys, dialog_keys):
    keys("d")
    fire.click(fire.end(3))
    keys("Tab")
    dialog_keys("Escape hatch", "Return")
    assert fire.view.current.text == "Escape hatch"
    keys("d")
    assert [row[2] for row in fire.rows()] == ["0.72", "0.18", "not linked", "not linked"]
    fire.click(fire.end(4))
    assert fire.workspace.properties.text("figures").startswith("No figure yet")


def test_a_third_state_has_its_own_fraction_and_an_incomplete_fork_is_pointed_out(
    fire, keys, dialog_keys
):
    fire.click(fire.cell(3, "Detect"))
    keys("a", "late", "Return", "0")
    dialog_keys(".3", "Return")
    assert fire.rows()[3][2] == "0.3"
    assert "1.3" in fire.workspace.trees.warnings.text()
    keys("Delete")
    assert len(fire.rows()) == 3


def test_deleting_a_branch_keeps_the_other_and_a_refusal_is_said(fire, keys):
    fire.click(fire.heading("Put out"))
    keys("Ctrl+Left")
    assert "against the order of the columns" in fire.view.note.text()
    fire.click(fire.cell(3, "Detect"))
    keys("Delete")
    assert [row[1:3] for row in fire.rows()] == [["Safe", "0.8"], ["Lost", "0.2"]]


def test_a_path_goes_on_in_another_tree(fire, keys, dialog_keys):
    fire.click(fire.end(3))
    keys("Shift+T")
    dialog_keys("Abandon ship", "Return")
    keys("t", "Return", "Adrift", "Return")
    assert fire.workspace.chooser.currentText() == "Abandon ship"
    table = fire.tab("Sequences").table.table
    assert column(table, "Sequence") == ["Safe", "Lost", "Adrift"]
    assert column(table, "Per year") == pytest.approx([1.44, 0.36, 0.2])


def test_consequences_give_the_risk_curve_and_its_spread(fire, keys, dialog_keys):
    fire.field("uncertainty")
    keys("lognormal 3", "Return")
    page = fire.tab("End states")
    fire.press("Add a measure")
    dialog_keys("Cost", "Tab", "MEUR", "Return")
    fire.click_cell(page.sheet, 0, "Cost (MEUR)")
    keys("1", "Return", "50", "Return")
    keys("Ctrl+Z")
    assert [len(state.consequences) for state in page.sheet.sheet.rows] == [1, 0]
    fire.session.undo_stack.redo()
    curve = fire.tab("Risk curve")
    assert column(curve.table.table, "Per year") == pytest.approx([2, 0.56])
    assert "29.44 MEUR" in curve.sentences.text()
    table = fire.tab("Monte Carlo").table.table
    ratios = zip(column(table, "95 %"), column(table, "Median"), strict=True)
    assert [high / median for high, median in ratios] == pytest.approx([3, 3], rel=0.05)


def test_a_second_initiating_event_shares_the_tree_and_the_frequencies_add(fire, keys):
    keys("i", "Short circuit", "Return")
    fire.field("frequency")
    keys("1 /year", "Return")
    assert fire.rows()[0] == ["1", "Safe", "0.72", "0.72"]
    states = fire.tab("End states").result.end_states
    assert [state.frequency for state in states] == pytest.approx([3 * 0.72, 3 * 0.28])


def test_down_keeps_to_its_column(fire, keys):
    fire.click(fire.heading("Detect"))
    keys("Down", "Down")
    assert fire.view.current == fire.cell(3, "Detect")


def test_a_group_adds_its_sequences_up(fire, dialog_keys):
    page = fire.tab("End states")
    fire.press("New group")
    dialog_keys("Any", "Tab", "Home", "Space", "Down", "Space", "Return")
    fire.settle()
    assert page.result.end_states[-1].name == "Any"
    assert page.result.end_states[-1].frequency == pytest.approx(2)


def test_an_imported_column_is_linked_as_a_whole_and_leads_to_its_gate(desk, keys, dialog_keys):
    desk.open("propellant-leak")
    assert "NoDetection" in desk.workspace.trees.remarks.text()
    desk.click(desk.heading("Passivate"))
    keys("l")
    dialog_keys("PyroVent", "Return")
    assert "impossible" not in {row[2] for row in desk.rows()}
    keys("t")
    assert desk.window.workspace.view.current.text == "PyroVent"


def test_importance_keeps_its_sign(desk):
    desk.open("tug-mission")
    page = desk.tab("Importance")
    page.choose(("", page.result.end_states[0].key))
    birnbaum = dict(zip(*(column(page.table.table, h) for h in ("Event", "Birnbaum")), strict=True))
    assert birnbaum["Computer"] < 0 < birnbaum["ArmJam"]
    assert min(page.chart.chart.values) < 0


def test_importance_opens_on_the_worst_end_state_and_plots_labels(desk):
    desk.window.session.open(riskapp.example("cubesat"))
    chart = desk.tab("Importance").chart.chart
    assert chart.title == "Importance for Lost"
    assert "Radio goes silent" in chart.names


def test_results_are_for_the_chosen_alignment_and_have_their_warnings(desk):
    desk.open("cooling-modes")
    (usual,) = desk.session.project.alignments.values()
    dormant = Alignment(name="Dormant", phases=(AlignmentPhase(name="All", time_fraction=1.0),))
    desk.session.edit("Add", lambda project: replace(project, alignments=by_key(usual, dormant)))
    for tab in ("End states", "Sequences"):
        page = desk.tab(tab)
        assert "no frequency" in page.warnings.text()
    before = column(page.table.table, "Probability")
    desk.qtbot.keyClick(desk.workspace.alignments, Qt.Key.Key_Down)
    assert not page.table.isVisible()
    desk.settle()
    assert page.result.alignment == "Dormant"
    assert column(page.table.table, "Probability") != before


def test_the_end_states_can_be_calculated_again_after_cancel(fire):
    page = fire.workspace.end_states
    fire.workspace.tabs.setCurrentIndex(list(fire.workspace.pages).index("End states"))
    page.live.job.cancel()
    fire.settle()
    assert (page.result, page.retry_button.isVisible()) == (None, True)
    fire.qtbot.mouseClick(page.retry_button, Qt.MouseButton.LeftButton)
    fire.settle()
    assert [state.frequency for state in page.result.end_states] == pytest.approx([1.44, 0.56])


def test_the_master_logic_diagram_leads_to_an_event_tree(desk, keys, dialog_keys):
    desk.qtbot.mouseClick(desk.workspace.trees.empty.buttons[1], Qt.MouseButton.LeftButton)
    keys("Tug lost", "Tab", "Outside", "Tab", "Debris", "Return", "i", "Return", "Comet", "Return")
    keys("s")
    dialog_keys("Under 1e-9 a year", "Return")
    loss, _, debris, comet = desk.logic.diagram.nodes
    desk.drag(comet, loss, desk.logic)
    causes = desk.session.project.loss_causes
    assert (causes[comet.key].parent, causes[comet.key].screened_out) == (
        loss.key,
        "Under 1e-9 a year",
    )
    desk.click(debris, desk.logic)
    keys("Tab")
    assert "not split further" in desk.logic.note.text()
    keys("t")
    assert desk.workspace.page is desk.workspace.trees
    assert desk.view.current.text == "Debris"


def test_a_forgotten_failure_mode_becomes_an_initiating_event(desk, keys):
    desk.window.files.open_example("space-tug")
    desk.session.open(replace(desk.session.project, loss_causes={}, events={}, gates={}, trees={}))
    desk.window.show_workspace("Scenarios")
    page = desk.tab("Master logic")
    keys("Return", "Return")
    count, mode = page.forgotten.count(), page.forgotten.item(0).data(Qt.ItemDataRole.UserRole)
    page.forgotten.setFocus()
    keys("Home", "Return")
    assert page.forgotten.count() == count - 1
    assert desk.session.project.initiators[desk.logic.cause.initiator].failure_modes == (mode,)


def test_a_frequency_comes_from_a_gate_and_needs_a_unit_if_typed(desk, keys):
    desk.open("propellant-leak")
    desk.field("frequency")
    keys("0.5", "Return")
    assert "no unit" in desk.workspace.properties.errors["frequency"].text()
    keys("Ctrl+A", "ValveBus", "Return")
    assert isinstance(desk.view.scene.initiator.frequency, NodeFrequency)
    assert desk.rows()[0][2] == "impossible"  # With no bus, the leak cannot be isolated.


@pytest.mark.parametrize("switch", ["", "d"])
def test_the_drawing_on_show_is_exported_with_its_figures(desk, keys, user, tmp_path, switch):
    desk.open("propellant-leak")
    user.files = [tmp_path / "leak.svg"]
    keys(switch, "Ctrl+E")
    desk.settle()
    drawn = (tmp_path / "leak.svg").read_text()
    assert "0.8408" in drawn
    assert ("Event sequence diagram" in drawn) == bool(switch)
