"""A cluster as numbered nodes. It has no rates, so equal clusters share one chain."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from riskapp.analysis.markov.kernels.dynamic import EVENT, EXCLUSION, SEQUENCE, SPARE


@dataclass(frozen=True, slots=True, kw_only=True)
class ClusterNode:
    """An event, a gate, a dependency or a restriction. Other nodes are named by their numbers."""

    kind: int  # One of the kinds in `kernels.dynamic`.
    inputs: tuple[int, ...] = ()  # A dependency has its trigger, or none if it acts at the start.
    count: int = 1  # A vote's k, or an event's stages.
    rate_class: int = -1  # Events of one class have one law. -1 never fails of itself.
    is_cold: bool = False
    starts_awake: bool = True
    dependents: tuple[int, ...] = ()
    probability: float = 1.0  # That a dependency acts.


@dataclass(frozen=True)
class Cluster:
    """Dynamic gates, with all the events and gates whose order of failure can matter to them."""

    nodes: tuple[ClusterNode, ...]  # Each after its inputs.
    outputs: tuple[int, ...]  # Those whose joint law is wanted.
    pairs: tuple[tuple[int, int], ...]  # Each dependency and dependent, in the order written.

    @cached_property
    def events_under(self) -> list[frozenset[int]]:
        """For each node, the events at or below it."""
        found: list[frozenset[int]] = []
        for number, node in enumerate(self.nodes):
            own = frozenset([number] if node.kind == EVENT else [])
            found.append(own.union(*(found[part] for part in node.inputs)))
        return found

    @cached_property
    def claimers(self) -> dict[int, list[int]]:
        """For each input of a spare gate, the spare gates that have it."""
        found: dict[int, list[int]] = {}
        for gate in self.of_kind(SPARE):
            for unit in self.nodes[gate].inputs:
                found.setdefault(unit, []).append(gate)
        return found

    @property
    def restrictions(self) -> list[int]:
        """The nodes that forbid some failures: sequence enforcers and mutual exclusions."""
        return [*self.of_kind(SEQUENCE), *self.of_kind(EXCLUSION)]

    def of_kind(self, kind: int) -> Iterator[int]:
        return (number for number, node in enumerate(self.nodes) if node.kind == kind)

    def members(self, head: int) -> list[int]:
        """List a module: the events and spare gates that are nearest below its head."""
        members, seen, waiting = [], {head}, [head]
        while waiting:
            number = waiting.pop()
            if self.nodes[number].kind in (EVENT, SPARE):
                members.append(number)
            else:
                waiting += [part for part in self.nodes[number].inputs if part not in seen]
                seen.update(self.nodes[number].inputs)
        return members
