"""The commands of the workspace's two canvases, with their keys."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction

from riskapp.figures.scenarios.spots import SpotRole
from riskapp.gui.scenarios import linking
from riskapp.gui.scenarios.logic_view import MasterLogicView
from riskapp.gui.scenarios.tree_editor import EventTreeEditor
from riskapp.gui.widgets.actions import separator
from riskapp.gui.widgets.canvas import Canvas
from riskapp.gui.widgets.canvas_actions import DrawSheets
from riskapp.gui.widgets.canvas_commands import CanvasCommands, Condition

_ON_A_PATH = (SpotRole.BRANCH, SpotRole.UNASKED, SpotRole.END)


class ScenarioCommands(CanvasCommands):
    """Keeps the editing commands in one list, for the menus and the toolbar."""

    def __init__(self, canvas: Canvas, drawer: Callable[[], DrawSheets]) -> None:
        super().__init__(canvas, drawer)
        self.editing: list[QAction] = []

    def add(
        self,
        text: str,
        run: Callable[[], object],
        keys: str,
        when: Condition = lambda: True,
        *,
        icon: str = "",
        short: str = "",
    ) -> QAction:
        """Offer a command. One with an icon goes on the toolbar, with its `short` text."""
        action = self.command(text, run, keys, lambda: self.has_diagram() and when(), icon=icon)
        action.setIconText(short or text)
        self.editing.append(action)
        return action

    def add_separator(self) -> None:
        self.editing.append(separator(self._canvas))

    def menu_entries(self) -> list[QAction]:
        actions = self.canvas_actions
        return [*self.editing, *self.separated(actions.view, actions.output)]

    def context_menu(self) -> list[QAction]:
        return self.editing if self._canvas.current else self.menu_entries()


def event_tree_commands(editor: EventTreeEditor) -> ScenarioCommands:
    """Give the commands that the event tree and the sequence diagram share."""
    view = editor.view
    commands = ScenarioCommands(view, view.sheet_drawer)
    add = commands.add

    def at(*roles: SpotRole) -> Callable[[], object]:
        return lambda: view.spot and view.spot.role in roles

    def as_tree() -> bool:
        return not view.as_sequence_diagram

    def toggle() -> None:
        view.show_as_sequence_diagram(switch.isChecked())

    linkable, on_path = at(*linking.LINKABLE), at(*_ON_A_PATH)
    add("Split the path", editor.split, "Tab Ins", icon="source-fork", short="Split")
    add(
        "Add a functional event",
        editor.add_column,
        "C",
        as_tree,
        icon="table-column-plus-after",
        short="Column",
    )
    add("Add a state to the fork", editor.add_state, "A", at(SpotRole.FORK, SpotRole.BRANCH))
    add("Add an initiating event to this tree", editor.add_initiator, "I")
    add("Name the end state", editor.name_end, "Return Enter")
    add("Rename", editor.rename, "F2", at(*set(SpotRole) - {SpotRole.UNASKED}))
    commands.add_separator()
    link = partial(linking.pick_link, editor)
    add("Link to a gate or a fraction…", link, "L", linkable, icon="link-variant", short="Link")
    add("Start a fault tree from it", partial(linking.start_fault_tree, editor), "N", linkable)
    follow = partial(linking.follow, editor)
    add("Go to its gate or tree", follow, "T", lambda: linking.destination(editor))
    commands.add_separator()
    add("Join a later fork…", editor.join, "J", on_path, icon="source-merge", short="Join")
    add(
        "Separate from the join",
        editor.separate,
        "Shift+J",
        lambda: on_path() and editor.is_joined(),
    )
    add("Go on in another tree…", editor.transfer, "Shift+T", at(SpotRole.END))
    for way, step in (("Left", -1), ("Right", 1)):
        move = partial(editor.move_column, step)
        add(f"Move the column {way.lower()}", move, f"Ctrl+{way}", at(SpotRole.COLUMN))
    add("Delete", editor.delete, "Del Backspace", at(*set(SpotRole) - {SpotRole.UNASKED}))
    commands.add_separator()
    switch = add(
        "Show as an event sequence diagram",
        toggle,
        "D",
        icon="transit-connection-variant",
        short="Sequence diagram",
    )
    switch.setCheckable(True)
    view.digit_typed.connect(lambda digit: link(digit) if linkable() else None)
    return commands


def master_logic_commands(view: MasterLogicView) -> ScenarioCommands:
    commands = ScenarioCommands(view, view.sheet_drawer)
    add = commands.add

    def selected() -> object:
        return view.cause

    add("Add a cause", view.add_cause, "Tab Ins", icon="subdirectory-arrow-right", short="Cause")
    add("Add a sibling", partial(view.add_cause, beside=True), "Return Enter")
    add("Rename", view.start_rename, "F2", selected)
    commands.add_separator()
    add(
        "Make it an initiating event",
        view.make_initiator,
        "I",
        view.at_leaf,
        icon="flash-outline",
        short="Initiating event",
    )
    add("Screen out…", view.screen_out, "S", view.at_leaf, icon="filter-remove-outline")
    add(
        "Go to its event tree, or start one",
        view.open_response,
        "T",
        lambda: view.cause and view.cause.initiator,
        icon="source-fork",
        short="Event tree",
    )
    commands.add_separator()
    add("Delete", view.delete, "Del Backspace", selected)
    return commands
