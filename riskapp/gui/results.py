"""The window's one source of fault-tree results."""

from collections.abc import Mapping

from PySide6.QtCore import QObject, Signal

from riskapp.analysis.phases.assess import Mission
from riskapp.analysis.prepare.basis import Basis
from riskapp.analysis.prepare.preparing import prepare_from
from riskapp.analysis.quantify.results import AnalysisOptions, NodeValue, TopResult
from riskapp.analysis.quantify.solution_cache import SolutionCache
from riskapp.analysis.tops.assess import quantify
from riskapp.analysis.tops.node_values import node_values
from riskapp.analysis.tops.top_event import TopEvent
from riskapp.gui.answers import Answers, Bases, Question
from riskapp.gui.session import Session
from riskapp.model.keys import Key
from riskapp.model.phases import MISSION
from riskapp.model.progress import Progress

OPTIONS = AnalysisOptions(listed=500)
MISSION_TITLE = "The mission, over all its phases"  # In a list of top events.


class Results(QObject):
    """Each top's result, and the figures on its drawing. Get it from `results_of`."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.bases = session.service(Bases)
        self.solutions = SolutionCache()
        self._tops: Answers[TopResult] = Answers(session)
        self._drawings: Answers[Mapping[Key, NodeValue]] = Answers(session)
        self.job = self._tops.job  # For a JobBar.
        self._tops.changed.connect(self.changed)
        self._drawings.changed.connect(self.changed)
        self._tops.stopped.connect(self._drawings.job.cancel)
        session.opened.connect(self.solutions.clear)

    def get(self, top: Key) -> TopResult | None:
        """Give the current result of a top or of `MISSION`, or None and start on it."""

        def work(basis: Basis, progress: Progress) -> TopResult:
            if top == MISSION:
                return Mission(basis, OPTIONS, progress).result()
            return quantify(prepare_from(basis), OPTIONS, progress, self.solutions)

        return self._tops.get(Question(top), work)

    def is_known(self, top: Key) -> bool:
        """Whether `get` would give a result at once."""
        return self._tops.is_known(Question(top))

    def values(
        self, top: Key, states: Mapping[Key, bool] | None = None
    ) -> Mapping[Key, NodeValue] | None:
        """Give each node's current figure, with some events marked failed (True) or working."""
        marked = dict(states or {})

        def work(basis: Basis, progress: Progress) -> Mapping[Key, NodeValue]:
            return node_values(prepare_from(basis, marked), progress, self.solutions)

        return self._drawings.get(Question(top, frozenset(marked.items())), work)

    def error(self, top: Key) -> str:
        """Say why a top has no result: an error in its tree, or `STOPPED`. Else give ''."""
        return self._tops.error(Question(top))

    def retry(self) -> None:
        """Allow what was stopped to be asked for again."""
        self._tops.retry()
        self._drawings.retry()

    def top_event(self, basis: Basis, progress: Progress) -> TopEvent:
        """For other background work on a top, sharing its solved logic."""
        return TopEvent(prepare_from(basis), progress, self.solutions)


def results_of(session: Session) -> Results:
    """Give the one `Results` that all of a session's workspaces share."""
    return session.service(Results)
