"""Tells which exported row each row of a returned sheet is.

A row's hidden key is good evidence, but no proof: a copied row has its source's key, and sorting
only the visible columns leaves each key beside another row. So the content is weighed too.
"""

from collections.abc import Collection, Mapping, Sequence
from heapq import nlargest
from typing import NamedTuple

from riskapp.model.keys import Key

Cells = Mapping[str, str]  # The filled ones, by the name of their column.

# Evidence is counted in texts that only one exported row has. A text that n rows have counts 1/n.
_KEY = 0.9  # Less than such a text, so that the content can overrule it.
_DOUBTED_KEY = 0.01  # It only breaks ties.
_NUMBER = 0.2  # Ratings are often equal by chance.
_CONVINCING = 2.0
_COMMON = 20  # A value that more rows have says nothing, and would be slow to follow.
_CANDIDATES = 3


class Matching(NamedTuple):
    """Which exported row each returned row is."""

    keys: dict[int, Key]  # By the index of a returned row. The other rows are new.
    keys_slipped: bool  # Rows were moved without their hidden keys.


def match_rows(
    rows: Sequence[Cells],
    row_keys: Sequence[str],
    exported: Mapping[Key, Cells],
    numeric: Collection[str],
) -> Matching:
    """Pair rows one to one. Where there are no keys, or they have slipped, IDs take their part."""
    matcher = _RowMatcher(rows, row_keys, exported, numeric)
    if not any(key in exported for key in row_keys):
        return Matching(matcher.pairs(trust_keys=False), False)
    pairs = matcher.pairs(trust_keys=True)
    confirmed = {key for at, key in pairs.items() if row_keys[at] == key}
    if any(row_keys[at] in exported and row_keys[at] not in confirmed for at in pairs):
        return Matching(matcher.pairs(trust_keys=False), True)
    return Matching(pairs, False)


class _RowMatcher:
    def __init__(
        self,
        rows: Sequence[Cells],
        row_keys: Sequence[str],
        exported: Mapping[Key, Cells],
        numeric: Collection[str],
    ) -> None:
        self._rows, self._row_keys, self._exported = rows, row_keys, exported
        self._numeric = numeric
        self._holders: dict[tuple[str, str], list[Key]] = {}
        for key, cells in exported.items():
            for cell in cells.items():
                self._holders.setdefault(cell, []).append(key)

    def pairs(self, *, trust_keys: bool) -> dict[int, Key]:
        pairs = self._unchanged()
        taken = set(pairs.values())
        candidates = [
            (evidence, at, key)
            for at in range(len(self._rows))
            if at not in pairs
            for key, evidence in self._candidates(at, taken, trust_keys).items()
        ]
        for _, at, key in sorted(candidates, key=lambda candidate: -candidate[0]):
            if at not in pairs and key not in taken:
                pairs[at] = key
                taken.add(key)
        return pairs

    def _unchanged(self) -> dict[int, Key]:
        """Pair the rows that are just as exported, first those that have their own key."""
        pairs, free = {}, dict(self._exported)
        for at, key in enumerate(self._row_keys):
            if free.get(key) == self._rows[at]:
                pairs[at] = key
                del free[key]
        by_content: dict[frozenset[tuple[str, str]], list[Key]] = {}
        for key, cells in reversed(free.items()):
            by_content.setdefault(frozenset(cells.items()), []).append(key)
        for at, cells in enumerate(self._rows):
            if at not in pairs and (keys := by_content.get(frozenset(cells.items()))):
                pairs[at] = keys.pop()
        return pairs

    def _candidates(self, at: int, taken: set[Key], trust_keys: bool) -> dict[Key, float]:
        """Give the exported rows that an edited row could be, with the evidence for each."""
        row, own_key = self._rows[at], self._row_keys[at]
        evidence: dict[Key, float] = {}
        for name, text in row.items():
            holders = self._holders.get((name, text), [])
            if len(holders) <= _COMMON:
                weight = _NUMBER if name in self._numeric else 1.0
                for key in holders:
                    if key not in taken:
                        evidence[key] = evidence.get(key, 0) + weight / len(holders)
        found = {
            key: evidence[key]
            for key in nlargest(_CANDIDATES, evidence, key=evidence.__getitem__)
            if self._is_same_failure(row, self._exported[key], evidence[key], by_id=not trust_keys)
        }
        namesakes = self._holders.get(("number", row.get("number", "")), [])
        if not trust_keys and len(namesakes) == 1 and namesakes[0] not in taken:
            found[namesakes[0]] = evidence[namesakes[0]]
        if own_key in self._exported and own_key not in taken:
            if trust_keys:
                found[own_key] = evidence.get(own_key, 0) + _KEY
            elif _is_mostly_equal(row, self._exported[own_key]):
                found[own_key] = evidence.get(own_key, 0) + _DOUBTED_KEY
        return found

    @staticmethod
    def _is_same_failure(row: Cells, old: Cells, evidence: float, *, by_id: bool) -> bool:
        same_title = all(row.get(n) == old.get(n) for n in ("function", "component", "name"))
        same_id = by_id and "number" in row and row["number"] == old.get("number")
        return (same_title or same_id or evidence >= _CONVINCING) and _is_mostly_equal(row, old)


def _is_mostly_equal(row: Cells, old: Cells) -> bool:
    return 2 * sum(row.get(name) == text for name, text in old.items()) >= len(old)
