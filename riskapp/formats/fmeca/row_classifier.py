"""The signs by which a row is a failure mode, a header, a title, a total or a footer."""

import re
from itertools import takewhile

from riskapp.formats.fmeca.header import MOSTLY_JARGON, header_at, jargon_share
from riskapp.formats.fmeca.headings import Heading
from riskapp.formats.fmeca.layout import NO_COLUMN, WorksheetLayout
from riskapp.formats.fmeca.options import LINK_ROLES, RATINGS
from riskapp.formats.fmeca.score_levels import CLEAR, STRONG, SURE
from riskapp.formats.fmeca.values import (
    HIGHEST_RATING,
    is_level,
    is_rating,
    number_in,
    numeric_rating,
)
from riskapp.formats.fmeca.vocabulary import is_jargon, phrase_pattern
from riskapp.formats.sheets.simple_table import folded, is_total_row
from riskapp.formats.sheets.workbook import Row
from riskapp.model.fmeca_fields import CRITICALITY_INPUTS

_EFFECTS = ("local_effect", "next_effect", "end_effect")
_RESPONSES = ("controls", "detection_method", "actions", "action_taken")
_SIGNING = re.compile(rf"{phrase_pattern('signing').pattern}|page \d+( (of|sur) \d+)?\b")
_ASIDE, _APPENDIX = phrase_pattern("aside"), phrase_pattern("appendix")
_SUM = phrase_pattern("sum")
_STATISTIC = re.compile(f"{phrase_pattern('statistic').pattern}( value)?")
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}")
_ONLY_IN_HEADINGS = {*RATINGS, "probability", "rpn", "rating", "legend", "date", "description"}

# Lengths, in characters.
_PROSE = 15  # More than any rating needs.
_SENTENCE = 50
_LABEL, _LONG_LABEL, _HEADING = 30, 40, 60  # As much of a cell as is compared with known words.
_COLON_WITHIN = 25  # The colon of 'Approved by: ...'.

_TABLE_JARGON = 0.7  # The share of a row's cells that makes it the header of some table.
_LIKE_THE_FIRST = 0.6  # The share of the first header's score that a further one must have.


