"""The scenarios' results in the window, worked out in the background and never out of date."""

import threading
from collections.abc import Sequence

from PySide6.QtCore import QObject, QTimer, Signal

from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.scenarios.assess import ScenarioCache, quantify_scenarios
from riskapp.analysis.scenarios.basis import ScenarioBasis, scenario_basis
from riskapp.analysis.scenarios.results import ScenarioResult
from riskapp.gui.answers import STOPPED
from riskapp.gui.jobs import Job
from riskapp.gui.session import Session
from riskapp.model.keys import Key
from riskapp.model.progress import Progress


class ChosenAlignment(QObject):
    """Which of several alignments the results are for. Get it with `session.service`."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self.wanted: Key | None = None

    @property
    def key(self) -> Key | None:
        alignments = self._session.project.alignments
        return self.wanted if self.wanted in alignments else next(iter(alignments), None)


class LiveResult(QObject):
    """The answer to the latest question. An edit that leaves its basis alone leaves it standing."""

    changed = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self.job = Job(self)
        self.error = ""  # Why no result is coming.
        self._session = session
        self._asked: tuple[ScenarioBasis, AnalysisOptions] | None = None
        self._result: ScenarioResult | None = None
        self._cache = ScenarioCache()
        self._turn = threading.Lock()  # A cancelled job may not have left the cache yet.
        self.job.running_changed.connect(lambda: QTimer.singleShot(0, self, self._notice_stop))

    def get(
        self, options: AnalysisOptions, initiators: Sequence[Key] = ()
    ) -> ScenarioResult | None:
        """Give the current result, or None and start on it."""
        alignment = self._session.service(ChosenAlignment).key
        basis = scenario_basis(self._session.project, initiators, alignment)

        def work(progress: Progress) -> ScenarioResult:
            with self._turn:
                return quantify_scenarios(basis, options, progress, self._cache)

        if (basis, options) != self._asked:
            self._asked, self._result, self.error = (basis, options), None, ""
            self.job.start(work, self._keep, lambda error: self._keep(None, str(error)))
        return self._result

    def retry(self) -> None:
        self._asked = None
        self.changed.emit()

    def _keep(self, result: ScenarioResult | None, error: str = "") -> None:
        self._result, self.error = result, error
        self.changed.emit()

    def _notice_stop(self) -> None:
        if not (self.job.running or self._result or self.error):
            self._keep(None, STOPPED)
