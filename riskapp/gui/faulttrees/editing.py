"""Turning what is selected on the canvas into edits, each of them one named undo step."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject

from riskapp.display import numbers
from riskapp.figures.diagram.shapes import Node
from riskapp.figures.faulttree.symbols import SYMBOL_NAMES
from riskapp.figures.faulttree.unfolding import Showing
from riskapp.gui.deleting import may_delete
from riskapp.gui.faulttrees.pages import Location
from riskapp.gui.faulttrees.palette import NEW_KINDS
from riskapp.gui.faulttrees.view import TreeView
from riskapp.gui.merging import merge, namesake, offer_like_events, offer_merge_on_rename
from riskapp.gui.session import Edit
from riskapp.gui.widgets.canvas_geometry import Drop
from riskapp.model.edits import dynamic
from riskapp.model.edits import faulttree as edits
from riskapp.model.edits.faulttree import Use
from riskapp.model.edits.names import has_automatic_name
from riskapp.model.errors import EditRefusedError, RiskappError
from riskapp.model.faulttree import Event, EventKind, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key
from riskapp.model.project import Project

_HINTS = {
    GateKind.AT_LEAST: "Its k is under Properties.",
    GateKind.SPARE: "Choose cold, warm or hot under Properties.",
    **{
        kind: "It is no longer a cause of the gate above."
        for kind in GateKind
        if not kind.rule.has_output
    },
}


def in_sentence(kind: GateKind | EventKind) -> str:
    """Write 'basic event', but 'OR gate' and 'priority-AND gate'."""
    name = SYMBOL_NAMES[kind]
    return name if name[1].isupper() else name[0].lower() + name[1:]


class TreeEditor(QObject):
    """Edits at the view's selection, and then selects what the user would go on with."""

    def __init__(self, view: TreeView) -> None:
        super().__init__(view)
        self.view, self.session = view, view.session
        self._renaming_name = False
        self.offers = offer_like_events(view.editor, self.session, self._labelled, self._take_offer)
        view.judge_drop = self._judge_drop
        view.dropped.connect(self._drop)
        view.renamed.connect(self._rename)
        view.tabbed.connect(self.add_input)
        view.activated.connect(self._activate)

    @property
    def project(self) -> Project:
        return self.session.project

    def apply(self, name: str, change: Edit) -> bool:
        """Make an edit, or say beside the selected node why it cannot be made."""
        return self.view.attempt(partial(self.session.apply, name, change))

    def uses(self, nodes: Sequence[Node] | None = None) -> list[Use]:
        """List the selection in the order of the drawing, less what lies under the rest of it."""
        chosen = {node.id for node in (self.view.selected if nodes is None else nodes)}
        covered, uses = set(chosen), []
        for node in self.view.diagram.nodes:
            if node.parent in covered:
                covered.add(node.id)
            elif node.id in chosen:
                uses.append(self.view.use_of(node))
        return sorted(uses, key=self._position) if len({use.gate for use in uses}) == 1 else uses

    def destination(self, beside: bool = False) -> tuple[Key, Key | None]:
        """Give the gate that new inputs go to, and the input that they go before.

        That is the selected gate; after the selected event; or with no selection, the top.
        """
        gate, key = self.view.use_of(self.view.current or self.view.diagram.nodes[0])
        if gate is None or (key in self.project.gates and not beside):
            return key, None
        return gate, self._input_after(gate, key)

    def new_tree(self, kind: GateKind = GateKind.OR) -> None:
        top = edits.new_gate(self.project, kind)
        if self.apply("New fault tree", lambda project: edits.add_tree(project, top)):
            self.view.show_node(top.key)
            self.rename()

    def add(self, kind: GateKind | EventKind, beside: bool = False) -> None:
        self.view.finish_rename()
        if not self.view.nodes:
            if isinstance(kind, GateKind) and kind.rule.has_output:
                self.new_tree(kind)
            else:
                self.new_tree()
        elif (
            isinstance(kind, GateKind) and not kind.rule.has_output and len(self.view.selected) > 1
        ):
            self._tie_selection(kind)
        else:
            self._add(kind, *self.destination(beside))

    def _tie_selection(self, kind: GateKind) -> None:
        """Put a dependency or a restriction on the selected nodes, in the order of selecting."""
        keys, under = [node.key for node in self.view.selected], self.view.diagram.nodes[0].key
        gate = edits.new_gate(self.project, kind)
        name = f"Add {in_sentence(kind)}"
        if self.apply(name, lambda project: dynamic.tie_together(project, under, gate, keys)):
            self.view.show_inputs(under, [gate.key])
            self.rename()

    def add_spare(self, dormancy: float) -> None:
        """Put the selection under a spare gate, with a copy of itself. A refusal is raised."""
        use = self.view.use_of(self.view.selected[-1])
        project, gate = dynamic.add_spare(self.project, use, dormancy)
        if self.apply(f"Give {self._called([use])} a spare", lambda _: project):
            self.view.show_node(gate, opened=True)

    def add_input(self) -> None:
        """Add an event under the selection. An event first becomes a gate, as in a mind map."""
        key = (self.view.current or self.view.diagram.nodes[0]).key
        under = key if key in self.project.events else self.destination()[0]
        self._add(EventKind.BASIC, under, None)

    def _add(self, kind: GateKind | EventKind, under: Key, before: Key | None) -> None:
        project = self.project
        dormancy = dynamic.dormancy_under(project, under)
        if under in project.events:
            gate = edits.new_gate(project, GateKind.OR)
            project, under = edits.develop(project, under, gate), gate.key
        node = edits.new_node(project, kind)
        if isinstance(node, Event):
            node = replace(node, dormancy=dormancy)
        name = f"Add {in_sentence(kind)}"
        if self.apply(name, lambda _: edits.add_input(project, under, node, before)):
            self.view.show_inputs(under, [node.key])
            self.rename()

    def use_existing(self, key: Key) -> None:
        gate, before = self.destination()
        if self.apply("Use again", lambda project: edits.use_again(project, gate, [key], before)):
            self.view.show_inputs(gate, [key])

    def rename(self, name: bool = False) -> None:
        """Edit the label in place; or the name, if asked or if that is all the node goes by."""
        self.view.finish_rename()
        key = self.view.current.key if self.view.current else ""
        if node := self.project.gates.get(key) or self.project.events.get(key):
            self._renaming_name = name or not (node.label or has_automatic_name(node))
            self.view.start_rename(node.name if self._renaming_name else None)

    def _rename(self, node: Node, text: str) -> None:
        name = self.project.node(node.key).name
        if not self._renaming_name:
            self.apply(f"Label {name}", lambda project: edits.set_label(project, node.key, text))
        elif other := namesake(self.project, node.key, text):
            show = partial(self._show_merged, self.view.use_of(node).gate)
            offer_merge_on_rename(self.view, self.session, node.key, other.key, show)
        else:
            self.apply(f"Rename {name}", lambda project: edits.rename(project, node.key, text))

    def _labelled(self) -> Key | None:
        """Give the event whose label is being typed, if one's is."""
        key = self.view.current.key if self.view.current else None
        return key if key in self.project.events and not self._renaming_name else None

    def _take_offer(self, existing: Key) -> None:
        """Put an event that exists in the place of the one whose label was being typed."""
        self.view.finish_rename(keep=False)
        if self.view.current:
            gate, key = self.view.use_of(self.view.current)
            if merge(self.view, self.session, [existing, key]):
                self._show_merged(gate, existing)

    def _show_merged(self, gate: Key | None, event: Key) -> None:
        if gate:
            self.view.show_inputs(gate, [event])

    def change_kind(self, kind: GateKind) -> None:
        """Change the selected gates' type. A selected event becomes such a gate."""
        keys = list(dict.fromkeys(node.key for node in self.view.selected))

        def change(project: Project) -> Project:
            for at, key in enumerate(keys):
                if key in project.gates:
                    project = edits.set_gate_kind(project, key, kind)
                elif key in project.events:
                    gate = edits.new_gate(project, kind)
                    project, keys[at] = edits.develop(project, key, gate), gate.key
            return project

        if self.apply(f"Change to {in_sentence(kind)}", change):
            self.view.select_keys(keys)
            self.view.say(f"Changed to {in_sentence(kind)}. {_HINTS.get(kind, '')}".strip())

    def offer_kind(self, kind: GateKind, keys: str) -> None:
        """Change the type when its keys are pressed twice. Once may be a slip in typing."""
        nodes, note = self.view.selected, self.view.note
        called = self._called([self.view.use_of(node) for node in nodes])
        question = f"Press {keys} again to change {called} to {in_sentence(kind)}."
        if note.isVisible() and note.text() == question:  # A new selection hides the note.
            self.change_kind(kind)
        else:
            self.view.say(question)

    def insert_above(self, kind: GateKind = GateKind.OR) -> None:
        uses, gate = self.uses(), edits.new_gate(self.project, kind)
        name = f"Insert {in_sentence(kind)} above"
        if self.apply(name, lambda project: edits.insert_above(project, uses, gate)):
            self.view.select_keys([gate.key])
            self.rename()

    def dissolve(self) -> None:
        if self.view.current:
            use = self.view.use_of(self.view.current)
            self._remove("gate", lambda project: edits.dissolve(project, use))

    def delete(self) -> None:
        uses = self.uses()
        if uses[0].gate is None:
            if self.view.location.tree and self.view.location.gate:
                self.view.say("Delete this gate at its transfer symbol.", refusal=True)
            else:
                self.delete_tree()
            return
        gate, key = uses[-1]
        following = self._input_after(gate, key) if gate else None
        deleted = self._remove(self._called(uses), lambda p: edits.delete(p, uses))
        if deleted and gate and following in self.project.gates[gate].inputs:
            self.view.show_inputs(gate, [following])

    def delete_tree(self) -> None:
        key, loose = self.view.location
        if key is None:
            self._remove("gate", lambda p: edits.delete(p, [Use(None, loose or "")]))
            return
        name = self.project.trees[key].name
        also = ["The gates and events that no other tree uses go with it."]
        self._remove(f"the fault tree '{name}'", lambda p: edits.delete_tree(p, key), also)

    def _remove(self, what: str, change: Edit, also: Sequence[str] = ()) -> bool:
        """Delete, after asking if anything outside the trees would lose a link."""
        before = self.project
        try:
            after = change(before)
        except RiskappError as refusal:
            self.view.say(str(refusal), refusal=True)
            return False
        agreed = may_delete(self.view, before, what, edits.nodes_deleted(before, after), also)
        return agreed and self.apply(f"Delete {what}", lambda _: after)

    def move(self, uses: Sequence[Use], gate: Key, before: Key | None) -> bool:
        name = f"Move {self._called(uses)}"
        moved = self.apply(name, lambda project: edits.move(project, uses, gate, before))
        if moved:
            self.view.show_inputs(gate, [use.key for use in uses])
        return moved

    def shift(self, step: int) -> None:
        """Move the selection one place earlier (-1) or later (1) among its gate's inputs."""
        uses = self.uses()
        gate = uses[0].gate
        if gate and all(use.gate == gate for use in uses):
            inputs = (*self.project.gates[gate].inputs, None)
            at = self._position(uses[0]) - 1 if step < 0 else self._position(uses[-1]) + 2
            if 0 <= at < len(inputs):
                self.move(uses, gate, inputs[at])

    def toggle_own_page(self) -> None:
        if gate := self.selected_gate():
            name = "Bring back from its page" if gate.own_page else "Move to a page of its own"
            self.apply(name, lambda p: edits.change(p, gate.key, own_page=not gate.own_page))
            self.view.select_keys([gate.key])

    def make_tree(self) -> None:
        if gate := self.selected_gate():
            name = gate.label or gate.name
            self.apply("Make a fault tree", lambda project: edits.add_tree(project, gate, name))
            self.view.go_to(Location(list(self.project.trees)[-1]))

    def follow(self) -> None:
        """Go from a transfer to the gate's inputs, and from a page's head back to a transfer."""
        node = self.view.current
        if node and node.parent:
            self.view.show_node(node.key, opened=True)
        elif node:
            self.next_repeat()

    def next_repeat(self) -> None:
        if self.view.current:
            gate, key = self.view.use_of(self.view.current)
            users = [user.key for user in self.project.gates.values() if key in user.inputs]
            if users:
                following = users[(users.index(gate) + 1) % len(users) if gate in users else 0]
                self.view.show_inputs(following, [key])

    def toggle_collapsed(self) -> None:
        keys = {use.key for use in self.uses() if use.key in self.project.gates}
        collapsed = self.view.collapsed
        self.view.set_collapsed(collapsed - keys if keys & collapsed else collapsed | keys)

    def selected_gate(self) -> Gate | None:
        return self.project.gates.get(self.view.current.key) if self.view.current else None

    def _activate(self, node: Node) -> None:
        if self.view.showing(node) is Showing.WHOLE:
            self.rename()
        else:
            self.follow()

    def _landing(self, drop: Drop) -> tuple[Key, Key | None]:
        gate, key = self.view.use_of(drop.target)
        if drop.side == "onto" or gate is None:
            if key not in self.project.gates:
                raise EditRefusedError("Only a gate takes inputs.")
            return key, None
        return gate, key if drop.side == "before" else self._input_after(gate, key)

    def _judge_drop(self, drop: Drop) -> str:
        gate, before = self._landing(drop)
        if kind := NEW_KINDS.get(drop.nodes[0].id):
            edits.add_input(self.project, gate, edits.new_node(self.project, kind), before)
            return f"Add {in_sentence(kind)} under {self._called([Use(None, gate)])}"
        uses = self.uses(drop.nodes)
        edits.move(self.project, uses, gate, before)
        if all(use.gate == gate for use in uses):
            return "Reorder"
        return f"Move under {self._called([Use(None, gate)])}"

    def _drop(self, drop: Drop) -> None:
        if kind := NEW_KINDS.get(drop.nodes[0].id):
            self._add(kind, *self._landing(drop))
        else:
            self.move(self.uses(drop.nodes), *self._landing(drop))

    def _position(self, use: Use) -> int:
        return self.project.gates[use.gate].inputs.index(use.key) if use.gate else 0

    def _input_after(self, gate: Key, key: Key) -> Key | None:
        inputs = self.project.gates[gate].inputs
        return next(iter(inputs[inputs.index(key) + 1 :]), None)

    def _called(self, uses: Sequence[Use]) -> str:
        node = self.project.gates.get(uses[0].key) or self.project.events.get(uses[0].key)
        if node is None or len(uses) > 1:
            return numbers.counted(len(uses), "input")
        return f"'{' '.join((node.label or node.name).split())[:40]}'"
