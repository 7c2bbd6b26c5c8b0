"""New, open, save and close, with the questions that keep work from being lost."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QSettings, Signal
from PySide6.QtWidgets import QWidget

from riskapp.formats.shipped import example_path
from riskapp.gui.session import Session
from riskapp.gui.shell.recovery import Autosave, abandoned_copies, lock_file
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.banner import notify
from riskapp.gui.widgets.form import finish_typing
from riskapp.model.errors import CancelledError, RiskappError
from riskapp.model.progress import Progress
from riskapp.model.project import Project

_MOST_RECENT = 8
_Stamp = tuple[int, int]  # When a file was last written, and its size.


class ProjectFiles(QObject):
    """The File menu's work on the window's project, and the file's lock and autosave."""

    renamed = Signal()

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._window = session, window
        self._unsaved_name = "Untitled"
        self._lock: QLockFile | None = None
        self._saved_stamp: _Stamp | None = None  # The file as last read or written here.
        self._noticed_stamp: _Stamp | None = None  # The file as the user was last told of it.
        self.autosave = Autosave(session, self)
        self.autosave.failed.connect(lambda text: notify(window, text, "warning"))

    @property
    def name(self) -> str:
        return self._session.path.name if self._session.path else self._unsaved_name

    def new(self) -> None:
        if self.may_discard():
            self._show(Project(), None)

    def choose_and_open(self) -> None:
        for path in dialogs.choose_files(self._window, "Open", "Riskapp projects (*.risk)")[:1]:
            self.open(path)

    def open(self, path: Path) -> None:
        if self.may_discard() and (project := self._read(path)):
            self._show(project, path.resolve())

    def open_example(self, name: str) -> None:
        """Open a copy, so that saving asks for a place and the example stays as it is."""
        path = example_path(name)
        if self.may_discard() and (project := self._read(path)):
            self._show(project, None, path.name)

    def save(self) -> bool:
        """Save, asking first if the file has changed on disk. Tells whether it was saved."""
        path = self._session.path
        if path is None:
            return self.save_as()
        if _stamp(path) not in (None, self._saved_stamp):
            answer = dialogs.ask(
                self._window,
                f"{path.name} has changed on disk since you opened it.",
                "Saving over it would lose those changes.",
                ["Save a copy…", "Save over it"],
            )
            if answer != "Save over it":
                return answer is not None and self.save_as()
        return self._write(path)

    def save_as(self) -> bool:
        path = dialogs.choose_target(self._window, "Save as", Path(self.name).stem, (".risk",))
        return path is not None and self._write(path.resolve())

    def may_discard(self) -> bool:
        """Ask about unsaved changes. False means that the user wants to carry on here."""
        finish_typing()
        if self._session.undo_stack.isClean():
            return True
        answer = dialogs.ask(
            self._window, f"Save the changes to {self.name}?", "", ["Save", "Discard"]
        )
        return self.save() if answer == "Save" else answer == "Discard"

    def close(self) -> None:
        self._session.undo_stack.blockSignals(True)  # It would signal even while being destroyed.
        self.autosave.discard()
        self._hold(None)

    def notice_changes_on_disk(self) -> None:
        """Warn, once for each change, that another program has written the open file."""
        path = self._session.path
        if path and (stamp := _stamp(path)) not in (self._saved_stamp, self._noticed_stamp):
            self._noticed_stamp = stamp
            notify(
                self._window,
                f"{path.name} has changed on disk. Open it again to see that version; "
                "this window still shows yours.",
                "warning",
            )

    def offer_recovery(self) -> bool:
        """Offer the work that a crash left unsaved. Tells whether some was taken."""
        for copy in abandoned_copies():
            name = copy.origin.name if copy.origin else "a new project"
            answer = dialogs.ask(
                self._window,
                f"Riskapp closed without saving {name}.",
                f"Your changes up to {copy.time:%Y-%m-%d %H:%M} were kept. "
                "Cancel keeps them for next time.",
                ["Recover", "Discard"],
            )
            if answer == "Discard":
                copy.discard()
            elif answer and (project := self._read(copy.path)):
                self._show(project, copy.origin)
                if copy.is_older_than_origin:
                    self._saved_stamp = None  # So that saving asks before overwriting.
                self._session.undo_stack.resetClean()
                self.autosave.adopt(copy)
                return True
        return False

    def _read(self, path: Path) -> Project | None:
        def work(_: Progress) -> Project:
            from riskapp.formats.project_file import load_project

            return load_project(path)

        with suppress(CancelledError):
            try:
                return dialogs.wait_for(self._window, f"Opening {path.name}", work)
            except RiskappError as error:
                dialogs.tell(self._window, str(error))
        return None

    def _write(self, path: Path) -> bool:
        finish_typing()
        project = self._session.project

        def work(progress: Progress) -> None:
            from riskapp.formats.files import write_bytes
            from riskapp.formats.project_file import project_bytes

            content = project_bytes(project)
            progress.check()
            write_bytes(path, content)

        try:
            dialogs.wait_for(self._window, f"Saving {path.name}", work)
        except CancelledError:
            return False
        except RiskappError as error:
            dialogs.tell(self._window, str(error))
            return False
        self._session.path = path
        self._session.undo_stack.setClean()
        self._hold(path)
        self.renamed.emit()
        return True

    def _show(self, project: Project, path: Path | None, unsaved_name: str = "Untitled") -> None:
        self._unsaved_name = unsaved_name
        self._session.open(project, path)
        self.autosave.discard()
        self._hold(path)
        self.renamed.emit()

    def _hold(self, path: Path | None) -> None:
        """Mark the file as open here, and warn if it is open elsewhere too."""
        if self._lock:
            self._lock.unlock()
        self._lock = None
        if path is None:
            return
        self._saved_stamp = self._noticed_stamp = _stamp(path)
        others = [str(other) for other in recent_files() if other != path]
        QSettings().setValue("recent", [str(path), *others][:_MOST_RECENT])
        self._lock = lock_file(path.with_name(f".{path.name}.lock"))
        if not self._lock.tryLock(0) and self._lock.error() == QLockFile.LockError.LockFailedError:
            notify(
                self._window,
                f"{path.name} is also open in another window or on another computer. "
                "Close it there, or save your work under another name.",
                "warning",
            )


def recent_files() -> list[Path]:
    """Give the projects that this user last opened or saved, the latest first."""
    names = QSettings().value("recent", [], list)
    return [Path(name) for name in names] if isinstance(names, list) else []


def _stamp(path: Path) -> _Stamp | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
