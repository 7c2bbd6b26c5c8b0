"""What a column's values look like, and how well that suits each role."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from riskapp.formats.fmeca.options import RATINGS, RESIDUAL_RATINGS
from riskapp.formats.fmeca.score_levels import STRONG, SURE, VAGUE
from riskapp.formats.fmeca.values import (
    HIGH_DEGREE,
    HIGHEST_RATING,
    TICKS,
    Mark,
    Spelling,
    is_level,
    is_placeholder,
    number_in,
    rating_cell,
    read_mark,
)
from riskapp.formats.fmeca.vocabulary import phrases
from riskapp.formats.sheets.simple_table import folded
from riskapp.formats.sheets.workbook import Sheet
from riskapp.model.fmeca_fields import CRITICALITY_INPUTS, SCREENS
from riskapp.model.quantities import MAYBE_THOUSANDS

NUMERIC_ROLES = {*RATINGS, *RESIDUAL_RATINGS, *CRITICALITY_INPUTS, "rpn", "residual_rpn"}

# Shares of a column's filled cells. Real columns have remarks and slips among their values.
HARDLY_ANY, A_FEW, SOME, MANY, HALF = 0.1, 0.2, 0.3, 0.4, 0.5
OVER_HALF, MOST, NEARLY_ALL, ALL_BUT_SLIPS = 0.6, 0.7, 0.8, 0.9

# How well values suit a role. The heading's score is multiplied by it.
FITS = 1.0
_CODES_AS_IDS = 1.05  # 'Item' over 1.1, 1.2 is the ID sooner than the component.
_WORDS_UNDER_HINT = 0.8  # Nothing but High and Low, under 'Control'.
_WORDS_AS_RATINGS = 0.7  # They give way to a column of numbers for the same rating.
_CODES_AS_TEXT = 0.6  # 'Part' over P-101 gives way to the part's name.
_EMPTY_TEXT, _EMPTY_NUMBERS = 0.6, 0.45  # An empty column gives way to a filled one.
_BY_HEADING_ALONE = 0.5  # Odd values under a heading that leaves no doubt.

_MORE_THAN_A_HINT = 0.55  # A heading's score: above 'Cause', but not above 'Effect'.
_HIGHEST_WEIGHT = 1000  # Some teams rate up to 100; beyond that, a number is a count or a key.
_LONGEST_CODE = 24
_TRIPLE = re.compile(r"(?:[1-9]|10)(?: ?[/x×*] ?(?:[1-9]|10)){2}")
_YES_OR_NO = phrases("yes") | phrases("no")
_ANY_VALUES = ("due", "status", "remarks", "owner", "phase", *SCREENS)


@dataclass(frozen=True, slots=True)
class ColumnProfile:
    """The look of a column. The shares are of its filled cells."""

    filled: int
    ratings: float  # Numbers from 1 to 10.
    numbers: float
    quantities: float  # Numbers, with or without a unit.
    off_scale: float  # Numbers that no scale has, such as rates and ticket numbers.
    levels: float  # Letters, classes and rating words.
    has_severities: bool  # Some are plainly severities, such as II, 1R or Catastrophic.
    triples: float  # Three ratings in one cell.
    flags: float  # Yes or no.
    codes: float  # Such as 1.2.3 or FM-07.

    @property
    def is_numeric(self) -> bool:
        return max(self.ratings, self.numbers) >= MANY and self.levels < HALF

    @property
    def is_prose(self) -> bool:
        return self.filled > 0 and self._text_fit() == FITS

    def fit(self, role: str, heading_score: float, has_own_heading: bool) -> float:
        """Say how well the values suit a role, from 0 to about 1."""
        if not self.filled:
            if not has_own_heading:
                return 0
            return _EMPTY_NUMBERS if role in NUMERIC_ROLES else _EMPTY_TEXT
        if role in RATINGS or role in RESIDUAL_RATINGS:
            return self._rating_fit(role, heading_score)
        if role in ("number", "function_number"):
            return self._identifier_fit(heading_score)
        suits = self._suits(role)
        if suits is None:
            return self._text_fit()
        return FITS if suits else 0

    def _suits(self, role: str) -> bool | None:
        """Judge the roles that the values either suit or do not. The others give None."""
        if role in CRITICALITY_INPUTS:
            return self.quantities >= HALF
        if role in NUMERIC_ROLES:
            return self.is_numeric
        if role == "single_point":
            return self.off_scale < HARDLY_ANY and any((self.ratings, self.codes, self.flags))
        if role == "action_priority":
            return self.levels >= HALF
        return True if role in _ANY_VALUES else None

    def _identifier_fit(self, heading_score: float) -> float:
        if self.codes >= OVER_HALF and self.flags < OVER_HALF:
            return _CODES_AS_IDS
        return _BY_HEADING_ALONE if heading_score > SURE else 0

    def _text_fit(self) -> float:
        if self.numbers >= MOST or self.flags >= NEARLY_ALL:
            return 0
        return _CODES_AS_TEXT if max(self.codes, self.levels) >= NEARLY_ALL else FITS

    def _rating_fit(self, role: str, heading_score: float) -> float:
        if self.ratings >= MANY and self.levels < HALF:
            return FITS
        mostly_marks = self.levels + self.ratings >= OVER_HALF
        if heading_score < _MORE_THAN_A_HINT:
            if role == "severity" and self.has_severities and mostly_marks:
                return FITS
            return _WORDS_UNDER_HINT if self.levels >= NEARLY_ALL and heading_score >= VAGUE else 0
        if mostly_marks:
            return _WORDS_AS_RATINGS
        return _BY_HEADING_ALONE if heading_score >= STRONG and self._may_be_rated(role) else 0

    def _may_be_rated(self, role: str) -> bool:
        """Tell weights such as 70, or a few known words. Under 'Detection', words are a method."""
        is_weighted = self.numbers >= HALF and self.off_scale < SOME
        return is_weighted or (self.levels >= A_FEW and "detection" not in role)


def column_profile(sheet: Sheet, column: int, rows: Iterable[int]) -> ColumnProfile:
    """Look at a column's cells in some rows."""
    texts = _filled_cells(sheet, column, rows)
    marks = list(filter(None, map(read_mark, texts)))
    ratings = [mark.position for mark in marks if mark.spelling is Spelling.NUMBER]
    # 'To be assessed' counts once, however often it is said.
    words = {text.casefold() for text in texts if not read_mark(text) or is_level(text)}
    on_scale = sum(1 <= number <= HIGHEST_RATING for number in ratings)
    off_scale = sum(not 1 <= number <= _HIGHEST_WEIGHT for number in ratings)

    def share(test: Callable[[str], bool]) -> float:
        return sum(map(test, texts)) / max(1, len(texts))

    return ColumnProfile(
        filled=len(texts),
        ratings=on_scale / max(1, len(ratings) + len(words)),
        numbers=share(lambda text: number_in(text) is not None),
        quantities=share(_is_quantity),
        off_scale=off_scale / max(1, len(texts)),
        levels=share(is_level),
        has_severities=any(map(_is_severity, marks)),
        triples=share(lambda text: bool(_TRIPLE.fullmatch(text))),
        flags=share(lambda text: folded(text[:10]) in _YES_OR_NO or text in TICKS),
        codes=share(_is_code),
    )


def _filled_cells(sheet: Sheet, column: int, rows: Iterable[int]) -> list[str]:
    """Leave out what says nothing: 'TBD', a formula with no result, and the 0 of an empty one."""
    cells = {
        row: sheet.cell(row, column) for row in rows if (row, column) not in sheet.uncalculated
    }
    return [
        rating_cell(sheet, row, column, text)
        for row, text in cells.items()
        if text != "0" and not is_placeholder(text)
    ]


def _is_quantity(text: str) -> bool:
    """'8,760' is not read, but it counts here, so that its cell is named in a warning."""
    number = text.split()[0]
    return number_in(number) is not None or bool(MAYBE_THOUSANDS.fullmatch(number))


def _is_severity(mark: Mark) -> bool:
    if mark.spelling is Spelling.WORD:
        return mark.position > HIGH_DEGREE
    return mark.spelling in (Spelling.CLASS, Spelling.CATEGORY)


def _is_code(text: str) -> bool:
    """Tell one character, or figures with no word among them."""
    if len(text) > _LONGEST_CODE:
        return False
    return len(text) == 1 or (any(map(str.isdigit, text)) and not re.search(r"[^\W\dA-Z]{3}", text))
