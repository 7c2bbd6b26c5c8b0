"""The tutorial's keys work, and give the figures that it prints in bold."""

from math import exp

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QToolButton

import riskapp
from riskapp.formats.shipped import shipped
from riskapp.gui.reporting.report_dialog import ReportDialog

TUTORIAL = (shipped("docs") / "tutorial.md").read_text("utf-8")


@pytest.fixture
def click(qtbot):
    def click_cell(sheet, row, heading):
        column = next(at for at, own in enumerate(sheet.sheet.columns) if heading in own.heading)
        cell = sheet.model().index(row, column)
        sheet.scrollTo(cell)
        place = sheet.visualRect(cell).center()
        qtbot.mouseClick(sheet.viewport(), Qt.MouseButton.LeftButton, pos=place)

    return click_cell


@pytest.fixture
def shows(window, settle):
    def is_in_the_window_and_the_tutorial(probability):
        settle()
        labels = (label.text() for label in window.findChildren(QLabel) if label.isVisible())
        figure = f"{probability:.4g}"
        return f"**{figure}**" in TUTORIAL and any(figure in text for text in labels)

    return is_in_the_window_and_the_tutorial


def worksheet_rows():
    lines = [line for line in TUTORIAL.splitlines() if line.startswith(("- `Store", "- `Run"))]
    return [line.strip("- `").split("`, `") for line in lines]


def test_from_nothing_to_a_quantified_tree(window, keys, click, shows, settle):
    window.show_workspace("Overview")
    keys("F1")  # The reader has the manual open beside the work.
    keys("Ctrl+1", "Return", "Keep the satellite alive", "Return", "Tab", "Store energy", "Return")
    keys("Run the software", "Return", "Escape")
    keys("Ctrl+2", "Return", "Alt+Down", "Ctrl+Return", "Ctrl+A", "a")

    keys("Ctrl+3", "Return", "Battery A", "Return", "Battery B", "Return", "Computer", "Return")
    matrix = window.workspace
    for row in (0, 1):
        click(matrix.grid, row, "Store energy")
        keys("r")
    click(matrix.grid, 2, "Run the software")
    matrix.tabs.setCurrentWidget(matrix.parts)
    click(matrix.parts, 0, "Failure rate")
    keys("5 FPMH", "Return", "5 FPMH", "Return", "2 FPMH", "Return")

    keys("Ctrl+4", "Return")
    for *cells, last in worksheet_rows():
        for cell in cells:
            keys(cell, "Tab")
        keys(last, "Return")
    keys("Ctrl+5")
    settle()
    click(window.workspace.sheet, 0, "Recommended actions")
    keys("Add a second computer", "Tab", "It has flown before", "Return")
    assert [mode["rpn"] for mode in riskapp.fmeca(window.session.project)] == [6, 6, 36]
    assert riskapp.check(window.session.project) == []

    keys("Ctrl+1", "Home", "Ctrl+T")
    battery_fails, computer_works = 1 - exp(-5e-6 * 8760), exp(-2e-6 * 8760)
    assert shows(1 - computer_works * (1 - battery_fails**2))
    window.reveal(next(iter(window.session.project.events)))
    keys("f")
    assert shows(1 - computer_works * (1 - battery_fails))
    keys("Ctrl+R")
    assert window.findChild(ReportDialog).write_button.isDefault()
    window.findChild(ReportDialog).reject()


def test_a_rate_changed_in_the_example_reaches_the_overview(window, keys, click, shows):
    window.session.open(riskapp.example("cubesat"))
    matrix = window.show_workspace("Matrix")
    matrix.tabs.setCurrentWidget(matrix.parts)
    names = [part.name for part in matrix.parts.sheet.rows]
    click(matrix.parts, names.index("Reaction wheel"), "Failure rate")
    keys("4 FPMH", "Return", "Ctrl+Shift+O")
    assert shows(1 - (1 - 0.1270146) * exp(-3 * 2e-6 * 8760))


def test_the_fault_trees_toolbar_fits_a_framed_window_on_a_small_screen(window, settle):
    window.resize(1366 - 8, 700)
    window.session.open(riskapp.example("cubesat"))
    toolbar = window.show_workspace("Fault trees").toolbar
    settle()
    assert not toolbar.findChild(QToolButton, "qt_toolbar_ext_button").isVisible()
