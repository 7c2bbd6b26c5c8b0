"""What the keys, the menus and the mouse do to the selected node of an event tree."""

from collections.abc import Callable
from functools import partial
from typing import Any, assert_never

from PySide6.QtCore import QObject, QStringListModel, Qt
from PySide6.QtWidgets import QCompleter

from riskapp.figures.diagram.shapes import Node
from riskapp.figures.scenarios.spots import Scene, Spot, SpotRole, Subject
from riskapp.figures.scenarios.wording import fork_numbers, joined_forks
from riskapp.gui.scenarios.tree_view import EventTreeView
from riskapp.gui.widgets import dialogs
from riskapp.gui.widgets.canvas_geometry import Drop
from riskapp.gui.widgets.picker import Entries, Picker, matching
from riskapp.model.edits import event_trees as edits
from riskapp.model.edits import responses
from riskapp.model.edits.scenarios import add_initiator, delete_initiator
from riskapp.model.errors import EditRefusedError
from riskapp.model.keys import Key, unused_name
from riskapp.model.project import Project
from riskapp.model.scenarios.event_trees import EventTree, Fork, FunctionalEvent, Path
from riskapp.model.scenarios.initiators import InitiatingEvent

NEW = "new"  # The key of a picker's entry that makes something of the typed text.
_NEW_INITIATOR, _NEW_COLUMN = "Initiating event", "Functional event"

TreeEdit = Callable[..., Project]  # Takes a project and a tree's key, then its own arguments.


