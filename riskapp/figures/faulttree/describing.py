"""What each appearance of a gate or an event says, and which symbol it has."""

import math
from collections import Counter
from functools import cache
from itertools import chain
from typing import NamedTuple

from riskapp.display import numbers
from riskapp.figures.drawing_options import DrawingLayout
from riskapp.figures.faulttree.nodes import COMMON_CAUSE_MARK, CONDITION_MARK, Look, Wording
from riskapp.figures.faulttree.roles import gate_letters, input_roles, short_dormancy
from riskapp.figures.faulttree.symbols import ExtraSymbol
from riskapp.figures.faulttree.unfolding import Appearance, Showing, UnfoldedTree
from riskapp.model.dormancy import sleepers
from riskapp.model.event_data import HouseState
from riskapp.model.faulttree import Event, EventKind, Gate, inputs_that_count
from riskapp.model.gate_kinds import GateKind
from riskapp.model.project import Project

_UNDEFINED = Wording("Undefined input", "", False), Look(EventKind.UNDEVELOPED, unfinished=True)
_TRANSFERS = (Showing.ELSEWHERE, Showing.OWN_PAGE)
# A sheet of A4 takes ten boxes in a row, and a column of four under three levels of gates.
_WIDEST_ROW, _LONGEST_COLUMN = 10, 4
_look = cache(Look)  # Thousands of nodes share a few looks.


class Described(NamedTuple):
    """An unfolded tree's nodes, by id."""

    appearances: dict[str, Appearance]
    wordings: dict[str, Wording]
    looks: dict[str, Look]
    stacking: dict[str, int]  # How many may share a column, of those with no inputs drawn.
    conditions: set[str]


class NodeDescriber:
    """Gives each node its words and its symbol. With `names`, a name stands under its label."""

    def __init__(self, project: Project, layout: DrawingLayout, names: bool = True) -> None:
        self._project, self._layout, self._names = project, layout, names
        gates, groups = project.gates.values(), project.common_causes.values()
        uses = Counter(chain.from_iterable(gate.inputs for gate in gates))
        self._uses = {key: f"{count} uses" for key, count in uses.items() if count > 1}
        self._members = {key for group in groups for key in group.members}
        self._is_dynamic = any(gate.kind.rule.is_dynamic for gate in gates)
        self._sleepers = sleepers(project.gates) if self._is_dynamic else set()

    def describe(self, tree: UnfoldedTree) -> Described:
        gates, events = self._project.gates, self._project.events
        described = Described(tree.appearances, {}, {}, {}, set())
        _, wordings, looks, _, conditions = described
        self._sort_inputs(tree, described)
        shared = {key for key, _, shown in tree.appearances.values() if shown is Showing.ELSEWHERE}
        for name, appearance in tree.appearances.items():
            key = appearance.key
            if key in events:
                wordings[name], looks[name] = self._event(events[key], name in conditions)
            elif key in gates:
                wordings[name], looks[name] = self._gate(
                    gates[key], appearance, name in conditions, key in shared
                )
            else:
                wordings[name], looks[name] = _UNDEFINED
        if self._is_dynamic:
            self._add_roles(tree, wordings)
        return described

    def _add_roles(self, tree: UnfoldedTree, wordings: dict[str, Wording]) -> None:
        """Say what each input is to a dynamic gate, and how each spare sleeps."""
        project = self._project
        for name, inputs in tree.children.items():
            gate = project.gates[tree.appearances[name].key]
            roles = input_roles(project, gate)
            for child in inputs:
                key = tree.appearances[child].key
                words = [roles[key]] if key in roles else []
                if key in self._sleepers and key in project.events and gate.kind.rule.has_output:
                    words.append(short_dormancy(project.events[key].dormancy))
                if words:
                    wordings[child] = wordings[child]._replace(role=", ".join(words))

    def _sort_inputs(self, tree: UnfoldedTree, described: Described) -> None:
        """Find the conditions, and what may stack.

        Events stack where a gate has more than two inputs, and transfers where it has too many
        for one row.
        """
        gates = self._project.gates
        for name, inputs in tree.children.items():
            gate = gates[tree.appearances[name].key]
            if gate.kind is GateKind.INHIBIT:
                counted = inputs_that_count(gate, gates)
                causes = [child for child in inputs if tree.appearances[child].key in counted]
                if len(causes) > 1:
                    described.conditions.add(causes[-1])
            elif gate.kind is GateKind.DEPENDENCY and len(inputs) > 3:
                described.stacking.update(dict.fromkeys(inputs[1:], _LONGEST_COLUMN))
            elif len(inputs) > 2 and not gate.kind.rule.ordered:
                for child in inputs:
                    key, _, showing = tree.appearances[child]
                    if key not in gates:
                        described.stacking[child] = _LONGEST_COLUMN
                    elif len(inputs) > _WIDEST_ROW and showing is not Showing.COLLAPSED:
                        rows = math.ceil(len(inputs) / (_WIDEST_ROW - 1))
                        described.stacking[child] = min(rows, _LONGEST_COLUMN)

    def _event(self, event: Event, is_condition: bool) -> tuple[Wording, Look]:
        switch = ""
        if isinstance(event.data, HouseState):
            switch = "on" if event.data.occurs else "off"
        remark = COMMON_CAUSE_MARK if event.key in self._members else ""
        wording = self._wording(event, False, self._uses.get(event.key, ""), remark)
        return wording, _look(ExtraSymbol.CONDITION if is_condition else event.kind, "", switch)

    def _gate(
        self, gate: Gate, appearance: Appearance, is_condition: bool, is_shared: bool
    ) -> tuple[Wording, Look]:
        _, above, showing = appearance
        remarks = []
        if showing is Showing.COLLAPSED:
            remarks.append(f"+{len(gate.inputs)}")
        if is_condition and self._layout is DrawingLayout.COMPACT:
            remarks.append(CONDITION_MARK)
        uses = self._uses.get(gate.key, "") if above else ""
        wording = self._wording(gate, True, uses, " ".join(remarks))
        if showing in _TRANSFERS:
            return wording, _look(ExtraSymbol.TRANSFER)
        continues = showing is Showing.WHOLE and (is_shared or (gate.own_page and not above))
        legend, value = gate_letters(self._project, gate), ""
        if gate.kind is GateKind.DEPENDENCY and gate.probability < 1:
            value = f"p {numbers.probability(gate.probability, 2)}"
        return wording, _look(
            gate.kind, legend, value, unfinished=not gate.inputs, continues=continues
        )

    def _wording(self, node: Gate | Event, is_gate: bool, uses: str, remark: str) -> Wording:
        caption = node.name if self._names and node.label else ""
        return Wording(node.label or node.name, caption, is_gate, uses, remark)
