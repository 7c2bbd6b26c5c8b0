from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication, QDialog

from riskapp.gui.faulttrees.side_panel import PROPERTIES
from riskapp.gui.faulttrees.workspace import EVENTS
from riskapp.model.edits.faulttree import add_tree
from riskapp.model.faulttree import CommonCauseGroup, CommonCauseModel
from riskapp.model.keys import by_key
from riskapp.model.project import Project

CTRL = Qt.KeyboardModifier.ControlModifier


def test_a_tree_grows_from_the_keyboard_alone_as_in_a_mind_map(board, keys):
    keys("Ctrl+T", "Cooling lost", "Tab", "No flow", "Tab", "Pump A", "Return")
    keys("Return", "Pump B", "Return", "Up", "Shift+A", "Shift+A", "Return", "Leak", "Return")
    assert board.drawn == ["Cooling lost", "No flow", "Leak", "Pump A", "Pump B"]
    assert board.formulas == {"G1": "or G2 BE4", "G2": "and BE2 BE3"}
    assert board.workspace.chooser.currentText() == "Cooling lost"


def test_letters_add_every_kind_of_node(pumps, keys):
    for letter in "oakxnieuh":
        keys("Home", letter, "Escape")
    project = pumps.session.project
    kinds = [project.node(key).kind for key in project.gates["Top"].inputs[2:]]
    assert kinds == [
        "or",
        "and",
        "at least",
        "xor",
        "not",
        "inhibit",
        "basic",
        "undeveloped",
        "house",
    ]


def test_arrow_keys_walk_the_tree_and_reorder_it(pumps, keys):
    keys("Down", "Down", "Down", "Right")
    assert pumps.selected == ["B"]
    keys("Ctrl+Left")
    assert (pumps.formulas["Both"], pumps.selected) == ("and B A", ["B"])
    keys("Ctrl+Left", "Ctrl+Right", "Up")
    assert (pumps.formulas["Both"], pumps.selected) == ("and A B", ["Both"])


def test_renaming_in_place_refuses_a_name_that_is_taken(pumps, keys):
    pumps.double_click("Leak")
    keys("Both", "Return")
    assert "Another gate or event is called 'Both'" in pumps.view.note.text()
    keys("F2", "Burst", "Return", "F2", "Dropped", "Escape")
    assert pumps.formulas["Top"] == "or Both Burst"
    assert pumps.session.undo_stack.count() == 1


def test_dragging_moves_onto_a_gate_or_sideways(pumps):
    pumps.drag(pumps.point("Leak"), pumps.point("A"))
    assert (pumps.formulas["Top"], pumps.formulas["A"]) == ("or Both", "or PumpA Bus Leak")
    pumps.drag(pumps.point("Leak"), pumps.point("PumpA", down=0.1))
    assert pumps.formulas["A"] == "or Leak PumpA Bus"
    assert pumps.session.undo_stack.undoText() == "Move 'Leak'"


def test_a_cycle_is_refused_while_still_dragging(pumps, qtbot):
    pumps.drag(pumps.point("Both"), pumps.point("A"), release=False)
    assert pumps.view.note.isVisible()
    assert pumps.view.note.text() == "That would make a cycle: 'A' lies under 'Both'."
    qtbot.mouseRelease(pumps.view.viewport(), Qt.MouseButton.LeftButton, pos=pumps.point("A"))
    assert pumps.session.undo_stack.count() == 0


def test_several_nodes_get_a_gate_above_them_or_are_deleted_in_one_step(pumps, keys):
    pumps.click("PumpA")
    pumps.click("Bus", CTRL)
    keys("Ctrl+G", "Escape")
    assert (pumps.formulas["A"], pumps.formulas["G1"]) == ("or G1", "or PumpA Bus")
    keys("Ctrl+Z")
    below = pumps.point("PumpA") + QPoint(0, 60)
    pumps.drag(below, pumps.point("PumpB"))
    assert pumps.selected == ["PumpA", "Bus", "PumpB"]
    keys("Delete")
    assert (pumps.formulas["A"], pumps.formulas["B"], pumps.selected) == ("or", "or Bus", ["Bus"])
    assert pumps.session.undo_stack.count() == 1


def test_deleting_says_first_what_would_lose_its_link(pumps, keys, user):
    group = CommonCauseGroup(name="Pumps", model=CommonCauseModel.BETA_FACTOR, members=("PumpA",))
    pumps.open(replace(pumps.session.project, common_causes=by_key(group)))
    user.answers = [None]
    pumps.click("A")
    keys("Delete")
    assert "Common-cause group Pumps" in user.asked[0]
    assert "A" in pumps.formulas
    keys("Home", "Delete")
    assert replace(pumps.session.project, common_causes={}) == Project()
    assert pumps.workspace.empty.isVisible()


