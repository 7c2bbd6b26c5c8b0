"""Sorts a sheet's rows into failure modes, their continuations, and all that is neither."""

import math
import re
from dataclasses import dataclass, field

from riskapp.formats.fmeca.layout import WorksheetLayout
from riskapp.formats.fmeca.notes import SheetNotes, quoted
from riskapp.formats.fmeca.options import IGNORE, KEEP, RATINGS
from riskapp.formats.fmeca.row_classifier import RowClassifier
from riskapp.formats.fmeca.values import is_placeholder, number_in
from riskapp.formats.fmeca.vocabulary import phrases
from riskapp.formats.sheets.simple_table import folded, is_total_row, merged_down
from riskapp.formats.sheets.workbook import Row
from riskapp.model.progress import Progress

_CARRIED = ("function", "function_number", "component", "subsystem")
_DITTO = {'"', "''", "“", "”", "〃", "„", '-"-', *phrases("ditto")}
_DITTO |= {*map(str.capitalize, _DITTO), *map(str.upper, _DITTO)}
_WIDEST_GAP = 2  # More empty rows than this end a block.


@dataclass(slots=True)
class ModeText:
    """The text of one failure mode."""

    row: int
    cells: Row  # By column, with what was carried down.
    further: list[tuple[int, Row]] = field(default_factory=list)  # Its continuation rows.
    section: str = ""
    moved: dict[int, int] | None = None  # Under a header of another order, where columns are.

    def column_on_sheet(self, column: int) -> int:
        return self.moved.get(column, column) if self.moved else column


def read_entries(layout: WorksheetLayout, notes: SheetNotes, progress: Progress) -> list[ModeText]:
    rows = merged_down(layout.sheet, layout.header.bottom + 1)
    if layout.origin is None:
        return _Sorter(layout, notes).entries(rows, progress)
    # In an export each row is one failure mode, and a blank is a blank.
    read = layout.roles.keys() - layout.columns_of(IGNORE, "rpn", "residual_rpn")
    name = layout.column_of("name")
    return [
        ModeText(row, rows[row])
        for row in layout.rows
        if not read.isdisjoint(rows[row]) and (name in rows[row] or not is_total_row(rows[row]))
    ]


