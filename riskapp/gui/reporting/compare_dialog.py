"""Compares an earlier version of the project with the one that is open."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTabWidget, QVBoxLayout, QWidget

from riskapp.analysis.versions.comparison import VersionComparison, compare_versions
from riskapp.figures.versions import comparison_sentences, comparison_tables
from riskapp.formats.project_file import load_project
from riskapp.gui.session import Session
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.banner import Banner
from riskapp.gui.widgets.labels import Label
from riskapp.gui.widgets.result_table import ResultTable

_MOST_LINES = 8


def compare_with_earlier(window: QWidget, session: Session) -> None:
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
    def __init__(self, parent: QWidget, old_name: str, comparison: VersionComparison) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Changes since {old_name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.summary = Label("\n".join(comparison_sentences(comparison)[:_MOST_LINES]))
        warnings = Label(tone="warning")
        self.tabs = QTabWidget()
        for table in reversed(comparison_tables(comparison)):
            view = ResultTable()
            view.show_table(table)
            view.view.header.setStretchLastSection(table.columns[-1].style == "text")
            self.tabs.addTab(view, f"{table.title} ({len(table.rows):,})")
        close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        close.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (Banner(), self.summary, warnings, self.tabs, close):
            layout.addWidget(widget)
        warnings.show_text("\n".join(comparison.warnings[:3]))
        self.resize(960, 580)
