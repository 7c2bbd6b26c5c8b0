import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QTextDocumentFragment

from riskapp.formats.openpsa.reader import add_open_psa
from riskapp.gui.faulttrees.side_panel import RESULTS
from riskapp.gui.widgets.canvas_view import READABLE_ZOOM
from riskapp.model.edits.faulttree import change
from riskapp.model.project import Project

BOTH = 0.1 + 0.9 * 0.1**2  # The bus, or else both pumps.
TOP = 1 - 0.9 * (1 - BOTH)


def top_line(board):
    return QTextDocumentFragment.fromHtml(board.workspace.strip.line.text()).toPlainText()


def value(board, key):
    return board.view.marks.values[key].value


def test_each_node_shows_its_exact_probability(pumps, settle):
    settle()
    assert [value(pumps, key) for key in ("Top", "Both", "A")] == pytest.approx([TOP, BOTH, 0.19])
    assert "Probability 0.1981" in top_line(pumps)
    assert pumps.view.marks.ranks == {"Leak": 1, "Bus": 1, "PumpA": 3, "PumpB": 3}
    assert "Repeated: it is an input of A and B." in pumps.view.describe(pumps.node("Bus"))


def test_an_old_result_goes_with_the_edit_that_outdates_it(pumps, settle):
    settle()
    pumps.click("Leak")
    pumps.workspace.editor.delete()  # No events are processed, so no new result can have come.
    assert "0.1981" not in top_line(pumps)
    assert "Top" not in pumps.view.marks.values
    settle()
    assert value(pumps, "Top") == pytest.approx(BOTH)


def test_a_half_drawn_tree_says_why_it_has_no_result(pumps, keys, settle):
    keys("a", "Escape")
    settle()
    assert "no inputs" in top_line(pumps)
    assert value(pumps, "Both") == pytest.approx(BOTH)


def test_a_what_if_changes_the_values_but_not_the_project(pumps, keys, settle):
    pumps.click("PumpA")
    keys("f")
    pumps.click("Leak")
    keys("w")
    settle()
    assert value(pumps, "Top") == pytest.approx(0.19)
    assert "1 failed, 1 working" in top_line(pumps)
    assert pumps.session.undo_stack.count() == 0
    keys("Shift+W")
    settle()
    assert value(pumps, "Top") == pytest.approx(TOP)


def test_selecting_a_cut_set_lights_its_path(pumps, qtbot, settle):
    settle()
    side = pumps.workspace.side
    assert side.tabs.currentIndex() == RESULTS
    sheet = side.lists.cut_sets
    assert [sheet.model().index(2, column).data() for column in (0, 1)] == [
        "PumpA and PumpB",
        "0.01",
    ]
    third = sheet.visualRect(sheet.model().index(2, 0)).center()
    qtbot.mouseClick(sheet.viewport(), Qt.MouseButton.LeftButton, pos=third)
    assert pumps.view.lit == {"PumpA", "PumpB", "A", "B", "Both", "Top"}
    pumps.view.grab()
    pumps.click("Leak")
    assert not pumps.view.lit
    assert not sheet.selected_rows()


def test_markup_in_a_name_stays_text(pumps, settle):
    pumps.open(change(pumps.session.project, "A", name="<b>5 V</b> &", inputs=()))
    settle()
    assert "<b>5 V</b> &" in top_line(pumps)


def test_the_whole_space_tug_is_readable_on_a_laptop_in_the_compact_layout(
    board, data, settle, qtbot
):
    board.open(add_open_psa(Project(), [data / "space-tug" / "tree.xml"]).project)
    board.press_tool("Outline of the gates")
    settle()
    board.press_tool("Compact layout")
    settle()
    view = board.view
    assert board.window.size().toTuple() == (1366, 768)
    assert view.zoom >= READABLE_ZOOM
    assert len(view.nodes) == 24 + 58 + 2  # Gates, events and repeats.
    assert all(
        view.viewport().rect().contains(view.to_view(n.rect).toRect()) for n in view.nodes.values()
    )
    symbol = view.to_view(board.node("Communications lost").rect).bottomLeft() + QPointF(8, 7)
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=symbol.toPoint())
    assert board.selected == ["Communications lost"]


def test_a_repaired_tree_says_that_it_shows_means_and_cuts_no_figure_short(board, data, settle):
    model = data / "repair" / "habitat-air" / "model.xml"
    board.open(add_open_psa(Project(), [model]).project)
    settle()
    line, cut_sets = board.workspace.strip.line, board.workspace.side.lists.cut_sets
    assert top_line(board).startswith("Mean unavailability")
    assert line.sizeHint().width() <= line.width()
    assert "Mean unavailability" in board.view.describe(board.view.diagram.nodes[0])
    assert 0 < float(cut_sets.model().index(0, 1).data()) < 1