def test_the_two_pastes_differ_and_a_cut_moves(pumps, keys):
    pumps.click("Leak")
    keys("Ctrl+C")
    pumps.click("A")
    keys("Ctrl+V")
    pumps.click("B")
    keys("Ctrl+Shift+V")
    assert (pumps.formulas["A"], pumps.formulas["B"]) == (
        "or PumpA Bus Leak_2",
        "or PumpB Bus Leak",
    )
    keys("r")
    assert pumps.view.current.parent == "Top"
    pumps.click("PumpB")
    keys("Ctrl+X", "Home", "Ctrl+V")
    assert (pumps.formulas["Top"], pumps.formulas["B"]) == ("or Both Leak PumpB", "or Bus Leak")


def test_a_list_from_another_program_becomes_events(pumps, keys):
    QApplication.clipboard().setText("Valve sticks\r\n=1+1\r\n")
    keys("Ctrl+V")
    assert pumps.selected == ["Valve sticks", "=1+1"]


def test_a_gate_moves_to_its_own_page_and_is_used_from_another_tree(pumps, keys):
    pumps.click("Both")
    keys("p")
    assert pumps.drawn == ["Top", "Both", "Leak"]
    pumps.double_click("Both")
    assert pumps.drawn[:3] == ["Both", "A", "B"]
    assert pumps.workspace.chooser.currentText().endswith("Both")
    keys("Ctrl+C", "Alt+Left")
    assert pumps.drawn == ["Top", "Both", "Leak"]
    keys("Ctrl+T", "Second", "Return", "Ctrl+Shift+V")
    assert pumps.drawn == ["Second", "Both"]
    keys("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert pumps.drawn == ["Top", "Both", "Leak"]


def test_an_existing_event_is_picked_by_typing(pumps, keys):
    keys("Shift+E")
    QApplication.activeModalWidget().activateWindow()
    keys("bus", "Return")
    assert pumps.formulas["Top"] == "or Both Leak Bus"


def test_the_context_menu_acts_on_the_node_under_the_pointer(pumps, qtbot):
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, pumps.point("A"), QPoint(9, 9))
    QApplication.sendEvent(pumps.view.viewport(), event)
    menu = QApplication.activePopupWidget()
    actions = {action.text(): action for action in menu.actions()}
    assert "Mark as failed" not in actions
    qtbot.mouseClick(
        menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(actions["Delete"]).center()
    )
    assert pumps.formulas["Both"] == "and B"


def test_the_properties_form_edits_a_vote_gate(pumps, keys):
    pumps.click("A")
    keys("Shift+K", "Shift+K")
    pumps.workspace.side.tabs.setCurrentIndex(PROPERTIES)
    form = pumps.workspace.side.forms.gate_form
    form.editors["at_least"].setFocus()
    keys("Ctrl+A", "7", "Return")
    assert "1 to 2" in form.errors["at_least"].text()
    keys("Ctrl+A", "1", "Return")
    assert pumps.session.project.gates["A"].at_least == 1


def test_search_and_jumps_reach_collapsed_gates_and_other_trees(pumps, keys):
    project = pumps.session.project
    pumps.open(add_tree(project, project.gates["B"], "Train B"))
    pumps.click("Both")
    keys("Space")
    assert pumps.drawn == ["Top", "Both", "Leak"]
    keys("Ctrl+F", "pump")
    assert (pumps.selected, pumps.view.search_bar.count.text()) == (["PumpA"], "1 of 2")
    keys("Return", "Escape")
    assert (pumps.selected, pumps.workspace.chooser.currentText()) == (["PumpB"], "Train B")
    pumps.session.reveal("Leak")
    assert (pumps.selected, pumps.workspace.chooser.currentText()) == (["Leak"], "Tree")


@pytest.mark.parametrize("command", ["Send to a study…", "Calibrate C on this gate"])
def test_a_gate_is_handed_to_other_workspaces(pumps, command):
    pumps.click("Both")
    next(action for action in pumps.view.actions() if action.text() == command).trigger()
    (dialog,) = [found for found in pumps.window.findChildren(QDialog) if found.isVisible()]
    dialog.reject()


def test_the_tables_take_the_diagram_s_place_and_its_commands_rest(pumps, keys):
    pumps.click("Leak")
    keys("Ctrl+PgDown")
    assert QApplication.focusWidget() is pumps.workspace.table(EVENTS).view
    assert not any(action.isEnabled() for action in pumps.view.actions())
    keys("Ctrl+PgUp", "Delete")
    assert pumps.formulas["Top"] == "or Both"