class RowClassifier:
    """Judges single rows of one worksheet. Its attributes are groups of the worksheet's columns."""

    def __init__(self, layout: WorksheetLayout) -> None:
        self._layout, self._sheet = layout, layout.sheet
        self.name, self.cause = layout.column_of("name"), layout.column_of("causes")
        self.effects = layout.columns_of(*_EFFECTS)
        self.ratings = layout.columns_of(*RATINGS, *CRITICALITY_INPUTS)
        self.products = layout.columns_of("rpn", "residual_rpn")
        # What is told of a failure: its causes, its effects and what is done about it.
        self.story = layout.columns_of("causes", *_EFFECTS, *_RESPONSES)
        self.items = layout.columns_of("function", "component", "subsystem")
        self.identifying = layout.columns_of("number", *LINK_ROLES)
        self._on_scales = layout.columns_of(*RATINGS)
        self._filled_rpn = layout.columns_of("rpn") if layout.count_filled("rpn") else set()
        self._least_ratings = 2 if len(self.ratings) > 1 else 1
        self._merged_to = {(m.top, m.left): m.right for m in self._sheet.merges if m.right > m.left}
        header = (*range(layout.header.top, layout.header.bottom + 1), *layout.guidance)
        headings = layout.header.headings.values()
        self._headings = {folded(text[:_HEADING]) for heading in headings for text in heading.own}
        self._header_rows = [self._sheet.rows.get(row) for row in header]
        above = takewhile(lambda row: row < layout.header.top, self._sheet.rows)
        self._title_block = {tuple(self._sheet.rows[row].items()) for row in above}

    def count_ratings(self, cells: Row) -> int:
        texts = [cells[column] for column in self.ratings if column in cells]
        return sum(map(is_rating, texts))

    def is_told(self, cells: Row) -> bool:
        """Tell whether a row says anything about a failure."""
        return self.name in cells or not self.story.isdisjoint(cells)

    def is_rated(self, cells: Row) -> bool:
        """Tell a failure with two ratings, or with the only one that the sheet has."""
        if not self.is_told(cells) or self.count_ratings(cells) < self._least_ratings:
            return False
        name = cells.get(self.name)
        if name is None:
            return not _is_statistic(cells)
        return number_in(name) is None and not is_total_row(cells)

    def is_fully_rated(self, cells: Row) -> bool:
        """Tell a failure mode beyond doubt: no row of a scale or a summary has all this."""
        is_named = self.name == NO_COLUMN or self.name in cells or self.cause in cells
        has_all = cells.keys() >= self._filled_rpn and self.count_ratings(cells) == len(
            self.ratings
        )
        return (
            is_named and has_all and self.is_rated(cells) and not self._has_numbers_for_words(cells)
        )

    def is_banner(self, row: int, cells: Row) -> bool:
        """Tell a cell that is merged sideways over the failure mode, its story or a rating."""
        if len(cells) > 2:
            return False
        for column in cells:
            if self.name in cells and column > self.name:  # A remark in place of the ratings.
                return False
            covered = range(column + 1, self._merged_to.get((row, column), column) + 1)
            if column not in self.ratings and any(
                other in covered for other in (self.name, *self.ratings, *self.story)
            ):
                return True
        return False

    def is_label(self, cells: Row) -> bool:
        """Tell 'Component: | Pump', and the title block of a later page."""
        if tuple(cells.items()) in self._title_block:
            return True
        column, first = next(iter(cells.items()))
        if not first.endswith(":") or column in self.story or self.is_rated(cells):
            return False
        if len(cells) == 1:
            return column == min(self._layout.roles)
        return is_jargon(first) or sum(text.endswith(":") for text in cells.values()) > 1

    def heads_a_table(self, cells: Row) -> bool:
        """Tell any header, such as that of a scale, a summary or a list of revisions."""
        headings = [text for text in cells.values() if is_jargon(text)]
        if len(headings) < max(2, _TABLE_JARGON * len(cells)) or any(
            map(number_in, cells.values())
        ):
            return False
        # 'Control failure' is made of such words too, but no failure mode is called 'Ranking'.
        concepts = [Heading((text,)).concepts for text in headings]
        return any(about and about <= _ONLY_IN_HEADINGS for about in concepts)

    def starts_appendix(self, cells: Row, last: Row) -> bool:
        """Tell the title of a scale or a list, or a row with numbers where the modes have words."""
        if self.is_rated(cells) and self.is_whole(cells):
            return False
        first = next(iter(cells.values()))
        if len(cells) == 1:
            title = folded(first[:_LABEL])
            is_named = _APPENDIX.fullmatch(title) or _ASIDE.fullmatch(title)
            return bool(is_named) or _names_a_scale(first) or first.startswith(("http", "www."))
        return self._has_numbers_for_words(cells) or any(
            number_in(cells[column]) and last.get(column, "").replace(" ", "").isalpha()
            for column in self.items & cells.keys()
        )

    def is_first_header(self, row: int) -> bool:
        """Tell a row of the header, as it is repeated on each page."""
        return self._sheet.rows[row] in self._header_rows

    def is_worksheet_header(self, row: int) -> bool:
        """Tell a further header that has what the first has, unlike that of a summary."""
        header = header_at(self._sheet, row, row, [])
        is_alike = header.score >= _LIKE_THE_FIRST * self._layout.header.score
        return header.may_name_modes and (is_alike or header.count_ratings() > 1)

    def is_header(self, row: int) -> bool:
        """Tell the header again, with its columns in the same order or in another."""
        cells = self._sheet.rows[row]
        if len(cells) < 3 or any(map(numeric_rating, cells.values())):
            return False
        if self._layout.header.is_repeated_in(cells):
            return True
        if sum(folded(text[:_HEADING]) in self._headings for text in cells.values()) < 2:
            return False
        return (
            any(map(_heads_modes, cells.values())) and jargon_share(cells.values()) >= MOSTLY_JARGON
        )

    def is_total(self, cells: Row) -> bool:
        """Tell a row of sums or averages, with a label or without."""
        if is_total_row(cells) or (self.name not in cells and _is_statistic(cells)):
            return True
        words = [column for column, text in cells.items() if number_in(text) is None]
        if words:
            return len(words) == 1 and self._labels_a_total(cells, words[0])
        ratings = [number_in(cells[column]) or 0 for column in self._on_scales & cells.keys()]
        return len(ratings) > 1 and max(ratings) > HIGHEST_RATING

    def _labels_a_total(self, cells: Row, column: int) -> bool:
        label = cells[column]
        if len(cells) > 1 and Heading((label,)).score("rpn") >= STRONG:
            return True
        # In a column of text, 'Total loss of power' is no total.
        is_outside_texts = column != self.name and column not in self.story | self.items
        may_be_total = is_outside_texts or label.endswith(":") or "rpn" in label.casefold()
        return may_be_total and bool(_SUM.match(folded(label[:_LABEL])))

    def is_signing(self, cells: Row) -> bool:
        """Tell 'Approved by:' and 'Page 1 of 2'."""
        return _is_labelled(next(iter(cells.values())), _SIGNING, _LONG_LABEL)

    def starts_footer(self, cells: Row, after_gap: bool) -> bool:
        """Tell the first row of the notes or legends under a table."""
        first = next(iter(cells.values()))
        if len(cells) <= 2 and _is_labelled(first, _ASIDE, _LABEL):
            return True
        if self.is_whole(cells):
            return False
        label, *key = re.split("[=:]", first, maxsplit=1)
        if len(cells) == 1 and key and _names_a_scale(label.strip()):  # 'S: 1 = none'.
            return True
        if not after_gap:
            return False
        is_dated = bool(_DATE.match(cells.get(self.name, "")))  # A list of revisions.
        return (
            is_dated or _is_note(cells) or self._has_prose_ratings(cells) or _names_a_scale(first)
        )

    def is_whole(self, cells: Row) -> bool:
        """Tell a failure mode with a story, though it may be unrated."""
        name = cells.get(self.name, "")
        if not name or self._has_prose_ratings(cells) or _DATE.match(name):
            return False
        if self._has_numbers_for_words(cells):
            return False
        if self.story.isdisjoint(cells) and self.count_ratings(cells) < max(2, len(self.ratings)):
            return False
        if self.count_ratings(cells) == 0 and all(map(is_jargon, cells.values())):
            return False  # The header of something else.
        return number_in(name) is None and not is_level(name) and not _names_a_scale(name)

    def _has_numbers_for_words(self, cells: Row) -> bool:
        return any(number_in(cells.get(column, "")) for column in (self.cause, *self.effects))

    def _has_prose_ratings(self, cells: Row) -> bool:
        texts = (cells[column] for column in self.ratings if column in cells)
        prose = {text for text in texts if len(text) > _PROSE and numeric_rating(text) is None}
        return len(prose) > 1 or (bool(prose) and self.story.isdisjoint(cells))


