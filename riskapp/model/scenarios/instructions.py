"""What a path of an event tree collects and sets as it is walked from left to right."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

from riskapp.model.expressions import Expression, Operation, Reference
from riskapp.model.keys import Key, new_key


@dataclass(frozen=True, slots=True)
class InitiatorTest:
    """1 if one of these initiating events began the scenario, and else 0."""

    initiators: tuple[Key, ...]
    kind: Literal["initiator test"] = "initiator test"


@dataclass(frozen=True, slots=True)
class StateTest:
    """1 if the path took this state at one of these functional events, since its last link."""

    functional_events: tuple[Key, ...]  # A rule serves several trees, each with its own.
    state: str
    kind: Literal["state test"] = "state test"


@dataclass(frozen=True, slots=True)
class PathOperation:
    """An operator with a test somewhere among its arguments."""

    operator: str
    arguments: tuple[PathValue, ...]
    kind: Literal["path operation"] = "path operation"


PathValue = Expression | InitiatorTest | StateTest | PathOperation


@dataclass(frozen=True, slots=True)
class Collect:
    """The path needs a gate or an event to occur or, if negated, not to."""

    node: Key
    negated: bool = False
    kind: Literal["collect"] = "collect"


@dataclass(frozen=True, slots=True)
class Fraction:
    """A split fraction: the chance of going this way, given the path so far."""

    value: PathValue
    kind: Literal["fraction"] = "fraction"


@dataclass(frozen=True, slots=True)
class SetHouse:
    """Switches a house event for whatever the path collects later."""

    event: Key
    occurs: bool
    kind: Literal["set house"] = "set house"


@dataclass(frozen=True, slots=True)
class UseRule:
    """Runs the instructions of a named rule."""

    rule: Key
    kind: Literal["rule"] = "rule"


@dataclass(frozen=True, slots=True)
class Transfer:
    """The scenario goes on in another event tree. It is the last thing that a sequence does."""

    tree: Key
    kind: Literal["transfer"] = "transfer"


@dataclass(frozen=True, slots=True)
class Conditional:
    """Runs one list of instructions if its test holds, and the other if not."""

    test: PathValue
    then: tuple[Instruction, ...]
    otherwise: tuple[Instruction, ...] = ()
    kind: Literal["if"] = "if"


Instruction = Collect | Fraction | SetHouse | UseRule | Transfer | Conditional


@dataclass(frozen=True, slots=True, kw_only=True)
class Rule:
    """Instructions with a name, which any path can run."""

    key: Key = field(default_factory=new_key)
    name: str
    label: str = ""
    instructions: tuple[Instruction, ...] = ()


def flattened(instructions: Iterable[Instruction]) -> Iterator[Instruction]:
    """Give some instructions and all those nested in them, without entering rules."""
    for instruction in instructions:
        yield instruction
        if isinstance(instruction, Conditional):
            yield from flattened((*instruction.then, *instruction.otherwise))


def mapped(
    instructions: Iterable[Instruction], change: Callable[[Instruction], Instruction]
) -> tuple[Instruction, ...]:
    """Apply a change to every instruction, nested ones too."""
    return tuple(
        replace(each, then=mapped(each.then, change), otherwise=mapped(each.otherwise, change))
        if isinstance(each, Conditional)
        else change(each)
        for each in instructions
    )


def values_in(instructions: Iterable[Instruction]) -> Iterator[PathValue]:
    """Give the fractions and tests of some instructions, taken apart down to plain expressions."""
    for instruction in flattened(instructions):
        if isinstance(instruction, Fraction):
            yield from _leaves(instruction.value)
        elif isinstance(instruction, Conditional):
            yield from _leaves(instruction.test)


def expressions_in(instructions: Iterable[Instruction]) -> list[Expression]:
    """Give the formulas and parameters in some instructions' fractions and tests."""
    return [value for value in values_in(instructions) if isinstance(value, Operation | Reference)]


def complement(value: PathValue) -> PathValue:
    """Give 1 minus a fraction. It stays a formula, so that a tiny fraction keeps its digits."""
    if isinstance(value, InitiatorTest | StateTest | PathOperation):
        return PathOperation("sub", (1.0, value))
    return Operation("sub", (1.0, value))


def _leaves(value: PathValue) -> Iterator[PathValue]:
    if isinstance(value, PathOperation):
        for argument in value.arguments:
            yield from _leaves(argument)
    else:
        yield value
