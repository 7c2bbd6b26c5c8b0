"""Works out the scale of each rating of an imported sheet, and says where that is a guess."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from riskapp.formats.fmeca import evidence
from riskapp.formats.fmeca.evidence import FIRM, HINT, STATED, Clue
from riskapp.formats.fmeca.layout import WorksheetLayout
from riskapp.formats.fmeca.legends import Grid, find_legends
from riskapp.formats.fmeca.options import KEEP, RATINGS, End, FormMapping, ImportOptions
from riskapp.formats.fmeca.rating_column import STRAYS, RatingColumn
from riskapp.formats.fmeca.rows import ModeText
from riskapp.formats.fmeca.values import HIGHEST_RATING, Spelling
from riskapp.formats.fmeca.vocabulary import phrase_pattern
from riskapp.formats.sheets.simple_table import folded
from riskapp.formats.sheets.workbook import Workbook, column_letters
from riskapp.model.fmeca_schemes import SCHEMES, SchemeKind

CATEGORIES = 4  # ECSS and MIL-STD-1629A have as many.

_MOST_LEGEND_SHEETS = 30
_USUAL_TOPS = (4, 5, HIGHEST_RATING)
_FEW_ROWS = 5  # With no more, a scale of 4 may well show nothing above 3.
_MANY_ROWS = 20  # With as many, the top is likely to be in use.
_OPEN_LENGTH = (SchemeKind.TWO_RATINGS, SchemeKind.MIL_STD_1629A)  # These say nothing of it.


class RatedRow(NamedTuple):
    rating: str
    failure_mode: str
    effect: str


@dataclass(frozen=True, slots=True)
class FoundScale:
    """A scale as it was worked out. Letters and classes are counted from 1."""

    bottom: int
    top: int
    worst: End
    doubts: tuple[str, ...] = ()  # Why it is only assumed.
    extremes: tuple[RatedRow, ...] = ()  # The lowest- and the highest-rated row, to judge it by.
    spelling: Spelling = Spelling.NUMBER
    overruled: str = ""  # What the workbook states against the end that the analyst gave.

    @property
    def is_numeric(self) -> bool:
        return self.spelling is Spelling.NUMBER

    @property
    def is_worded(self) -> bool:
        return self.spelling is Spelling.WORD


class Ratings:
    """The rating columns of a worksheet, with all that bears on their scales."""

    def __init__(
        self,
        workbook: Workbook,
        layout: WorksheetLayout,
        entries: Sequence[ModeText],
        options: ImportOptions,
    ) -> None:
        self._layout, self._entries, self._options = layout, entries, options
        self._mapping = layout.mapping or FormMapping(columns=())
        self.asked = options.scheme or self._mapping.scheme
        legends = find_legends(_outside_the_table(workbook, layout, entries))
        self.columns = {
            role: RatingColumn(layout, entries, layout.column_of(role), legends[role])
            for role in RATINGS
        }
        self.severity, self.occurrence, self.detection = self.columns.values()
        self._numeric = [column for column in self.columns.values() if column.is_numeric]
        self._is_multiplied = evidence.is_multiplied(layout, self._numeric)
        # ECSS gives a category and a severity number, which add up to 5.
        self.mirror = next(filter(self._mirrors_severity, self._second_columns("severity")), None)
        roles = set(layout.roles.values())
        has_inputs = "mode_ratio" in roles or {"failure_rate", "operating_time"} <= roles
        self.has_inputs = has_inputs and len(self._numeric) < 2
        severity = self.severity
        is_short = severity.is_numeric and severity.highest <= CATEGORIES
        self._is_severity_number = is_short and bool(
            phrase_pattern("severity_number").search(folded(severity.title))
        )
        prefixed = any(text[0].isalpha() and not m.label for text, m in severity.marks.items())
        self._in_classes = severity.spelling is Spelling.CLASS or (
            is_short and (prefixed or bool(severity.concepts & {"class", "criticality"}))
        )
        self._has_four_severities = is_short and any(
            (self._in_classes, self._is_severity_number, self.mirror, self.has_inputs)
        )
        self._has_four_severities |= is_short and self.asked is SchemeKind.MIL_STD_1629A
        self.scales: dict[str, FoundScale] = {}
        for role in RATINGS:
            self.scales[role] = self._scale(role)

    def _second_columns(self, role: str) -> list[RatingColumn]:
        """Give the kept columns that may say a rating again, as a word or as a category."""
        kept = sorted(self._layout.columns_of(KEEP))
        headings = {column: self._layout.heading(column) for column in kept}
        alike = (c for c, each in headings.items() if each.score(role) and not each.names_a_measure)
        return [RatingColumn(self._layout, self._entries, column) for column in alike]

    def _mirrors_severity(self, other: RatingColumn) -> bool:
        pairs = self.severity.pairs_with(other) if other.spelling is not Spelling.WORD else []
        sums = [first + second == CATEGORIES + 1 for first, second in pairs]
        is_category = _is_category(other) != _is_category(self.severity)
        return is_category and sums.count(True) > 2 * sums.count(False)

    def _scale(self, role: str) -> FoundScale:
        column = self.columns[role]
        if column.spelling is Spelling.WORD:  # Known words have their order in themselves.
            doubts = self._column_doubts(role)
            return FoundScale(1, 1, End.HIGHEST, doubts, self._extremes(role), column.spelling)
        bottom, top, length_doubt = self._length(role)
        # With nothing to go by, A and I are taken as the worst, as in MIL-STD-1629A.
        is_lettered = column.spelling in (Spelling.LETTER, Spelling.CLASS)
        usual = End.LOWEST if is_lettered else End.HIGHEST
        signs, overruled = list(self._signs(role, top)), ""
        worst, end_doubt = evidence.weigh(signs, usual)
        doubts = (*self._column_doubts(role), *filter(None, (end_doubt, length_doubt)))
        if role in self._options.worst or not any(column.counts):
            worst, doubts = self._options.worst.get(role, worst), ()
            against = (s.source for s in signs if s.weight == STATED and s.worst is not worst)
            overruled = next(against, "")
        extremes = self._extremes(role)
        return FoundScale(bottom, top, worst, doubts, extremes, column.spelling, overruled)

    def _column_doubts(self, role: str) -> tuple[str, ...]:
        """Nothing decides the list more than which column is the severity."""
        column = self.columns[role]
        if role != "severity" or role in self._options.worst or column.categories:
            return ()
        is_grave = any(phrase_pattern("grave").search(folded(text)) for text in column.marks)
        if column.column in dict(self._layout.doubts) and not is_grave:
            return ("its heading does not say that it is the severity",)
        for other in self._second_columns(role):
            is_rival = "severity" in other.concepts and other.spelling is column.spelling
            differs = any(own != second for own, second in column.pairs_with(other))
            if is_rival and differs and not self.mirror:
                return (f"column {column_letters(other.column)} gives other severities",)
        return ()

    def _extremes(self, role: str) -> tuple[RatedRow, ...]:
        column, layout = self.columns[role], self._layout
        rated = [entry for entry in self._entries if column.position(entry)]
        about = {"severity": ("end_effect", "next_effect", "local_effect")}
        about_detection = ("detection_method", "controls") if role == "detection" else ()
        told = about.get(role, (*about_detection, "causes"))
        places = [at for name in told for at in layout.columns_of(name)]

        def shown(entry: ModeText) -> RatedRow:
            name = "".join(entry.cells.get(at, "") for at in layout.columns_of("name"))
            effect = next((entry.cells[at] for at in places if at in entry.cells), "")
            return RatedRow(entry.cells[column.column], name, effect)

        # Of equals, one that says what happens.
        rated.sort(key=lambda entry: entry.cells.keys().isdisjoint(places))
        ends = (end(rated, key=lambda entry: column.position(entry) or 0) for end in (min, max))
        return tuple(map(shown, ends)) if rated else ()

    def _length(self, role: str) -> tuple[int, int, str]:
        """Give a scale's first and last number and, if the last is a guess, why."""
        column, mapped = self.columns[role], self._mapping.tops.get(role)
        (bottom, stated), *others = column.stated_spans() or [(1, 0)]
        if given := self._options.tops.get(role):
            return bottom, given, ""
        if column.spelling is not Spelling.NUMBER:
            return bottom, max(stated, column.highest), ""
        rivals = [mapped] if mapped else [top for _, top in others]
        if stated and (rival := next((top for top in rivals if top != stated), None)):
            return bottom, stated, f"it is said to end at {stated}, and also at {rival}"
        if top := stated or mapped:
            if column.share_above(top) <= STRAYS or column.highest <= top:
                return bottom, top, ""
            doubt = f"it is said to end at {top}, but the ratings go up to {column.highest}"
            return bottom, _usual_top(column.highest), doubt
        if role == "severity" and self._has_four_severities:
            return 1, CATEGORIES, ""
        usual = SCHEMES[self.asked].scales.get(role) if self.asked else None
        if usual and usual.numbers and self.asked not in _OPEN_LENGTH:
            return 1, max(usual.numbers), ""
        top = self._likely_top(column)
        is_known = self._is_top_evident(top) if role == "severity" else top <= HIGHEST_RATING
        return 1, top, "" if is_known else f"nothing says that it ends at {top}"

    def _likely_top(self, column: RatingColumn) -> int:
        """Guess a length. For severity a short one is safe, as its top is critical."""
        tops = [[*other.stated_spans(), (1, other.highest)][0][1] for other in self._numeric]
        shared = max((top for top in tops if top <= HIGHEST_RATING), default=0)
        is_three = shared == 3 and self.severity.counts.total() > _FEW_ROWS
        if is_three and column.highest <= 3 and not self._has_four_severities:
            return 3
        is_short = column is self.severity and shared <= 5
        return _usual_top(column.highest if is_short else max(shared, column.highest))

    def _is_top_evident(self, top: int) -> bool:
        severity, highest = self.severity, max((c.highest for c in self._numeric), default=0)
        if top == HIGHEST_RATING:  # Scales of 6 or 7 are in use too.
            has_priorities = bool(self._layout.columns_of("action_priority"))
            return has_priorities or (severity.highest > 5 and highest > 7)
        if severity.categories:
            return top == CATEGORIES
        is_shared = any((1, top) in other.stated_spans() for other in self._numeric)
        is_in_use = severity.counts.total() >= _MANY_ROWS and severity.counts[top] > 1
        is_named = any(mark.label and mark.position == top for mark in severity.marks.values())
        return (is_shared or is_in_use or is_named) and top == highest <= HIGHEST_RATING

    def _signs(self, role: str, top: int) -> Iterator[Clue]:
        column, mapped = self.columns[role], self._mapping.worst.get(role)
        stated = list(evidence.legend_signs(column, role == "detection"))
        if role == "detection":
            # 'High' may be the chance of detection or the risk of missing it, so it only hints.
            is_open = not (mapped or self._is_multiplied)
            yield from (sign._replace(weight=HINT) for sign in stated if is_open)
            stated = []
        for other in self._second_columns(role) if role != "detection" else ():
            stated += evidence.second_column_signs(column, other)
        if role == "severity":
            if self.mirror or self._is_severity_number:
                end = End.LOWEST if self.mirror and _is_category(column) else End.HIGHEST
                stated.append(Clue(end, STATED, "the severity number"))
            yield from evidence.effect_signs(self._layout, column)
        if mapped:
            stated.append(Clue(mapped, FIRM, "the mapping"))
        elif self._is_multiplied and column.is_numeric:
            if role == "severity" and not (stated or self.asked) and column.has_legend:
                # Some forms multiply ratings of which 1 is the worst, and the legend may say so.
                yield Clue(End.HIGHEST, HINT, "the stated RPN (the legend's words are unknown)")
                return
            yield Clue(End.HIGHEST, FIRM, "the stated RPN")
        yield from stated or self._customs(role, top)

    def _customs(self, role: str, top: int) -> Iterator[Clue]:
        """Give what is usual for such a column. What the workbook states overrules it."""
        column = self.columns[role]
        usual = SCHEMES[self.asked].scales.get(role) if self.asked else None
        if (
            usual
            and self.asked is SchemeKind.MIL_STD_1629A
            and column.spelling is not Spelling.CODE
        ):
            is_rising = column.is_numeric and (role != "severity" or top > CATEGORIES)
            yield Clue(End.HIGHEST if is_rising else End.LOWEST, FIRM, "the chosen scheme")
        elif usual and usual.numbers and column.is_numeric:
            is_falling = usual.lowest_is_worst and not self._is_multiplied
            yield Clue(End.LOWEST if is_falling else End.HIGHEST, FIRM, "the chosen scheme")
        elif column.categories:
            yield Clue(End.LOWEST, FIRM, "categories such as 1R")
        elif role == "severity":
            yield from self._severity_customs(top)
        elif column.is_numeric:
            # Where 1 is the worst severity, it may well be the likeliest too. Not so in ECSS.
            is_ecss = top == CATEGORIES and (self._in_classes or self.severity.categories)
            is_open = self.scales["severity"].worst is End.LOWEST and not is_ecss
            yield Clue(End.HIGHEST, HINT if is_open else FIRM, "custom")
        elif column.spelling is Spelling.LETTER and (self._in_classes or self.has_inputs):
            severity = self.scales["severity"]
            if severity.worst is End.LOWEST and not severity.doubts:
                yield Clue(End.LOWEST, FIRM, "the form of MIL-STD-1629A")

    def _severity_customs(self, top: int) -> Iterator[Clue]:
        if self._in_classes and self.has_inputs:
            yield Clue(End.LOWEST, FIRM, "the form of MIL-STD-1629A")
        elif self._in_classes or (self.has_inputs and top <= CATEGORIES):
            # Only a hint: railway and Russian forms have IV as the worst.
            yield Clue(End.LOWEST, HINT, "the custom for classes")
        if self.severity.is_numeric and top == HIGHEST_RATING:
            yield Clue(End.HIGHEST, FIRM, "the custom for ten points")
        elif self.severity.is_numeric and self.detection.is_numeric:
            yield Clue(End.HIGHEST, HINT, "the custom for three ratings")


def _is_category(column: RatingColumn) -> bool:
    return bool(
        "class" in column.concepts or column.categories or column.spelling is Spelling.CLASS
    )


def _usual_top(highest: int) -> int:
    return next((top for top in _USUAL_TOPS if top >= highest), highest)


def _outside_the_table(
    workbook: Workbook, layout: WorksheetLayout, entries: Sequence[ModeText]
) -> list[tuple[str, Grid]]:
    """Give the places where a legend may stand: around the table, and on other sheets."""
    taken = {entry.row for entry in entries} | {row for e in entries for row, _ in e.further}
    taken.update(range(layout.header.top, layout.header.bottom + 1))
    around = {}
    for row, cells in layout.sheet.rows.items():
        if rest := {c: cells[c] for c in layout.beside if c in cells} if row in taken else cells:
            around[row] = rest
    others = [sheet for sheet in workbook.sheets if sheet.name != layout.sheet.name]
    return [("", around), *((sheet.name, sheet.rows) for sheet in others[:_MOST_LEGEND_SHEETS])]
