import pytest
from lxml import etree
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QPageSize, QTextDocumentFragment
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QTreeWidgetItemIterator

from riskapp.gui.faulttrees.side_panel import PROPERTIES, RESULTS
from riskapp.gui.widgets.picker import Picker
from riskapp.model.edits.faulttree import change
from tests.model.edits.drawn_trees import random_tree, tree_of


def crumbs(board):
    return QTextDocumentFragment.fromHtml(board.workspace.breadcrumb.text()).toPlainText()


def outline_rows(board):
    board.workspace.outline.refresh()
    rows = QTreeWidgetItemIterator(board.workspace.outline)
    return {row.value().text(0): row.value() for row in rows}


def column(sheet):
    return [sheet.model().index(row, 0).data() for row in range(sheet.model().rowCount())]


def in_sight(board, node):
    return board.view.viewport().rect().contains(board.view.to_view(node.rect).toRect())


def test_selecting_a_gate_shows_its_own_results_and_edits_nothing(pumps, qtbot, settle):
    side = pumps.workspace.side
    pumps.click("Both")
    assert "0.1981" not in side.lists.figures.text()
    settle()
    assert (side.tabs.currentIndex(), side.lists.heading.text()) == (RESULTS, "Both")
    assert "Probability: 0.109\n" in side.lists.figures.text()  # 0.1 + 0.9 * 0.1 ** 2
    assert len(column(side.lists.cut_sets)) == 2
    assert sorted(column(side.lists.ranking)) == ["Bus", "PumpA", "PumpB"]
    assert pumps.session.undo_stack.count() == 0

    sheet = side.lists.cut_sets
    first = sheet.visualRect(sheet.model().index(0, 0)).center()
    qtbot.mouseClick(sheet.viewport(), Qt.MouseButton.LeftButton, pos=first)
    assert pumps.view.lit == {"Bus", "A", "B", "Both"}
    pumps.view.grab()

    pumps.session.apply("Edit", lambda project: change(project, "B", inputs=("PumpB",)))
    assert "0.109" not in side.lists.figures.text()
    settle()
    assert "Probability: 0.019\n" in side.lists.figures.text()


def test_the_side_panel_keeps_to_the_tab_chosen_for_gates(pumps, qtbot):
    tabs = pumps.workspace.side.tabs
    pumps.click("Leak")
    assert tabs.currentIndex() == PROPERTIES
    pumps.click("A")
    qtbot.mouseClick(tabs, Qt.MouseButton.LeftButton, pos=tabs.tabRect(PROPERTIES).center())
    pumps.click("B")
    assert tabs.currentIndex() == PROPERTIES


