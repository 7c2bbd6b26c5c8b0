"""The import preview, worked with the keyboard."""

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from riskapp.formats.fmeca.reader import add_fmeca
from riskapp.gui.fmeca_import.dialog import ImportDialog, ask_import_options
from riskapp.gui.shell.imports import import_files
from riskapp.model.fmeca_schemes import SchemeKind
from riskapp.model.project import Project
from tests.formats.fmeca.grids import sheet, workbook

RATED = "Failure mode|Sev|Occ|Det|Other\n=1+1|3|2|1|4"


@pytest.fixture
def parent(qtbot):
    widget = QWidget()
    qtbot.addWidget(widget)
    return widget


@pytest.fixture
def previewing(parent, qtbot, settle):
    def show(book):
        dialog = ImportDialog(parent, Project(), book)
        with qtbot.waitActive(dialog):
            dialog.show()
            dialog.activateWindow()
        settle()
        return dialog

    return show


def result(dialog):
    table = dialog.result_table.table
    return dict(zip((column.heading for column in table.columns), table.rows[0], strict=True))


def test_a_column_and_the_scheme_are_corrected(previewing, keys, settle):
    book = workbook(RATED)
    dialog = previewing(book)
    assert (result(dialog)["Failure mode"], result(dialog)["RPN"]) == ("=1+1", 6)
    assert "Four-point scheme was taken" in dialog.notes.toPlainText()
    dialog.columns.setFocus()
    dialog.columns.setCurrentIndex(dialog.columns.model().index(4, 2))
    keys("Occurrence", "Return")
    settle()
    assert (result(dialog)["RPN"], result(dialog)["Critical"]) == (12, "Yes")
    dialog.form.editors["scheme"].setFocus()
    keys("Down")
    settle()
    assert dialog.options.scheme is SchemeKind.TEN_POINT
    assert dialog.summary.text() == "1 failure mode, 0 critical."
    (worksheet,) = add_fmeca(Project(), book, dialog.options).project.worksheets.values()
    assert worksheet.modes[0].occurrence == 4


def test_a_sheet_with_unknown_headings_is_mapped_by_hand(previewing, keys, settle):
    dialog = previewing(workbook(sheet(RATED, "First"), sheet("Plan\nWas|Wie\nStalls|3", "Second")))
    dialog.form.editors["sheet"].setFocus()
    keys("Down")
    settle()
    assert "No FMECA was found" in dialog.summary.text()
    assert not dialog.import_button.isEnabled()
    assert dialog.tabs.currentWidget() is dialog.file_view
    dialog.form.editors["header"].setFocus()
    keys("2", "Return")
    settle()
    assert dialog.isVisible()
    assert dialog.import_button.isEnabled()
    assert result(dialog)["Failure mode"] == "Stalls"


def test_a_file_is_imported_into_the_window_as_previewed(window, data, qtbot, settle):
    def answer():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, ImportDialog) and dialog.shown.layout:
            timer.stop()
            qtbot.mouseClick(dialog.import_button, Qt.MouseButton.LeftButton)

    timer = QTimer(interval=20)
    timer.timeout.connect(answer)
    timer.start()
    import_files(window.session, window, [data / "spreadsheets/title-block.xlsx"])
    settle()
    (worksheet,) = window.session.project.worksheets.values()
    assert [mode.name for mode in worksheet.modes] == [
        "Drive stalls",
        "Encoder drifts",
        "Fan stops",
    ]


@pytest.mark.parametrize("accepted", [True, False])
def test_import_gives_the_options_and_escape_gives_none(parent, qtbot, settle, accepted):
    def answer():
        dialog = QApplication.activeModalWidget()
        settle()
        if accepted:
            qtbot.mouseClick(dialog.import_button, Qt.MouseButton.LeftButton)
        else:
            qtbot.keyClick(dialog, Qt.Key.Key_Escape)

    QTimer.singleShot(0, answer)
    options = ask_import_options(parent, Project(), workbook(RATED))
    assert (options and options.sheet) == ("FMEA" if accepted else None)
