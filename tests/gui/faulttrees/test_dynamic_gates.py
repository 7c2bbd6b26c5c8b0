from PySide6.QtCore import Qt

from riskapp.gui.faulttrees.pages import Location
from tests.figures.faulttree.looking import words
from tests.model.edits.drawn_trees import tree_of

CTRL = Qt.KeyboardModifier.ControlModifier


def choose(board, text):
    menu = board.workspace.tree_commands.dynamic.menu()
    next(action for action in menu.actions() if action.text() == text).trigger()


def fill(board, keys, form, field, text):
    board.workspace.side.tabs.setCurrentIndex(1)
    holder = getattr(board.workspace.side.forms, form)
    getattr(holder, "form", holder).editors[field].setFocus()
    keys("Ctrl+A", text, "Return")
    board.view.setFocus()


def test_the_toolbar_has_one_button_for_them_all(pumps):
    texts = [action.text() for action in pumps.workspace.toolbar.actions()]
    assert "Spare gate" not in texts
    assert pumps.tool("Dynamic gates").isVisible()


def test_an_event_gets_a_cold_spare_which_is_then_made_warm(pumps, keys):
    pumps.click("Leak")
    choose(pumps, "Give it a cold spare")
    assert pumps.formulas["G1"] == "spare Leak Leak_2"
    assert "CSP" in words(pumps.view.current)
    assert "primary" in words(pumps.node("Leak"))
    assert "spare 1, cold" in words(pumps.node("Leak_2"))

    fill(pumps, keys, "gate_form", "Dormancy", "0.25")
    keys("Tab", "Third", "Return")
    assert "spare 2, warm 0.25" in words(pumps.node("Third"))
    fill(pumps, keys, "event_form", "Dormancy", "hot")
    keys("Ctrl+Left")
    assert "spare 1, hot" in words(pumps.node("Third"))
    assert "spare 2, warm 0.25" in words(pumps.node("Leak_2"))


def test_a_dependency_is_put_on_the_selection_in_the_order_of_the_clicks(pumps, keys):
    pumps.click("Leak")
    pumps.click("PumpB", CTRL)
    pumps.click("PumpA", CTRL)
    keys("d", "Flooding", "Return")
    assert pumps.formulas["Top"] == "or Both Leak G1"
    assert pumps.formulas["G1"] == "dependency Leak PumpB PumpA"
    fill(pumps, keys, "gate_form", "probability", "30 %")
    assert {"PDEP", "p 0.3", "not an input"} <= set(words(pumps.node("Flooding")))
    pumps.workspace.side.forms.gate_form.editors["first input"].setFocus()
    keys("Down")
    assert pumps.formulas["G1"] == "dependency PumpB Leak PumpA"


def test_a_dependency_under_no_gate_is_listed_found_and_deleted(board, keys):
    board.open(tree_of(Top="and A B", Loose="dependency Flare A"))
    assert "Loose (dependency)" in [
        board.workspace.chooser.itemText(at) for at in range(board.workspace.chooser.count())
    ]
    assert board.view.search("flare") == ["Flare"]
    board.workspace.reveal("Flare")
    assert (board.view.location, board.selected) == (Location(None, "Loose"), ["Flare"])
    assert "no result of its own" in board.workspace.strip.line.text()
    keys("Up", "Delete")
    assert (board.formulas, board.drawn) == ({"Top": "and A B"}, ["Top", "A", "B"])
    assert "Flare" not in board.session.project.events


def test_wear_in_stages_is_typed_in_the_form(pumps, keys):
    pumps.click("Leak")
    form = pumps.workspace.side.forms.event_form.form
    form.commit("data kind", "Wear in stages (Erlang)")
    fill(pumps, keys, "event_form", "Failure rate", "1e-4 /h")
    fill(pumps, keys, "event_form", "Erlang stages", "3")
    assert pumps.session.project.events["Leak"].data.stages == 3
    assert "Dormancy" not in form.editors
