"""Gathers the text of each failure mode from its rows, with what carries down from above."""

import math
from dataclasses import dataclass, field

from riskapp.formats.fmeca.layout import NO_COLUMN, WorksheetLayout
from riskapp.formats.fmeca.notes import SheetNotes, quoted
from riskapp.formats.fmeca.options import LINK_ROLES, RATINGS
from riskapp.formats.fmeca.row_classifier import RowClassifier
from riskapp.formats.fmeca.values import number_in
from riskapp.formats.fmeca.vocabulary import phrases
from riskapp.formats.sheets.workbook import Row

_DITTO = {'"', "''", "“", "”", "〃", "„", '-"-', *phrases("ditto")}
_DITTO |= {*map(str.capitalize, _DITTO), *map(str.upper, _DITTO)}


@dataclass(slots=True)
class ModeEntry:
    """The text of one failure mode."""

    row: int
    cells: Row  # By column, with what was carried down.
    further: list[tuple[int, Row]] = field(default_factory=list)  # Its continuation rows.
    section: str = ""
    moved: dict[int, int] | None = None  # Under a header of another order, where columns are.

    def column_on_sheet(self, column: int) -> int:
        return self.moved.get(column, column) if self.moved else column


class Entries:
    """The failure modes so far.

    A row is given twice: as its `own` cells, and as `cells` with the merged ones from above.
    """

    def __init__(
        self, layout: WorksheetLayout, classifier: RowClassifier, notes: SheetNotes
    ) -> None:
        self.found: list[ModeEntry] = []
        self.is_open = False  # Only empty rows lie under the last entry, so it may go on.
        self.moved: dict[int, int] = {}  # From a further table's columns to the first one's.
        self._classifier, self._notes = classifier, notes
        self._carried = sorted(layout.columns_of(*LINK_ROLES))
        self._ratings = layout.columns_of(*RATINGS)
        self._severity, self._rpn = layout.column_of("severity"), layout.column_of("rpn")
        self._above: Row = {}  # What carries down in this block.
        self._block_start = 0  # The first of its entries.
        self._section, self._section_column = "", NO_COLUMN

    @property
    def last(self) -> Row:
        return self.found[-1].cells if self.found else {}

    def end_block(self) -> None:
        """Let nothing carry down any further."""
        self._above, self._block_start, self.is_open = {}, len(self.found), False

    def start_section(self, title: str, column: int = NO_COLUMN) -> None:
        """Give the next rows a title, until another starts or a row fills the title's column."""
        self._section, self._section_column = title, column

    def carry_down(self, cells: Row) -> None:
        """Fill a row's blank items from above. A new item ends the block of those to its right."""
        is_new = False
        for column in self._carried:
            if column in cells:
                is_new = is_new or cells[column] != self._above.get(column)
                self._above[column] = cells[column]
            elif is_new:
                self._above.pop(column, None)
            elif column in self._above:
                cells[column] = self._above[column]

    def add_or_continue(self, row: int, own: Row, cells: Row, filled: set[int]) -> None:
        """Tell a failure mode with few ratings or none from more text for the one above."""
        if self.is_open and not self._is_new_mode(own, cells, filled):
            self.found[-1].further.append((row, own))
        else:
            self.add(row, own, cells)

    def add(self, row: int, own: Row, cells: Row) -> None:
        """Add a failure mode, or finish one whose name stands alone on the row above."""
        completes = self.is_open and self._completes_last(own, cells)
        if not _DITTO.isdisjoint(cells.values()):
            last = self.last
            cells = {c: last.get(c, text) if text in _DITTO else text for c, text in cells.items()}
        if self._classifier.name != NO_COLUMN and self._classifier.name not in cells:
            self._name_from_above(row, own, cells)
        self.carry_down(cells)
        self._severity_from_above(cells)
        if self._section_column in own:
            self._section = ""
        places = {place: column for column, place in self.moved.items()} or None
        entry = ModeEntry(row, cells, section=self._section, moved=places)
        if completes:
            self._join(self.found.pop(), entry)
        self.found.append(entry)
        self.is_open = True

    def _join(self, begun: ModeEntry, entry: ModeEntry) -> None:
        """Put an entry's first row before it. The RPN that counts is beside the ratings."""
        cells = entry.cells
        more = {
            column: text for column, text in cells.items() if begun.cells.get(column, text) != text
        }
        products = {column: cells[column] for column in self._classifier.products & cells.keys()}
        entry.cells = cells | begun.cells | products
        entry.further = [*begun.further, (entry.row, more)]

    def _is_new_mode(self, own: Row, cells: Row, filled: set[int]) -> bool:
        classifier, last = self._classifier, self.last
        if classifier.name in filled or classifier.ratings & filled:
            return True
        # A further cause under ratings that are all merged has no risk of its own.
        inherited = classifier.ratings.intersection(cells).difference(own)
        shares_ratings = bool(inherited) and inherited >= classifier.ratings.intersection(last)
        if classifier.cause in filled and not shares_ratings:
            return True
        has_new_item = any(own[column] != last.get(column) for column in classifier.items & filled)
        return has_new_item and classifier.name not in cells

    def _completes_last(self, own: Row, cells: Row) -> bool:
        """Tell the first cause or ratings of a failure mode that begins on the line above."""
        classifier, last = self._classifier, self.last
        if classifier.name in own or classifier.name not in last:
            return False
        if any(own[column] != last.get(column) for column in classifier.identifying & own.keys()):
            return False
        if classifier.cause in own:
            return classifier.cause not in last and classifier.ratings.isdisjoint(last)
        # Under a merged failure mode, the ratings may stand a line below the severity.
        return classifier.name in cells and (classifier.ratings & own.keys()).isdisjoint(last)

    def _name_from_above(self, row: int, own: Row, cells: Row) -> None:
        """Give a further cause or effect of the same item, in the same block, its failure mode."""
        classifier, last = self._classifier, self.last
        same_item = all(cells.get(c, self._above.get(c)) == last.get(c) for c in classifier.items)
        same_block = len(self.found) > self._block_start
        name = last.get(classifier.name) if same_item and same_block else None
        if name and classifier.cause in own:
            cells[classifier.name] = name
        elif name and not classifier.effects.isdisjoint(own):
            cells[classifier.name] = name
            message = f"The row rates a further effect, and was taken as a row of {quoted(name)}."
            self._notes.about_cell("rate further effects", row, classifier.name, message)
        else:
            message = "The failure mode is blank. The row was kept without a name."
            self._notes.about_cell("have no failure mode", row, classifier.name, message)

    def _severity_from_above(self, cells: Row) -> None:
        """Give a further cause the severity of its failure mode, if its stated RPN bears it out."""
        last, name, severity = self.last, self._classifier.name, self._severity
        if severity in cells or severity not in last:
            return
        completed = cells | {severity: last[severity]}
        product = math.prod(number_in(completed.get(column, "")) or 0 for column in self._ratings)
        is_same_mode = self.is_open and cells.get(name) == last.get(name)
        if is_same_mode and product > 0 and product == number_in(cells.get(self._rpn, "")):
            cells[severity] = last[severity]
