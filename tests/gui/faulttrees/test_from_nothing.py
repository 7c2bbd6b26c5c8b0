"""An analyst's whole path, through the window alone."""

import csv
import json

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from riskapp.formats.results_json import result_json
from riskapp.gui.results import results_of
from riskapp.model.project import Project
from tests.cli.test_analyze import assert_holds, by_events


def draw_the_cooling_loop(board, keys, qtbot):
    def name_it(label, name):
        keys(label, "Return", "Shift+F2", name, "Return")

    qtbot.mouseClick(board.workspace.empty.buttons[0], Qt.MouseButton.LeftButton)
    name_it("Cooling lost", "NoCooling")
    board.press_tool("AND gate")
    name_it("No coolant flow", "NoFlow")
    keys("o")
    name_it("Train A down", "TrainA")
    keys("Tab")
    name_it("Pump A", "PumpA")
    board.click("No coolant flow")
    board.press_tool("OR gate")
    name_it("Train B down", "TrainB")
    board.press_tool("Basic event")
    name_it("Pump B", "PumpB")
    keys("Return")
    name_it("Power bus", "Bus")
    keys("Ctrl+C")
    board.click("Train A down")
    keys("Ctrl+Shift+V", "Home", "k")
    name_it("Two of three sensors lost", "NoSensing")
    for number in "123":
        keys("e")
        name_it(f"Sensor {number}", f"S{number}")
    keys("Return")
    name_it("Coolant leak", "Leak")
    board.drag(board.point("Coolant leak"), board.point("Cooling lost"))


def judge_it(window, keys, qtbot, folder):
    def open_tab(page):
        bar = experts.tabs.tabBar()
        qtbot.mouseClick(bar, Qt.MouseButton.LeftButton, pos=bar.tabRect(page).center())

    def click_cell(sheet, row, column):
        position = sheet.visualRect(sheet.model().index(row, column)).center()
        qtbot.mouseClick(sheet.viewport(), Qt.MouseButton.LeftButton, pos=position)

    keys("Ctrl+7")
    experts = window.workspace
    open_tab(experts.tabs.indexOf(experts.panel))
    profiles = (folder / "experts.csv").read_text().partition("\n")[2]
    QApplication.clipboard().setText(profiles.replace(",", "\t"))
    click_cell(experts.panel.sheet, 0, 0)
    keys("Ctrl+V")
    open_tab(0)
    scale = [term.name for term in window.session.project.terms.values()]
    answers = list(csv.reader((folder / "judgements.csv").read_text().splitlines()))[1:]
    click_cell(experts.judgements.grid, 0, 2)
    for expert in range(4):
        keys("".join(str(scale.index(row[2 + expert]) + 1) for row in answers))


def test_the_panel_tree_is_drawn_judged_saved_reopened_and_undone(
    board, keys, qtbot, user, settle, data, tmp_path
):
    def assert_expected_result(window):
        workspace = window.show_workspace("Fault trees")
        settle()
        result = results_of(window.session).get(workspace.view.top)
        assert_holds(by_events(result_json(result)), by_events(expected))
        assert "0.003459" in workspace.strip.line.text()

    expected = json.loads((data / "panel" / "expected.json").read_text())
    draw_the_cooling_loop(board, keys, qtbot)
    judge_it(board.window, keys, qtbot, data / "panel")
    assert_expected_result(board.window)

    user.files = [tmp_path / "cooling.risk"] * 2
    keys("Ctrl+S")
    settle()
    saved, history = board.session.project, board.session.undo_stack
    names = [history.text(step) for step in range(history.count())]
    assert names[:4] == ["New fault tree", "Label G1", "Rename G1", "Add AND gate"]
    keys(*["Ctrl+Z"] * len(names))
    assert board.session.project == Project()
    assert board.workspace.empty.isVisible()

    user.answers = ["Discard"]
    keys("Ctrl+O")
    settle()
    assert board.session.project == saved
    assert_expected_result(board.window)