class EventTreeEditor(QObject):
    """Edits the tree on show at the selected spot. Refusals are raised, for commands to show."""

    def __init__(self, view: EventTreeView) -> None:
        super().__init__(view)
        self.view, self.session = view, view.session
        self._names = QStringListModel(self)
        completer = QCompleter(self._names, self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        view.editor.setCompleter(completer)
        view.renamed.connect(self._take_text)
        view.tabbed.connect(self._go_on_typing)
        view.activated.connect(self.activate)
        view.judge_drop = self._judge_drop
        view.dropped.connect(self._take_drop)

    @property
    def scene(self) -> Scene:
        if self.view.scene is None:
            raise EditRefusedError("There is no event tree.", "Start one first.")
        return self.view.scene

    @property
    def tree(self) -> EventTree:
        return self.scene.tree

    @property
    def spot(self) -> Spot:
        return self.view.spot or Spot(SpotRole.START, self.tree.start.key)

    @property
    def fork(self) -> Fork | None:
        """The fork that is selected, or one of whose states is."""
        spot = self.view.spot
        is_of_fork = spot and spot.role in (SpotRole.FORK, SpotRole.BRANCH)
        return self.tree.fork_of(self.spot.path) if is_of_fork else None

    def change(self, step: str, edit: TreeEdit, *arguments: Any, **fields: Any) -> None:
        """Make one undo step of an edit to the tree on show. A refusal is raised."""
        tree = self.tree.key
        self.session.apply(step, lambda project: edit(project, tree, *arguments, **fields))

    def new_tree(self) -> None:
        project = self.session.project
        taken = {own.name for own in project.initiators.values()}
        name = unused_name(_NEW_INITIATOR, taken | {t.name for t in project.event_trees.values()})
        initiator, tree = InitiatingEvent(name=name), EventTree(name=name)
        self.session.apply("New event tree", lambda p: responses.add_response(p, initiator, tree))
        self.view.go_to(Subject(tree.key, initiator.key))
        self.view.select_keys([initiator.key])
        self.rename()

    def add_initiator(self) -> None:
        """Let one more initiating event share the tree on show."""
        initiator = InitiatingEvent(name=_NEW_INITIATOR, tree=self.tree.key)
        self.session.apply("Add an initiating event", partial(add_initiator, initiator=initiator))
        self.view.go_to(Subject(self.tree.key, initiator.key))
        self.view.select_keys([initiator.key])
        self.rename()

    def delete_tree(self) -> None:
        name = self.tree.name
        detail = "Its initiating events stay, with no response. So do the fault trees."
        if dialogs.ask(self.view, f"Delete the event tree {name}?", detail, ["Delete"]):
            self.change(f"Delete {name}", edits.delete_event_tree)

    def add_column(self) -> None:
        """Add a functional event after the selected one, or last. No path asks it yet."""
        events, column = self.tree.functional_events, FunctionalEvent(name=_NEW_COLUMN)
        after = self.tree.columns().get(self.spot.column, len(events)) + 1
        before = events[after].key if after < len(events) else None
        self.change("Add a functional event", edits.add_column, column, before)
        self._name_column(column.key)

    def move_column(self, step: int) -> None:
        events, key = self.tree.functional_events, self.spot.column
        others = [own.key for own in events if own.key != key]
        at = max(self.tree.columns()[key] + step, 0)
        before = others[at] if at < len(others) else None
        self.change("Move a functional event", edits.move_column, key, before)

    def split(self) -> None:
        """Ask the selected column on the selected path, or else the next one, new if need be."""
        spot = self.spot
        path = self._top_path(spot.column) if spot.role is SpotRole.COLUMN else spot.path
        passed = responses.open_columns(self.tree, path)
        if self.view.as_sequence_diagram:
            self._pick_column(spot, passed)
        elif spot.role is SpotRole.UNASKED:
            self._ask(spot, path, self.tree.functional_events[self.tree.columns()[spot.column]])
        elif spot.role is SpotRole.COLUMN:
            columns = self.tree.columns()
            later = [own for own in passed if columns[own.key] > columns[spot.column]]
            self._ask(spot, path, later[0] if later else FunctionalEvent(name=_NEW_COLUMN))
        else:
            self._ask(spot, path, passed[0] if passed else FunctionalEvent(name=_NEW_COLUMN))

    def add_state(self) -> None:
        if fork := self.fork:
            spot, path = self.spot, Path()
            self.change("Add a state", edits.add_path, fork.key, path)
            self.view.select_near(spot._replace(role=SpotRole.BRANCH, path=path.key))
            self.rename()

    def rename(self) -> None:
        sequences = self.session.project.sequences.values()
        is_end = self.spot.role is SpotRole.END
        self._names.setStringList(sorted(own.name for own in sequences if is_end))
        if self.spot.role is not SpotRole.UNASKED:
            self.view.start_rename()

    def name_end(self) -> None:
        """Go to the end of the selected path, by each fork's first state, and name it."""
        spot = self.spot
        if spot.role is not SpotRole.END:
            last = self._first_way(self.tree.path(spot.path))[-1]
            self.view.select_near(Spot(SpotRole.END, last.key, "", spot.route))
        self.rename()

    def activate(self) -> None:
        self.view.attempt(self.split if self.spot.role is SpotRole.UNASKED else self.rename)

    def join(self) -> None:
        tree, spot = self.tree, self.spot
        columns, numbers, own = tree.columns(), fork_numbers(tree), tree.fork_of(spot.path)
        first = columns[own.functional_event] + 1 if own else 0
        titles = {
            key: f"{self._column_name(tree.forks[key])}, after {self._arrival(key)} (box {number})"
            for key, number in numbers.items()
            if columns[tree.forks[key].functional_event] >= first
            and key != tree.path(spot.path).target
        }
        if not titles:
            raise EditRefusedError("There is no other fork further right to join.")

        def take(fork: Key, _: str) -> None:
            self.change("Join paths", edits.join, spot.path, fork)
            self.view.select_near(spot)

        prompt = "The fork at which this path goes on"
        Picker(self.view, "Join", prompt, partial(matching, titles), take).open()

    def is_joined(self) -> bool:
        return self.tree.path(self.spot.path).target in joined_forks(self.tree)

    def separate(self) -> None:
        spot = self.spot
        self.change("Separate paths", edits.separate, spot.path)
        self.view.select_near(spot)

    def transfer(self) -> None:
        """Let a path go on in another event tree, or in a new one."""
        spot, trees = self.spot, self.session.project.event_trees
        titles = {key: own.name for key, own in trees.items() if key != self.tree.key}

        def find(text: str) -> Entries:
            return matching(titles, text) + ([(NEW, f"New event tree: {text}")] if text else [])

        def take(key: Key, text: str) -> None:
            new = EventTree(name=text)

            def edit(project: Project, tree: Key) -> Project:
                project = edits.add_event_tree(project, new) if key == NEW else project
                return edits.transfer(project, tree, spot.path, new.key if key == NEW else key)

            self.change("Go on in another tree", edit)

        prompt = "Type the name of an event tree, or of a new one"
        Picker(self.view, "Go on in another tree", prompt, find, take).open()

    def delete(self) -> None:
        spot, fork = self.spot, self.fork
        if spot.role is SpotRole.COLUMN:
            self.change("Delete a functional event", edits.delete_column, spot.column)
        elif spot.role is SpotRole.END:
            self.change("Clear an end state", edits.end_in, spot.path, "")
        elif spot.role is SpotRole.START and (initiator := self.scene.initiator):
            if dialogs.ask(self.view, f"Delete {initiator.name}?", "Its tree stays.", ["Delete"]):
                edit = partial(delete_initiator, key=initiator.key)
                self.session.apply(f"Delete {initiator.name}", edit)
        elif fork:
            arriving = [path.key for path in self.tree.paths() if path.target == fork.key]
            self._delete_from(fork, spot)
            earlier = next((key for key in arriving if key in spot.route), arriving[0])
            spot = Spot(SpotRole.UNASKED, earlier, spot.column, spot.route)
        self.view.select_near(spot)

    def _delete_from(self, fork: Fork, spot: Spot) -> None:
        """Deleting one of two states leaves no question to ask, and so the other runs through."""
        if spot.role is SpotRole.BRANCH and len(fork.paths) > 2:
            self.change("Delete a state", edits.remove_path, spot.path)
        else:
            others = [path.key for path in fork.paths if path.key != spot.path]
            keep = others[0] if spot.role is SpotRole.BRANCH and others else None
            self.change("Delete a fork", edits.remove_fork, fork.key, keep)

    def set_text(self, spot: Spot, text: str) -> None:
        """Set the name that a node shows. A refusal is raised."""
        match spot.role:
            case SpotRole.START:
                if initiator := self.scene.initiator:
                    edit = partial(responses.rename_initiator, key=initiator.key, name=text)
                    self.session.apply("Rename an initiating event", edit)
                else:
                    self.change("Rename an event tree", edits.change_event_tree, name=text)
            case SpotRole.COLUMN | SpotRole.FORK | SpotRole.UNASKED:
                self.change(
                    "Rename a functional event", edits.change_column, spot.column, name=text
                )
            case SpotRole.BRANCH:
                self.change("Rename a state", edits.rename_state, spot.path, text)
            case SpotRole.END:
                # 'derelict' beside 'Derelict' would split one frequency in two.
                names = [own.name for own in self.session.project.sequences.values()]
                like = [name for name in names if name.casefold() == text.strip().casefold()]
                name = like[0] if like and text not in like else text
                self.change("Name an end state", edits.end_in, spot.path, name)
            case _:
                assert_never(spot.role)

    def _take_text(self, node: Node, text: str) -> None:
        if spot := self.view.spots.get(node.id):
            self.view.attempt(partial(self.set_text, spot, text))

    def _go_on_typing(self) -> None:
        """After an end state Tab goes to the next one, and after anything else it splits."""
        ends = [spot for spot in self.view.spots.values() if spot.role is SpotRole.END]
        if self.spot not in ends:
            self.view.attempt(self.split)
        elif following := ends[ends.index(self.spot) + 1 :]:
            self.view.select([following[0].id])
            self.rename()

    def _ask(self, spot: Spot, path: Key, column: FunctionalEvent) -> None:
        is_new = column.key not in self.tree.columns()
        self.change("Split a path", responses.ask, path, column)
        first = self.tree.forks[self.tree.path(path).target or ""].paths[0]
        role = SpotRole.FORK if self.view.as_sequence_diagram else SpotRole.BRANCH
        self.view.select_near(Spot(role, first.key, column.key, spot.route))
        if is_new and role is SpotRole.BRANCH:
            self._name_column(column.key)

    def _pick_column(self, spot: Spot, passed: tuple[FunctionalEvent, ...]) -> None:
        """The sequence diagram has no columns to point at, so ask which question comes next."""
        columns = {own.key: own for own in passed}
        titles = {key: own.name for key, own in columns.items()}

        def find(text: str) -> Entries:
            return matching(titles, text) + ([(NEW, f"New: {text}")] if text else [])

        def take(key: Key, text: str) -> None:
            self._ask(spot, spot.path, columns.get(key) or FunctionalEvent(name=text))

        prompt = "Type the name of a functional event, or of a new one"
        Picker(self.view, "What is asked next?", prompt, find, take).open()

    def _name_column(self, key: Key) -> None:
        if self.view.select_where(lambda spot: spot.role is SpotRole.COLUMN and spot.column == key):
            self.rename()

    def _first_way(self, start: Path) -> list[Path]:
        way = [start]
        while (fork := self.tree.forks.get(way[-1].target or "")) and fork.paths[0] not in way:
            way.append(fork.paths[0])
        return way

    def _top_path(self, column: Key) -> Key:
        """Find the path on which the top row leaves a column."""
        tree, columns = self.tree, self.tree.columns()
        way = self._first_way(tree.start)
        forks = [tree.forks[path.target or ""] for path in way[:-1]]
        return way[sum(columns[fork.functional_event] <= columns[column] for fork in forks)].key

    def _column_name(self, fork: Fork) -> str:
        return self.tree.functional_events[self.tree.columns()[fork.functional_event]].name

    def _arrival(self, fork: Key) -> str:
        path = next(path for path in self.tree.paths() if path.target == fork)
        earlier = self.tree.fork_of(path.key)
        return f"{self._column_name(earlier)} {path.state}" if earlier else "the start"

    def _dropping(self, drop: Drop) -> tuple[str, TreeEdit, tuple[Key | None, ...]]:
        """Give the name of what a drop does, its edit, and that edit's arguments."""
        moved, target = self.view.spots[drop.nodes[-1].id], self.view.spots[drop.target.id]
        if moved.role is target.role is SpotRole.COLUMN:
            keys = [*self.tree.columns(), None]
            at = keys.index(target.column)
            before = keys[at + 1] if drop.side == "after" else keys[at]
            return "Move the functional event", edits.move_column, (moved.column, before)
        fork = self.tree.fork_of(target.path) if drop.target.container else None
        if fork and moved.role in (SpotRole.BRANCH, SpotRole.UNASKED, SpotRole.END):
            return (
                f"Join this path to {self._column_name(fork)}",
                edits.join,
                (moved.path, fork.key),
            )
        raise EditRefusedError("Drag a heading among the headings, or a path onto a later fork.")

    def _judge_drop(self, drop: Drop) -> str:
        step, edit, arguments = self._dropping(drop)
        edit(self.session.project, self.tree.key, *arguments)
        return step

    def _take_drop(self, drop: Drop) -> None:
        step, edit, arguments = self._dropping(drop)
        self.change(step, edit, *arguments)
