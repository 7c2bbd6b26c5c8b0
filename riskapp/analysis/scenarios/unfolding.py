"""Walking an event tree from left to right, each path with its own copy of the state."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, assert_never

from riskapp.analysis.bdd.graph import TRUE
from riskapp.analysis.events.evaluator import Evaluator
from riskapp.analysis.scenarios.formulas import Formulas, Switched
from riskapp.model.errors import InputError
from riskapp.model.expressions import Expression, Operation
from riskapp.model.keys import Key
from riskapp.model.progress import Progress
from riskapp.model.project import Project
from riskapp.model.scenarios.event_trees import EventTree, Fork, Path, Route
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
)


class Share(NamedTuple):
    """A split fraction that a path has passed. Equal ones are the very same fraction."""

    tree: Key
    functional_event: Key  # The last one asked, or '' before the first fork.
    state: str
    value: Expression


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class PathStep:
    """What one path, or the arrival at a sequence, adds to the steps before it."""

    before: PathStep | None = None
    own: int = TRUE  # The formula that it collects...
    nodes: tuple[Key, ...] = ()  # ...from these gates and events.
    own_shares: tuple[Share, ...] = ()
    formula: int = TRUE  # All that has been collected so far.
    shares: tuple[Share, ...] = ()
    switched: Switched = frozenset()
    states: tuple[tuple[Key, str], ...] = ()  # Taken since the last link.

    def history(self) -> list[PathStep]:
        """Give the steps from the first to this one."""
        steps = [self]
        while before := steps[-1].before:
            steps.append(before)
        return steps[::-1]


class Visit(NamedTuple):
    """One arrival at a fork, with the step that each of its paths then takes."""

    tree: EventTree
    fork: Fork
    before: PathStep
    steps: list[PathStep]


@dataclass(frozen=True, slots=True)
class UnfoldedEventTree:
    """Every path after one initiating event, through any trees that it goes on in."""

    # At the sequences that do not go on in another tree, from top to bottom.
    arrivals: list[tuple[Key, PathStep]] = field(default_factory=list)
    rows: dict[Route, PathStep] = field(default_factory=dict)  # The ends of the first tree.
    visits: list[Visit] = field(default_factory=list)
    steps: list[PathStep] = field(default_factory=list)


class Walker:
    """Unfolds the trees after one initiating event. They must have passed the checks."""

    def __init__(
        self, project: Project, formulas: Formulas, evaluator: Evaluator, initiator: Key
    ) -> None:
        self._project, self._formulas = project, formulas
        self._evaluator, self._initiator = evaluator, initiator

    def unfold(self, first: EventTree, start: PathStep, progress: Progress) -> UnfoldedEventTree:
        found = UnfoldedEventTree(steps=[start])
        # A path has been taken when it is put here. Its route is None beyond a link.
        waiting: list[tuple[EventTree, Path, PathStep, Route | None]] = [
            (first, first.start, self._taken(first, first.start, start), (first.start.key,))
        ]
        while waiting:
            progress.check()
            tree, path, step, route = waiting.pop()
            found.steps.append(step)
            if fork := tree.forks.get(path.target or ""):
                steps = [self._taken(tree, branch, step, fork) for branch in fork.paths]
                found.visits.append(Visit(tree, fork, step, steps))
                for branch, taken in reversed(list(zip(fork.paths, steps, strict=True))):
                    longer = (*route, branch.key) if route else None
                    waiting.append((tree, branch, taken, longer))
                continue
            if sequence := self._project.sequences.get(path.target or ""):
                step, link = self._run(tree, sequence.instructions, step, step.states)
                found.steps.append(step)
                if link:
                    begun = self._taken(link, link.start, step)
                    waiting.append((link, link.start, begun, None))
                else:
                    found.arrivals.append((sequence.key, step))
            if route:
                found.rows[route] = step
        return found

    def _taken(
        self, tree: EventTree, path: Path, before: PathStep, fork: Fork | None = None
    ) -> PathStep:
        states = (*before.states, (fork.functional_event, path.state)) if fork else ()
        return self._run(tree, path.instructions, before, states)[0]

    def _run(
        self,
        tree: EventTree,
        instructions: Iterable[Instruction],
        before: PathStep,
        states: tuple[tuple[Key, str], ...],
    ) -> tuple[PathStep, EventTree | None]:
        """Give the step that some instructions make, and the tree that they link to."""
        switched, link = before.switched, None
        literals, nodes, shares = [], [], []
        for instruction in self._in_place(tree, instructions, states):
            match instruction:
                case Collect():
                    literals.append(
                        self._formulas.of(instruction.node, switched) ^ instruction.negated
                    )
                    nodes.append(instruction.node)
                case Fraction():
                    asked, state = states[-1] if states else ("", "")
                    shares.append(
                        Share(tree.key, asked, state, self._settled(instruction.value, states))
                    )
                case SetHouse():
                    switched = self._formulas.switched(switched, [instruction])
                case Transfer():
                    link = self._project.event_trees[instruction.tree]
                case _:
                    assert_never(instruction)
        graph = self._formulas.graph
        own = graph.all_of(literals)
        step = PathStep(
            before=before,
            own=own,
            nodes=tuple(nodes),
            own_shares=tuple(shares),
            formula=graph.all_of([before.formula, own]),
            shares=(*before.shares, *shares),
            switched=switched,
            states=states,
        )
        return step, link

    def _in_place(
        self,
        tree: EventTree,
        instructions: Iterable[Instruction],
        states: tuple[tuple[Key, str], ...],
    ) -> Iterator[Collect | Fraction | SetHouse | Transfer]:
        """Put each rule's and each choice's instructions in its place."""
        waiting = list(instructions)[::-1]
        while waiting:
            instruction = waiting.pop()
            if isinstance(instruction, UseRule):
                waiting += reversed(self._project.rules[instruction.rule].instructions)
            elif isinstance(instruction, Conditional):
                try:
                    holds = self._evaluator.value(self._settled(instruction.test, states)) != 0
                except InputError as error:
                    error.place = error.place or f"Event tree {tree.name}"
                    raise
                waiting += reversed(instruction.then if holds else instruction.otherwise)
            else:
                yield instruction

    def _settled(self, value: PathValue, states: tuple[tuple[Key, str], ...]) -> Expression:
        """Answer the tests in a value, and keep only the side of a choice that they take."""
        match value:
            case InitiatorTest():
                return float(self._initiator in value.initiators)
            case StateTest():
                return float(any((key, value.state) in states for key in value.functional_events))
            case PathOperation():
                arguments = tuple(self._settled(argument, states) for argument in value.arguments)
                if value.operator == "ite" and isinstance(arguments[0], float):
                    return arguments[1 if arguments[0] else 2]
                return Operation(value.operator, arguments)
            case _:
                return value
