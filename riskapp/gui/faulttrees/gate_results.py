"""The results of the selected gate, as if it were a top event. The model is not changed."""

from PySide6.QtCore import QObject, QTimer, Signal

from riskapp.analysis.prepare.basis import Basis
from riskapp.analysis.prepare.preparing import prepare_from
from riskapp.analysis.quantify.results import TopResult
from riskapp.analysis.quantify.solution_cache import SolutionCache
from riskapp.analysis.tops.assess import quantify
from riskapp.gui.answers import Answers, Question
from riskapp.gui.faulttrees.view import TreeView
from riskapp.gui.results import OPTIONS
from riskapp.model.keys import Key
from riskapp.model.progress import Progress

_PAUSE = 60  # Milliseconds. A gate that the arrow keys only pass over is not solved.


class GateResults(QObject):
    """Its subject is the selected gate, or the tree's top while no gate with an output is."""

    changed = Signal()

    def __init__(self, view: TreeView) -> None:
        super().__init__(view)
        self._view = view
        self._answers: Answers[TopResult] = Answers(view.session)
        self._asked: Key | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE)
        for signal in (self._pause.timeout, self._answers.changed, view.redrawn):
            signal.connect(self.changed)
        view.selection_changed.connect(self._follow_selection)

    @property
    def subject(self) -> Key | None:
        node = self._view.current
        gate = self._view.session.project.gates.get(node.key) if node else None
        if gate and gate.kind.rule.has_output:
            return gate.key
        return self._view.top if self._view.has_results else None

    def get(self) -> TopResult | None:
        """Give the subject's current result, or None and start on it."""
        subject = self.subject
        if subject is None or subject == self._view.top:
            return self._view.result
        is_waiting = self._pause.isActive() or self._view.is_pausing
        if is_waiting and not self._answers.is_known(Question(subject)):
            return None
        self._asked = subject
        return self._answers.get(Question(subject), _solve)

    def error(self) -> str:
        """Say why the subject has no result, or give ''."""
        subject = self.subject
        if subject is None or subject == self._view.top:
            return self._view.results.error(subject) if subject else ""
        return self._answers.error(Question(subject))

    def _follow_selection(self) -> None:
        if self.subject != self._asked:
            self._asked = None
            self._answers.forget()
            self._pause.start()
        self.changed.emit()


def _solve(basis: Basis, progress: Progress) -> TopResult:
    """Use a cache of its own, so that looking at gates pushes no top's solution out."""
    return quantify(prepare_from(basis), OPTIONS, progress, SolutionCache())
