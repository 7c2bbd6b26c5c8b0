"""What the system does, and the components that do it."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from riskapp.model.keys import Key, new_key
from riskapp.model.quantities import Quantity
from riskapp.model.uncertainty import Uncertainty

MAX_LEVELS = 30


@dataclass(frozen=True, slots=True, kw_only=True)
class Function:
    """A node of the functional tree. The project keeps them in outline order."""

    key: Key = field(default_factory=new_key)
    number: str  # Such as "3.2.1". Imported or typed, it changes only on renumbering.
    name: str
    parent: Key | None = None
    note: str = ""
    automatic: bool = False  # Riskapp gave the number, which follows the function's place.

    @property
    def title(self) -> str:
        return f"{self.number} {self.name}".strip()


class Role(StrEnum):
    """The mark in a cell of the function/component matrix."""

    NEEDED = "needed"
    REDUNDANT = "redundant"  # Any one of a function's redundant components is enough.
    UNCONFIRMED = "unconfirmed"  # An FMECA pairs them, which does not say if it is redundant.


@dataclass(frozen=True, slots=True, kw_only=True)
class Component:
    """A row of the function/component matrix, and of the parts list."""

    key: Key = field(default_factory=new_key)
    name: str
    subsystem: str = ""
    functions: Mapping[Key, Role] = field(default_factory=dict)
    note: str = ""
    parent: Key | None = None  # The assembly that it is a part of.
    part_number: str = ""
    quantity: int = 1  # In one of its assembly.
    mass: Quantity | None = None  # Of one.
    duty_cycle: float = 1.0  # The share of the time in which it runs, and so can fail.
    failure_rate: Quantity | None = None  # Of one, while it runs.
    uncertainty: Uncertainty | None = None
    entry: Key | None = None  # A shared data entry, in the place of its own rate and uncertainty.
    source: str = ""  # Of its failure data.


class Outline:
    """The shape of the functional tree or the product tree. The top level's parent is None.

    In a damaged file, an item whose parent is missing or lies under it is `adrift`. It is
    shown at the top level, so that every item appears exactly once.
    """

    def __init__(self, items: Mapping[Key, Function] | Mapping[Key, Component]) -> None:
        self.parents = {key: item.parent for key, item in items.items()}
        self.adrift = self._cut_broken_links()
        self.children: dict[Key | None, list[Key]] = {None: []} | {key: [] for key in items}
        for key, parent in self.parents.items():
            self.children[parent].append(key)
        self.depths: dict[Key, int] = {}  # In outline order; the top level is 0.
        for key in depth_first(self.children, self.children[None]):
            parent = self.parents[key]
            self.depths[key] = 0 if parent is None else self.depths[parent] + 1

    def __iter__(self) -> Iterator[Key]:
        return iter(self.depths)

    def is_basic(self, key: Key) -> bool:
        return not self.children[key]

    def subtrees(self, keys: Iterable[Key]) -> list[Key]:
        """List functions with all that lies under them, once each and in outline order."""
        return list(depth_first(self.children, self.outermost(keys)))

    def outermost(self, keys: Iterable[Key]) -> list[Key]:
        """Leave out the functions that lie under others of those given."""
        chosen = set(keys)
        covered: set[Key] = set()
        for key in self:
            if self.parents[key] in chosen or self.parents[key] in covered:
                covered.add(key)
        return [key for key in self if key in chosen and key not in covered]

    def ancestors(self, key: Key) -> Iterator[Key]:
        """Go up from a function's parent to the top level."""
        parent = self.parents[key]
        while parent is not None:
            yield parent
            parent = self.parents[parent]

    def _cut_broken_links(self) -> list[Key]:
        adrift = []
        reached_from: dict[Key, Key] = {}
        for start in self.parents:
            key: Key | None = start
            while key is not None and key not in reached_from:
                reached_from[key] = start
                parent = self.parents[key]
                closes_cycle = parent is not None and reached_from.get(parent) == start
                if closes_cycle or (parent is not None and parent not in self.parents):
                    adrift.append(key)
                    self.parents[key] = parent = None
                key = parent
        return adrift


def depth_first(children: Mapping[Key | None, Sequence[Key]], tops: Sequence[Key]) -> Iterator[Key]:
    """Go through some tops and all under them, each before its children."""
    waiting = list(reversed(tops))
    while waiting:
        key = waiting.pop()
        yield key
        waiting.extend(reversed(children.get(key, ())))


def by_subsystem(components: Mapping[Key, Component]) -> dict[str, list[Component]]:
    """Group components, with the subsystems in the order in which they first appear."""
    groups: dict[str, list[Component]] = {}
    for component in components.values():
        groups.setdefault(component.subsystem, []).append(component)
    return groups


def stem(number: str) -> str:
    """Give what the numbers under a function start with: '3' for '3', '3.' and '3.0'."""
    return number.rstrip(".").removesuffix(".0")


def enclosing_numbers(number: str) -> Iterator[str]:
    """Give '3.2' and then '3' for '3.2.1'."""
    parts = stem(number).split(".", MAX_LEVELS)
    return (".".join(parts[:count]) for count in range(len(parts) - 1, 0, -1))


def number_order(number: str) -> list[tuple[int, str]]:
    """Give a sort key under which 1.9 comes before 1.10."""
    order = []
    for part in re.findall(r"\d+|[^\d.]+", number):
        digits = part.lstrip("0")  # By length and then as text, so that no number is too long.
        order.append((len(digits), digits) if part.isdigit() else (-1, part.casefold()))
    return order
