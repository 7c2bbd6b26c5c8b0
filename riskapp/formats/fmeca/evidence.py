"""The signs of which end of a scale is the worst, and how they are weighed.

A firm sign or two hints settle it, if nothing speaks against them. Otherwise the weightier side is
taken, and the scale is only assumed.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations
from math import prod
from statistics import fmean
from typing import NamedTuple

from riskapp.formats.fmeca.layout import WorksheetLayout
from riskapp.formats.fmeca.legends import Legend
from riskapp.formats.fmeca.options import LONGEST_SCALE, End
from riskapp.formats.fmeca.rating_column import RatingColumn
from riskapp.formats.fmeca.values import HIGH_DEGREE, Mark, Spelling, degree, number_in
from riskapp.formats.fmeca.vocabulary import DEGREES, phrase_pattern
from riskapp.formats.sheets.simple_table import folded
from riskapp.formats.sheets.workbook import column_letters

HINT, FIRM, STATED = 1, 2, 4

_MOSTLY = 0.8
_WORST = len(DEGREES) - 1


class Clue(NamedTuple):
    worst: End
    weight: int
    source: str  # Such as 'the legend'.


def weigh(signs: Sequence[Clue], otherwise: End) -> tuple[End, str]:
    """Give the worst end and, if it is only assumed, why. In a tie the first sign decides."""
    otherwise = signs[0].worst if signs else otherwise
    sides = {end: [sign for sign in signs if sign.worst is end] for end in End}
    weights = {end: sum(sign.weight for sign in side) for end, side in sides.items()}
    worst = max(End, key=lambda end: (weights[end], end is otherwise))
    if all(sides.values()):
        low, high = (max(sides[end], key=lambda sign: sign.weight).source for end in End)
        return worst, f"the lowest is the worst by {low}, but the highest by {high}"
    if weights[worst] >= FIRM:
        return worst, ""
    hint = f"only {signs[0].source}" if signs else "nothing"
    return worst, f"{hint} shows which end is the worst"


def legend_signs(column: RatingColumn, is_detection: bool) -> Iterator[Clue]:
    """Give the signs in the meanings of the levels."""
    sources = [
        ("the heading", column.in_heading),
        ("the ratings' labels", [*column.marks.values()]),
    ]
    for source, legend in (*sources, *(("the legend", legend) for legend in column.legends)):
        if worst := _worst_by_meaning(legend, is_detection):
            yield Clue(worst, STATED, source)


def second_column_signs(column: RatingColumn, other: RatingColumn) -> Iterator[Clue]:
    """Take the meanings from a column that says the same in words."""
    pairs = set(column.pairs_with(other)) if other.spelling is Spelling.WORD else set()
    words = {mark.position: text for text, mark in other.marks.items()}
    legend = [Mark(column.spelling, "", position, words[rank]) for position, rank in pairs]
    if len(pairs) == len(dict(pairs)) > 1 and (worst := _worst_by_meaning(legend, False)):
        yield Clue(worst, STATED, f"column {column_letters(other.column)}")


def effect_signs(layout: WorksheetLayout, severity: RatingColumn) -> Iterator[Clue]:
    """See whether effects such as 'Loss of life' are rated above the others, or below."""
    columns = layout.columns_of("end_effect") or layout.columns_of("next_effect", "local_effect")
    by_gravity: dict[int, list[float]] = {}
    for entry in severity.sample:
        text = folded(" ; ".join(entry.cells.get(column, "")[:200] for column in columns))
        if text and (position := severity.position(entry)):
            gravity = 2 if _mentions("grave", text) else 0 if _mentions("harmless", text) else 1
            by_gravity.setdefault(gravity, []).append(position)
    means = [fmean(positions) for _, positions in sorted(by_gravity.items())]
    if len(means) > 1 and abs(rise := means[-1] - means[0]) >= max(1, severity.highest / 5):
        yield Clue(End.HIGHEST if rise > 0 else End.LOWEST, HINT, "the wording of the effects")


def is_multiplied(layout: WorksheetLayout, ratings: Sequence[RatingColumn]) -> bool:
    """Tell whether a stated RPN is the ratings' product, in which more must be worse."""
    column, checks = layout.column_of("rpn"), []
    if column is None or len(ratings) < 2:
        return False
    for entry in ratings[0].sample:
        factors = [rating.position(entry) or 0 for rating in ratings]
        if (stated := number_in(entry.cells.get(column, ""))) and all(factors):
            checks.append(abs(prod(factors) - stated) <= 0.51)
    return checks.count(True) > checks.count(False)


def _worst_by_meaning(legend: Legend, is_detection: bool) -> End | None:
    """Tell which end the grave words are at, if nearly all the words agree."""
    gravities = ((mark.position, _gravity(mark.label, is_detection)) for mark in legend)
    weighed = {position: gravity for position, gravity in gravities if gravity is not None}
    if len(weighed) == 1:  # Such as '1 = worst'. Only an end of the scale tells anything.
        ((position, gravity),) = weighed.items()
        if gravity in (0, _WORST) and (position == 1 or (position > 3 and len(legend) == 1)):
            return End.LOWEST if (position == 1) == (gravity == _WORST) else End.HIGHEST
    pairs = combinations(sorted(weighed.items())[:LONGEST_SCALE], 2)
    rises = [first[1] < second[1] for first, second in pairs if first[1] != second[1]]
    if rises and max(rises.count(True), rises.count(False)) >= _MOSTLY * len(rises):
        return End.HIGHEST if rises.count(True) > rises.count(False) else End.LOWEST
    return None


def _gravity(label: str, is_detection: bool) -> int | None:
    """Place a level's meaning among the degrees. A high chance of detection is a good thing."""
    text, rank = folded(label[:200]), degree(label)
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