class _Sorter:
    def __init__(self, layout: WorksheetLayout, notes: SheetNotes) -> None:
        self._layout, self._sheet, self._notes = layout, layout.sheet, notes
        self._classifier = classifier = RowClassifier(layout)
        self._carried = layout.columns_of(*_CARRIED)
        self._marks = self._carried | layout.columns_of("number")
        self._number = min(layout.columns_of("number"), default=-(10**6))
        self._stated = layout.columns_of("rpn", "residual_rpn")
        self._ignored = layout.columns_of(IGNORE)
        self._texts = {classifier.name, *classifier.story, *classifier.items}
        # The empty rows under a tall merged cell are no gap.
        self._merged_to = {
            m.top: m.bottom for m in sorted(self._sheet.merges, key=lambda m: m.bottom)
        }
        self._entries: list[ModeText] = []
        self._above: Row = {}  # What carries down in this block.
        self._block_start = 0  # The first of its entries.
        self._section = ""
        self._section_column = -1  # Of a title that stands in a column which rows may fill too.
        self._moved: dict[int, int] = {}
        self._adjoining = False  # Nothing but empty rows lies between here and the last entry.
        self._in_footer = self._in_other_table = False
        self._last_told = -1  # The last row with a failure mode or a cause.

    def entries(self, merged: dict[int, Row], progress: Progress) -> list[ModeText]:
        rows, classifier = self._layout.rows, self._classifier
        rated = (row for row in reversed(rows) if classifier.is_rated(merged[row], fully=True))
        last_rated, previous = next(rated, -1), self._layout.header.bottom
        told = (
            row
            for row in reversed(rows)
            if {classifier.name, classifier.cause} & merged[row].keys()
        )
        self._last_told = next(told, -1)
        for index, row in enumerate(rows):
            if not index % 1000:
                progress.report(index / len(rows), "Reading the failure modes")
            own = self._inside(self._sheet.rows[row])
            if self._stated.issuperset(own):
                continue
            cells = own if merged[row] is self._sheet.rows[row] else self._inside(merged[row])
            if row > self._merged_to.get(previous, previous) + 1 + _WIDEST_GAP:
                self._end_block()
            after_gap, previous = row > previous + 1 and len(cells) == len(own), row
            at_end = row > last_rated
            if not at_end and classifier.is_rated(own) and not classifier.is_header(row):
                self._in_other_table = False
                self._add(row, own, cells)
            elif self._heads_next(own, merged[rows[min(index + 1, len(rows) - 1)]]):
                self._end_block()
                self._section, self._section_column = own[classifier.name], -1
                self._note_passed(row, own, "a heading")
            elif self._passes_over(row, own, cells, after_gap, at_end):
                self._adjoining = False
            else:
                self._add_or_continue(row, own, cells, after_gap and at_end)
        return self._entries

    def _end_block(self) -> None:
        """Let nothing carry down any further."""
        self._above, self._block_start, self._adjoining = {}, len(self._entries), False

    def _inside(self, cells: Row) -> Row:
        """Leave out side tables, and the 0 that a formula shows for an empty cell."""
        if self._moved:
            cells = {self._moved.get(column, column): text for column, text in cells.items()}
        return {
            column: text
            for column, text in cells.items()
            if column not in self._ignored and (text != "0" or column not in self._texts)
        }

    def _heads_next(self, own: Row, following: Row) -> bool:
        """Tell '2 | Threading' over '2.1 | Thread torn', where the failure mode should be."""
        if own.keys() != {self._number, self._classifier.name}:
            return False
        stem = re.sub(r"(\.0+)+$", "", own[self._number].rstrip("."))
        is_under = following.get(self._number, "").startswith(stem + ".")
        return is_under and self._classifier.name in following

    def _passes_over(self, row: int, own: Row, cells: Row, after_gap: bool, at_end: bool) -> bool:
        """Deal with a repeated header, a total, a footer or a section's title."""
        classifier = self._classifier
        is_apart = bool(self._entries) and (after_gap or not self._adjoining)
        if starts_table := is_apart and classifier.heads_a_table(own):
            self._in_other_table = not classifier.is_worksheet_header(row)
        elif self._in_other_table:
            self._in_other_table = not (classifier.is_rated(own) and classifier.is_whole(own))
        elif after_gap and at_end and classifier.is_rated(self._last()):
            self._in_other_table = classifier.starts_appendix(own, self._last())
        if classifier.is_first_header(row):
            self._moved, self._in_footer, self._in_other_table = {}, False, False
        elif self._in_other_table:
            self._note_passed(row, own, "part of another table or a note")
        elif starts_table or classifier.is_header(row):
            self._follow_header(row)
            self._end_block()
            self._in_footer = False
        elif classifier.is_total(own):
            self._note_passed(row, own, "a total")
        elif self._is_footer(row, own, after_gap, at_end):
            self._note_passed(row, own, "a footer")
        elif self._is_title(row, own, cells, at_end):
            self._take_title(row, own)
        else:
            return False
        return True

    def _follow_header(self, row: int) -> None:
        """Let a later table have its columns in another order."""
        cells = self._sheet.rows[row]
        places: dict[str, list[int]] = {}
        for column in self._layout.roles:
            if own := self._layout.heading(column).own:
                places.setdefault(folded(own[-1]), []).append(column)
        moved = {c: places[folded(t)].pop(0) for c, t in cells.items() if places.get(folded(t))}
        message = "The row was taken as the header of a further table, "
        if all(column == place for column, place in moved.items()):
            self._moved = {}
            message += "with the same columns as the first."
        else:
            # A column with no match gets an index that has no role, and so goes to the remarks.
            self._moved = {column: -1 - column for column in cells} | moved
            message += "whose columns were matched to the first by their headings."
        self._notes.about_cell("start further headers", row, min(cells), message)

    def _is_footer(self, row: int, own: Row, after_gap: bool, at_end: bool) -> bool:
        classifier = self._classifier
        is_stray = after_gap and row > self._last_told and not classifier.is_rated(own)
        may_start = at_end and bool(self._entries)
        if classifier.is_signing(own) or (
            may_start and (is_stray or classifier.starts_footer(own, after_gap))
        ):
            self._in_footer = at_end
            return True
        self._in_footer = self._in_footer and at_end and not classifier.is_whole(own)
        return self._in_footer

    def _is_title(self, row: int, own: Row, cells: Row, at_end: bool) -> bool:
        classifier = self._classifier
        if classifier.is_banner(row, own) or classifier.is_label(own):
            return True
        if classifier.name in cells:
            is_alone = len(cells) == 1 and min(self._layout.roles) == classifier.name
            return is_alone and cells[classifier.name].isupper() and not at_end
        if classifier.is_told(own) or classifier.count_ratings(own):
            return False
        return not self._marks.isdisjoint(own) or not self._adjoining

    def _take_title(self, row: int, own: Row) -> None:
        classifier = self._classifier
        words = [
            text for text in own.values() if number_in(text) is None and not is_placeholder(text)
        ]
        is_label = classifier.is_label(own)
        is_banner = classifier.is_banner(row, own) and not is_label
        if words and (is_banner or is_label):
            self._end_block()
        else:
            self._carry(dict(own))
        if not words:  # A form's numbered but empty line.
            return
        is_no_item = is_label or classifier.items.isdisjoint(own) or words[0].isupper()
        if is_banner or (len(own) <= 2 and is_no_item):
            if classifier.items.isdisjoint(own):
                self._end_block()
            self._section = " ".join(words).lstrip("# ")
            is_kept = not is_banner and self._layout.roles.get(max(own)) == KEEP
            self._section_column = (
                max(own) if is_kept and max(own) > min(self._layout.roles) else -1
            )
        self._note_passed(row, own, "a heading")

    def _carry(self, cells: Row) -> None:
        """Fill blank items from above. A new item ends the block of those to its right."""
        is_new = False
        for column in sorted(self._carried):
            if column in cells:
                is_new = is_new or cells[column] != self._above.get(column)
                self._above[column] = cells[column]
            elif is_new:
                self._above.pop(column, None)
            elif column in self._above:
                cells[column] = self._above[column]

    def _note_passed(self, row: int, own: Row, what: str) -> None:
        message = f"The row {quoted(' | '.join(own.values()))} is {what}, not a failure mode."
        column = min(self._sheet.rows[row].keys() - self._ignored, default=0)
        self._notes.about_cell(f"start {what}", row, column, message)

    def _add_or_continue(self, row: int, own: Row, cells: Row, apart: bool) -> None:
        """Tell a failure mode with few ratings or none from more text for the one above."""
        classifier = self._classifier
        given = {c for c, text in own.items() if text != "0" and not is_placeholder(text)}
        if not given - self._stated:
            return
        ratings = {own[column] for column in classifier.ratings & given}
        is_bare = not classifier.is_told(cells) and classifier.items.isdisjoint(cells)
        # The top of each scale may stand under the header, as 1s may in the unused lines.
        is_filler = ratings == {"1"} or (ratings == {"10"} and not self._entries)
        if is_bare and ratings and (apart or is_filler or not classifier.count_ratings(own)):
            self._note_passed(row, own, "an unused line of the form")
            self._adjoining = False
            return
        inherited = classifier.ratings.intersection(cells).difference(own)
        last = self._last()
        shares_ratings = bool(inherited) and inherited >= classifier.ratings.intersection(last)
        is_new = (
            classifier.name in given
            or bool(ratings)
            or (classifier.cause in given and not shares_ratings)
            or (
                classifier.name not in cells
                and any(own[c] != last.get(c) for c in classifier.items & given)
            )
        )
        if is_new or not self._adjoining:
            self._add(row, own, cells)
        else:
            self._entries[-1].further.append((row, own))

    def _last(self) -> Row:
        return self._entries[-1].cells if self._entries else {}

    def _add(self, row: int, own: Row, cells: Row) -> None:
        completes = self._adjoining and self._completes_last(own, cells)
        if not _DITTO.isdisjoint(cells.values()):
            last = self._last()
            cells = {c: last.get(c, text) if text in _DITTO else text for c, text in cells.items()}
        if self._classifier.name >= 0 and self._classifier.name not in cells:
            self._name_from_above(row, own, cells)
        self._carry(cells)
        self._severity_from_above(cells)
        if self._section_column in own:
            self._section = ""
        places = {place: column for column, place in self._moved.items()} if self._moved else None
        entry = ModeText(row, cells, section=self._section, moved=places)
        if completes:
            begun = self._entries.pop()
            more = {c: text for c, text in cells.items() if begun.cells.get(c, text) != text}
            entry.cells, entry.further = cells | begun.cells, [*begun.further, (row, more)]
            entry.cells |= {column: cells[column] for column in self._stated & cells.keys()}
        self._entries.append(entry)
        self._adjoining = True

    def _severity_from_above(self, cells: Row) -> None:
        """Give a further cause the severity of its failure mode, if its stated RPN bears it out."""
        last, name = self._last(), self._classifier.name
        severity, stated = self._layout.column_of("severity"), self._layout.column_of("rpn")
        if severity is None or stated is None or severity in cells or severity not in last:
            return
        completed = cells | {severity: last[severity]}
        factors = [number_in(completed.get(c, "")) or 0 for c in self._layout.columns_of(*RATINGS)]
        is_same_mode = self._adjoining and cells.get(name) == last.get(name)
        if is_same_mode and 0 < math.prod(factors) == number_in(cells.get(stated, "")):
            cells[severity] = last[severity]

    def _completes_last(self, own: Row, cells: Row) -> bool:
        """Tell the first cause or ratings of a failure mode that begins on the line above."""
        classifier, last = self._classifier, self._last()
        if classifier.name in own or classifier.name not in last:
            return False
        if any(own[column] != last.get(column) for column in self._marks & own.keys()):
            return False
        if classifier.cause in own:
            return classifier.cause not in last and classifier.ratings.isdisjoint(last)
        # Under a merged failure mode, the ratings may stand a line below the severity.
        return classifier.name in cells and (classifier.ratings & own.keys()).isdisjoint(last)

    def _name_from_above(self, row: int, own: Row, cells: Row) -> None:
        classifier, last = self._classifier, self._last()
        same_item = all(cells.get(c, self._above.get(c)) == last.get(c) for c in classifier.items)
        name = (
            last.get(classifier.name)
            if same_item and len(self._entries) > self._block_start
            else None
        )
        if name and classifier.cause in own:
            cells[classifier.name] = name
        elif name and not classifier.effects.isdisjoint(own):
            cells[classifier.name] = name
            message = f"The row rates a further effect, and was taken as a row of {quoted(name)}."
            self._notes.about_cell("rate further effects", row, classifier.name, message)
        else:
            message = "The failure mode is blank. The row was kept without a name."
            self._notes.about_cell("have no failure mode", row, classifier.name, message)
