"""The import preview, worked with the keyboard."""

import pytest
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from riskapp.analysis.fmeca.risk import criticality, is_critical
from riskapp.formats.fmeca.options import End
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


UPSIDE_DOWN = """
    Failure mode|Effect|Severity|Occurrence|Rank
    Hoist brake slips|<b>Load</b> falls on the crew|1|1|2
    Lamp is dark|Dim deck|4|1|3
"""


def click(qtbot, button):
    qtbot.mouseClick(button, Qt.MouseButton.LeftButton, pos=QPoint(8, button.height() // 2))


def imported(book, dialog):
    (worksheet,) = add_fmeca(Project(), book, dialog.options).project.worksheets.values()
    return worksheet


def critical(worksheet):
    return [mode.name for mode in worksheet.modes if is_critical(mode, worksheet.scheme)]


def test_the_worst_end_is_asked_for_with_both_ends_in_view(previewing, qtbot, settle):
    book = workbook(UPSIDE_DOWN)
    dialog = previewing(book)
    question = dialog.scales.currentWidget()
    assert dialog.scales.tabText(0) == "Severity scale (assumed)"
    assert not any(choice.isChecked() for choice in question.ends.values())
    assert [label.text() for label in question.rows.values()] == [
        "Rated 1: Hoist brake slips\n<b>Load</b> falls on the crew",
        "Rated 4: Lamp is dark\nDim deck",
    ]
    assert imported(book, dialog).scheme.severity.assumed
    click(qtbot, question.ends[End.LOWEST])
    settle()
    assert dialog.scales.tabText(0) == "Severity scale"
    assert not imported(book, dialog).scheme.severity.assumed
    assert critical(imported(book, dialog)) == ["Hoist brake slips"]


def test_the_length_of_a_scale_is_corrected(previewing, keys, settle):
    book = workbook("Failure mode|S|O|D\nCrane tips|6|1|1\nHook rusts|2|1|2")
    dialog = previewing(book)
    assert critical(imported(book, dialog)) == []
    dialog.scales.questions["severity"].top.setFocus()
    keys("Ctrl+A", "6", "Tab")
    settle()
    assert critical(imported(book, dialog)) == ["Crane tips"]


def test_an_answer_does_not_pass_to_another_column(previewing, qtbot, keys, settle):
    dialog = previewing(workbook(UPSIDE_DOWN))
    click(qtbot, dialog.scales.questions["severity"].ends[End.LOWEST])
    settle()
    dialog.columns.setFocus()
    dialog.columns.setCurrentIndex(dialog.columns.model().index(4, 2))
    keys("Severity", "Return")
    settle()
    assert dialog.options.worst == {}
    assert dialog.scales.tabText(0) == "Severity scale (assumed)"


@pytest.mark.parametrize("remembered", [True, False])
def test_a_confirmed_form_is_remembered_until_it_is_forgotten(
    previewing, qtbot, settle, remembered
):
    first = previewing(workbook(UPSIDE_DOWN))
    first.mappings.remember.setChecked(remembered)
    click(qtbot, first.scales.questions["severity"].ends[End.LOWEST])
    with qtbot.waitSignal(first.accepted):
        click(qtbot, first.import_button)
    book = workbook("Pumps\nSeverity|Failure mode|Effect|Occurrence|Rank\n1|Bursts||1\n4|Hums||1")
    second = previewing(book)
    assert critical(imported(book, second)) == (["Bursts"] if remembered else ["Hums"])
    assert second.mappings.forget.isVisible() == remembered
    if remembered:
        click(qtbot, second.mappings.forget)
        settle()
        assert imported(book, second).scheme.severity.assumed
        assert previewing(book).options.mapping is None


def test_a_mapping_is_saved_and_loaded(previewing, qtbot, settle, user, tmp_path):
    book = workbook(UPSIDE_DOWN)
    first = previewing(book)
    click(qtbot, first.scales.questions["severity"].ends[End.LOWEST])
    settle()
    (tmp_path / "bad.toml").write_text("columns = 3")
    user.files += [tmp_path / "form.toml", tmp_path / "bad.toml", tmp_path / "form.toml"]
    click(qtbot, first.mappings.save)
    settle()
    second = previewing(book)
    click(qtbot, second.mappings.load)
    assert second.options.mapping is None
    click(qtbot, second.mappings.load)
    settle()
    assert critical(imported(book, second)) == ["Hoist brake slips"]


def test_a_column_of_rates_is_given_its_unit(previewing, keys, settle):
    book = workbook("Failure mode|Class|Beta|Alpha|Failure rate|Time (h)\nOpen|II|1|1|50|10")
    dialog = previewing(book)
    assert "names no unit" in dialog.notes.toPlainText()
    dialog.form.editors["rate_unit"].setFocus()
    keys("Down")
    settle()
    worksheet = imported(book, dialog)
    assert criticality(worksheet.modes[0], worksheet.scheme) == pytest.approx(50e-9 * 10)
    assert "names no unit" not in dialog.notes.toPlainText()
