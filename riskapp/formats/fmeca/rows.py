"""Sorts a sheet's rows into failure modes, their continuations, and all that is neither."""

import re
from typing import NamedTuple

from riskapp.formats.fmeca.entries import Entries, ModeEntry
from riskapp.formats.fmeca.layout import NO_COLUMN, WorksheetLayout
from riskapp.formats.fmeca.notes import SheetNotes, quoted
from riskapp.formats.fmeca.options import IGNORE, KEEP
from riskapp.formats.fmeca.row_classifier import RowClassifier
from riskapp.formats.fmeca.values import is_placeholder, number_in
from riskapp.formats.sheets.simple_table import folded, is_total_row, merged_down
from riskapp.formats.sheets.workbook import Row
from riskapp.model.progress import Progress

_WIDEST_GAP = 2  # More empty rows than this end a block.


class _SheetRow(NamedTuple):
    number: int  # From 0.
    own: Row  # What was typed in it.
    cells: Row  # With the merged cells that reach down into it.
    after_gap: bool  # An empty row lies above it.
    at_end: bool  # No fully rated row follows.


def read_entries(layout: WorksheetLayout, notes: SheetNotes, progress: Progress) -> list[ModeEntry]:
    """Give the text of each failure mode, and note every row that is passed over."""
    rows = merged_down(layout.sheet, layout.header.bottom + 1)
    if layout.origin is None:
        return _RowSorter(layout, notes).sort(rows, progress)
    # In an export each row is one failure mode, and a blank is a blank.
    read = layout.roles.keys() - layout.columns_of(IGNORE, "rpn", "residual_rpn")
    name = layout.column_of("name")
    return [
        ModeEntry(row, rows[row])
        for row in layout.rows
        if not read.isdisjoint(rows[row]) and (name in rows[row] or not is_total_row(rows[row]))
    ]


