"""One study: its inputs on the left, and on the right all that has been worked out from them."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from riskapp.figures.diagram.shapes import Diagram
from riskapp.figures.logistics import presentation
from riskapp.figures.logistics.presentation import StudyTopic, present
from riskapp.gui.jobs import Job
from riskapp.gui.logistics.editing import EditedStudy
from riskapp.gui.logistics.inputs_panel import InputsPanel
from riskapp.gui.logistics.sweep_panel import SweepPanel
from riskapp.gui.logistics.topic_view import TopicView
from riskapp.gui.theme import Tone
from riskapp.gui.widgets.canvas import Canvas
from riskapp.gui.widgets.canvas_actions import CanvasActions
from riskapp.gui.widgets.containers import Tabs
from riskapp.gui.widgets.job_bar import JobBar
from riskapp.gui.widgets.labels import Label, button
from riskapp.logistics import solving
from riskapp.logistics.errors import StudyError
from riskapp.logistics.links import check_study, study_basis
from riskapp.logistics.paths import label_of
from riskapp.logistics.solving import Solved
from riskapp.model.errors import RiskappError
from riskapp.model.progress import Progress

_INPUTS_WIDTH = 490


class StudyPage(QSplitter):
    """It solves again whenever it is shown with inputs, or a linked tree, that have changed."""

    state_changed = Signal()

    def __init__(self, study: EditedStudy) -> None:
        super().__init__(Qt.Orientation.Horizontal, childrenCollapsible=False)
        self.study = study
        self.solved: Solved | None = None  # None while there is no answer that is up to date.
        self._basis: object = None
        self._error: RiskappError | None = None
        self._drawn: list[_DiagramTab] = []
        self.job = Job(self)
        self.inputs = InputsPanel(study)
        self.status = Label()
        self.status.setContentsMargins(9, 2, 9, 4)
        self.answer, self.links = TopicView(), TopicView()
        self.links.key_activated.connect(study.session.reveal)
        self.sweep = SweepPanel()
        self.simulation = _TopicOnRequest(
            presentation.SIMULATION,
            "Runs the design many times with random failures, to show how far the model can be "
            "trusted here. The runs and the seed are among the inputs.",
            solving.with_simulation,
        )
        self.simulation.worked_out.connect(self._heed_simulation)
        self.variations = _TopicOnRequest(
            presentation.PARAMETER_STUDIES,
            "Repeats the parameter studies published with the method, around your inputs.",
            solving.with_parameter_studies,
        )
        self.tabs = Tabs(
            {
                presentation.ANSWER: self.answer,
                "Linked rates": self.links,
                "Sweep": self.sweep,
                "Simulation": self.simulation,
                presentation.PARAMETER_STUDIES: self.variations,
            }
        )
        self.setFocusProxy(self.tabs)
        results = QWidget()
        column = QVBoxLayout(results)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.status)
        column.addWidget(JobBar(self.job, "Solving"))
        column.addWidget(self.tabs, 1)
        self.addWidget(self.inputs)
        self.addWidget(results)
        self.setStretchFactor(1, 1)
        self.setSizes([_INPUTS_WIDTH, 1])

    @property
    def out_of_date(self) -> bool:
        project = self.study.session.project
        waiting = self.solved is None and self._error is None
        return waiting or self._basis != study_basis(project, project.studies[self.study.key])

    def refresh(self) -> None:
        project = self.study.session.project
        study = project.studies[self.study.key]
        self.tabs.setTabVisible(self.tabs.indexOf(self.links), bool(study.linked_keys()))
        self.answer.note.show_text(study.note)
        if self._basis != study_basis(project, study):
            self.solve()
        else:
            self._show_inputs()

    def solve(self) -> None:
        project = self.study.session.project
        study = project.studies[self.study.key]
        self._basis, self._error = study_basis(project, study), None
        self._set_solved(None)
        stale = "Out of date: an input, a linked fault tree or a part has changed."
        self._show_status(stale if self.answer.headline.text() else "Not solved yet.", "warning")
        self._show_inputs()

        def answered(solved: Solved) -> None:
            self._set_solved(solved)
            self._show(solved)
            if self.study.key in self.study.session.project.studies:
                self._show_inputs()
            if solved.links:
                self.job.start(
                    lambda progress: solving.with_link_cases(project, solved, progress), self._show
                )

        self.job.start(
            lambda progress: solving.first_answer(project, study, progress), answered, self._fail
        )

    def run(self, request: "_TopicOnRequest") -> None:
        self.tabs.setCurrentWidget(request)
        request.start()

    def stop(self) -> None:
        for job in (self.job, self.sweep.job, self.simulation.job, self.variations.job):
            job.cancel()

    def _show_status(self, state: str, tone: Tone) -> None:
        self.status.set_tone(tone)
        self.status.setText(state)

    def _set_solved(self, solved: Solved | None) -> None:
        self.solved = solved
        for panel in (self.sweep, self.simulation, self.variations):
            panel.show_study(solved)
        for view in (self.answer.widget(), self.links.widget(), *self._drawn):
            if view:
                view.setEnabled(solved is not None)
        self.state_changed.emit()

    def _show(self, solved: Solved) -> None:
        self.solved = solved
        topics = {topic.title: topic for topic in present(solved)}
        answer = topics[presentation.ANSWER]
        self._show_status(f"{solved.kind.title}. Up to date.", "muted")
        self.answer.show_topic(answer, solved.warnings)
        self.links.show_topic(topics.get(presentation.LINKS), solved.input_warnings)
        self._show_diagrams(list(answer.diagrams()))

    def _heed_simulation(self, simulated: Solved) -> None:
        """Its warnings may take back what the answer's headline claims."""
        if self.solved:
            self._show(replace(self.solved, simulation=simulated.simulation))

    def _fail(self, error: RiskappError) -> None:
        self._error = error
        exists = self.study.key in self.study.session.project.studies
        if exists and isinstance(error, StudyError) and error.at:
            # Its name in a study file is of no use here.
            error.place = label_of(self.study.kind, self.study.inputs, error.at)
        self._show_status(f"No answer. {error}", "error")
        for view in (self.answer, self.links):
            view.show_topic(None)
        self._show_diagrams([])
        if exists:
            self._show_inputs()
        self.state_changed.emit()

    def _show_inputs(self) -> None:
        project = self.study.session.project
        errors = check_study(project, project.studies[self.study.key]).errors
        self.inputs.show_inputs(
            [*errors, *([self._error] if isinstance(self._error, StudyError) else [])],
            self.solved.misfits if self.solved else {},
        )

    def _show_diagrams(self, diagrams: list[Diagram]) -> None:
        while len(self._drawn) > len(diagrams):
            self.tabs.removeTab(self.tabs.indexOf(self._drawn[-1]))
            self._drawn.pop().deleteLater()
        for diagram in diagrams[len(self._drawn) :]:
            self._drawn.append(_DiagramTab())
            self.tabs.insertTab(len(self._drawn), self._drawn[-1], diagram.title)
        for tab, diagram in zip(self._drawn, diagrams, strict=True):
            tab.canvas.set_diagram(diagram)


