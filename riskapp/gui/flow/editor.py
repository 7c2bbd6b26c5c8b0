"""The edits of a flow, made at whatever is selected on the canvas."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from riskapp.analysis.functions.coverage import unplaced_functions
from riskapp.figures.functions.flow import END, part_key
from riskapp.gui.flow.places import branch_at, gate_at, place_beside
from riskapp.gui.session import Edit, Session
from riskapp.gui.widgets.canvas import Canvas
from riskapp.gui.widgets.canvas_geometry import Drop
from riskapp.gui.widgets.dialogs import TextDialog
from riskapp.gui.widgets.picker import Entries, Picker, matching
from riskapp.model.edits import flow as edits
from riskapp.model.edits.catalogue import name_form
from riskapp.model.edits.flow import FlowIndex, Place
from riskapp.model.edits.functions import insert_functions, new_function, rename_function
from riskapp.model.flow import Block, Branch, FlowGate, FlowGateKind, Part, Step, contents, parts_of
from riskapp.model.functions import Function, Outline
from riskapp.model.keys import Key
from riskapp.model.project import Project


class FlowEditor:
    """`project` is the session's, plus an empty flow for a level that has none yet."""

    def __init__(self, session: Session, canvas: Canvas) -> None:
        self._session, self._canvas = session, canvas
        self._followed: tuple[Project, Key | None] | None = None
        self._copied: Sequence[Step] = ()
        self.level: Key | None = None
        self.follow()

    def follow(self) -> None:
        """Catch up with the session's project and the chosen level."""
        project = self._session.project
        if self.level not in project.functions:
            self.level = None
        if (
            not self._followed
            or self._followed[0] is not project
            or self._followed[1] != self.level
        ):
            self._followed = project, self.level
            self.project, self.flow = edits.with_flow(project, self.level)
            self.index = FlowIndex(self.project.flows)

    @property
    def part(self) -> Part | None:
        node = self._canvas.current
        return self.index.parts.get(part_key(node.id)) if node else None

    @property
    def gate(self) -> FlowGate | None:
        return gate_at(self.index, self.part.key) if self.part else None

    @property
    def branch(self) -> Branch | None:
        return branch_at(self.index, self.part.key) if self.part else None

    @property
    def steps(self) -> list[Step]:
        return self.index.outermost_steps(self._selected())

    def waiting(self) -> list[Function]:
        """List the functions that are not yet placed, with this level's own first."""
        return sorted(unplaced_functions(self.project), key=lambda item: item.parent != self.level)

    def apply(self, name: str, change: Edit) -> None:
        self._session.apply(name, lambda _: change(self.project))

    def place(self, functions: Sequence[Key], at: Place | None = None) -> None:
        if blocks := [Block(function=key) for key in functions]:
            self._insert("Insert function", blocks, at or self._gap())

    def place_level(self) -> None:
        """Append the level's sub-functions that it does not show yet, in the outline's order."""
        shown = {block.function for block in self.flow.blocks()}
        children = Outline(self.project.functions).children[self.level]
        end = self.index.after(self.flow.sequence.key)
        self.place([key for key in children if key not in shown], end)

    def pick(self, *, after: bool = True) -> None:
        place, waiting = self._gap(after=after), self.waiting()
        unplaced = {function.key for function in waiting}
        others = [item for item in self.project.functions.values() if item.key not in unplaced]

        def take(key: Key, name: str) -> None:
            added = [] if key else [new_function(name)]
            block = Block(function=key or added[0].key)
            owner = self.index.flows[place.branch].function

            def insert(project: Project) -> Project:
                project = insert_functions(project, added, owner) if added else project
                return edits.insert_steps(project, place, [block])

            self.apply("Insert function", insert)
            self._canvas.select([block.key])

        prompt = "Type to find a function, or to name a new one"
        find = partial(_find, waiting + others)
        picker = Picker(self._canvas, "Insert function", prompt, find, take)
        picker.finished.connect(lambda: self._canvas.setFocus())
        picker.open()

    def add_gate(self, kind: FlowGateKind) -> None:
        """Wrap the selected steps in a gate, or with none selected insert an empty one."""
        if not self.steps:
            gate = edits.new_gate(kind)
            self._insert(f"Insert {kind} gate", [gate], self._gap())
            self._canvas.select([gate.branches[0].key])
            return
        made: list[Key] = []

        def wrap(project: Project) -> Project:
            project, key = edits.wrap_steps(project, self._selected(), kind)
            made.append(key)
            return project

        if self._edit(f"Wrap in {kind} gate", wrap):
            empty = [b.key for b in contents(self.index.parts[made[0]]) if not contents(b)]
            self._canvas.select(empty[:1] or [made[0] + END])

    def add_branch(self) -> None:
        branch = Branch()
        if (gate := self.gate) and self._edit(
            "Add branch", lambda project: edits.add_branch(project, gate.key, branch)
        ):
            self._canvas.select([branch.key])

    def unwrap(self) -> None:
        if gate := self.gate:
            first = [step.key for branch in gate.branches for step in branch.steps][:1]
            self._edit("Remove gate", lambda project: edits.unwrap_gate(project, gate.key))
            self._canvas.select(first)

    def ask_label(self) -> None:
        if branch := self.branch:
            prompt = "When is this branch taken, or for how long does it repeat?"
            dialog = TextDialog(
                self._canvas, "Label branch", prompt, branch.label, self._labeller(branch)
            )
            dialog.finished.connect(lambda: self._canvas.setFocus())
            dialog.open()

    def rename(self, node_id: str, text: str) -> None:
        """Take the text that was typed over a block or a branch."""
        part = self.index.parts.get(part_key(node_id))
        if isinstance(part, Block):
            if text and part.function in self.project.functions:
                self._edit("Rename function", lambda p: rename_function(p, part.function, text))
        elif part and (branch := branch_at(self.index, node_id)):
            self._labeller(branch)(text)

    def delete(self) -> None:
        """Take the selection out of the flow. Start and End stay, and a label goes alone."""
        keys = {step.key for step in self.steps}
        if not keys and isinstance(branch := self.part, Branch) and self.branch:
            if branch.steps:
                self._labeller(branch)("")
                return
            keys = {branch.key}
        if keys:
            place = self.index.before(next(key for key in self.index.parts if key in keys))
            self._edit("Remove from flow", lambda project: edits.remove_parts(project, keys))
            self._select_near(place)

    def shift(self, step: int) -> None:
        """Move the selected steps one place along, and out of their gate at a branch's end."""
        if not (steps := self.steps):
            return
        edge = self.index.before(steps[0].key) if step < 0 else self.index.after(steps[-1].key)
        if 0 <= edge.index + step <= len(contents(self.index.parts[edge.branch])):
            place = replace(edge, index=edge.index + step)
        elif gate := self.index.holders[edge.branch]:
            place = self.index.before(gate.key) if step < 0 else self.index.after(gate.key)
        else:
            return
        self._move(place)

    def judge_drop(self, drop: Drop) -> str:
        edits.move_steps(self.project, self._selected(), self.place_of(drop))
        return "Move here" if self.steps else ""

    def drop(self, drop: Drop) -> None:
        self._move(self.place_of(drop))

    def place_of(self, drop: Drop) -> Place:
        return place_beside(self.index, drop.target.id, after=drop.side != "before")

    def select_all(self) -> None:
        self._canvas.select([step.key for step in self.flow.sequence.steps], scroll=False)

    def copy(self, *, cut: bool = False) -> None:
        if self.steps:
            self._copied = self.steps
            if cut:
                self.delete()

    def paste(self) -> None:
        steps = [edits.copied(step) for step in self._copied]
        parts = (part for step in steps for part, _ in parts_of(step))
        if any(isinstance(p, Block) and p.function not in self.project.functions for p in parts):
            self._session.refused.emit("A copied function has since been deleted. Copy again.")
        elif steps:
            self._insert("Paste into flow", steps, self._gap())

    def _selected(self) -> set[Key]:
        return {part_key(node.id) for node in self._canvas.selected}

    def _gap(self, *, after: bool = True) -> Place:
        if node := self._canvas.current:
            return place_beside(self.index, node.id, after=after)
        return self.index.after(self.flow.sequence.key)

    def _edit(self, name: str, change: Edit) -> bool:
        return self._session.edit(name, lambda _: change(self.project))

    def _insert(self, name: str, steps: Sequence[Step], place: Place) -> None:
        if self._edit(name, lambda project: edits.insert_steps(project, place, steps)):
            self._select_near(replace(place, index=place.index + len(steps)))

    def _move(self, place: Place) -> None:
        keys = self._selected()
        self._edit("Move in flow", lambda project: edits.move_steps(project, keys, place))
        if node := self._canvas.current:
            self._canvas.scroll_to(node.rect)

    def _select_near(self, place: Place) -> None:
        """Select the step before a gap, so that the next insertion goes there."""
        branch = self.index.parts.get(place.branch)
        steps = contents(branch) if branch else ()
        if steps:
            step = steps[max(min(place.index, len(steps)) - 1, 0)]
            self._canvas.select([step.key + END if isinstance(step, FlowGate) else step.key])
        else:
            self._canvas.select([place.branch])

    def _labeller(self, branch: Branch) -> Callable[[str], None]:
        def label(text: str) -> None:
            labelled = replace(branch, label=text.strip())
            self.apply("Label branch", lambda project: edits.replace_part(project, labelled))

        return label


def _find(functions: Sequence[Function], text: str) -> Entries:
    """Put a function of just that name or number first. With none, offer to make one."""
    form = name_form(text)
    exact = {f.key: f.title for f in functions if form and form in (name_form(f.name), f.number)}
    entries = matching(exact | {function.key: function.title for function in functions}, text)
    if text.strip() and not any(key in exact for key, _ in entries):
        entries.append(("", f"New function: {text.strip()}"))
    return entries
