"""Writing a project's scenarios as Open-PSA's event-tree layer."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import assert_never

import networkx as nx
from lxml import etree

from riskapp.formats.openpsa.document import Element
from riskapp.formats.openpsa.names import CONSEQUENCE, STATE_HINT, identifiers
from riskapp.formats.openpsa.portable_scenarios import TYPED, spelt_out
from riskapp.model.expressions import Expression, Reference
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.quantities import full_value
from riskapp.model.scenario_uses import end_states_of, instructions_by_owner
from riskapp.model.scenarios.event_trees import EndState, EventSequence, EventTree, Path
from riskapp.model.scenarios.initiators import (
    InitiatingEvent,
    NodeFrequency,
    ParameterFrequency,
)
from riskapp.model.scenarios.instructions import (
    Collect,
    Conditional,
    Fraction,
    InitiatorTest,
    Instruction,
    PathOperation,
    PathValue,
    SetHouse,
    StateTest,
    Transfer,
    UseRule,
    values_in,
)

_FORKS_PER_BRANCH = 50  # A longer path goes on in a named branch, as XML may nest only so deep.
# The elements that hold an operator's arguments two by two, and the slice of those that they hold.
_PAIRED_ARGUMENTS = {"histogram": ("bin", 1, None), "switch": ("case", 0, -1)}


@dataclass(frozen=True, slots=True)
class FaultTreeWriting:
    """How the writer of the fault trees writes what both layers have."""

    reference: Callable[[Element, Key], None]
    expression: Callable[[Element, Expression, str], None]  # With its owner's name.
    annotate: Callable[[Element, str, str, Mapping[str, str], Mapping[str, str]], None]


class ScenarioWriter:
    """Writes a project that `ready_to_write` gave."""

    def __init__(self, project: Project, shared: FaultTreeWriting) -> None:
        self._project, self._shared = project, shared
        # A reader takes sequences for end states, so they are written only if they say more.
        states = end_states_of(project)
        says_more = project.end_states or any(own.consequences for own in states.values())
        self._end_states = states if says_more else {}
        self._identifiers: dict[Key, str] = {}
        for items in (project.initiators, project.event_trees, project.sequences, project.rules):
            names = identifiers(item.name for item in items.values())
            self._identifiers |= zip(items, names, strict=True)
        trees = project.event_trees.values()
        # Tests go by name, so a name is written alike in every tree.
        columns = {own.key: own.name for tree in trees for own in tree.functional_events}
        written = _rewritten(columns.values())
        self._identifiers |= {key: written[name] for key, name in columns.items()}
        self._states = _rewritten(_states_in(project))

    def hints(self) -> dict[str, str]:
        """A path has no attributes, so the model keeps the states that had to be rewritten."""
        return {STATE_HINT + own: state for state, own in self._states.items() if own != state}

    def warnings(self) -> Iterator[str]:
        project = self._project
        if self._end_states or any(own.frequency for own in project.initiators.values()):
            yield (
                "The file has frequencies or end states, which SCRAM refuses. For SCRAM, export "
                "one fault tree by its name."
            )
        if project.loss_causes and project.initiators:
            yield "Open-PSA has no master logic diagram, so that is left out."

    def write(self, root: Element) -> None:
        project = self._project
        for initiator in project.initiators.values():
            self._initiator(root, initiator)
        for key, rule in project.rules.items():
            element = self._define(root, "rule", self._identifiers[key], rule.name, rule.label)
            self._instructions(element, rule.instructions, rule.name)
            if not rule.instructions:
                etree.SubElement(element, "block")
        unwritten = dict(project.sequences)
        for at, tree in enumerate(project.event_trees.values(), start=1):
            is_last = at == len(project.event_trees)
            ends = {path.target for path in tree.paths()}
            own = [unwritten.pop(key) for key in list(unwritten) if key in ends or is_last]
            self._tree(root, tree, own)
        self._consequences(root)
        self._alignments(root)
        self._substitutions(root)

    def _define(
        self, parent: Element, noun: str, identifier: str, name: str, label: str = "", **hints: str
    ) -> Element:
        element = etree.SubElement(parent, f"define-{noun}", name=identifier)
        hints["name"] = "" if name == identifier else name
        self._shared.annotate(element, name, label, {}, hints)
        return element

    def _initiator(self, root: Element, own: InitiatingEvent) -> None:
        frequency = own.frequency
        is_typed = frequency == ParameterFrequency(own.key + TYPED)
        hints = {"note": own.note, "source": own.source, "typed": "true" if is_typed else ""}
        identifier = self._identifiers[own.key]
        element = self._define(root, "initiating-event", identifier, own.name, own.label, **hints)
        if own.tree:
            element.set("event-tree", self._identifiers[own.tree])
        if isinstance(frequency, NodeFrequency):
            self._shared.reference(element, frequency.node)
        elif isinstance(frequency, ParameterFrequency):
            self._shared.expression(element, Reference(frequency.parameter), own.name)

    def _tree(self, root: Element, tree: EventTree, sequences: Iterable[EventSequence]) -> None:
        names = self._identifiers
        element = self._define(
            root, "event-tree", names[tree.key], tree.name, tree.label, note=tree.note
        )
        for column in tree.functional_events:
            self._define(element, "functional-event", names[column.key], column.name, column.label)
        for own in sequences:
            sequence = self._define(element, "sequence", names[own.key], own.name, own.label)
            self._instructions(sequence, own.instructions, own.name)
        wanted = _branch_names(tree)
        branches = dict(zip(wanted, identifiers(wanted.values()), strict=True))

        def write_fork(parent: Element, key: Key) -> None:
            fork = etree.SubElement(parent, "fork")
            fork.set("functional-event", names[tree.forks[key].functional_event])
            for path in tree.forks[key].paths:
                write_path(etree.SubElement(fork, "path", state=self._states[path.state]), path)

        def write_path(parent: Element, path: Path) -> None:
            self._instructions(parent, path.instructions, tree.name)
            target = path.target or ""
            if target in branches:
                etree.SubElement(parent, "branch", name=branches[target])
            elif target in tree.forks:
                write_fork(parent, target)
            else:
                etree.SubElement(parent, "sequence", name=names[target])

        for key, identifier in branches.items():
            write_fork(self._define(element, "branch", identifier, wanted[key]), key)
        write_path(etree.SubElement(element, "initial-state"), tree.start)

    def _instructions(self, parent: Element, items: Iterable[Instruction], owner: str) -> None:
        for each in items:
            match each:
                case Collect():
                    formula = etree.SubElement(parent, "collect-formula")
                    holder = etree.SubElement(formula, "not") if each.negated else formula
                    self._shared.reference(holder, each.node)
                case Fraction():
                    self._value(etree.SubElement(parent, "collect-expression"), each.value, owner)
                case SetHouse():
                    self._shared.reference(parent, each.event)
                    parent[-1].tag = "set-house-event"
                    etree.SubElement(parent[-1], "constant", value=str(each.occurs).lower())
                case UseRule():
                    etree.SubElement(parent, "rule", name=self._identifiers[each.rule])
                case Transfer():
                    etree.SubElement(parent, "event-tree", name=self._identifiers[each.tree])
                case Conditional():
                    choice = etree.SubElement(parent, "if")
                    self._value(choice, each.test, owner)
                    sides = [each.then, each.otherwise] if each.otherwise else [each.then]
                    for side in sides:
                        block = choice if len(side) == 1 else etree.SubElement(choice, "block")
                        self._instructions(block, side, owner)
                case _:
                    assert_never(each)

    def _value(self, parent: Element, value: PathValue, owner: str) -> None:
        match value:
            case InitiatorTest():
                self._test(parent, "test-initiating-event", value.initiators, {})
            case StateTest():
                state = {"state": self._states[value.state]}
                self._test(parent, "test-functional-event", value.functional_events, state)
            case PathOperation():
                holders = argument_holders(parent, value.operator, len(value.arguments))
                for holder, argument in zip(holders, value.arguments, strict=True):
                    self._value(holder, argument, owner)
            case _:
                self._shared.expression(parent, value, owner)

    def _test(self, parent: Element, tag: str, keys: Iterable[Key], more: dict[str, str]) -> None:
        names = dict.fromkeys(self._identifiers[key] for key in keys if key in self._identifiers)
        if not names:
            etree.SubElement(parent, "bool", value="false")
        holder = etree.SubElement(parent, "or") if len(names) > 1 else parent
        for name in names:
            etree.SubElement(holder, tag, {"name": name, **more})

    def _consequences(self, root: Element) -> None:
        states = self._end_states
        pairs = {key: self._pairs(state) for key, state in states.items()}
        distinct = list(dict.fromkeys(pair for own in pairs.values() for pair in own))
        pair_names = dict(zip(distinct, identifiers(map("-".join, distinct)), strict=True))
        for (initiator, sequence), name in pair_names.items():
            element = etree.SubElement(root, "define-consequence", name=name)
            etree.SubElement(element, "initiating-event", name=initiator)
            etree.SubElement(element, "sequence", name=sequence)
        groups = dict(zip(states, identifiers(own.name for own in states.values()), strict=True))
        measures = _rewritten(own.measure for s in states.values() for own in s.consequences)
        for key, state in states.items():
            element = self._end_state(root, state, groups[key], measures)
            for pair in pairs[key]:
                etree.SubElement(element, "consequence", name=pair_names[pair])
            for part in filter(None, map(groups.get, state.includes)):
                etree.SubElement(element, "consequence-group", name=part)

    def _pairs(self, state: EndState) -> list[tuple[str, str]]:
        """Name each initiating event and sequence that lead to an end state."""
        names, pairs = self._identifiers, []
        for member in state.members:
            initiators = [member.initiator] if member.initiator else self._project.initiators
            if member.sequence in names:
                pairs += [
                    (names[key], names[member.sequence]) for key in initiators if key in names
                ]
        return pairs

    def _end_state(
        self, root: Element, state: EndState, identifier: str, measures: Mapping[str, str]
    ) -> Element:
        hints = {
            f"measure-{measures[own.measure]}": own.measure
            for own in state.consequences
            if measures[own.measure] != own.measure
        }
        group = self._define(
            root, "consequence-group", identifier, state.name, state.label, **hints
        )
        for own in state.consequences:
            holder = group.find("attributes")
            holder = etree.SubElement(group, "attributes") if holder is None else holder
            name, value = CONSEQUENCE + measures[own.measure], full_value(own.value)
            attribute = etree.SubElement(holder, "attribute", name=name, value=value)
            if unit := "".join(filter(str.isprintable, own.unit)):
                attribute.set("type", unit)
        return group

    def _alignments(self, root: Element) -> None:
        alignments = self._project.alignments.values()
        for own, name in zip(alignments, identifiers(a.name for a in alignments), strict=True):
            element = self._define(root, "alignment", name, own.name, own.label)
            names = identifiers(phase.name for phase in own.phases)
            for phase, identifier in zip(own.phases, names, strict=True):
                part = self._define(element, "phase", identifier, phase.name)
                part.set("time-fraction", full_value(phase.time_fraction))
                self._instructions(part, phase.houses, own.name)

    def _substitutions(self, root: Element) -> None:
        items = self._project.substitutions.values()
        for own, name in zip(items, identifiers(item.name for item in items), strict=True):
            element = self._define(root, "substitution", name, own.name, own.label)
            hypothesis, target = (
                etree.SubElement(element, tag) for tag in ("hypothesis", "target")
            )
            if gate := spelt_out(self._project, own):
                formula = etree.SubElement(hypothesis, gate.kind.value)
                for key in gate.inputs:
                    self._shared.reference(formula, key)
            else:
                self._shared.reference(hypothesis, own.hypothesis)
            if own.target:
                self._shared.reference(target, own.target)
            else:
                etree.SubElement(target, "constant", value="false")


def argument_holders(parent: Element, operator: str, count: int) -> Iterator[Element]:
    """Write an operator, and yield the element that each of its arguments goes into, in turn."""
    element = holder = etree.SubElement(parent, operator)
    tag, start, stop = _PAIRED_ARGUMENTS.get(operator, ("", 0, 0))
    paired = range(count)[start:stop]
    for index in range(count):
        if index in paired[::2]:
            holder = etree.SubElement(element, tag)
        yield holder if index in paired else element


def _states_in(project: Project) -> Iterator[str]:
    """Give the state of every path, and each state that an instruction tests for."""
    for tree in project.event_trees.values():
        for fork in tree.forks.values():
            yield from (path.state for path in fork.paths)
    for _, instructions in instructions_by_owner(project):
        yield from (test.state for test in values_in(instructions) if isinstance(test, StateTest))


def _rewritten(names: Iterable[str]) -> dict[str, str]:
    """Give each distinct name its identifier in Open-PSA."""
    distinct = list(dict.fromkeys(names))
    return dict(zip(distinct, identifiers(distinct), strict=True))


def _branch_names(tree: EventTree) -> dict[Key, str]:
    """Name the forks that are written as branches: those with names, joins, and very deep ones."""
    entries = Counter(path.target for path in tree.paths())
    depths = nx.single_source_shortest_path_length(tree.graph(), tree.key)
    columns = {column.key: column.name for column in tree.functional_events}
    return {
        key: fork.name or columns[fork.functional_event]
        for key, fork in tree.forks.items()
        if key in depths and (fork.name or entries[key] > 1 or depths[key] % _FORKS_PER_BRANCH == 0)
    }
