"""The edits of the functional tree, made on whatever is selected in the outline or the diagram."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from riskapp.display.numbers import counted
from riskapp.formats.functions.outline_text import as_functions, outline_text, text_entries
from riskapp.gui.deleting import may_delete
from riskapp.gui.session import Edit, Session
from riskapp.gui.widgets.canvas_geometry import Side
from riskapp.model.edits import functions as edits
from riskapp.model.edits.catalogue import split_title
from riskapp.model.errors import EditRefusedError, RiskappError
from riskapp.model.functions import Outline
from riskapp.model.keys import Key
from riskapp.model.project import Project

Move = Callable[[Project, Sequence[Key]], Project]


class FunctionEditor(QObject):
    """A new function is a draft until it is named, so adding it is one undo step or none."""

    draft_changed = Signal()
    select = Signal(list)  # The keys of the functions to select.

    def __init__(
        self, parent: QWidget, session: Session, selected: Callable[[], list[Key]]
    ) -> None:
        super().__init__(parent)
        self._widget, self._session, self._selected = parent, session, selected
        self.draft: Key | None = None
        self._drafted = session.project
        session.changed.connect(self._forget_draft)

    @property
    def shown(self) -> Project:
        """The project, with the draft in it if there is one."""
        return self._drafted if self.draft else self._session.project

    def start_draft(self, *, under: bool) -> None:
        """Put a draft after the selected function, or last under it."""
        function = edits.new_function("")
        place = self._place(self._last_selected(), "onto" if under else "after")
        self._change_draft(function.key, lambda p: edits.insert_functions(p, [function], *place))

    def move_draft(self, move: Move) -> None:
        if key := self.draft:
            self._change_draft(key, lambda project: move(project, [key]))

    def drop_draft(self) -> None:
        if key := self.draft:
            before = self._before(self._drafted, [key])
            self.draft = None
            self.draft_changed.emit()
            self.select.emit(before)

    def rename(self, key: Key, text: str) -> bool:
        """Name a function or the draft. Tells whether that added a function."""
        if key != self.draft:
            if text:
                self._session.edit("Rename function", lambda p: edits.rename_function(p, key, text))
            return False
        number, name = split_title(text)

        def add(_: Project) -> Project:
            named = edits.rename_function(self._drafted, key, name)
            return edits.set_function_number(named, key, number) if number else named

        added = bool(name) and self._session.edit("Add function", add)
        self.drop_draft()
        return added

    def move(self, name: str, move: Move) -> None:
        keys = [key for key in self._selected() if key != self.draft]
        if keys and self._session.edit(name, lambda project: move(project, keys)):
            self.select.emit(keys)

    def dropping(self, target: Key | None, side: Side) -> Move:
        """Give the move of some functions to a place next to or under another."""
        return lambda project, keys: edits.move_functions(project, keys, *self._place(target, side))

    def delete(self) -> None:
        project = self._session.project
        outline = Outline(project.functions)
        keys = outline.outermost(self._selected())
        if not keys:
            return
        gone = outline.subtrees(keys)
        what = project.functions[keys[0]].title if len(keys) == 1 else f"{len(keys):,} functions"
        below = len(gone) - len(keys)
        also = [f"{counted(below, 'sub-function')} will be deleted too."] if below else []
        if may_delete(self._widget, project, what, gone, also):
            name = f"Delete {counted(len(gone), 'function')}"
            self._session.edit(name, lambda p: edits.delete_functions(p, keys))
            self.select.emit(self._before(project, gone))

    def copy(self) -> None:
        if keys := self._selected():
            QApplication.clipboard().setText(outline_text(self._session.project, keys))

    def paste(self) -> None:
        """Add the clipboard's list after the selection. Its numbers stay if none is in use."""
        self.drop_draft()
        pasted: list[Key] = []

        def add(project: Project) -> Project:
            functions = as_functions(text_entries(QApplication.clipboard().text()))
            if not functions:
                raise EditRefusedError("There is no list to paste.", "Copy one function a line.")
            numbers = {function.number for function in project.functions.values()}
            if any(function.number in numbers for function in functions):
                functions = [replace(function, automatic=True) for function in functions]
            pasted.extend(function.key for function in functions if function.parent is None)
            place = self._place(self._last_selected(), "after")
            return edits.insert_functions(project, functions, *place)

        if self._session.edit("Paste functions", add):
            self.select.emit(pasted)

    def _last_selected(self) -> Key | None:
        return next(reversed(self._selected()), None)

    def _place(self, target: Key | None, side: Side) -> tuple[Key | None, int | None]:
        if target is None or side == "onto":
            return target, None
        outline = Outline(self.shown.functions)
        parent = outline.parents[target]
        at = outline.children[parent].index(target)
        return parent, at + 1 if side == "after" else at

    def _change_draft(self, key: Key, change: Edit) -> None:
        try:
            self._drafted = change(self.shown)
        except RiskappError as refusal:
            self._session.refused.emit(str(refusal))
            return
        self.draft = key
        self.draft_changed.emit()
        self.select.emit([key])

    def _forget_draft(self) -> None:
        if self.draft:
            self.draft = None
            self.draft_changed.emit()

    @staticmethod
    def _before(project: Project, gone: Sequence[Key]) -> list[Key]:
        """Choose what to select once some functions have gone."""
        order, leaving = list(project.functions), set(gone)
        first = order.index(gone[0])
        return order[first - 1 : first] or [key for key in order if key not in leaving][:1]
