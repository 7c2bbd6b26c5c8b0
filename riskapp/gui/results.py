"""The window's one source of fault-tree results."""

from collections.abc import Callable, Hashable, Mapping
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from riskapp.analysis.quantify.assess import assess
from riskapp.analysis.quantify.node_values import node_values
from riskapp.analysis.quantify.results import NodeValue, Options, TopResult
from riskapp.analysis.quantify.solution_cache import SolutionCache
from riskapp.analysis.quantify.top_event import TopEvent
from riskapp.gui.jobs import Job
from riskapp.gui.session import Session
from riskapp.model.errors import RiskappError
from riskapp.model.keys import Key
from riskapp.model.progress import Progress
from riskapp.model.project import Project

Answer = TypeVar("Answer")

STOPPED = "The analysis was stopped before it finished."
OPTIONS = Options(listed=500)


class Answers(QObject, Generic[Answer]):
    """Works out answers about the fault trees one at a time, and forgets them at any edit.

    `get` never waits and never gives an out-of-date answer: it gives None, and `changed`
    follows when there is something new to ask for.
    """

    changed = Signal()
    stopped = Signal()  # The job was cancelled from outside.

    def __init__(self, session: Session, *, latest_only: bool = False) -> None:
        """With `latest_only`, a new question cancels the last one in place of waiting for it."""
        super().__init__(session)
        self.job = Job(self)
        self._latest_only = latest_only
        self._session = session
        self._parts = session.project.quantified_parts()
        self._answers: dict[Hashable, Answer] = {}
        self._errors: dict[Hashable, str] = {}
        self._waiting: dict[Hashable, Callable[[Project, Progress], Answer]] = {}
        self._started: Hashable = None
        self.job.running_changed.connect(self._follow_job)
        session.changed.connect(self._forget_if_edited)

    def get(self, question: Hashable, work: Callable[[Project, Progress], Answer]) -> Answer | None:
        self._forget_if_edited()
        if question not in self._answers and question not in self._errors:
            if self._latest_only and question != self._started:
                self._waiting, self._started = {}, None
            self._waiting[question] = work
            self._start_next()
        return self._answers.get(question)

    def error(self, question: Hashable) -> str:
        """Say why no answer is coming, or give ''."""
        self._forget_if_edited()
        return self._errors.get(question, "")

    def retry(self) -> None:
        """Allow what was stopped to be asked for again."""
        self._errors = {question: why for question, why in self._errors.items() if why != STOPPED}
        self.changed.emit()

    def _forget_if_edited(self) -> None:
        parts, self._parts = self._parts, self._session.project.quantified_parts()
        if parts != self._parts:
            self._answers, self._errors, self._waiting, self._started = {}, {}, {}, None
            self.job.cancel()
            QTimer.singleShot(0, self, self.changed.emit)

    def _start_next(self) -> None:
        if self._waiting and self._started is None:
            self._started = next(iter(self._waiting))
            work = partial(self._waiting[self._started], self._session.project)
            self.job.start(work, self._keep_answer, self._keep_error)

    def _keep_answer(self, answer: Answer) -> None:
        self._answers[self._started] = answer
        self._finish()

    def _keep_error(self, error: RiskappError) -> None:
        self._errors[self._started] = str(error)
        self._finish()

    def _finish(self) -> None:
        del self._waiting[self._started]
        self._started = None
        self._start_next()
        self.changed.emit()

    def _follow_job(self, running: bool) -> None:
        if not running:
            # A job that ends well hands over its answer just after this signal.
            QTimer.singleShot(0, self, self._notice_stop)

    def _notice_stop(self) -> None:
        if self._started is not None and not self.job.running:
            self._errors |= dict.fromkeys(self._waiting, STOPPED)
            self._waiting, self._started = {}, None
            self.stopped.emit()
            self.changed.emit()


class Results(QObject):
    """Each top's result, and the figures on its drawing. Get it from `results_of`."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.solutions = SolutionCache()
        self._tops: Answers[TopResult] = Answers(session)
        self._drawings: Answers[Mapping[Key, NodeValue]] = Answers(session)
        self.job = self._tops.job  # For a JobBar.
        self._tops.changed.connect(self.changed)
        self._drawings.changed.connect(self.changed)
        self._tops.stopped.connect(self._drawings.job.cancel)
        session.opened.connect(self.solutions.clear)

    def get(self, top: Key) -> TopResult | None:
        """Give the current result, or None and start on it."""

        def work(project: Project, progress: Progress) -> TopResult:
            return assess(project, top, OPTIONS, progress, self.solutions)

        return self._tops.get(top, work)

    def values(
        self, top: Key, states: Mapping[Key, bool] | None = None
    ) -> Mapping[Key, NodeValue] | None:
        """Give each node's current figure, with some events marked failed (True) or working."""
        marked = dict(states or {})

        def work(project: Project, progress: Progress) -> Mapping[Key, NodeValue]:
            return node_values(project, top, marked, progress, self.solutions)

        return self._drawings.get((top, frozenset(marked.items())), work)

    def error(self, top: Key) -> str:
        """Say why a top has no result: an error in its tree, or `STOPPED`. Else give ''."""
        return self._tops.error(top)

    def retry(self) -> None:
        """Allow what was stopped to be asked for again."""
        self._tops.retry()
        self._drawings.retry()

    def top_event(self, project: Project, top: Key, progress: Progress) -> TopEvent:
        """For other background work on a top, sharing its solved logic."""
        return TopEvent(project, top, progress=progress, solutions=self.solutions)


def results_of(session: Session) -> Results:
    return session.service(Results)
