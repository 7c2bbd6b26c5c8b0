"""A returned workbook is previewed, its clashes are settled, and it is one undo step."""

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from riskapp.formats.fmeca.writer import write_fmeca
from riskapp.gui.fmeca_import.dialog import ImportDialog
from riskapp.gui.shell.imports import import_files
from riskapp.gui.shell.merge_dialog import MergeWorkbookDialog
from tests.formats.fmeca.colleague import Colleague
from tests.formats.fmeca.test_round_trip import column, cooling, typed


@pytest.fixture
def path(window, tmp_path):
    """A workbook with two clashes, an edit and a deletion."""
    project, path = cooling(), tmp_path / "out.xlsx"
    write_fmeca(project, path)
    window.session.open(typed(project, 1, severity="7", causes="Imbalance"))
    colleague = Colleague(path).edit("Rattles", Severity=2, Causes="<b>Ice</b>", Detection=9)
    return colleague.delete("Clogs").save()


@pytest.fixture
def importing(window, qtbot):
    """Import files, with a function that answers each dialog of a class in turn."""

    def run(paths, *answers):
        waiting = list(answers)

        def answer():
            dialog = QApplication.activeModalWidget()
            if waiting and isinstance(dialog, waiting[0][0]):
                dialog.activateWindow()
                try:
                    waiting.pop(0)[1](dialog)
                except BaseException:
                    dialog.reject()
                    raise

        timer = QTimer(interval=20)
        timer.timeout.connect(answer)
        timer.start()
        import_files(window.session, window, paths)
        timer.stop()
        assert not waiting

    return run


@pytest.fixture
def click(qtbot):
    return lambda button: qtbot.mouseClick(button, Qt.MouseButton.LeftButton)


def test_each_clash_is_settled_and_the_merge_is_one_undo_step(window, path, importing, keys, click):
    def answer(dialog):
        assert dialog.summary.text() == (
            "2 of 4 changes will be taken. 2 clashes must be settled first."
        )
        click(dialog.theirs_button)
        assert not dialog.merge_button.isEnabled()
        click(dialog.ours_button)
        keys("Down", "Down")
        click(dialog.ours_button)
        assert [row[0] for row in dialog.table.table.rows] == [
            "Clash: take theirs",
            "Clash: keep ours",
            "Take theirs",
            "Keep ours",
        ]
        click(dialog.merge_button)

    before = window.session.project
    importing([path], (MergeWorkbookDialog, answer))
    assert window.session.project == typed(before, 1, causes="<b>Ice</b>", detection="9")
    assert window.session.undo_stack.count() == 1
    window.session.undo_stack.undo()
    assert window.session.project == before


def test_escape_changes_nothing(window, path, importing, keys):
    importing([path], (MergeWorkbookDialog, lambda _: keys("Escape")))
    assert window.session.undo_stack.count() == 0


def test_an_unchanged_workbook_asks_nothing(window, path, importing):
    write_fmeca(window.session.project, path)
    importing([path])
    assert window.session.undo_stack.count() == 0


def test_the_second_colleague_is_compared_with_what_was_taken(window, path, importing, click):
    def take_all(dialog):
        assert dialog.all_theirs_button.isEnabled()
        click(dialog.all_theirs_button)
        click(dialog.merge_button)

    write_fmeca(window.session.project, other := path.with_name("other.xlsx"))
    Colleague(other).edit("Rattles", Severity=5).save()
    importing([path, other], (MergeWorkbookDialog, take_all), (MergeWorkbookDialog, take_all))
    assert column(window.session.project, "Severity") == [9, 5, 5, 6]
    assert window.session.undo_stack.count() == 1


def test_the_file_can_become_a_new_worksheet_instead(window, path, importing, click, qtbot):
    def accept(dialog):
        qtbot.waitUntil(lambda: dialog.shown.layout is not None)
        click(dialog.import_button)

    importing([path], (MergeWorkbookDialog, lambda d: click(d.anew_button)), (ImportDialog, accept))
    assert [len(w.modes) for w in window.session.project.worksheets.values()] == [5, 4]
