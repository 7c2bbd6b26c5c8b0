"""One column of ratings: how they are spelt, and what the workbook says about their scale."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence

from riskapp.formats.fmeca.layout import WorksheetLayout
from riskapp.formats.fmeca.legends import Legend, legend_in_text
from riskapp.formats.fmeca.rows import ModeText
from riskapp.formats.fmeca.values import (
    HIGHEST_RATING,
    Mark,
    Spelling,
    rating_behind_date,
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
    """`column` is None for a rating that the sheet lacks."""

    def __init__(
        self,
        layout: WorksheetLayout,
        entries: Sequence[ModeText],
        column: int | None,
        legends: Sequence[Legend] = (),
    ) -> None:
        self.exists, self.column = column is not None, -(10**6) if column is None else column
        heading = layout.heading(self.column)
        self.title, self.concepts = (
            layout.title(self.column) if self.exists else "",
            heading.concepts,
        )
        self.sample = entries[:: 1 + len(entries) // _SAMPLE]
        texts = Counter(
            str(rating_behind_date(layout.sheet, entry.row, self.column) or text)
            for entry in entries
            if (text := entry.cells.get(self.column))
        )
        marks = {text: mark for text in texts if (mark := read_mark(text))}
        spellings = Counter[Spelling]()
        for text, mark in marks.items():
            spellings[_family(mark)] += texts[text] if mark.value != 0 else 0
        self.spelling = max(spellings, key=spellings.__getitem__, default=Spelling.NUMBER)
        self.marks = {text: mark for text, mark in marks.items() if _family(mark) is self.spelling}
        self.counts = Counter[float]()  # Rows, by the position of their rating.
        for text, mark in self.marks.items():
            self.counts[mark.position] += texts[text]
        guidance = (layout.sheet.cell(row, self.column) for row in layout.guidance)
        self._said = "\n".join((*heading.groups[-1:], *heading.own, *guidance))
        # A further table may be headed with another scale.
        below = {layout.sheet.cell(row, self.column) for row in layout.rows} - texts.keys()
        headings = (text for text in sorted(below) if self.concepts & set(concepts_of(text)))
        self._further_spans = [span for text in headings for span in _range_in(text)]
        self.in_heading = self._alike(legend_in_text(self._said))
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
    def highest(self) -> int:
        """The highest rating. Among ratings up to 10, a few larger numbers are slips."""
        usual = [number for number in self.counts if number <= HIGHEST_RATING]
        is_weighted = (
            self.share_above(HIGHEST_RATING) > STRAYS and len(self.counts) > len(usual) + 1
        )
        return math.ceil(max(self.counts if is_weighted else usual, default=0))

    def share_above(self, top: int) -> float:
        above = sum(count for number, count in self.counts.items() if number > top)
        return above / max(1, self.counts.total())

    def position(self, entry: ModeText) -> float | None:
        mark = self.marks.get(entry.cells.get(self.column, ""))
        return mark.position if mark else None

    def pairs_with(self, other: "RatingColumn") -> list[tuple[float, float]]:
        both = ((self.position(entry), other.position(entry)) for entry in self.sample)
        return [(own, second) for own, second in both if own is not None and second is not None]

    def stated_spans(self) -> list[tuple[int, int]]:
        """Give the ends of the scale as its heading, or else each legend, has them."""
        spans = _range_in(self._said) or _spans([self.in_heading])
        spans += self._further_spans
        return spans or sorted(_spans(self.legends), key=lambda s: (self.share_above(s[1]), s[1]))

    def _alike(self, legend: Legend) -> Legend:
        return [mark for mark in legend if _family(mark) is self.spelling]


def _range_in(heading: str) -> list[tuple[int, int]]:
    """Read 'Severity (1-5)' or 'Severity out of 5'."""
    spans = ((int(bottom or 1), int(top)) for bottom, top in _RANGE.findall(heading))
    return [span for span in spans if span[1] > 2][:1]


def _spans(legends: Iterable[Legend]) -> list[tuple[int, int]]:
    positions = ([int(mark.position) for mark in legend] for legend in legends if legend)
    return list({(min(each), max(each)) for each in positions if min(each) <= 1 < 2 < max(each)})


def _family(mark: Mark) -> Spelling:
    return Spelling.NUMBER if mark.spelling is Spelling.CATEGORY else mark.spelling
