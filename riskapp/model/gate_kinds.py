"""The kinds of gate, and the one table that says how each behaves."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol


class GateKind(StrEnum):
    """The values are in project files. `rule` says how each kind behaves."""

    AND = "and"
    OR = "or"
    AT_LEAST = "at least"
    NOT = "not"
    XOR = "xor"
    INHIBIT = "inhibit"
    SPARE = "spare"
    PRIORITY_AND = "priority and"
    PRIORITY_OR = "priority or"
    DEPENDENCY = "dependency"
    SEQUENCE = "sequence"
    EXCLUSION = "mutual exclusion"

    @property
    def rule(self) -> "GateRule":
        return GATE_RULES[self]


class Connectives(Protocol):
    """Builds Boolean formulas. Each formula is known by a number."""

    def all_of(self, inputs: Iterable[int]) -> int: ...
    def any_of(self, inputs: Iterable[int]) -> int: ...
    def at_least(self, needed: int, inputs: Sequence[int]) -> int: ...
    def odd_of(self, inputs: Sequence[int]) -> int: ...
    def opposite_of(self, formula: int) -> int: ...


@dataclass(frozen=True, slots=True, kw_only=True)
class GateRule:
    """All that the editor, the checks and the analysis know of one kind of gate."""

    name: str
    meaning: str
    most_inputs: int | None  # None for any number. Every gate needs at least one.
    monotone: bool  # One more failure never makes the gate false.
    ordered: bool  # The place of an input matters.
    counts_inputs: bool  # An input that is listed twice would count twice.
    # The gate's formula, from its inputs' formulas and the k of a vote. For a dynamic gate it is
    # only the static reading, which leaves out order and dormancy.
    truth: Callable[[Connectives, Sequence[int], int], int]
    is_dynamic: bool = False
    # False for a gate that acts on its inputs. As another's input it is drawn there, and no more.
    has_output: bool = True

    def takes(self, inputs: int) -> bool:
        """Whether the gate can have this many inputs."""
        return inputs >= 1 and (self.most_inputs is None or inputs <= self.most_inputs)


GATE_RULES = {
    GateKind.OR: GateRule(
        name="OR gate",
        meaning="Occurs if any of its inputs does.",
        most_inputs=None,
        monotone=True,
        ordered=False,
        counts_inputs=False,
        truth=lambda build, inputs, _k: build.any_of(inputs),
    ),
    GateKind.AND: GateRule(
        name="AND gate",
        meaning="Occurs if all of its inputs do.",
        most_inputs=None,
        monotone=True,
        ordered=False,
        counts_inputs=False,
        truth=lambda build, inputs, _k: build.all_of(inputs),
    ),
    GateKind.AT_LEAST: GateRule(
        name="Vote gate",
        meaning="Occurs if at least k of its n inputs do.",
        most_inputs=None,
        monotone=True,
        ordered=False,
        counts_inputs=True,
        truth=lambda build, inputs, k: build.at_least(k, inputs),
    ),
    GateKind.XOR: GateRule(
        name="XOR gate",
        meaning="Occurs if an odd number of its inputs do.",
        most_inputs=None,
        monotone=False,
        ordered=False,
        counts_inputs=True,
        truth=lambda build, inputs, _k: build.odd_of(inputs),
    ),
    GateKind.NOT: GateRule(
        name="NOT gate",
        meaning="Occurs if its one input does not.",
        most_inputs=1,
        monotone=False,
        ordered=False,
        counts_inputs=False,
        truth=lambda build, inputs, _k: build.opposite_of(inputs[0]),
    ),
    GateKind.INHIBIT: GateRule(
        name="Inhibit gate",
        meaning="Occurs if its input does while its condition, the last input, holds.",
        most_inputs=None,
        monotone=True,
        ordered=True,
        counts_inputs=False,
        truth=lambda build, inputs, _k: build.all_of(inputs),
    ),
    GateKind.SPARE: GateRule(
        name="Spare gate",
        meaning="Uses its first input, then each free spare in turn, and occurs when none is left.",
        most_inputs=None,
        monotone=True,
        ordered=True,
        counts_inputs=True,
        truth=lambda build, inputs, _k: build.all_of(inputs),
        is_dynamic=True,
    ),
    GateKind.PRIORITY_AND: GateRule(
        name="Priority-AND gate",
        meaning="Occurs if all of its inputs do, from left to right.",
        most_inputs=None,
        monotone=True,
        ordered=True,
        counts_inputs=True,
        truth=lambda build, inputs, _k: build.all_of(inputs),
        is_dynamic=True,
    ),
    GateKind.PRIORITY_OR: GateRule(
        name="Priority-OR gate",
        meaning="Occurs if its first input does before any other.",
        most_inputs=None,
        monotone=True,
        ordered=True,
        counts_inputs=True,
        truth=lambda _build, inputs, _k: inputs[0],
        is_dynamic=True,
    ),
    GateKind.DEPENDENCY: GateRule(
        name="Dependency",
        meaning="When its first input, the trigger, occurs, so do the events after it.",
        most_inputs=None,
        monotone=True,
        ordered=True,
        counts_inputs=True,
        truth=lambda build, _inputs, _k: build.any_of(()),
        is_dynamic=True,
        has_output=False,
    ),
    GateKind.SEQUENCE: GateRule(
        name="Sequence",
        meaning="Its inputs can occur only from left to right.",
        most_inputs=None,
        monotone=True,
        ordered=True,
        counts_inputs=True,
        truth=lambda build, _inputs, _k: build.any_of(()),
        is_dynamic=True,
        has_output=False,
    ),
    GateKind.EXCLUSION: GateRule(
        name="Mutual exclusion",
        meaning="At most one of its inputs can occur.",
        most_inputs=None,
        monotone=True,
        ordered=False,
        counts_inputs=True,
        truth=lambda build, _inputs, _k: build.any_of(()),
        is_dynamic=True,
        has_output=False,
    ),
}


def too_many_inputs(kind: GateKind) -> str:
    """Begin the sentence that says how many inputs a kind of gate is limited to."""
    most = kind.rule.most_inputs
    limit = "one input" if most == 1 else f"{most} inputs"
    return f"A {kind.rule.name} takes only {limit}"
