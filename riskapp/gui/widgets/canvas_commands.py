"""The commands of a canvas on which a tree is edited."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction

from riskapp.gui.widgets.actions import EXPORT_KEYS, make_action, separator, show_menu
from riskapp.gui.widgets.canvas import Canvas
from riskapp.gui.widgets.canvas_actions import DrawSheets, FramedSheetActions

Condition = Callable[[], object]


class CanvasCommands(QObject):
    """Keys work only while the canvas itself has the focus, so plain letters can be used."""

    def __init__(self, canvas: Canvas, drawer: Callable[[], DrawSheets]) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self.canvas_actions = FramedSheetActions(canvas, drawer, EXPORT_KEYS)
        self._active = True
        self._conditions: dict[QAction, Condition] = dict.fromkeys(
            [*self.canvas_actions.view, *self.canvas_actions.output], self.has_diagram
        )
        canvas.selection_changed.connect(self.enable)
        canvas.menu_requested.connect(lambda at: show_menu(canvas, self.context_menu(), at))

    def context_menu(self) -> Sequence[QAction]:
        """Give what a right click offers, for the present selection."""
        raise NotImplementedError

    def command(
        self,
        text: str,
        run: Callable[[], object],
        keys: str = "",
        when: Condition | None = None,
        *,
        icon: str = "",
        help: str = "",
    ) -> QAction:
        """Make a command that is enabled `when` something holds: by default, a node is selected.

        A refusal that `run` raises is shown at the selected node.
        """
        action = make_action(
            self._canvas, text, partial(self._run, run), icon=icon, shortcut=keys, help=help
        )
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.setShortcutVisibleInContextMenu(True)
        self._conditions[action] = when or (lambda: self._canvas.current)
        return action

    def separated(self, *groups: Sequence[QAction]) -> list[QAction]:
        """Join groups of commands for a menu, with a line before each."""
        return [entry for group in groups for entry in (separator(self._canvas), *group)]

    def has_diagram(self) -> bool:
        return bool(self._canvas.nodes)

    def set_active(self, active: bool) -> None:
        """Switch every command off while the diagram is out of sight."""
        self._active = active
        self.enable()

    def enable(self) -> None:
        for action, condition in self._conditions.items():
            action.setEnabled(self._active and bool(condition()))

    def _run(self, run: Callable[[], object]) -> None:
        self._canvas.finish_rename()
        self._canvas.setFocus()
        self._canvas.attempt(run)
