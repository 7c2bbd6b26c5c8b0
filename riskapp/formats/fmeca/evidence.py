"""The clues to which end of a scale is the worst, and how they are weighed.

A firm clue or two hints settle it, if nothing speaks against them. Otherwise the weightier side is
taken, and the scale is only assumed.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations
from statistics import fmean
from typing import NamedTuple

from riskapp.formats.fmeca.layout import WorksheetLayout
from riskapp.formats.fmeca.legends import Legend
from riskapp.formats.fmeca.options import LONGEST_SCALE, End
from riskapp.formats.fmeca.rating_column import RatingColumn
from riskapp.formats.fmeca.values import HIGH_DEGREE, Mark, Spelling, degree
from riskapp.formats.fmeca.vocabulary import DEGREES, phrase_pattern
from riskapp.formats.sheets.simple_table import folded
from riskapp.formats.sheets.workbook import column_letters

# The weights of clues: what only suggests, what nearly always holds, and what the workbook says.
HINT, FIRM, STATED = 1, 2, 4

_MOSTLY = 0.8  # Of the pairs of levels. Forms differ on neighbours such as Major and Critical.
_PARTS_OF_A_SCALE = 5  # Grave effects must be rated apart by one such part: 2 of 10 points.
_LOWEST_TOP = 4  # A lower level that is explained by itself may be the middle of the scale.
_LONGEST_TEXT = 200
_WORST = len(DEGREES) - 1


class Clue(NamedTuple):
    """Something that speaks for one end of a scale being the worst."""

    worst: End
    weight: int
    source: str  # Such as 'the legend'.


def weigh(clues: Sequence[Clue], otherwise: End) -> tuple[End, str]:
    """Give the worst end and, if it is only assumed, why. In a tie the first clue decides."""
    otherwise = clues[0].worst if clues else otherwise
    sides = {end: [clue for clue in clues if clue.worst is end] for end in End}
    weights = {end: sum(clue.weight for clue in side) for end, side in sides.items()}
    worst = max(End, key=lambda end: (weights[end], end is otherwise))
    if all(sides.values()):
        low, high = (max(sides[end], key=lambda clue: clue.weight).source for end in End)
        return worst, f"the lowest is the worst by {low}, but the highest by {high}"
    if weights[worst] >= FIRM:
        return worst, ""
    hint = f"only {clues[0].source}" if clues else "nothing"
    return worst, f"{hint} shows which end is the worst"


def legend_clues(column: RatingColumn, is_detection: bool) -> Iterator[Clue]:
    """Give the clues in the meanings of the levels."""
    sources = [
        ("the heading", column.in_heading),
        ("the ratings' labels", [*column.marks.values()]),
    ]
    for source, legend in (*sources, *(("the legend", legend) for legend in column.legends)):
        if worst := _worst_by_meaning(legend, is_detection):
            yield Clue(worst, STATED, source)


def second_column_clues(column: RatingColumn, other: RatingColumn) -> Iterator[Clue]:
    """Take the meanings from a column that says the same in words."""
    pairs = set(column.pairs_with(other)) if other.spelling is Spelling.WORD else set()
    words = {mark.position: text for text, mark in other.marks.items()}
    legend = [Mark(column.spelling, "", position, words[rank]) for position, rank in pairs]
    one_word_each = len(pairs) == len(dict(pairs)) > 1
    if one_word_each and (worst := _worst_by_meaning(legend, is_detection=False)):
        yield Clue(worst, STATED, f"column {column_letters(other.column)}")


def effect_clues(layout: WorksheetLayout, severity: RatingColumn) -> Iterator[Clue]:
    """See whether effects such as 'Loss of life' are rated above the others, or below."""
    columns = layout.columns_of("end_effect") or layout.columns_of("next_effect", "local_effect")
    by_gravity: dict[int, list[float]] = {}
    for entry in severity.sample:
        text = folded(" ; ".join(entry.cells.get(column, "")[:_LONGEST_TEXT] for column in columns))
        if text and (position := severity.position(entry)):
            by_gravity.setdefault(_effect_gravity(text), []).append(position)
    if len(by_gravity) > 1:
        rise = fmean(by_gravity[max(by_gravity)]) - fmean(by_gravity[min(by_gravity)])
        if abs(rise) >= max(1, severity.highest / _PARTS_OF_A_SCALE):
            yield Clue(End.HIGHEST if rise > 0 else End.LOWEST, HINT, "the wording of the effects")


def _effect_gravity(text: str) -> int:
    """Give 1 for a grave effect, -1 for a harmless one, and 0 for any other."""
    if _mentions("grave", text):
        return 1
    return -1 if _mentions("harmless", text) else 0


def _worst_by_meaning(legend: Legend, is_detection: bool) -> End | None:
    """Tell which end the grave words are at, if nearly all the words agree."""
    gravities = ((mark.position, _gravity(mark.label, is_detection)) for mark in legend)
    weighed = {position: gravity for position, gravity in gravities if gravity is not None}
    if len(weighed) == 1:
        return _worst_by_one_level(*weighed.popitem(), is_alone=len(legend) == 1)
    pairs = combinations(sorted(weighed.items())[:LONGEST_SCALE], 2)
    rises = [lower < higher for (_, lower), (_, higher) in pairs if lower != higher]
    if rises and max(rises.count(True), rises.count(False)) >= _MOSTLY * len(rises):
        return End.HIGHEST if rises.count(True) > rises.count(False) else End.LOWEST
    return None


def _worst_by_one_level(position: float, gravity: int, is_alone: bool) -> End | None:
    """Read '1 = worst' or '5 = best'. Only an end of the scale tells anything."""
    if gravity not in (0, _WORST):
        return None
    if position == 1:
        return End.LOWEST if gravity == _WORST else End.HIGHEST
    if is_alone and position >= _LOWEST_TOP:
        return End.HIGHEST if gravity == _WORST else End.LOWEST
    return None


def _gravity(label: str, is_detection: bool) -> int | None:
    """Place a level's meaning among the degrees. A high chance of detection is a good thing."""
    text, rank = folded(label[:_LONGEST_TEXT]), degree(label)
    if rank is None:
        for kind, end in (("best", 0), ("worst", _WORST), ("harmless", 0), ("grave", _WORST)):
            if text and _mentions(kind, text):
                return end
        rank = _degree_within(text)
    return _WORST - rank if is_detection and rank is not None else rank


def _degree_within(text: str) -> int | None:
    for kind, end in (("least", 0), ("most", _WORST)):
        if _mentions(kind, text):
            return end
    # An abbreviation such as 'min' or 'm' means something else within a sentence.
    words = phrase_pattern(*DEGREES, table="degrees").finditer(text)
    word = next((w for w in words if len(w[0]) > 3 or w[0] == "low" or not w[0].isascii()), None)
    if word is None:
        return None
    rank = degree(word[0]) or 0
    return 0 if rank >= HIGH_DEGREE and _is_denied(word) else rank


def _mentions(kind: str, text: str) -> bool:
    return any(not _is_denied(match) for match in phrase_pattern(kind).finditer(text))


def _is_denied(match: re.Match[str]) -> bool:
    """Tell 'no loss of life' from 'loss of life'."""
    before = " ".join(match.string[: match.start()].split()[-3:])
    return bool(phrase_pattern("negation").search(before))
