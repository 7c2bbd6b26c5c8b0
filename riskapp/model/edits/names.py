"""The names and labels of gates and events. An automatic name was never in use before."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import count

from riskapp.model.faulttree import Event, Gate
from riskapp.model.project import Project

GATE_PREFIX, EVENT_PREFIX = "G", "BE"
_AUTOMATIC_NAME = re.compile(rf"({GATE_PREFIX}|{EVENT_PREFIX})\d+")


def names_in(project: Project) -> set[str]:
    """Give the names of all gates and events."""
    return {node.name for nodes in (project.gates, project.events) for node in nodes.values()}


def names_ever_used(project: Project) -> set[str]:
    """Give the names that gates and events have, or once had."""
    return names_in(project).union(project.retired_names)


def automatic_names(prefix: str, taken: Collection[str]) -> Iterator[str]:
    """Count on from the highest number that is taken, with as many digits."""
    # Tables are matched to events in any letter case, so 'be7' takes the number too.
    pattern = re.compile(rf"{prefix}([0-9]{{1,18}})", re.IGNORECASE)
    numbers = [found[1] for name in taken if (found := pattern.fullmatch(name))]
    last = max(numbers, key=lambda digits: (int(digits), len(digits)), default="0")
    return (f"{prefix}{number:0{len(last)}}" for number in count(int(last) + 1))


def has_automatic_name(node: Gate | Event) -> bool:
    """Whether it has a name like G12 or BE7, which says nothing of its meaning."""
    return bool(_AUTOMATIC_NAME.fullmatch(node.name))


@lru_cache(maxsize=2**16)  # The window compares every label after each edit.
def comparable(label: str) -> str:
    """Reduce a label to what tells it from others: not letter case, spacing or a full stop."""
    letters = "".join(unicodedata.normalize("NFKC", label).casefold().split())
    return letters.removesuffix(".") or letters


def retire_names(before: Project, after: Project) -> Project:
    """Give `after`, with a record of each name that `before` knew and it does not use."""
    same_nodes = before.gates is after.gates and before.events is after.events
    if same_nodes and before.retired_names is after.retired_names:
        return after
    retired = names_ever_used(before).union(after.retired_names) - names_in(after)
    if retired == set(after.retired_names):
        return after
    return replace(after, retired_names=tuple(sorted(retired)))
