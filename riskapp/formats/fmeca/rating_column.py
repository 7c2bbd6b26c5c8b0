"""One column of ratings: how they are spelt, and what the workbook says about their scale."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property

from riskapp.formats.fmeca.entries import ModeEntry
from riskapp.formats.fmeca.layout import NO_COLUMN, WorksheetLayout
from riskapp.formats.fmeca.legends import Legend, legend_in_text
from riskapp.formats.fmeca.values import (
    HIGHEST_RATING,
    Mark,
    Spelling,
    is_rating,
    rating_cell,
    read_mark,
)
from riskapp.formats.fmeca.vocabulary import concepts_of, phrases

STRAYS = 0.2  # The share of ratings that may lie above a scale as slips.

_SAMPLE = 2_000  # Rows in which evidence is looked for.
_TO = "|".join(("[-–—~…]", r"\.\.+", *phrases("range")))
_OUT_OF = "|".join(phrases("out_of"))
_RANGE = re.compile(
    rf"(?:(?<![\d.,])([01]) ?(?:{_TO})|{_OUT_OF}) ?(\d\d?|100)(?!\d|[.,]\d| ?%)", re.IGNORECASE
)


class RatingColumn:
    """`column` is NO_COLUMN for a rating that the sheet lacks."""

    def __init__(
        self,
        layout: WorksheetLayout,
        entries: Sequence[ModeEntry],
        column: int,
        legends: Sequence[Legend] = (),
    ) -> None:
        self.column, self.exists = column, column != NO_COLUMN
        heading = layout.heading(column)
        self.title = layout.title(column) if self.exists else ""
        self.concepts = heading.concepts
        self.sample = entries[:: 1 + len(entries) // _SAMPLE]
        texts = Counter(
            rating_cell(layout.sheet, entry.row, column, entry.cells[column])
            for entry in entries
            if column in entry.cells
        )
        self.spelling = _commonest_spelling(texts)
        self.marks: dict[str, Mark] = {}  # Those of that spelling, by their text.
        self.counts = Counter[float]()  # Rows, by the position of their rating.
        for text, count in texts.items():
            if (mark := read_mark(text)) and _family(mark) is self.spelling:
                self.marks[text] = mark
                self.counts[mark.position] += count
        guidance = (layout.sheet.cell(row, column) for row in layout.guidance)
        self._whole_heading = "\n".join((*heading.groups[-1:], *heading.own, *guidance))
        # A further table may be headed with another scale.
        below = {layout.sheet.cell(row, column) for row in layout.rows} - texts.keys()
        headings = (text for text in sorted(below) if self.concepts & set(concepts_of(text)))
        self._further_spans = [span for text in headings for span in _range_in(text)]
        self.in_heading = self._alike(legend_in_text(self._whole_heading))
        self.legends = list(filter(None, map(self._alike, legends)))

    @property
    def is_numeric(self) -> bool:
        return self.spelling is Spelling.NUMBER and any(self.counts)

    @property
    def has_legend(self) -> bool:
        return bool(self.legends or self.in_heading)

    @property
    def categories(self) -> set[str]:
        """Its ratings such as 1R and 2SP."""
        return {str(m.value) for m in self.marks.values() if m.spelling is Spelling.CATEGORY}

    @property
    def is_category(self) -> bool:
        """Whether it is headed or spelt as a class or a category, and not as a plain rating."""
        return "class" in self.concepts or bool(self.categories) or self.spelling is Spelling.CLASS

    @cached_property
    def highest(self) -> int:
        """The highest rating. Among ratings up to 10, a few larger numbers are slips."""
        usual = [number for number in self.counts if number <= HIGHEST_RATING]
        larger = len(self.counts) - len(usual)
        is_weighted = larger > 1 and self.share_above(HIGHEST_RATING) > STRAYS
        return math.ceil(max(self.counts if is_weighted else usual, default=0))

    def share_above(self, top: int) -> float:
        above = sum(count for number, count in self.counts.items() if number > top)
        return above / max(1, self.counts.total())

    def position(self, entry: ModeEntry) -> float | None:
        mark = self.marks.get(entry.cells.get(self.column, ""))
        return mark.position if mark else None

    def pairs_with(self, other: "RatingColumn") -> list[tuple[float, float]]:
        """Give the positions in both columns, for the sampled rows that have both."""
        both = ((self.position(entry), other.position(entry)) for entry in self.sample)
        return [(own, second) for own, second in both if own is not None and second is not None]

    def stated_spans(self) -> list[tuple[int, int]]:
        """Give the ends of the scale as its heading, or else each legend, has them."""
        spans = _range_in(self._whole_heading) or _spans([self.in_heading])
        spans += self._further_spans
        return spans or sorted(_spans(self.legends), key=lambda s: (self.share_above(s[1]), s[1]))

    def _alike(self, legend: Legend) -> Legend:
        return [mark for mark in legend if _family(mark) is self.spelling]


def _range_in(heading: str) -> list[tuple[int, int]]:
    """Read 'Severity (1-5)' or 'Severity out of 5'."""
    spans = ((int(bottom or 1), int(top)) for bottom, top in _RANGE.findall(heading))
    return [span for span in spans if span[1] > 2][:1]


def _spans(legends: Iterable[Legend]) -> list[tuple[int, int]]:
    """Give the ends of the legends that are whole scales: from 0 or 1 to at least 3."""
    positions = ([int(mark.position) for mark in legend] for legend in legends if legend)
    return list({(min(each), max(each)) for each in positions if min(each) <= 1 and max(each) > 2})


def _commonest_spelling(texts: Counter[str]) -> Spelling:
    rows = Counter[Spelling]()
    for text, count in texts.items():
        if mark := read_mark(text):
            rows[_family(mark)] += count if is_rating(text) else 0
    return max(rows, key=rows.__getitem__, default=Spelling.NUMBER)


def _family(mark: Mark) -> Spelling:
    """Categories such as 1R share a scale with plain numbers."""
    return Spelling.NUMBER if mark.spelling is Spelling.CATEGORY else mark.spelling
