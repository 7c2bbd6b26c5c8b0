"""Works out where the scale of a rating ends."""

from typing import NamedTuple

from riskapp.formats.fmeca.rating_column import STRAYS, RatingColumn
from riskapp.formats.fmeca.ratings import CATEGORIES, Ratings
from riskapp.formats.fmeca.values import HIGHEST_RATING, Spelling
from riskapp.model.fmeca_schemes import SchemeKind

_THREE_POINTS, _FIVE_POINTS = 3, 5
_USUAL_TOPS = (CATEGORIES, _FIVE_POINTS, HIGHEST_RATING)
_LONGEST_UNUSUAL = 7  # Scales of 6 or 7 are in use too, so only a higher rating shows ten points.
_FEW_ROWS = 5  # With no more, a scale of 4 may well show nothing above 3.
_MANY_ROWS = 20  # With as many, the top is likely to be in use.
_OPEN_LENGTH = (SchemeKind.TWO_RATINGS, SchemeKind.MIL_STD_1629A)  # These say nothing of it.


class ScaleLength(NamedTuple):
    """A scale's first and last number."""

    bottom: int
    top: int
    doubt: str = ""  # Why the last is only a guess.


def scale_length(ratings: Ratings, role: str) -> ScaleLength:
    """Go by the analyst, then by the workbook and the mapping, and only then by the ratings."""
    column = ratings.columns[role]
    spans = column.stated_spans()
    bottom, stated = spans[0] if spans else (1, 0)
    if given := ratings.options.tops.get(role):
        return ScaleLength(bottom, given)
    if column.spelling is not Spelling.NUMBER:
        return ScaleLength(bottom, max(stated, column.highest))
    tops = [top for _, top in spans]
    if mapped := ratings.mapping.tops.get(role):
        tops = [*tops[:1], mapped]  # It was confirmed, so further legends no longer count.
    return _as_stated(column, bottom, tops) if tops else _unstated(ratings, role)


def _as_stated(column: RatingColumn, bottom: int, tops: list[int]) -> ScaleLength:
    """Take the first top that is stated. Another, or the ratings, may put it in doubt."""
    top = tops[0]
    if rivals := [other for other in tops if other != top]:
        return ScaleLength(bottom, top, f"it is said to end at {top}, and also at {rivals[0]}")
    if column.share_above(top) <= STRAYS or column.highest <= top:
        return ScaleLength(bottom, top)
    doubt = f"it is said to end at {top}, but the ratings go up to {column.highest}"
    return ScaleLength(bottom, _usual_top(column.highest), doubt)


def _unstated(ratings: Ratings, role: str) -> ScaleLength:
    if role == "severity" and ratings.has_four_severities:
        return ScaleLength(1, CATEGORIES)
    usual = ratings.asked_scale(role)
    if usual and usual.numbers and ratings.asked not in _OPEN_LENGTH:
        return ScaleLength(1, max(usual.numbers))
    top = _likely_top(ratings, ratings.columns[role])
    is_known = _is_severity_top(ratings, top) if role == "severity" else top <= HIGHEST_RATING
    return ScaleLength(1, top, "" if is_known else f"nothing says that it ends at {top}")


def _likely_top(ratings: Ratings, column: RatingColumn) -> int:
    """Guess that the scales are alike. For severity a short one is safe, as its top is critical."""
    tops = map(_apparent_top, ratings.numeric)
    shared = max((top for top in tops if top <= HIGHEST_RATING), default=0)
    is_three = shared == _THREE_POINTS and ratings.severity.counts.total() > _FEW_ROWS
    if is_three and column.highest <= _THREE_POINTS and not ratings.has_four_severities:
        return _THREE_POINTS
    if column is ratings.severity and shared <= _FIVE_POINTS:
        return _usual_top(column.highest)
    return _usual_top(max(shared, column.highest))


def _apparent_top(column: RatingColumn) -> int:
    spans = column.stated_spans()
    return spans[0][1] if spans else column.highest


def _is_severity_top(ratings: Ratings, top: int) -> bool:
    """Tell whether the ratings bear out a guess at the length of the severity scale."""
    severity = ratings.severity
    highest = max((column.highest for column in ratings.numeric), default=0)
    if top == HIGHEST_RATING:
        is_long = severity.highest > _FIVE_POINTS and highest > _LONGEST_UNUSUAL
        return is_long or ratings.layout.has("action_priority")
    if severity.categories:
        return top == CATEGORIES
    if top != highest or top > HIGHEST_RATING:
        return False
    is_shared = any((1, top) in other.stated_spans() for other in ratings.numeric)
    is_in_use = severity.counts.total() >= _MANY_ROWS and severity.counts[top] > 1
    is_named = any(mark.label and mark.position == top for mark in severity.marks.values())
    return is_shared or is_in_use or is_named


def _usual_top(highest: int) -> int:
    return next((top for top in _USUAL_TOPS if top >= highest), highest)
