"""Reading one Open-PSA event tree as a graph of forks."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import networkx as nx

from riskapp.formats.openpsa.definitions import plain_definition
from riskapp.formats.openpsa.document import Element
from riskapp.formats.openpsa.instructions import InstructionReader, look_up
from riskapp.model.keys import Key, new_key
from riskapp.model.scenarios.event_trees import EventTree, Fork, FunctionalEvent, Path
from riskapp.model.scenarios.instructions import Instruction

_PARTS = ("define-functional-event", "define-sequence", "define-branch", "initial-state")
_TARGETS = ("fork", "sequence", "branch")


class EventTreeReader:
    """A named branch becomes a fork with a name. Its instructions go onto each path to it."""

    def __init__(self, instructions: InstructionReader, columns: Mapping[str, FunctionalEvent]):
        self._instructions, self._columns = instructions, columns
        self._owner = instructions.owner
        self._branches: dict[str, tuple[tuple[Instruction, ...], Element]] = {}
        self._branch_names: dict[Element, str] = {}
        self._keys: dict[Element, Key] = {}
        self._waiting: list[Element] = []  # Forks that have a key, and have yet to be read.

    def read(self) -> EventTree:
        owner = self._owner
        for part in owner.body:
            if part.tag not in _PARTS:
                raise owner.misplaced(part)
            if part.tag == "define-branch":
                self._add_branch(part)
        starts = [part for part in owner.body if part.tag == "initial-state"]
        if len(starts) != 1:
            raise owner.error("It needs just one <initial-state>.", "Correct it.")
        start, forks = self._path(starts[0], ""), {}
        while self._waiting:
            fork = self._fork(self._waiting.pop())
            forks[fork.key] = fork
        return EventTree(
            key=owner.key,
            name=owner.name,
            label=owner.annotations.label,
            functional_events=self._finished_columns(forks),
            start=start,
            forks=forks,
            note=owner.annotations.hints.get("note", ""),
        )

    def _add_branch(self, element: Element) -> None:
        branch = plain_definition(element, self._owner.source)
        if branch.identifier in self._branches:
            raise branch.error("It is defined twice in one event tree.", "Rename one.")
        instructions, target = self._split(branch.body, element)
        self._branches[branch.identifier] = instructions, target
        self._branch_names[target] = branch.name

    def _split(
        self, parts: Sequence[Element], holder: Element
    ) -> tuple[tuple[Instruction, ...], Element]:
        if not parts or parts[-1].tag not in _TARGETS:
            problem = f"<{holder.tag}> does not end in a fork, a sequence or a branch."
            raise self._owner.error(problem, "Say where it leads.", holder)
        return self._instructions.read(parts[:-1]), parts[-1]

    def _path(self, element: Element, state: str) -> Path:
        owner = self._owner
        own, target = self._split(list(element), element)
        instructions, route = list(own), dict[str, None]()
        while target.tag == "branch":
            name = owner.source.required(target, "name")
            if name in route:
                problem = f"Its branches make a cycle: {', '.join([*route, name])}."
                raise owner.error(problem, "Break the cycle.", target)
            route[name] = None
            own, target = look_up(self._branches, "Branch", target, owner)
            instructions += own
        if target.tag == "sequence":
            key = look_up(self._instructions.names.sequences, "Sequence", target, owner)
        elif not (key := self._keys.get(target, "")):
            key = self._keys[target] = new_key()
            self._waiting.append(target)
        return Path(state=state, instructions=tuple(instructions), target=key)

    def _fork(self, element: Element) -> Fork:
        owner = self._owner
        column = look_up(self._columns, "Functional event", element, owner, "functional-event")
        if not len(element) or any(part.tag != "path" for part in element):
            raise owner.error(
                "A fork holds one or more paths, and no more.", "Correct it.", element
            )
        states = [self._instructions.state_of(part) for part in element]
        if len(set(states)) < len(states):
            problem = f"The fork at '{column.name}' has two paths with one state."
            raise owner.error(problem, "Rename one.", element)
        return Fork(
            key=self._keys[element],
            functional_event=column.key,
            paths=tuple(map(self._path, element, states)),
            name=self._branch_names.get(element, ""),
        )

    def _finished_columns(self, forks: Mapping[Key, Fork]) -> tuple[FunctionalEvent, ...]:
        """Give the columns, each with the gate or the fraction that all its forks have, if any.

        They keep the file's order, unless only another lets every path run from left to right.
        """
        failures = defaultdict(set)
        for fork in forks.values():
            failures[fork.functional_event].add(fork.failure)
        columns = {
            own.key: replace(own, failure=failures[own.key].pop())
            if len(failures[own.key]) == 1
            else own
            for own in self._columns.values()
        }
        places = {key: at for at, key in enumerate(columns)}
        order: nx.DiGraph[Key] = nx.DiGraph()
        order.add_nodes_from(columns)
        for fork in forks.values():
            later = filter(None, (forks.get(path.target or "") for path in fork.paths))
            order.add_edges_from((fork.functional_event, own.functional_event) for own in later)
        if not nx.is_directed_acyclic_graph(order):
            return tuple(columns.values())
        keys = nx.lexicographical_topological_sort(order, key=places.__getitem__)
        return tuple(columns[key] for key in keys)
