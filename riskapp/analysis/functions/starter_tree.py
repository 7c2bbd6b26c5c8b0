"""A first fault tree for the loss of a function, from the functions, the matrix and the FMECA."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from riskapp.analysis.functions.coverage import Performers, performers
from riskapp.analysis.parts.rates import distinct_modes, rates_of
from riskapp.model.edits.names import names_ever_used
from riskapp.model.errors import EditRefusedError
from riskapp.model.event_data import LinkedRate, RateOrigin
from riskapp.model.faulttree import MAX_UNITS, Event, EventKind, FaultTree, Gate
from riskapp.model.fmeca import FailureMode
from riskapp.model.functions import Component, Function, Outline
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key, put, unused_name
from riskapp.model.project import Project

# Tells "the valve fails" from other events that are linked to the valve, such as "it leaks".
_WHOLE_COMPONENT = ("Covers", "every failure of the component")
_ONE_MODE = ("Covers", "one failure mode of the component")
_LONGEST_NAME = 40


def add_starter_tree(project: Project, function: Key | None) -> tuple[Project, FaultTree]:
    """Add a tree for the loss of a function, or with None of any function.

    A function is lost with any sub-function, any needed component, or all its redundant ones.
    A component fails by any of its failure modes, or is one event if the FMECA gives it none.
    Each event takes its rate from what it stands for, and is shared with earlier starter trees.
    A basic function with no component becomes an undeveloped event.
    """
    if not project.functions:
        raise EditRefusedError("There are no functions yet.", "Add some in Functions first.")
    outline = Outline(project.functions)
    builder = _StarterTreeBuilder(project)
    members = list(outline) if function is None else outline.subtrees([function])
    builder.add_failures(set(members))
    losses: dict[Key, Key] = {}
    for key in reversed(members):
        below = [losses[child] for child in outline.children[key]]
        losses[key] = builder.loss(project.functions[key], below)
    if function is None:
        tops = [losses[key] for key in outline.children[None]]
        top = builder.gate("LossOfMission", "Loss of any function", GateKind.OR, tops)
        name = "Loss of any function"
    else:
        top, name = losses[function], _label(project.functions[function])
        if top not in builder.gates:
            top = builder.gate(
                f"{_name(project.functions[function])}-top", name, GateKind.OR, [top]
            )
    taken = {tree.name for tree in project.trees.values()}
    tree = FaultTree(name=unused_name(name, taken), top=top)
    edited = replace(
        project,
        trees=put(project.trees, tree),
        gates=put(project.gates, *reversed(builder.gates.values())),
        events=put(project.events, *builder.events),
    )
    return edited, tree


class _StarterTreeBuilder:
    def __init__(self, project: Project) -> None:
        self.gates: dict[Key, Gate] = {}
        self.events: list[Event] = []
        self._project = project
        self._performers = performers(project)
        self._names = names_ever_used(project)
        self._repeats: dict[str, int] = {}
        self._failures: dict[Key, Key] = {}
        self._mode_events: dict[Key, Key] = {}
        self._undeveloped: dict[tuple[str, str], Key] = {}
        for key, event in project.events.items():
            if len(event.components) == 1 and _WHOLE_COMPONENT in event.attributes.items():
                self._failures.setdefault(event.components[0], key)
            elif _ONE_MODE in event.attributes.items():
                for mode in event.failure_modes:
                    self._mode_events.setdefault(mode, key)
            elif event.kind is EventKind.UNDEVELOPED:
                # Its name has a number after it if the plain one had been used before.
                self._undeveloped[re.sub(r"_\d+$", "", event.name), event.label] = key

    def add_failures(self, functions: set[Key]) -> None:
        """Give each component of these functions its event or its gate, in the matrix's order."""
        rates = rates_of(self._project)
        for key, part in self._project.components.items():
            if key in self._failures or functions.isdisjoint(part.functions):
                continue
            name, label = _identifier(part.name) or "Component", f"Failure of {part.name}"
            modes = distinct_modes(rates.modes_of(key))
            events = [self._mode_event(part, rows) for rows in modes]
            if len(events) > 1:
                self._failures[key] = self.gate(name, label, GateKind.OR, [*dict.fromkeys(events)])
            else:
                self._failures[key] = events[0] if events else self._event(part, name, label, ())

    def loss(self, function: Function, below: list[Key]) -> Key:
        """Give the gate or event for a function's loss, from its sub-functions' in `below`."""
        name, label = _name(function), _label(function)
        column = self._performers.get(function.key, Performers())
        needed = column.single_points + column.unconfirmed
        inputs = [*below, *(self._failures[component] for component in needed)]
        if len(column.redundant) > 1:
            alternatives = [self._failures[component] for component in column.redundant]
            if not inputs:
                return self.gate(name, label, GateKind.AND, alternatives)
            all_lost = f"All alternatives lost: {function.name}"
            inputs.append(self.gate(f"{name}-alternatives", all_lost, GateKind.AND, alternatives))
        if inputs:
            return self.gate(name, label, GateKind.OR, inputs)
        if known := self._undeveloped.get((name, label)):
            return known
        self.events.append(Event(name=self._unused(name), label=label, kind=EventKind.UNDEVELOPED))
        return self.events[-1].key

    def gate(self, name: str, label: str, kind: GateKind, inputs: list[Key]) -> Key:
        gate = Gate(name=self._unused(name), label=label, kind=kind, inputs=tuple(inputs))
        self.gates[gate.key] = gate
        return gate.key

    def _mode_event(self, part: Component, rows: Sequence[FailureMode]) -> Key:
        for row in rows:
            if row.key in self._mode_events:
                return self._mode_events[row.key]
        mode = " ".join(rows[0].name.split()) or "unnamed failure mode"
        label = mode if mode.casefold().startswith(part.name.casefold()) else f"{part.name}: {mode}"
        name = _identifier(label) or "Component"
        return self._event(part, name, label, tuple(row.key for row in rows))

    def _event(self, part: Component, name: str, label: str, modes: tuple[Key, ...]) -> Key:
        """The parts list does not say how units are combined, so the worst is assumed."""
        units = min(max(rates_of(self._project).fitted[part.key], 1), MAX_UNITS)
        attribute, covers = _ONE_MODE if modes else _WHOLE_COMPONENT
        self.events.append(
            Event(
                name=self._unused(name),
                label=label,
                data=LinkedRate(RateOrigin.FAILURE_MODES if modes else RateOrigin.PARTS),
                units=units,
                components=(part.key,),
                failure_modes=modes,
                assumption="The failure of any one of its units is enough." if units > 1 else "",
                attributes={attribute: covers},
            )
        )
        return self.events[-1].key

    def _unused(self, wanted: str) -> str:
        name = wanted
        while name in self._names:
            self._repeats[wanted] = self._repeats.get(wanted, 1) + 1
            name = f"{wanted}_{self._repeats[wanted]}"
        self._names.add(name)
        return name


def _name(function: Function) -> str:
    parts = re.findall(r"[A-Za-z0-9]+", function.number.removeprefix("F"))
    return "F" + "-".join(parts)


def _label(function: Function) -> str:
    return f"Function lost: {function.name or function.number}"


def _identifier(text: str) -> str:
    """Turn 'GNC processor' into 'GNCProcessor', which Open-PSA takes as it is."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    words = re.findall(r"[A-Za-z0-9]+", plain)
    name = "".join(word[0].upper() + word[1:] for word in words)[:_LONGEST_NAME]
    return f"C{name}" if name[:1].isdigit() else name
