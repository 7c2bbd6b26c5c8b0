"""The open project, its undo history and the selection: all that the workspaces share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from riskapp.model.edits.names import retire_names
from riskapp.model.errors import RiskappError
from riskapp.model.keys import Key
from riskapp.model.project import Project

Edit = Callable[[Project], Project]
Service = TypeVar("Service")


class Session(QObject):
    """Every edit of the project goes through here, and every view listens to its signals."""

    changed = Signal()  # After every edit, undo, redo and open.
    opened = Signal()  # Another project came in; `changed` follows.
    selected = Signal()
    refused = Signal(str)
    # Requests that the window carries out.
    reveal_requested = Signal(str)  # An item's key.
    workspace_requested = Signal(str)  # A workspace's title.
    import_requested = Signal()
    problems_requested = Signal()
    example_requested = Signal(str)  # An example's name.
    command_requested = Signal(str)  # A name in `Menus.commands`.

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = Project()
        self.path: Path | None = None
        self.selection: tuple[Key, ...] = ()
        self.undo_stack = QUndoStack(self)
        self._services: dict[object, Any] = {}

    def open(self, project: Project, path: Path | None = None) -> None:
        """Start on another project, with no undo history."""
        self.project, self.path = project, path
        self.undo_stack.clear()
        self.select()
        self.opened.emit()
        self.changed.emit()

    def apply(self, name: str, change: Edit) -> None:
        """Make one named undo step. A refusal is raised, for a form or a sheet to show."""
        edited = change(self.project)
        if edited.differs_from(self.project):
            # Menus read a single '&' as a shortcut mark.
            self.undo_stack.push(_Swap(self, name.replace("&", "&&"), edited))

    def edit(self, name: str, change: Edit) -> bool:
        """Like `apply`, but the window shows a refusal. Tells whether the edit went through."""
        try:
            self.apply(name, change)
        except RiskappError as refusal:
            self.refused.emit(str(refusal))
            return False
        return True

    def select(self, *keys: Key) -> None:
        """Say what is selected, so that the properties panel shows what it is linked to."""
        if keys != self.selection:
            self.selection = keys
            self.selected.emit()

    def select_one(self, key: Key | None) -> None:
        """Select one item or, with None, nothing."""
        if key:
            self.select(key)
        else:
            self.select()

    def reveal(self, key: Key) -> None:
        """Jump to an item, in whichever workspace shows it."""
        self.reveal_requested.emit(key)

    def service(self, factory: Callable[["Session"], Service]) -> Service:
        """Give this session's one instance of a shared helper, such as the fault-tree results."""
        if factory not in self._services:
            self._services[factory] = factory(self)
        return cast(Service, self._services[factory])


class _Swap(QUndoCommand):
    def __init__(self, session: Session, name: str, edited: Project) -> None:
        super().__init__(name)
        self._session, self._before, self._after = session, session.project, edited

    def redo(self) -> None:
        self._show(self._after)

    def undo(self) -> None:
        self._show(self._before)

    def _show(self, project: Project) -> None:
        # Undo frees no name: a questionnaire may have gone out with it meanwhile.
        self._session.project = retire_names(self._session.project, project)
        self._session.changed.emit()