class _DiagramTab(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.canvas = Canvas()
        self.setFocusProxy(self.canvas)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(CanvasActions(self.canvas), alignment=Qt.AlignmentFlag.AlignRight)
        column.addWidget(self.canvas, 1)


class _TopicOnRequest(QWidget):
    """A topic that takes long enough to be worked out only when it is asked for."""

    worked_out = Signal(object)  # The study, with this topic.

    def __init__(
        self, title: str, purpose: str, work: Callable[[Solved, Progress], Solved]
    ) -> None:
        super().__init__()
        self._title, self._work = title, work
        self._solved: Solved | None = None
        self.job = Job(self)
        self.start_button = button("Run", self.start)
        self.setFocusProxy(self.start_button)
        self.view = TopicView()
        row = QHBoxLayout()
        row.setContentsMargins(9, 9, 9, 0)
        row.addWidget(Label(purpose, tone="muted"), 1)
        row.addWidget(self.start_button)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(row)
        column.addWidget(JobBar(self.job, title))
        column.addWidget(self.view, 1)

    def show_study(self, solved: Solved | None) -> None:
        """Take a new answer, or none. What was shown goes, because it is out of date."""
        self.job.cancel()
        self._solved = solved
        self.start_button.setEnabled(solved is not None)
        self.view.show_topic(None)

    def start(self) -> None:
        if solved := self._solved:
            self.job.start(lambda progress: self._work(solved, progress), self._show, self._fail)

    def _show(self, solved: Solved) -> None:
        topic = next(topic for topic in present(solved) if topic.title == self._title)
        self.view.show_topic(topic, solved.simulation.warnings if solved.simulation else ())
        self.worked_out.emit(solved)

    def _fail(self, error: RiskappError) -> None:
        self.view.show_topic(StudyTopic(title=self._title, sentences=[str(error)]))
