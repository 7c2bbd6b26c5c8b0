"""Finding C from a gate whose failure probability is known."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QVBoxLayout, QWidget

from riskapp.analysis.prepare.basis import Basis
from riskapp.analysis.tops.calibration import calibrate
from riskapp.display import numbers
from riskapp.display.table import KeyFigure
from riskapp.figures.results.summary import title
from riskapp.gui.answers import Answers, Question
from riskapp.gui.results import results_of
from riskapp.gui.session import Session
from riskapp.gui.widgets.form import Form, FormField
from riskapp.gui.widgets.job_bar import JobBar
from riskapp.gui.widgets.labels import KeyFigures, Label, button
from riskapp.model.edits.experts import change_settings
from riskapp.model.keys import Key
from riskapp.model.progress import Progress
from riskapp.model.quantities import full_value, parse_number
from riskapp.model.tree_graph import keys_under


def calibrate_on(parent: QWidget, session: Session, gate: Key) -> None:
    """Offer calibration on one gate, in a dialog."""
    dialog = QDialog(parent)
    dialog.setWindowTitle("Calibrate C")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    page = CalibrationPage(session, gate)
    page.use_button.clicked.connect(dialog.accept)
    page.buttons.addWidget(button("Cancel", dialog.reject))
    QVBoxLayout(dialog).addWidget(page)
    page.refresh()
    page.form.editors["known"].setFocus()
    dialog.resize(560, 330)
    dialog.open()


class CalibrationPage(QWidget):
    """Finds Onisawa's C for a gate and its known probability. Nothing changes until it is used."""

    def __init__(self, session: Session, gate: Key | None = None) -> None:
        super().__init__()
        self._session = session
        self._gates: dict[str, Key] = {}
        self._gate = gate
        self._known: float | None = None
        self._constant: float | None = None
        self._answers: Answers[float] = Answers(session, latest_only=True)
        self._answers.setParent(self)
        self._answers.changed.connect(self._show_constant)
        self.form = Form(self._commit, narrow=False)
        self.form.setMaximumWidth(620)
        self.figures = KeyFigures()
        self.message = Label(tone="error")
        self.use_button = button("Use this C", self._use)
        purpose = Label(
            "C sets the scale between the experts' words and probabilities. To calibrate it, draw "
            "a tree of a system whose failure probability is known, from events judged by the "
            "same panel, or pick a gate that stands for one. The C found here gives that gate "
            "its known probability."
        )
        purpose.setMaximumWidth(620)
        self.buttons = QHBoxLayout()
        self.buttons.addWidget(self.use_button)
        self.buttons.addStretch()
        column = QVBoxLayout(self)
        column.setSpacing(12)
        bar = JobBar(self._answers.job, "Calibrating")
        for widget in (purpose, self.form, self.figures, self.message, bar):
            column.addWidget(widget)
        column.addLayout(self.buttons)
        column.addStretch(1)

    def refresh(self) -> None:
        project = self._session.project
        tops = [tree.top for tree in project.trees.values()]
        keys = [
            key
            for key in (*keys_under(project.gates, tops), *project.gates)
            if key in project.gates
        ]
        self._gates = {title(project.gates[key]): key for key in keys}
        if self._gate not in project.gates:
            self._gate = next(iter(keys), None)
        fields = [
            FormField("gate", "Reference gate", "choice", choices=list(self._gates)),
            FormField(
                "known",
                "Its known failure probability",
                help="From service records. If you read results per hour, give it per hour.",
                placeholder="Such as 2e-5, then press Enter",
                check=lambda text: parse_number(text) if text.strip() else None,
            ),
        ]
        values = {
            "gate": title(project.gates[self._gate]) if self._gate else "",
            "known": "" if self._known is None else full_value(self._known),
        }
        self.form.show_fields(fields, values)
        self.setFocusProxy(self.form.editors["gate"])
        self._show_constant()

    def _commit(self, name: str, text: str) -> None:
        if name == "gate":
            self._gate = self._gates[text]
        else:
            self._known = parse_number(text) if text.strip() else None
        self._answers.retry()

    def _show_constant(self) -> None:
        gate, known, settings = self._gate, self._known, self._session.project.settings
        self._constant = None
        if gate and known is not None and self.isVisible():
            results = results_of(self._session)

            def work(basis: Basis, progress: Progress) -> float:
                return calibrate(results.top_event(basis, progress), known)

            self._constant = self._answers.get(Question(gate, known), work)
        figures = [KeyFigure("C in use", numbers.number(settings.onisawa_constant, 6))]
        if self._constant is not None:
            meaning = "Gives the gate its known probability, by the conversion in force there."
            figures.append(KeyFigure("Calibrated C", numbers.number(self._constant, 6), meaning))
        self.figures.set_figures(figures)
        self.message.show_text(self._answers.error(Question(gate, known)) if gate else "")
        self.use_button.setEnabled(self._constant not in (None, settings.onisawa_constant))

    def _use(self) -> None:
        if self._constant is not None:
            settings = replace(self._session.project.settings, onisawa_constant=self._constant)
            self._session.edit("Calibrate C", lambda project: change_settings(project, settings))