def _is_labelled(text: str, labels: re.Pattern[str], longest: int) -> bool:
    """Tell a cell that is one of these labels, or starts with one and a colon."""
    start = folded(text[:longest])
    label = labels.match(start)
    return label is not None and (":" in text[:_COLON_WITHIN] or label[0] == start)


def _is_note(cells: Row) -> bool:
    first = next(iter(cells.values()))
    is_sentence = len(cells) == 1 and len(first) > _SENTENCE and first.endswith(".")
    return is_sentence or first.endswith(":") or first[0] in "*©†" or " = " in first


def _heads_modes(text: str) -> bool:
    return len(text) < _LONG_LABEL and is_jargon(text) and Heading((text,)).score("name") > SURE


def _is_statistic(cells: Row) -> bool:
    """Tell a label such as 'Median' with nothing but numbers after it."""
    label, *rest = cells.values()
    if any(text[0].isalpha() for text in rest):
        return False
    return is_total_row(cells) or bool(rest and _STATISTIC.fullmatch(folded(label[:_LABEL])))


def _names_a_scale(text: str) -> bool:
    if len(text) > _LONG_LABEL or not is_jargon(text):
        return False
    heading = Heading((text,))
    named = heading.best_score(*RATINGS, "rpn") >= CLEAR
    return (named and not heading.score("name")) or "legend" in heading.concepts
