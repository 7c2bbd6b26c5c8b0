"""Background answers about tops, kept for as long as they are true."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from riskapp.analysis.phases.preparing import mission_basis
from riskapp.analysis.prepare.basis import Basis, basis_of
from riskapp.gui.jobs import Job
from riskapp.gui.session import Session
from riskapp.model.errors import RiskappError
from riskapp.model.keys import Key
from riskapp.model.phases import MISSION
from riskapp.model.progress import Progress
from riskapp.model.project import Project

Answer = TypeVar("Answer")

STOPPED = "The analysis was stopped before it finished."


class Bases(QObject):
    """What each top's results rest on. An edit that leaves that alone leaves the same object."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._latest: dict[Key, tuple[Project, Basis]] = {}
        session.opened.connect(self._latest.clear)

    def of(self, top: Key) -> Basis:
        """Give a top's basis: the same object for as long as it is equal."""
        project = self._session.project
        cut_from, basis = self._latest.get(top, (None, None))
        if basis is None or cut_from is not project:
            fresh = mission_basis(project) if top == MISSION else basis_of(project, top)
            if basis is None or basis != fresh:
                basis = fresh
            self._latest[top] = project, basis
        return basis


class Question(NamedTuple):
    """What an answer is kept under."""

    top: Key
    choices: Hashable = None  # Whatever else the answer depends on.


class Answers(QObject, Generic[Answer]):
    """Works out answers about tops one at a time, and forgets those that an edit touches.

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
        self._bases = session.service(Bases)
        self._asked_of: dict[Key, Basis] = {}
        self._answers: dict[Question, Answer] = {}
        self._errors: dict[Question, str] = {}
        self._waiting: dict[Question, Callable[[Basis, Progress], Answer]] = {}
        self._started: Question | None = None
        self.job.running_changed.connect(self._follow_job)
        session.changed.connect(self._forget_edited)

    def get(self, question: Question, work: Callable[[Basis, Progress], Answer]) -> Answer | None:
        """Give the answer if it is known. If not, have `work` find it, and give None."""
        if not self.is_known(question) and question not in self._errors:
            if self._latest_only and question != self._started:
                self._waiting, self._started = {}, None
            self._asked_of[question.top] = self._bases.of(question.top)
            self._waiting[question] = work
            self._start_next()
        return self._answers.get(question)

    def is_known(self, question: Question) -> bool:
        self._forget_edited()
        return question in self._answers

    def error(self, question: Question) -> str:
        """Say why no answer is coming, or give ''."""
        self._forget_edited()
        return self._errors.get(question, "")

    def retry(self) -> None:
        """Allow what was stopped to be asked for again."""
        self._errors = {question: why for question, why in self._errors.items() if why != STOPPED}
        self.changed.emit()

    def forget(self) -> None:
        """Drop every answer, and stop working on any."""
        self._asked_of, self._answers, self._errors, self._waiting = {}, {}, {}, {}
        self._started = None
        self.job.cancel()

    def _forget_edited(self) -> None:
        edited = {top for top, basis in self._asked_of.items() if self._bases.of(top) is not basis}
        if not edited:
            return
        for top in edited:
            del self._asked_of[top]
        for kept in (self._answers, self._errors, self._waiting):
            for question in [question for question in kept if question.top in edited]:
                del kept[question]
        if self._started and self._started.top in edited:
            self._started = None
            self.job.cancel()
            self._start_next()
        QTimer.singleShot(0, self, self.changed.emit)

    def _start_next(self) -> None:
        if self._waiting and self._started is None:
            question = self._started = next(iter(self._waiting))
            self.job.start(
                partial(self._waiting[question], self._asked_of[question.top]),
                partial(self._keep_answer, question),
                partial(self._keep_error, question),
            )

    def _keep_answer(self, question: Question, answer: Answer) -> None:
        self._answers[question] = answer
        self._finish(question)

    def _keep_error(self, question: Question, error: RiskappError) -> None:
        self._errors[question] = str(error)
        self._finish(question)

    def _finish(self, question: Question) -> None:
        del self._waiting[question]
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
