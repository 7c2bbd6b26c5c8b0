"""The signs by which a row is a failure mode, a header, a title, a total or a footer."""

import re
from itertools import takewhile

from riskapp.formats.fmeca.header import header_at
from riskapp.formats.fmeca.headings import STRONG, Heading
from riskapp.formats.fmeca.layout import WorksheetLayout, repeats_header
from riskapp.formats.fmeca.options import RATINGS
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
_PROSE = 15  # Characters that no rating needs.
_SENTENCE = 50


class RowClassifier:
    def __init__(self, layout: WorksheetLayout) -> None:
        self._layout, self._sheet = layout, layout.sheet
        # A column that is missing gets an index that no cell has.
        self.name = min(layout.columns_of("name"), default=-(10**6))
        self.cause = min(layout.columns_of("causes"), default=-(10**6))
        self.effects = layout.columns_of(*_EFFECTS)
        self.ratings = layout.columns_of(*RATINGS, *CRITICALITY_INPUTS)
        self._scaled = layout.columns_of(*RATINGS)
        self.story = layout.columns_of("causes", *_EFFECTS, *_RESPONSES)
        self.items = layout.columns_of("function", "component", "subsystem")
        self._stated = layout.columns_of("rpn") if layout.count_filled("rpn") else set()
        self._least_ratings = max(1, min(2, len(self.ratings)))
        self._wide = {(m.top, m.left): m.right for m in self._sheet.merges if m.right > m.left}
        header = (*range(layout.header.top, layout.header.bottom + 1), *layout.guidance)
        self._headings = {folded(t[:60]) for h in layout.header.headings.values() for t in h.own}
        self._header_rows = [self._sheet.rows.get(row) for row in header]
        above = takewhile(lambda row: row < layout.header.top, self._sheet.rows)
        self._title_block = {tuple(self._sheet.rows[row].items()) for row in above}

    def count_ratings(self, cells: Row) -> int:
        texts = [cells[column] for column in self.ratings if column in cells]
        return sum(map(is_rating, texts))

    def is_told(self, cells: Row) -> bool:
        """Tell whether a row says anything about a failure."""
        return self.name in cells or not self.story.isdisjoint(cells)

    def is_rated(self, cells: Row, fully: bool = False) -> bool:
        least = max(1, len(self.ratings)) if fully else self._least_ratings
        if fully and not cells.keys() >= self._stated:
            return False
        if not self.is_told(cells) or self.count_ratings(cells) < least:
            return False
        if fully and (self._has_numbers_for_words(cells) or not self._is_named(cells)):
            return False
        name = cells.get(self.name)
        if name is None:
            return not _is_statistic(cells)
        return number_in(name) is None and not is_total_row(cells)

    def is_banner(self, row: int, cells: Row) -> bool:
        """Tell a cell that is merged sideways over the failure mode, its story or a rating."""
        for column in cells if self._wide and len(cells) <= 2 else ():
            if self.name in cells and column > self.name:  # A remark in place of the ratings.
                return False
            covered = range(column + 1, self._wide.get((row, column), column) + 1)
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
        if len(headings) < max(2, 0.7 * len(cells)) or any(map(number_in, cells.values())):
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
            title = folded(first[:30])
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
        is_alike = header.count_ratings() > 1 or header.score >= 0.6 * self._layout.header.score
        return header.best("name") >= 0.5 and is_alike

    def is_header(self, row: int) -> bool:
        cells = self._sheet.rows[row]
        if len(cells) < 3 or any(map(numeric_rating, cells.values())):
            return False
        if repeats_header(self._sheet, self._layout.header, row):
            return True
        if sum(folded(text[:60]) in self._headings for text in cells.values()) < 2:
            return False
        named = (text for text in cells.values() if len(text) < 40 and "mod" in text.casefold())
        names_modes = any(is_jargon(t) and Heading((t,)).score("name") > 0.9 for t in named)
        return names_modes and sum(map(is_jargon, cells.values())) >= 0.6 * len(cells)

    def is_total(self, cells: Row) -> bool:
        if is_total_row(cells) or (self.name not in cells and _is_statistic(cells)):
            return True
        words = [(column, text) for column, text in cells.items() if number_in(text) is None]
        if not words:
            ratings = [number_in(cells[column]) or 0 for column in self._scaled & cells.keys()]
            return len(ratings) > 1 and max(ratings) > HIGHEST_RATING
        column, label = words[0]
        if len(words) > 1:
            return False
        if len(cells) > 1 and Heading((label,)).score("rpn") >= STRONG:
            return True
        is_free = column != self.name and column not in self.story | self.items
        is_sum = is_free or label.endswith(":") or "rpn" in label.casefold()
        return is_sum and bool(_SUM.match(folded(label[:30])))

    def is_signing(self, cells: Row) -> bool:
        """Tell 'Approved by:' and 'Page 1 of 2'."""
        first = next(iter(cells.values()))
        label = _SIGNING.match(folded(first[:40]))
        return label is not None and (":" in first[:25] or label[0] == folded(first[:40]))

    def starts_footer(self, cells: Row, after_gap: bool) -> bool:
        """Tell the first row of the notes or legends under a table."""
        first = next(iter(cells.values()))
        label = _ASIDE.match(folded(first[:30]))
        if label and len(cells) <= 2 and (":" in first[:25] or label[0] == folded(first[:30])):
            return True
        if self.is_whole(cells):
            return False
        if after_gap and _DATE.match(cells.get(self.name, "")):
            return True
        is_key = len(cells) == 1 and ("=" in first or ":" in first)
        if is_key and _names_a_scale(re.split("[=:]", first)[0].strip()):
            return True
        is_note = first.endswith(":") or first[0] in "*©†" or " = " in first
        is_note = is_note or (len(cells) == 1 and len(first) > _SENTENCE and first.endswith("."))
        return after_gap and (is_note or self._has_prose_ratings(cells) or _names_a_scale(first))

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
            return False
        return number_in(name) is None and not is_level(name) and not _names_a_scale(name)

    def _is_named(self, cells: Row) -> bool:
        return self.name < 0 or self.name in cells or self.cause in cells

    def _has_numbers_for_words(self, cells: Row) -> bool:
        return any(number_in(cells.get(column, "")) for column in (self.cause, *self.effects))

    def _has_prose_ratings(self, cells: Row) -> bool:
        texts = (cells[column] for column in self.ratings if column in cells)
        prose = {text for text in texts if len(text) > _PROSE and numeric_rating(text) is None}
        return len(prose) > 1 or (bool(prose) and self.story.isdisjoint(cells))


def _is_statistic(cells: Row) -> bool:
    label, *rest = cells.values()
    if any(text[0].isalpha() for text in rest):
        return False
    return is_total_row(cells) or bool(rest and _STATISTIC.fullmatch(folded(label[:30])))


def _names_a_scale(text: str) -> bool:
    if len(text) > 40 or not is_jargon(text):
        return False
    heading = Heading((text,))
    named = any(heading.score(role) >= 0.85 for role in (*RATINGS, "rpn"))
    return (named and not heading.score("name")) or "legend" in heading.concepts
