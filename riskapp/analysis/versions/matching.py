"""Pairs the items of two versions, and words their differences."""

from collections import defaultdict, deque
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from riskapp.model.keys import Key

Verb = Literal["added", "removed", "renamed", "re-rated", "changed"]


@dataclass(frozen=True, slots=True)
class ItemChange:
    """One line in the list of changes."""

    part: str  # Such as "Failure mode".
    item: str
    verb: Verb
    detail: str = ""


@dataclass(frozen=True, slots=True)
class ItemRecord:
    """An item as texts, so that any two versions can be set side by side."""

    key: Key
    title: str
    # Tried in turn where keys differ, as in two projects imported from spreadsheets.
    identities: tuple[Hashable, ...]
    ratings: Mapping[str, str] = field(default_factory=dict)
    others: Mapping[str, str] = field(default_factory=dict)


Pair = tuple[ItemRecord | None, ItemRecord | None]


def matched(old: Sequence[ItemRecord], new: Sequence[ItemRecord]) -> list[Pair]:
    """Pair records by key, then by each identity. The new order is kept; the removed come last."""
    left = {record.key: record for record in old}
    partner = {record.key: left.pop(record.key) for record in new if record.key in left}
    for level in range(max((len(record.identities) for record in new), default=0)):
        waiting: defaultdict[Hashable, deque[Key]] = defaultdict(deque)
        for record in left.values():
            waiting[record.identities[level]].append(record.key)
        for record in new:
            identity = record.identities[level]
            if record.key not in partner and identity and waiting[identity]:
                partner[record.key] = left.pop(waiting[identity].popleft())
    return [*((partner.get(r.key), r) for r in new), *((r, None) for r in left.values())]


def changes(part: str, pairs: Sequence[Pair]) -> Iterator[ItemChange]:
    """Word what became of each item that is not the same in both versions."""
    for old, new in pairs:
        if old and new:
            ratings = _differences(old.ratings, new.ratings)
            others = _differences(old.others, new.others)
            if ratings or others:
                detail = "; ".join([*ratings.values(), *others.values()])
                yield ItemChange(part, new.title, _verb(ratings, others), detail)
        elif record := new or old:
            rated_as = (f"{name} {text}" for name, text in record.ratings.items() if text)
            detail = "; ".join(filter(None, (record.others.get("Label"), *rated_as)))
            yield ItemChange(part, record.title, "added" if new else "removed", detail)


def _verb(ratings: Mapping[str, str], others: Mapping[str, str]) -> Verb:
    if ratings:
        return "re-rated"
    return "renamed" if others.keys() == {"Name"} else "changed"


def _differences(old: Mapping[str, str], new: Mapping[str, str]) -> dict[str, str]:
    return {
        name: f"{name}: {old.get(name) or '(none)'} → {new.get(name) or '(none)'}"
        for name in {**old, **new}
        if old.get(name, "") != new.get(name, "")
    }
