"""The one way to run something slow away from the window's thread."""

import threading
import time
from collections.abc import Callable
from functools import cache, partial
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, Signal
from shiboken6 import isValid

from riskapp.model.errors import CancelledError, RiskappError
from riskapp.model.progress import Progress
from riskapp.model.project import Project

Result = TypeVar("Result")

_REPORT_INTERVAL = 0.05  # Seconds. More often would only flood the window.
_running: dict[Progress, threading.Thread] = {}
_SECONDS_PER_ROW = 1e-5


class Job(QObject):
    """Runs one piece of work at a time. A new start cancels the last, so nothing stale arrives."""

    progressed = Signal(object, str)  # The share done or None, and the activity.
    running_changed = Signal(bool)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._progress: Progress | None = None
        self._last_report, self._last_activity = 0.0, ""
        self._relay = _relay()

    @property
    def running(self) -> bool:
        return self._progress is not None

    def start(
        self,
        work: Callable[[Progress], Result],
        done: Callable[[Result], object],
        failed: Callable[[RiskappError], object] | None = None,
        *,
        pause: float = 0,
    ) -> None:
        """Run `work` on a snapshot; `done` or `failed` is then called on the window's thread.

        With no `failed`, the window shows the error's message. A `pause`, in seconds, lets the
        window paint first, and lets a quick run of edits replace the work before it begins.
        """
        if self._progress:
            self._progress.cancel()
        progress = Progress(lambda fraction, activity: self._report(progress, fraction, activity))

        def run() -> None:
            outcome: Callable[[], object] | None = None
            try:
                time.sleep(pause)
                progress.check()
                outcome = partial(done, work(progress))
            except CancelledError:
                pass
            except RiskappError as error:
                outcome = partial(failed or _raise, error)
            except Exception as error:
                outcome = partial(_raise, error)
            self._relay.posted.emit(partial(self._finish, progress, outcome))

        self._progress = progress
        _running[progress] = threading.Thread(target=run, daemon=True)
        _running[progress].start()
        self.running_changed.emit(True)

    def cancel(self) -> None:
        if self._progress:
            self._progress.cancel()
            self._progress = None
            self.running_changed.emit(False)

    def _report(self, progress: Progress, fraction: float | None, activity: str) -> None:
        def show() -> None:
            if self._is_current(progress):
                self.progressed.emit(fraction, activity)

        # The end of an activity is never skipped, or its words would stay on show.
        has_ended = bool(self._last_activity) and not activity
        if has_ended or time.monotonic() - self._last_report > _REPORT_INTERVAL:
            self._last_report, self._last_activity = time.monotonic(), activity
            self._relay.posted.emit(show)

    def _finish(self, progress: Progress, outcome: Callable[[], object] | None) -> None:
        del _running[progress]
        if self._is_current(progress):
            self._progress = None
            self.running_changed.emit(False)
            if outcome and not progress.cancelled:
                outcome()

    def _is_current(self, progress: Progress) -> bool:
        return progress is self._progress and isValid(self)


def any_job_running() -> bool:
    """Say whether any job has yet to hand over its outcome, cancelled ones included."""
    return bool(_running)


def stop_all_jobs(patience: float = 2.0) -> None:
    """Cancel everything, and give the threads some seconds to notice."""
    for progress in _running:
        progress.cancel()
    deadline = time.monotonic() + patience
    for thread in _running.values():
        thread.join(max(0.0, deadline - time.monotonic()))


class _Relay(QObject):
    """Carries calls to the window's thread. It outlives the jobs, whose owners may close."""

    posted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.posted.connect(self._call, Qt.ConnectionType.QueuedConnection)

    def _call(self, function: Callable[[], object]) -> None:
        function()


@cache
def _relay() -> _Relay:
    return _Relay()


def _raise(error: Exception) -> None:
    raise error


def pause_after_edit(least: float, project: Project) -> float:
    """Wait longer in a project of very many rows: a job that begins early holds up the painting."""
    rows = sum(len(worksheet.modes) for worksheet in project.worksheets.values())
    return least + rows * _SECONDS_PER_ROW
