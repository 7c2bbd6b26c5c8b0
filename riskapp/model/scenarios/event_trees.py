"""An event tree is stored as a graph, which is its event sequence diagram.

A fork is a box of that diagram, its paths are the exits, and paths may join at a fork. The tree
is the same graph with the joins unfolded.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from riskapp.model.keys import Key, new_key
from riskapp.model.scenarios.instructions import (
    Collect,
    Fraction,
    Instruction,
    Transfer,
    complement,
)

if TYPE_CHECKING:
    import networkx as nx

SUCCESS, FAILURE = "success", "failure"
MAX_SEQUENCES = 20_000  # The paths that one initiating event may unfold into, through all links.

Failure = Collect | Fraction  # What decides a fork with two paths.
Route = tuple[Key, ...]  # The keys of the paths taken, from a tree's start.


@dataclass(frozen=True, slots=True, kw_only=True)
class FunctionalEvent:
    """A column: a question that is asked after the initiating event."""

    key: Key = field(default_factory=new_key)
    name: str
    label: str = ""
    failure: Failure | None = None  # What a new fork in this column begins with.


@dataclass(frozen=True, slots=True, kw_only=True)
class Path:
    """One way on from a fork or from the tree's start: its state, and where it leads."""

    key: Key = field(default_factory=new_key)
    state: str = ""
    instructions: tuple[Instruction, ...] = ()
    target: Key | None = None  # A fork of the same tree or a sequence; None until it is drawn.


@dataclass(frozen=True, slots=True, kw_only=True)
class Fork:
    """A place where a functional event is asked, with a path for each answer."""

    key: Key = field(default_factory=new_key)
    functional_event: Key
    paths: tuple[Path, ...]
    name: str = ""  # That of the named branch, where paths join here.

    @property
    def failure(self) -> Failure | None:
        """The gate or the fraction, where the second of two paths takes it and the first not."""
        if len(self.paths) != 2:
            return None
        first, second = (
            [each for each in path.instructions if isinstance(each, Failure)] for path in self.paths
        )
        return second[0] if len(second) == 1 and first == [opposite(second[0])] else None


@dataclass(frozen=True, slots=True, kw_only=True)
class EventTree:
    """The response to an initiating event. Several initiating events may share one."""

    key: Key = field(default_factory=new_key)
    name: str
    label: str = ""
    functional_events: tuple[FunctionalEvent, ...] = ()  # From left to right.
    start: Path = field(default_factory=Path)
    forks: Mapping[Key, Fork] = field(default_factory=dict)
    note: str = ""

    def paths(self) -> Iterator[Path]:
        yield self.start
        for fork in self.forks.values():
            yield from fork.paths

    def path(self, key: Key) -> Path:
        return {path.key: path for path in self.paths()}[key]

    def fork_of(self, path: Key) -> Fork | None:
        """Find the fork that a path leaves. The start leaves none."""
        forks = self.forks.values()
        return next(
            (fork for fork in forks if any(branch.key == path for branch in fork.paths)), None
        )

    def columns(self) -> dict[Key, int]:
        """Give each functional event's place, from 0."""
        return {event.key: at for at, event in enumerate(self.functional_events)}

    def graph(self) -> nx.DiGraph[Key]:
        """Join the tree's own key to its first fork, and each fork to the forks after it."""
        import networkx as nx  # Only here, since every command loads the model.

        graph: nx.DiGraph[Key] = nx.DiGraph()
        graph.add_nodes_from((self.key, *self.forks))
        exits = [(self.key, self.start)]
        exits += [(key, path) for key, fork in self.forks.items() for path in fork.paths]
        graph.add_edges_from(
            (key, path.target) for key, path in exits if path.target and path.target in self.forks
        )
        return graph

    def unfolded(self) -> Iterator[tuple[Path, ...]]:
        """Give each way from the start to an end, from top to bottom. Links are not followed.

        There may be very many, so take no more than `MAX_SEQUENCES`. A way ends where it would
        come to a fork for the second time.
        """
        waiting: list[tuple[Path, ...]] = [(self.start,)]
        while waiting:
            way = waiting.pop()
            fork = self.forks.get(way[-1].target or "")
            if fork is None or any(path.target == fork.key for path in way[:-1]):
                yield way
            else:
                waiting += [(*way, path) for path in reversed(fork.paths)]


@dataclass(frozen=True, slots=True)
class Consequence:
    """How bad an end state is, by one measure such as cost."""

    measure: str
    value: float
    unit: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class EventSequence:
    """Where paths end. Its name holds in every tree."""

    key: Key = field(default_factory=new_key)
    name: str
    label: str = ""
    instructions: tuple[Instruction, ...] = ()  # Run on arrival.
    consequences: tuple[Consequence, ...] = ()  # Read only while it is an end state itself.

    @property
    def transfer(self) -> Key | None:
        """The event tree in which it always goes on, if there is one."""
        last = self.instructions[-1] if self.instructions else None
        return last.tree if isinstance(last, Transfer) else None


@dataclass(frozen=True, slots=True)
class Member:
    """A sequence after one initiating event or, with none named, after any."""

    sequence: Key
    initiator: Key | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class EndState:
    """Scenarios that end alike: Open-PSA's consequence group."""

    key: Key = field(default_factory=new_key)
    name: str
    label: str = ""
    members: tuple[Member, ...] = ()
    includes: tuple[Key, ...] = ()  # Other end states, all of whose scenarios count too.
    consequences: tuple[Consequence, ...] = ()


def opposite(failure: Failure) -> Failure:
    """Give what the success path collects."""
    if isinstance(failure, Collect):
        return Collect(failure.node, not failure.negated)
    return Fraction(complement(failure.value))
