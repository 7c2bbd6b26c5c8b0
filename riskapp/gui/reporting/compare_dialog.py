"""Compares an earlier version of the project with the one that is open."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from riskapp.analysis.versions.comparison import VersionComparison, compare_versions
from riskapp.figures.versions import comparison_sentences, comparison_tables
from riskapp.formats.project_file import load_project
from riskapp.gui.session import Session
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.banner import Banner
from riskapp.gui.widgets.containers import Tabs
from riskapp.gui.widgets.notes import NoteLines
from riskapp.gui.widgets.result_table import ResultTable

_MOST_LINES = 8


def compare_with_earlier(window: QWidget, session: Session) -> None:
    """Ask for an earlier file, and show what has changed since."""
    project = session.project
    if paths := dialogs.choose_files(window, "The earlier version", "Riskapp projects (*.risk)"):
        path = paths[0]
        comparison = dialogs.wait_for(
            window,
            "Comparing",
            lambda progress: compare_versions(load_project(path), project, progress),
        )
        CompareDialog(window, path.name, comparison).show()


class CompareDialog(QDialog):
    """The changes in sentences, over a tab for each table of them."""

    def __init__(self, parent: QWidget, old_name: str, comparison: VersionComparison) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Changes since {old_name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.summary, self.warnings = NoteLines(most=_MOST_LINES), NoteLines(most=3)
        self.tabs = Tabs({})
        for table in reversed(comparison_tables(comparison)):
            view = ResultTable()
            view.show_table(table)
            view.view.header.setStretchLastSection(table.columns[-1].style == "text")
            self.tabs.addTab(view, f"{table.title} ({len(table.rows):,})")
        close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        close.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (Banner(), self.summary, self.warnings, self.tabs, close):
            layout.addWidget(widget)
        self.summary.show_notes(comparison_sentences(comparison), None)
        self.warnings.show_notes(comparison.warnings)
        self.resize(960, 580)
