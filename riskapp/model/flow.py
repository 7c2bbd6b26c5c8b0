"""The functional flow block diagram (FFBD): functions in their order of execution."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum

from riskapp.model.keys import Key, new_key

MAX_NESTED_GATES = 20


class FlowGateKind(StrEnum):
    """The values are the letters in a gate's circle."""

    AND = "AND"
    OR = "OR"
    GO_NO_GO = "GO/NO GO"
    ITERATION = "IT"
    REPETITION = "RP"
    LOOP = "LP"

    @property
    def repeats(self) -> bool:
        """Whether the gate has one branch, which runs again, rather than several."""
        return self in (FlowGateKind.ITERATION, FlowGateKind.REPETITION, FlowGateKind.LOOP)


@dataclass(frozen=True, slots=True, kw_only=True)
class Block:
    """One appearance of a function in a flow."""

    key: Key = field(default_factory=new_key)
    function: Key


@dataclass(frozen=True, slots=True, kw_only=True)
class Branch:
    """Steps that follow one another."""

    key: Key = field(default_factory=new_key)
    label: str = ""  # When it is taken, or for how long it repeats.
    steps: tuple[Block | FlowGate, ...] = ()
    rejoins: bool = True  # False where the flow ends here, as after an abort.


@dataclass(frozen=True, slots=True, kw_only=True)
class FlowGate:
    """A step that holds branches: side by side, or one that repeats."""

    key: Key = field(default_factory=new_key)
    kind: FlowGateKind
    branches: tuple[Branch, ...]  # For GO/NO GO: the GO branch, then the NO GO branch.


Step = Block | FlowGate
Part = Block | FlowGate | Branch


@dataclass(frozen=True, slots=True, kw_only=True)
class Flow:
    """The flow inside one function, or the mission's own where `function` is None."""

    key: Key = field(default_factory=new_key)
    function: Key | None = None
    sequence: Branch
    note: str = ""

    def parts(self) -> Iterator[tuple[Part, Part | None]]:
        """Go through every branch, gate and block in reading order, each with its holder."""
        return parts_of(self.sequence)

    def blocks(self) -> list[Block]:
        return [part for part, _ in self.parts() if isinstance(part, Block)]


def contents(part: Part) -> tuple[Part, ...]:
    """Give a branch's steps or a gate's branches."""
    if isinstance(part, Block):
        return ()
    return part.steps if isinstance(part, Branch) else part.branches


def parts_of(outermost: Part) -> Iterator[tuple[Part, Part | None]]:
    """Go through a part and all that it holds in reading order, each with its holder."""
    waiting: list[tuple[Part, Part | None]] = [(outermost, None)]
    while waiting:
        part, holder = waiting.pop()
        yield part, holder
        waiting.extend((inner, part) for inner in reversed(contents(part)))
