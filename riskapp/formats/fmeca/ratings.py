"""The rating columns of a worksheet taken together, and the facts that bear on their scales."""

from collections.abc import Sequence
from functools import cached_property
from math import prod

from riskapp.formats.fmeca.entries import ModeEntry
from riskapp.formats.fmeca.layout import WorksheetLayout
from riskapp.formats.fmeca.legends import Grid, find_legends
from riskapp.formats.fmeca.options import KEEP, RATINGS, FormMapping, ImportOptions
from riskapp.formats.fmeca.rating_column import RatingColumn
from riskapp.formats.fmeca.values import RPN_ROUNDING, Spelling, number_in
from riskapp.formats.fmeca.vocabulary import phrase_pattern
from riskapp.formats.sheets.simple_table import folded
from riskapp.formats.sheets.workbook import Workbook
from riskapp.model.fmeca_schemes import SCHEMES, Scale, SchemeKind

CATEGORIES = 4  # ECSS and MIL-STD-1629A have as many.
MIRROR_SUM = CATEGORIES + 1  # ECSS's severity category and severity number add up to this.

_MOST_LEGEND_SHEETS = 30


class Ratings:
    """`asked` is the scheme that the analyst or the mapping chose, if any."""

    def __init__(
        self,
        workbook: Workbook,
        layout: WorksheetLayout,
        entries: Sequence[ModeEntry],
        options: ImportOptions,
    ) -> None:
        self.layout, self.entries, self.options = layout, entries, options
        self.mapping = layout.mapping or FormMapping(columns=())
        self.asked = options.scheme or self.mapping.scheme
        legends = find_legends(_outside_the_table(workbook, layout, entries))
        self.columns = {
            role: RatingColumn(layout, entries, layout.column_of(role), legends[role])
            for role in RATINGS
        }
        self.severity, self.occurrence, self.detection = self.columns.values()
        self.numeric = [column for column in self.columns.values() if column.is_numeric]
        # The kept columns that may say a rating again, as a word or as a category.
        self.second_columns = {role: self._kept_alike(role) for role in ("severity", "occurrence")}

    def asked_scale(self, role: str) -> Scale | None:
        """Give a rating's usual scale in the scheme that was asked for."""
        return SCHEMES[self.asked].scales.get(role) if self.asked else None

    @cached_property
    def mirror(self) -> RatingColumn | None:
        """The other of ECSS's severity category and severity number, if the sheet has both."""
        return next(filter(self._mirrors_severity, self.second_columns["severity"]), None)

    @cached_property
    def is_multiplied(self) -> bool:
        """Whether a stated RPN is mostly the ratings' product, in which more must be worse."""
        if len(self.numeric) < 2:
            return False
        column, checks = self.layout.column_of("rpn"), []
        for entry in self.severity.sample:
            factors = [rating.position(entry) or 0 for rating in self.numeric]
            if (stated := number_in(entry.cells.get(column, ""))) and all(factors):
                checks.append(abs(prod(factors) - stated) <= RPN_ROUNDING)
        return checks.count(True) > checks.count(False)

    @property
    def has_inputs(self) -> bool:
        """Whether α, or λ and t, stand in the place of numeric ratings."""
        has = self.layout.has
        has_inputs = has("mode_ratio") or (has("failure_rate") and has("operating_time"))
        return has_inputs and len(self.numeric) < 2

    @property
    def is_severity_number(self) -> bool:
        """Whether the severity is headed as ECSS's number, of which 4 is the worst."""
        is_headed = phrase_pattern("severity_number").search(folded(self.severity.title))
        return self._is_severity_short and bool(is_headed)

    @property
    def in_classes(self) -> bool:
        """Whether severities are written as II or 'Cat. 2', or as 1 to 4 under 'Class'."""
        severity = self.severity
        is_prefixed = any(text[0].isalpha() and not m.label for text, m in severity.marks.items())
        says_so = is_prefixed or bool(severity.concepts & {"class", "criticality"})
        return severity.spelling is Spelling.CLASS or (self._is_severity_short and says_so)

    @property
    def has_four_severities(self) -> bool:
        """Whether the form is of a standard with four categories, though not all may be used."""
        is_military = self.has_inputs or self.asked is SchemeKind.MIL_STD_1629A
        is_ecss = self.is_severity_number or self.mirror is not None
        return self._is_severity_short and (self.in_classes or is_military or is_ecss)

    @property
    def _is_severity_short(self) -> bool:
        return self.severity.is_numeric and self.severity.highest <= CATEGORIES

    def _kept_alike(self, role: str) -> list[RatingColumn]:
        layout = self.layout
        return [
            RatingColumn(layout, self.entries, column)
            for column in sorted(layout.columns_of(KEEP))
            if layout.heading(column).score(role) and not layout.heading(column).names_a_measure
        ]

    def _mirrors_severity(self, other: RatingColumn) -> bool:
        """One of the two must be a category, and over two thirds of the rows must add up."""
        if other.spelling is Spelling.WORD or other.is_category == self.severity.is_category:
            return False
        sums = [first + second == MIRROR_SUM for first, second in self.severity.pairs_with(other)]
        return sums.count(True) > 2 * sums.count(False)


def _outside_the_table(
    workbook: Workbook, layout: WorksheetLayout, entries: Sequence[ModeEntry]
) -> list[tuple[str, Grid]]:
    """Give the places where a legend may stand: around the table, and on other sheets."""
    taken = {entry.row for entry in entries} | {row for e in entries for row, _ in e.further}
    taken.update(range(layout.header.top, layout.header.bottom + 1))
    around = {}
    for row, cells in layout.sheet.rows.items():
        if row not in taken:
            around[row] = cells
        elif beside := {column: cells[column] for column in layout.beside if column in cells}:
            around[row] = beside
    others = [sheet for sheet in workbook.sheets if sheet.name != layout.sheet.name]
    return [("", around), *((sheet.name, sheet.rows) for sheet in others[:_MOST_LEGEND_SHEETS])]
