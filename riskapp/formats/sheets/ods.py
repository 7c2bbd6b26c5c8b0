"""OpenDocument spreadsheets."""

import re
from datetime import date
from xml.parsers import expat

from riskapp.formats.sheets.archive import Archive
from riskapp.formats.sheets.number_formats import NumberFormat, duration_text, plain_number
from riskapp.formats.sheets.workbook import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    MAX_SHEETS,
    CellCounter,
    Merge,
    Row,
    Sheet,
    check_limit,
)

Attributes = dict[str, str]

_DAY_ZERO = date(1899, 12, 30)
_CELLS = ("table-cell", "covered-table-cell")
_NOT_CELL_TEXT = ("annotation", "frame", "custom-shape")
_WHITESPACE = {"s": " ", "tab": "\t", "line-break": "\n"}
_MOST_SPACES = 100
# LibreOffice may write a hair under 1000 hours as PT1000H0-1M59.999999999S.
_TIME = re.compile(r"P(?:(\d+)D)?T(?:(\d+)H)?(?:0?(-?\d+)M)?(?:([\d.]+)S)?")


def read_ods(archive: Archive) -> list[Sheet]:
    """Read the sheets as the XML streams by."""
    content = _OdsHandler()
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = content.start
    parser.EndElementHandler = content.end
    parser.CharacterDataHandler = content.text
    for chunk in archive.chunks(archive.read("content.xml")):
        parser.Parse(chunk)
    parser.Parse(b"", True)
    return content.sheets


class _OdsHandler:
    """Fills sheets from the XML, where one element may stand for a million empty cells."""

    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self._counter = CellCounter()
        self._hidden_styles: set[str] = set()
        self._style = ""
        self._row = self._column = self._repeats = self._ignoring = 0
        self._cells: Row = {}
        self._cell: Attributes = {}
        self._pieces: list[str] = []
        self._reading = self._has_durations = False

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = tag.rpartition(":")[2]
        if self._ignoring or tag in _NOT_CELL_TEXT:
            self._ignoring += 1
        elif tag in _CELLS:
            self._cell, self._pieces = attributes, []
        elif tag == "p":
            self._reading = True
            self._pieces.append("\n")
        elif tag in _WHITESPACE:
            count = min(int(attributes.get("text:c", 1)), _MOST_SPACES)
            self._pieces.append(_WHITESPACE[tag] * count)
        elif tag == "table-row":
            self._column, self._cells = 0, {}
            self._repeats = _count(attributes, "rows-repeated")
        else:
            self._start_sheet_part(tag, attributes)

    def _start_sheet_part(self, tag: str, attributes: Attributes) -> None:
        if tag == "style":
            self._style = attributes.get("style:name", "")
        elif tag == "time-style":
            self._has_durations |= attributes.get("number:truncate-on-overflow") == "false"
        elif tag == "table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)
        elif tag == "table":
            hidden = attributes.get("table:style-name") in self._hidden_styles
            self.sheets.append(Sheet(attributes.get("table:name", ""), hidden=hidden))
            check_limit(len(self.sheets), MAX_SHEETS, "sheets")
            self._row = self._column = 0
        elif tag == "table-column":
            first = self._column
            self._column += _count(attributes, "columns-repeated")
            if attributes.get("table:visibility") == "collapse":
                self.sheets[-1].hidden_columns.update(range(first, min(self._column, MAX_COLUMNS)))

    def text(self, piece: str) -> None:
        if self._reading and not self._ignoring:
            self._pieces.append(piece)

    def end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if self._ignoring:
            self._ignoring -= 1
        elif tag == "p":
            self._reading = False
        elif tag in _CELLS:
            self._end_cell(covered=tag != "table-cell")
        elif tag == "table-row":
            if self._cells:
                check_limit(self._repeats, MAX_ROWS, "filled rows in a sheet")
                check_limit(self._repeats * len(self._cells), MAX_CELLS, "filled cells")
                for row in range(self._row, self._row + self._repeats):
                    self._counter.store(self.sheets[-1], row, dict(self._cells))
            self._row += self._repeats

    def _end_cell(self, covered: bool) -> None:
        row, first = self._row, self._column
        self._column += _count(self._cell, "columns-repeated")
        if covered:
            return
        if text := self._shown(first):
            check_limit(self._column, MAX_COLUMNS, "columns")
            self._cells.update(dict.fromkeys(range(first, self._column), text))
        height, width = _count(self._cell, "rows-spanned"), _count(self._cell, "columns-spanned")
        if height > 1 or width > 1:
            self.sheets[-1].merges.append(Merge(row, first, row + height - 1, first + width - 1))

    def _shown(self, column: int) -> str:
        cell, sheet = self._cell, self.sheets[-1]
        text = "".join(self._pieces) or cell.get("office:string-value", "")
        text = sheet.trimmed(self._row, column, text)
        kind = cell.get("office:value-type")
        if kind in ("float", "currency", "percentage") and "office:value" in cell:
            value = float(cell["office:value"])
            if kind == "percentage":
                return NumberFormat(percent=True).show(value)
            padded = text.replace(",", ".")
            exact = re.fullmatch(r"[0-9]+(\.[0-9]+)?", padded) and float(padded) == value
            return padded if exact else plain_number(value)
        if kind == "date":
            moment = cell["office:date-value"]
            sheet.dates[self._row, column] = (date.fromisoformat(moment[:10]) - _DAY_ZERO).days
            return moment.removesuffix("T00:00:00").replace("T", " ")
        if kind == "time" and (parts := _TIME.fullmatch(cell.get("office:time-value", ""))):
            days, hours, minutes, seconds = map(float, parts.groups("0"))
            days += (hours + minutes / 60 + seconds / 3600) / 24
            if days >= 1 or self._has_durations:  # Otherwise it is a time of day.
                return duration_text(days)
        if not self._pieces and kind is None and "table:formula" in cell:
            sheet.uncalculated.add((self._row, column))
            return cell["table:formula"].removeprefix("of:")
        sheet.note_text(self._row, column, text)
        return text


def _count(attributes: Attributes, what: str) -> int:
    return max(1, int(attributes.get("table:number-" + what, 1)))
