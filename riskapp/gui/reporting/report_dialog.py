"""Chooses a report's sections, shows its pages, and writes it."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QHBoxLayout, QVBoxLayout, QWidget

from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.gui.jobs import Job
from riskapp.gui.reporting.document_dialog import DocumentDialog
from riskapp.gui.reporting.preview import PagePreview
from riskapp.gui.results import results_of
from riskapp.gui.session import Session
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.banner import Banner, notify
from riskapp.gui.widgets.check_list import CheckList
from riskapp.gui.widgets.job_bar import JobBar
from riskapp.gui.widgets.labels import Label, button
from riskapp.gui.widgets.trials import USUAL_TRIALS
from riskapp.model.errors import RiskappError
from riskapp.model.progress import Progress
from riskapp.reports.assembly import assemble, write_document
from riskapp.reports.contents import EXTENSIONS, PRESETS, TOPICS
from riskapp.reports.document import Document
from riskapp.reports.findings import ReportFindings
from riskapp.reports.writers.pages import ReportPage, lay_out
from riskapp.reports.writers.word_template import open_template

_TEMPLATE = "report/word_template"  # Kept on this computer, where its path means something.


class ReportDialog(QDialog):
    """What is written is the very document on show."""

    def __init__(self, parent: QWidget, session: Session, default_name: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Report")
        self._session, self._default_name = session, default_name
        self.document: Document | None = None
        self._job = Job(self)
        self._job.running_changed.connect(self._enable)
        self.finished.connect(self._job.cancel)
        self.finished.connect(self.deleteLater)
        project = session.project
        self._available = {name: t.title for name, t in TOPICS.items() if t.has_data(project)}
        self.preset = QComboBox()
        self.preset.setAccessibleName("Preset")
        self.preset.addItems(list(PRESETS))
        self.sections = CheckList()
        self.preset.textActivated.connect(lambda name: self.sections.tick(PRESETS[name]))
        self.sections.show_items(self._available, TOPICS)
        self.sections.list.itemChanged.connect(self._build)
        self.monte_carlo = QCheckBox(f"Monte Carlo, {USUAL_TRIALS:,} trials")
        self.monte_carlo.setEnabled(bool(project.trees))
        self.monte_carlo.toggled.connect(self._build)
        self.item_pages = QCheckBox("A page to sign per critical item")
        self.item_pages.toggled.connect(self._build)
        self.document_button = button("Title block…", self._edit_document)
        self.template_button = button("", self._change_template)
        self._template_name = Label(tone="muted")
        self._show_template()
        self.preview = PagePreview()
        self.write_button = button("Save as…", self._write)
        self.write_button.setDefault(True)
        self._lay_out()
        self._build()

    def _lay_out(self) -> None:
        side = QVBoxLayout()
        for widget in (
            Label("Preset", bold=True),
            self.preset,
            Label("Sections", bold=True),
            self.sections,
            self.monte_carlo,
            self.item_pages,
            self.document_button,
            self.template_button,
            self._template_name,
            Label("Formats: PDF, Word, HTML and Excel.", tone="muted"),
            self.write_button,
            button("Close", self.reject),
        ):
            side.addWidget(widget)
        self.sections.setFixedWidth(230)
        row = QHBoxLayout()
        row.addLayout(side)
        row.addWidget(self.preview, 1)
        layout = QVBoxLayout(self)
        layout.addWidget(Banner())
        layout.addLayout(row, 1)
        layout.addWidget(JobBar(self._job, "Making the report"))
        self.resize(1120, 660)

    def _enable(self) -> None:
        self.write_button.setEnabled(self.document is not None and not self._job.running)

    def _build(self) -> None:
        self.document = None
        self.preview.show_pages([], "")
        project, solutions = self._session.project, results_of(self._session).solutions
        ticked = self.sections.ticked()
        wanted = PRESETS[self.preset.currentText()]
        is_preset = set(ticked) == set(wanted) & set(self._available)
        options = AnalysisOptions(samples=USUAL_TRIALS if self.monte_carlo.isChecked() else 0)
        self.item_pages.setEnabled("cil" in ticked)
        topics, item_pages = wanted if is_preset else ticked, self.item_pages.isChecked()

        def work(progress: Progress) -> tuple[Document, list[ReportPage]]:
            findings = ReportFindings(project, options, progress, solutions)
            document = assemble(findings, topics, self._default_name, item_pages=item_pages)
            return document, lay_out(document, progress)

        self._job.start(work, lambda made: self._show(*made), self._refuse, pause=0.2)

    def _show(self, document: Document, pages: list[ReportPage]) -> None:
        self.document = document
        self.preview.show_pages(pages, document.footer)
        self._enable()

    def _edit_document(self) -> None:
        dialog = DocumentDialog(self, self._session)
        dialog.accepted.connect(self._build)
        dialog.open()

    def _change_template(self) -> None:
        if _template():
            QSettings().remove(_TEMPLATE)
        elif paths := dialogs.choose_files(self, "Choose a template", "Word (*.dotx *.docx)"):
            try:
                open_template(paths[0])
                QSettings().setValue(_TEMPLATE, str(paths[0]))
            except RiskappError as error:
                self._refuse(error)
        self._show_template()

    def _show_template(self) -> None:
        template = _template()
        self.template_button.setText("Use no Word template" if template else "Word template…")
        self._template_name.show_text(f"Word reports use {template.name}." if template else "")

    def _write(self) -> None:
        if (document := self.document) is None:
            return
        document = replace(document, word_template=_template())
        stem = f"{document.title} - {document.subtitle}"
        if path := dialogs.choose_target(self, "Save the report", stem, EXTENSIONS):
            self._job.start(
                lambda progress: write_document(document, path, progress),
                lambda _: self._confirm(path),
                self._refuse,
            )

    def _confirm(self, path: Path) -> None:
        notify(self, f"Wrote {path}", "good")

    def _refuse(self, error: RiskappError) -> None:
        notify(self, str(error))


def _template() -> Path | None:
    chosen = QSettings().value(_TEMPLATE)
    return Path(str(chosen)) if chosen else None
