"""From a graph of shared gates to a tree that can be drawn."""

from collections import deque
from collections.abc import Collection, Iterator, Mapping
from enum import Enum, auto
from typing import NamedTuple

from riskapp.model.faulttree import Gate
from riskapp.model.keys import Key
from riskapp.model.project import Project


class Showing(Enum):
    """How much of a gate is drawn in one of its places."""

    WHOLE = auto()  # An event, or a gate with its inputs.
    COLLAPSED = auto()
    ELSEWHERE = auto()  # A shared gate, whose inputs are drawn at another of its appearances.
    OWN_PAGE = auto()


class Appearance(NamedTuple):
    """One place in which a gate or an event is drawn."""

    key: Key
    gate: Key | None  # The gate of which it is an input.
    showing: Showing


class UnfoldedTree(NamedTuple):
    """Appearances and their children, by node id."""

    root: str
    appearances: dict[str, Appearance]
    children: dict[str, list[str]]


def node_id(gate: Key | None, key: Key) -> str:
    """Name an appearance. A gate's inputs are drawn only once, so the pair is unique."""
    return f"{gate}/{key}" if gate else key


def page_tops(project: Project) -> set[Key]:
    """Find the gates that are drawn on a page of their own, and as a transfer elsewhere."""
    tops = {tree.top for tree in project.trees.values() if tree.top in project.gates}
    return tops | {gate.key for gate in project.gates.values() if gate.own_page}


def unfold(
    project: Project,
    top: Key,
    own_pages: Collection[Key],
    collapsed: Collection[Key] = (),
    homes: Mapping[Key, Key | None] | None = None,
) -> UnfoldedTree:
    """Expand each gate once, so that sharing cannot blow up.

    That is at its highest appearance, unless `homes` gives the gate to expand it under. An editor
    passes the last drawing's, so that a new use of a gate does not move its whole branch.
    """
    gates, homes = project.gates, homes or {}
    appearances: dict[str, Appearance] = {}
    children: dict[str, list[str]] = {}
    expanded: set[Key] = set()
    waiting: deque[tuple[Key | None, Key, list[str]]] = deque([(None, top, [])])
    away_from_home: deque[str] = deque()

    def expand(name: str) -> None:
        key, gate, _ = appearances[name]
        appearances[name] = Appearance(key, gate, Showing.WHOLE)
        expanded.add(key)
        below = children[name] = []
        waiting.extend([(key, child, below) for child in gates[key].inputs])

    while waiting or away_from_home:
        if not waiting:  # A gate whose home has not turned up is expanded where it did.
            name = away_from_home.popleft()
            if appearances[name].key not in expanded:
                expand(name)
            continue
        gate, key, siblings = waiting.popleft()
        name = node_id(gate, key)
        if name in appearances:  # Some files give a gate the same input twice.
            name += f"/{len(siblings)}"
        siblings.append(name)
        showing = (
            _unexpanded(gates[key], gate, own_pages, collapsed) if key in gates else Showing.WHOLE
        )
        appearances[name] = Appearance(key, gate, showing)
        if showing is Showing.ELSEWHERE:
            # A trigger's inputs are drawn where the tree itself uses it, if it does.
            is_borrowed = gate is not None and not gates[gate].kind.rule.has_output
            if homes.get(key, None if is_borrowed else gate) != gate:
                away_from_home.append(name)
            elif key not in expanded:
                expand(name)
    return UnfoldedTree(top, appearances, children)


def _unexpanded(
    gate: Gate, above: Key | None, own_pages: Collection[Key], collapsed: Collection[Key]
) -> Showing:
    """Say how a gate shows in a place where its inputs are not drawn."""
    if above and gate.key in own_pages:
        return Showing.OWN_PAGE
    if gate.inputs and gate.key in collapsed:
        return Showing.COLLAPSED
    return Showing.ELSEWHERE


def unfold_pages(
    project: Project, heads: Collection[Key], own_pages: Collection[Key]
) -> Iterator[UnfoldedTree]:
    """Unfold some gates' pages, and then each page that they lead to."""
    tops, queued = list(heads), set(heads)
    for page_top in tops:
        tree = unfold(project, page_top, own_pages)
        yield tree
        for key, _, showing in tree.appearances.values():
            if showing is Showing.OWN_PAGE and key not in queued:
                queued.add(key)
                tops.append(key)
