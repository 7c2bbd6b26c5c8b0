import pytest
from PySide6.QtWidgets import QApplication, QVBoxLayout, QWidget

from riskapp.gui.widgets.banner import Banner
from riskapp.gui.widgets.sheet import SheetView
from riskapp.gui.widgets.sheet_model import SheetColumn
from riskapp.model.quantities import parse_number

COLUMNS = [
    SheetColumn("Part", lambda row: row[1], editable=True, choices=lambda: ["Pump", "Purge"]),
    SheetColumn("Note", lambda row: row[2], editable=True, multiline=True),
    SheetColumn("Mass", lambda row: row[3], editable=True, numeric=True),
    SheetColumn("Twice", lambda row: row[3] and 2 * row[3], numeric=True),
]


class Parts(QWidget):
    def __init__(self):
        super().__init__()
        self.rows = [(0, "BE10", "", 1 / 3), (1, "BE2", "hot", 5.0), (2, "Valve", "", None)]
        self.steps = []
        self.banner = Banner()
        self.view = SheetView(self.apply, identify=lambda row: row[0], grows=True)
        self.search = self.view.search_box()
        layout = QVBoxLayout(self)
        for widget in (self.banner, self.search, self.view):
            layout.addWidget(widget)
        self.view.show_rows(COLUMNS, self.rows)

    def apply(self, name, edits):
        rows = [list(row) for row in self.rows]
        for row, column, text in edits:
            rows += [[at, "", "", None] for at in range(len(rows), row + 1)]
            rows[row][column + 1] = (parse_number(text) if text else None) if column == 2 else text
        self.rows = [tuple(row) for row in rows]
        self.steps.append(name)
        self.view.show_rows(COLUMNS, self.rows)

    def shown(self, column=0):
        return [self.rows[at][column + 1] for at in self.view.sheet.order]


@pytest.fixture
def parts(qtbot):
    widget = Parts()
    qtbot.addWidget(widget)
    widget.resize(600, 400)
    with qtbot.waitActive(widget):
        widget.show()
    widget.view.setFocus()
    widget.view.select_row(0, 0)
    return widget


def test_typing_replaces_a_cell_and_enter_moves_down(parts, keys):
    keys("Tank", "Return", "Hose", "Tab", "one", "Alt+Return", "two", "Return")
    assert parts.rows[0][1] == "Tank"
    assert parts.rows[1][1:3] == ("Hose", "one\ntwo")
    assert parts.view.currentIndex().row() == 2
    assert parts.steps == ["Edit Part", "Edit Part", "Edit Note"]


def test_escape_and_an_untouched_editor_change_nothing(parts, keys):
    keys("Tank", "Escape", "Right", "Right", "F2", "Return")
    assert parts.steps == []


def test_an_arrow_key_commits_and_moves_one_row(parts, keys):
    keys("Tank", "Down")
    assert (parts.rows[0][1], parts.view.currentIndex().row()) == ("Tank", 1)


def test_the_last_line_takes_a_new_row(parts, keys):
    keys("Down", "Down", "Down", "Tank", "Tab", "cold", "Return")
    assert parts.rows[3] == (3, "Tank", "cold", None)


def test_copy_gives_full_values_and_paste_reads_excels_quoting(parts, keys):
    keys("Shift+Right", "Shift+Right", "Ctrl+C")
    assert QApplication.clipboard().text() == "BE10\t\t0.3333333333333333\n"
    QApplication.clipboard().setText('A\t"two\r\nlines"\t1,5\r\nB\t=1+1\t2\r\n')
    parts.view.select_row(2, 0)
    keys("Ctrl+V")
    assert parts.rows[2:] == [(2, "A", "two\nlines", 1.5), (3, "B", "=1+1", 2.0)]
    assert parts.steps == ["Paste"]


def test_a_bad_paste_changes_nothing_and_says_why(parts, keys):
    QApplication.clipboard().setText("A\tx\theavy\n")
    keys("Ctrl+V")
    assert parts.rows[0][1] == "BE10"
    assert "'heavy' is not a number" in parts.banner.label.text()


def test_fill_down_and_clear(parts, keys):
    keys("Shift+Down", "Shift+Down", "Ctrl+D")
    assert parts.shown() == ["BE10"] * 3
    keys("Delete")
    assert parts.shown() == [""] * 3


def test_an_edit_in_a_sorted_and_filtered_sheet_reaches_the_right_row(parts, keys):
    parts.view.header.sort_by(0, descending=False)
    assert parts.shown() == ["BE2", "BE10", "Valve"]
    parts.view.header.filter_by(0, {"BE2", "Valve"})
    parts.view.select_row(1, 1)
    keys("Shift+Down", "Ctrl+D")
    assert [row[2] for row in parts.rows] == ["", "hot", "hot"]


def test_empty_cells_sort_last_either_way(parts):
    parts.view.header.sort_by(2, descending=True)
    assert parts.shown() == ["BE2", "BE10", "Valve"]
    parts.view.header.sort_by(2, descending=False)
    assert parts.shown() == ["BE10", "BE2", "Valve"]


def test_search_narrows_and_a_jump_lifts_it(parts, keys, qtbot):
    keys("Ctrl+F", "HOT")
    qtbot.waitUntil(lambda: parts.shown() == ["BE2"])
    parts.view.select_row(2)
    assert parts.view.current_row()[1] == "Valve"
    assert parts.search.text() == ""


def test_a_choice_is_picked_from_the_keyboard(parts, keys):
    keys("Pur", "Down", "Return")
    assert parts.rows[0][1] == "Purge"


def position(parts):
    return parts.view.currentIndex().row(), parts.view.currentIndex().column()


def test_enter_after_tabs_returns_under_the_first_cell(parts, keys):
    keys("Tank", "Tab", "cold", "Tab", "7", "Return", "Hose", "Return")
    assert [row[1:] for row in parts.rows[:2]] == [("Tank", "cold", 7), ("Hose", "hot", 5)]
    keys("Shift+Return")
    assert position(parts) == (1, 0)


def test_arrows_finish_a_cell_that_is_typed_over_but_not_one_opened_by_f2(parts, keys):
    keys("Tank", "Right", "cold", "Down")
    assert (parts.rows[0][1:3], position(parts)) == (("Tank", "cold"), (1, 1))
    keys("F2", "End", "Left", "is", "Return")
    assert parts.rows[1][2] == "hoist"


def test_ctrl_and_an_arrow_jump_to_the_edge_of_the_data(parts, keys):
    keys("Ctrl+Down")
    assert (position(parts), parts.view.selected_rows()) == ((2, 0), [2])
    keys("Ctrl+Shift+Up")
    assert (position(parts), parts.view.selected_rows()) == ((0, 0), [0, 1, 2])
    keys("Ctrl+Right")
    assert position(parts) == (0, 2)


def test_tab_leaves_by_the_sheets_ends(parts, keys):
    keys("Shift+Tab")
    assert parts.search.hasFocus()


def test_backspace_clears_a_cell_but_only_a_letter_while_typing(parts, keys):
    keys("Tanks", "Backspace", "Return", "Backspace")
    assert parts.shown() == ["Tank", "", "Valve"]