class _RowSorter:
    """Goes down the sheet once, and remembers in which kind of part it is."""

    def __init__(self, layout: WorksheetLayout, notes: SheetNotes) -> None:
        self._layout, self._sheet, self._notes = layout, layout.sheet, notes
        self._classifier = classifier = RowClassifier(layout)
        self._entries = Entries(layout, classifier, notes)
        self._number = layout.column_of("number")
        self._ignored = layout.columns_of(IGNORE)
        self._texts = {classifier.name, *classifier.story, *classifier.items}
        self._in_footer = self._in_other_table = False
        self._last_told = -1  # The last row with a failure mode or a cause.

    def sort(self, merged: dict[int, Row], progress: Progress) -> list[ModeEntry]:
        rows, classifier = self._layout.rows, self._classifier
        last_rated = next((r for r in reversed(rows) if classifier.is_fully_rated(merged[r])), -1)
        telling = {classifier.name, classifier.cause}
        self._last_told = next((r for r in reversed(rows) if not telling.isdisjoint(merged[r])), -1)
        # The empty rows under a tall merged cell are no gap.
        merged_to = {m.top: m.bottom for m in sorted(self._sheet.merges, key=lambda m: m.bottom)}
        previous = self._layout.header.bottom
        for done, row in enumerate(rows):
            if not done % 1000:
                progress.report(done / len(rows), "Reading the failure modes")
            own = self._inside(self._sheet.rows[row])
            if classifier.products.issuperset(own):  # Only a formula was filled down.
                continue
            cells = own if merged[row] is self._sheet.rows[row] else self._inside(merged[row])
            if row > merged_to.get(previous, previous) + 1 + _WIDEST_GAP:
                self._entries.end_block()
            after_gap = row > previous + 1 and len(cells) == len(own)
            following = merged[rows[min(done + 1, len(rows) - 1)]]
            self._take(_SheetRow(row, own, cells, after_gap, row > last_rated), following)
            previous = row
        return self._entries.found

    def _take(self, row: _SheetRow, following: Row) -> None:
        classifier, entries = self._classifier, self._entries
        if not row.at_end and classifier.is_rated(row.own) and not classifier.is_header(row.number):
            self._in_other_table = False
            entries.add(row.number, row.own, row.cells)
        elif self._heads_next(row.own, following):
            entries.end_block()
            entries.start_section(row.own[classifier.name])
            self._note_passed(row, "a heading")
        elif self._passes_over(row):
            entries.is_open = False
        elif filled := _filled_columns(row.own) - classifier.products:
            if self._is_unused_line(row, filled):
                self._note_passed(row, "an unused line of the form")
                entries.is_open = False
            else:
                entries.add_or_continue(row.number, row.own, row.cells, filled)

    def _inside(self, cells: Row) -> Row:
        """Leave out side tables, and the 0 that a formula shows for an empty cell."""
        if moved := self._entries.moved:
            cells = {moved.get(column, column): text for column, text in cells.items()}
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

    def _passes_over(self, row: _SheetRow) -> bool:
        """Deal with a repeated header, a total, a footer or a section's title."""
        classifier, entries = self._classifier, self._entries
        is_apart = bool(entries.found) and (row.after_gap or not entries.is_open)
        starts_table = is_apart and classifier.heads_a_table(row.own)
        self._in_other_table = self._is_in_other_table(row, starts_table)
        if classifier.is_first_header(row.number):
            entries.moved = {}
            self._in_footer = self._in_other_table = False
        elif self._in_other_table:
            self._note_passed(row, "part of another table or a note")
        elif starts_table or classifier.is_header(row.number):
            self._follow_header(row.number)
            entries.end_block()
            self._in_footer = False
        elif classifier.is_total(row.own):
            self._note_passed(row, "a total")
        elif self._is_footer(row):
            self._note_passed(row, "a footer")
        elif self._is_title(row):
            self._take_title(row)
        else:
            return False
        return True

    def _is_in_other_table(self, row: _SheetRow, starts_table: bool) -> bool:
        """A scale or a summary lasts until a worksheet's header, or a rated failure mode."""
        classifier, last = self._classifier, self._entries.last
        if starts_table:
            return not classifier.is_worksheet_header(row.number)
        if self._in_other_table:
            return not (classifier.is_rated(row.own) and classifier.is_whole(row.own))
        may_start = row.after_gap and row.at_end and classifier.is_rated(last)
        return may_start and classifier.starts_appendix(row.own, last)

    def _follow_header(self, row: int) -> None:
        """Let a later table have its columns in another order."""
        cells = self._sheet.rows[row]
        places: dict[str, list[int]] = {}
        for column in self._layout.roles:
            if own := self._layout.heading(column).own:
                places.setdefault(folded(own[-1]), []).append(column)
        moved = {}
        for column, text in cells.items():
            if alike := places.get(folded(text)):
                moved[column] = alike.pop(0)
        message = "The row was taken as the header of a further table, "
        if all(column == place for column, place in moved.items()):
            self._entries.moved = {}
            message += "with the same columns as the first."
        else:
            # A column with no match gets an index that has no role, and so goes to the remarks.
            self._entries.moved = {column: -1 - column for column in cells} | moved
            message += "whose columns were matched to the first by their headings."
        self._notes.about_cell("start further headers", row, min(cells), message)

    def _is_footer(self, row: _SheetRow) -> bool:
        """At the end of the sheet, a footer lasts until a whole failure mode."""
        classifier, own = self._classifier, row.own
        is_stray = row.after_gap and row.number > self._last_told and not classifier.is_rated(own)
        may_start = row.at_end and bool(self._entries.found)
        starts = may_start and (is_stray or classifier.starts_footer(own, row.after_gap))
        if starts or classifier.is_signing(own):
            self._in_footer = row.at_end
            return True
        self._in_footer = self._in_footer and row.at_end and not classifier.is_whole(own)
        return self._in_footer

    def _is_title(self, row: _SheetRow) -> bool:
        classifier = self._classifier
        if classifier.is_banner(row.number, row.own) or classifier.is_label(row.own):
            return True
        if classifier.name in row.cells:
            is_alone = len(row.cells) == 1 and min(self._layout.roles) == classifier.name
            return is_alone and row.cells[classifier.name].isupper() and not row.at_end
        if classifier.is_told(row.own) or classifier.count_ratings(row.own):
            return False
        return not classifier.identifying.isdisjoint(row.own) or not self._entries.is_open

    def _take_title(self, row: _SheetRow) -> None:
        """Start a section, or take an item that stands on a row of its own, above its modes."""
        classifier, entries, own = self._classifier, self._entries, row.own
        words = [t for t in own.values() if number_in(t) is None and not is_placeholder(t)]
        if not words:  # A form's numbered but empty line.
            entries.carry_down(dict(own))
            return
        title, is_short = " ".join(words).lstrip("# "), len(own) <= 2
        if classifier.is_label(own):
            entries.end_block()
            if is_short:
                entries.start_section(title, self._category_column(own))
        elif classifier.is_banner(row.number, own):
            entries.end_block()
            entries.start_section(title)
        elif is_short and classifier.items.isdisjoint(own):
            entries.end_block()
            entries.start_section(title, self._category_column(own))
        else:
            entries.carry_down(dict(own))
            if is_short and words[0].isupper():
                entries.start_section(title, self._category_column(own))
        self._note_passed(row, "a heading")

    def _category_column(self, title: Row) -> int:
        """Give the column of a title that stands where rows may name a category of their own."""
        column = max(title)
        is_kept = self._layout.roles.get(column) == KEEP
        return column if is_kept and column > min(self._layout.roles) else NO_COLUMN

    def _is_unused_line(self, row: _SheetRow, filled: set[int]) -> bool:
        """Tell a row that has something under the ratings, but says nothing of any failure."""
        classifier = self._classifier
        ratings = {row.own[column] for column in classifier.ratings & filled}
        if not ratings or classifier.is_told(row.cells) or classifier.items & row.cells.keys():
            return False
        # The top of each scale may stand under the header, as 1s may in the unused lines.
        is_filler = ratings == {"1"} or (ratings == {"10"} and not self._entries.found)
        return is_filler or (row.after_gap and row.at_end) or not classifier.count_ratings(row.own)

    def _note_passed(self, row: _SheetRow, what: str) -> None:
        message = f"The row {quoted(' | '.join(row.own.values()))} is {what}, not a failure mode."
        column = min(self._sheet.rows[row.number].keys() - self._ignored, default=0)
        self._notes.about_cell(f"start {what}", row.number, column, message)


def _filled_columns(cells: Row) -> set[int]:
    return {column for column, text in cells.items() if text != "0" and not is_placeholder(text)}