def test_the_outline_follows_edits_and_leads_to_a_gate_on_another_page(pumps, qtbot, keys):
    pumps.open(change(pumps.session.project, "Both", own_page=True))
    outline, rows = pumps.workspace.outline, outline_rows(pumps)
    assert list(rows) == ["Top", "Both", "A", "B"]
    place = outline.visualItemRect(rows["B"]).center()
    qtbot.mouseClick(outline.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert (pumps.selected, crumbs(pumps)) == (["B"], "Top › Both › B")
    pumps.click("B")
    keys("Ctrl+Left", "F2", "Second", "Return")
    assert list(outline_rows(pumps)) == ["Top", "Both", "Second", "A"]
    pumps.click("PumpA")
    assert outline_rows(pumps)["A"].isSelected()


def test_the_breadcrumb_leads_back_up_and_keeps_markup_as_text(pumps, qtbot):
    pumps.open(change(pumps.session.project, "A", label="<b>5 V</b> &"))
    pumps.click("PumpA")
    assert crumbs(pumps) == "Top › Both › <b>5 V</b> & › PumpA"
    qtbot.mouseClick(pumps.workspace.breadcrumb, Qt.MouseButton.LeftButton, pos=QPoint(15, 8))
    assert pumps.selected == ["Top"]


@pytest.mark.parametrize("compact", [False, True])
def test_up_is_always_the_parent(board, keys, compact):
    many = " ".join(f"E{number}" for number in range(30))
    board.open(change(tree_of(Top="or G H", G=f"and {many}"), "G", own_page=True))
    if compact:
        board.press_tool("Compact layout")
    board.view.show_node("E2")
    assert board.view.current.stacked
    for key, selected in [
        ("Left", "E1"),
        ("Down", "E2"),
        ("Up", "G"),
        ("Up", "Top"),
        ("Up", "Top"),
    ]:
        keys(key)
        assert board.selected == [selected]


@pytest.mark.parametrize("compact", [False, True])
def test_a_resize_moves_no_node(board, qtbot, compact):
    board.open(random_tree(40))
    if compact:
        board.press_tool("Compact layout")
    before = {node.id: node.rect for node in board.view.diagram.nodes}
    board.window.resize(1900, 1000)
    qtbot.wait(20)
    board.view.redraw()
    assert {node.id: node.rect for node in board.view.diagram.nodes} == before


def test_the_selection_stays_in_sight_when_the_window_shrinks(board, qtbot):
    board.open(random_tree(40))
    board.view.select([max(board.view.diagram.nodes, key=lambda node: node.rect.x).id])
    board.window.resize(1100, 600)
    qtbot.wait(20)
    assert in_sight(board, board.view.current)


def test_a_large_tree_opens_on_its_top_and_a_search_reaches_the_rest(board, keys):
    board.open(random_tree(300))
    view = board.view
    assert in_sight(board, view.diagram.nodes[0])
    assert 2 < len(view.nodes) < 20
    view.show_node("E7")
    assert view.current.key == "E7"
    assert in_sight(board, view.current)
    keys("+")
    assert {node.key for node in view.nodes.values()} >= board.session.project.events.keys()


def test_a_palette_item_is_dragged_onto_a_gate_or_beside_a_node(pumps, keys):
    pumps.drag_tool("AND gate", pumps.point("Top"), pumps.point("B"))
    keys("Escape")
    assert pumps.formulas["B"] == "or PumpB Bus G1"
    pumps.drag_tool("Basic event", pumps.point("Leak", across=0.1))
    keys("Fire", "Return")
    assert pumps.formulas["Top"] == "or Both BE1 Leak"
    assert pumps.selected == ["Fire"]


def test_a_palette_item_dropped_on_nothing_or_on_a_full_gate_adds_nothing(board):
    board.open(tree_of(Top="or G B", G="not A"))
    board.drag_tool("Basic event", board.point("G"))
    assert "only one input" in board.view.note.text()
    board.drag_tool("Basic event", QPoint(30, 400))
    assert "Drop it on a box" in board.view.note.text()
    board.drag_tool("Basic event", board.point("Top"), QPoint(-80, 200))
    assert board.session.undo_stack.count() == 0


def test_one_stray_capital_changes_no_gate_but_two_do(pumps, keys):
    pumps.click("A")
    keys("Shift+A")
    assert pumps.view.note.text() == "Press Shift+A again to change 'A' to AND gate."
    keys("Shift+X", "Right", "Shift+X", "Left", "Shift+X")
    assert pumps.session.undo_stack.count() == 0
    keys("Shift+A", "Shift+A")
    assert pumps.formulas["A"] == "and PumpA Bus"
    assert pumps.view.note.text() == "Changed to AND gate."


def test_the_window_exports_a_what_if_on_the_chosen_paper(pumps, keys, user, settle, tmp_path):
    paper = pumps.workspace.tree_commands.canvas_actions.output[-1].menu()
    next(action for action in paper.actions() if action.text() == "A3").trigger()
    pumps.click("Bus")
    keys("f")
    settle()
    user.files.append(tmp_path / "tree.svg")
    keys("Ctrl+E")
    settle()
    picture = etree.parse(tmp_path / "tree.svg")
    assert picture.getroot().get("viewBox") == "0 0 1805 1276"  # 420 by 297 mm, at 0.66 points.
    assert any("WHAT-IF" in text.text for text in picture.iter("{*}text") if text.text)


def test_printing_gives_the_sheets_on_the_printers_paper(
    pumps, keys, settle, monkeypatch, tmp_path
):
    def choose_letter_to_a_file(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        dialog.printer().setPageSize(QPageSize(QPageSize.PageSizeId.Letter))
        return True

    monkeypatch.setattr(QPrintDialog, "exec", choose_letter_to_a_file)
    pumps.open(change(pumps.session.project, "Both", own_page=True))
    keys("Ctrl+P")
    settle()
    assert (tmp_path / "printed.pdf").read_bytes().count(b"/MediaBox [0 0 792.0") == 2


def test_an_existing_event_is_found_by_its_whole_label_first(board, keys, qtbot):
    project = tree_of(Top="or G A C", G="and X Y")
    board.open(change(change(project, "A", label="Relay A"), "C", label="Relay C"))
    board.click("G")
    keys("Shift+E")
    picker = board.view.findChild(Picker)
    qtbot.keyClicks(picker.focusWidget(), "Relay C")  # "Basic event" has a C too.
    picker.accept()
    assert board.formulas["G"] == "and X Y C"
