"""Wherever a doubtful number is shown, its warning is shown too."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPlainTextEdit

from riskapp.analysis.versions.comparison import compare_versions
from riskapp.gui.faulttrees.workspace import PHASES
from riskapp.gui.reporting.compare_dialog import CompareDialog
from riskapp.gui.widgets.notes import NoteLines
from riskapp.model.progress import Progress
from tests.analysis.phases.missions import phased
from tests.analysis.quantified import at_the_top, drawn, with_settings

MIXED = at_the_top(drawn({"Top": "or Measured Judged"}, Measured=0.01, Judged="low"))
CONVERTED = "measured"


@pytest.mark.parametrize("notes", [["One", "Two", "<b>Three</b>"], ["Long " * 100 + "end"]])
def test_what_is_left_out_or_cut_short_can_be_read(qtbot, notes):
    qtbot.addWidget(lines := NoteLines(most=2))
    lines.show_notes(notes)
    assert notes[-1] not in lines.text()
    assert lines.all_button.isVisible()
    qtbot.mouseClick(lines.all_button, Qt.MouseButton.LeftButton)
    assert lines.findChild(QPlainTextEdit).toPlainText().split("\n\n") == notes
    lines.show_notes(["One"])
    assert (lines.text(), lines.all_button.isVisible()) == ("Warning: One", False)


def test_a_trees_warnings_stand_by_its_drawing_and_under_each_tab(window, settle):
    window.session.open(MIXED)
    trees = window.show_workspace("Fault trees")
    settle()
    lists = trees.side.lists
    assert CONVERTED in trees.view.marks.caveat
    assert lists.warnings.all_button.isVisible()
    assert lists.warnings.notes == list(reversed(trees.view.result.warnings))
    trees.view.suppose(["Measured"], failed=True)
    assert "ignore the what-if" in lists.remark.text()
    sensitivity = window.show_workspace("Sensitivity")
    for tab in ("Events", "Cut sets", "Fixes"):
        sensitivity.tabs.setCurrentIndex(list(sensitivity.pages).index(tab))
        assert sensitivity.warnings.isVisible()
        assert CONVERTED in sensitivity.warnings.text()
    window.session.open(drawn({"Top": "or A"}, A=0.1))
    assert not sensitivity.warnings.isVisible()


def test_a_mission_says_how_it_treats_judgements(window, settle):
    window.session.open(phased(drawn({"Top": "or A"}, A="low"), ("Top", 100, 1)))
    trees = window.show_workspace("Fault trees")
    trees.tabs.setCurrentIndex(PHASES)
    settle()
    assert "judgements are converted per event" in trees.table(PHASES).warnings.text()


def test_a_comparison_has_each_versions_warnings(qtbot):
    comparison = compare_versions(with_settings(MIXED, conversion=None), MIXED, Progress())
    dialog = CompareDialog(None, "old.risk", comparison)
    qtbot.addWidget(dialog)
    assert any("new version" in note and CONVERTED in note for note in dialog.warnings.notes)
