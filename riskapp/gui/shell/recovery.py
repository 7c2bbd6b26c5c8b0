"""Autosave: unsaved work is copied aside, and offered back after a crash."""

import threading
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QStandardPaths, QTimer, Signal

from riskapp.formats.files import write_bytes
from riskapp.gui.jobs import Job
from riskapp.gui.session import Session
from riskapp.model.errors import InputError
from riskapp.model.keys import new_key
from riskapp.model.progress import Progress

_DELAY = 3000  # Milliseconds from an edit to its copy.


def recovery_folder() -> Path:
    """Give the folder of this user's autosaved copies."""
    data = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation)
    return Path(data) / "recovery"


@dataclass(frozen=True)
class RecoveryCopy:
    """A window's unsaved project. The window holds its lock for as long as it lives."""

    path: Path

    @property
    def origin(self) -> Path | None:
        """The file that the work belongs to, if it had one."""
        with suppress(OSError):
            if text := self.path.with_suffix(".origin").read_text("utf-8", "surrogateescape"):
                return Path(text)
        return None

    @property
    def time(self) -> datetime:
        return datetime.fromtimestamp(self.path.stat().st_mtime)

    @property
    def is_older_than_origin(self) -> bool:
        """Whether someone has saved the project's own file since this copy was made."""
        try:
            origin = self.origin
            return origin is not None and origin.stat().st_mtime_ns > self.path.stat().st_mtime_ns
        except OSError:
            return False

    def lock(self) -> QLockFile:
        return lock_file(self.path.with_suffix(".lock"))

    def discard(self) -> None:
        for path in (self.path, self.path.with_suffix(".origin")):
            with suppress(OSError):
                path.unlink()


def lock_file(path: Path) -> QLockFile:
    """Make a lock that lapses when its process dies, and never just by age."""
    lock = QLockFile(str(path))
    lock.setStaleLockTime(0)
    return lock


def abandoned_copies() -> list[RecoveryCopy]:
    """Find the copies whose windows are gone, newest first."""
    copies = [RecoveryCopy(path) for path in recovery_folder().glob("[!.]*.risk")]
    abandoned = [copy for copy in copies if copy.lock().tryLock(0)]
    return sorted(abandoned, key=lambda copy: copy.time, reverse=True)


class Autosave(QObject):
    """Keeps a copy of the project, a few seconds old at most, while it has unsaved changes."""

    failed = Signal(str)

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self.copy = RecoveryCopy(recovery_folder() / f"{new_key()}.risk")
        self._lock = self.copy.lock()
        self._writing = threading.Lock()
        self._job = Job(self)
        self.timer = QTimer(self, singleShot=True, interval=_DELAY)
        self.timer.timeout.connect(self.save_copy)
        session.undo_stack.indexChanged.connect(self._follow)
        session.undo_stack.cleanChanged.connect(self._follow)

    def save_copy(self) -> None:
        if self._job.running:
            self.timer.start()
            return
        project, origin = self._session.project, self._session.path
        with suppress(OSError):  # If this fails, so does the writing, which says why.
            self.copy.path.parent.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)

        def work(progress: Progress) -> None:
            from riskapp.formats.project_file import project_bytes

            content = project_bytes(project)
            with self._writing:
                progress.check()
                name = str(origin or "").encode("utf-8", "surrogateescape")
                write_bytes(self.copy.path.with_suffix(".origin"), name)
                write_bytes(self.copy.path, content)

        self._job.start(work, lambda _: None, self._report)

    def adopt(self, copy: RecoveryCopy) -> None:
        """Carry on with a recovered copy, which stays on disk until the work is saved."""
        self.discard()
        self.copy, self._lock = copy, copy.lock()
        self._lock.tryLock(0)

    def discard(self) -> None:
        self.timer.stop()
        self._job.cancel()
        with self._writing:
            self.copy.discard()
        self._lock.unlock()

    def _follow(self) -> None:
        if self._session.undo_stack.isClean():
            self.discard()
        elif not self.timer.isActive():  # Not restarted, or steady typing would never be saved.
            self.timer.start()

    def _report(self, error: Exception) -> None:
        reason = error.problem if isinstance(error, InputError) else str(error)
        self.failed.emit(f"Autosave failed, so save your work yourself. {reason}")
