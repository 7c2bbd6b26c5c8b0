"""Excel's .xlsx and .xlsm, read with openpyxl. Macros, links and formulas are never run.

`load_workbook` is not enough. Its full mode makes an object of every empty cell in a merged range.
Its read-only mode drops merges and hidden columns, and cannot tell a formula without a result from
an empty cell. Both refuse a file for a bad font or filter. So this calls the steps behind it.
"""

import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from io import BytesIO
from typing import Any, NamedTuple, cast
from xml.etree.ElementTree import Element, XMLPullParser, fromstring
from zipfile import ZipFile

from openpyxl.packaging.relationship import get_dependents
from openpyxl.reader.strings import read_string_table
from openpyxl.reader.workbook import WorkbookParser
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import ARC_ROOT_RELS, ARC_WORKBOOK, REL_NS, SHEET_MAIN_NS

from riskapp.formats.sheets.archive import Archive, count_elements
from riskapp.formats.sheets.number_formats import (
    BUILT_IN,
    GENERAL,
    NumberFormat,
    date_text,
    duration_text,
    number_format,
)
from riskapp.formats.sheets.workbook import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    MAX_SHEETS,
    CellCounter,
    Merge,
    Sheet,
    check_limit,
)
from riskapp.model.errors import InputError

_MAIN = f"{{{SHEET_MAIN_NS}}}"
_ROW, _FORMULA, _VALUE = _MAIN + "row", _MAIN + "f", _MAIN + "v"
_COLUMN, _MERGE, _TEXT = _MAIN + "col", _MAIN + "mergeCell", _MAIN + "t"

# "Strict Open XML Spreadsheet" differs in its namespaces, which openpyxl does not know.
_STRICT = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": SHEET_MAIN_NS.encode(),
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": REL_NS.encode(),
}
_EMPTY_CELL = re.compile(rb'<c r="[A-Z]+[0-9]+"(?: [st]="\w+")* ?(?:/>|></c>)')
_EMPTY_ROW = re.compile(rb'<row r="[^<>]*(?:/>|></row>)')
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2}|FFF[EF])_")
_MOST_AT_ONCE = 1_000_000  # XML elements that must be held together, as those of a row are.


class _Style(NamedTuple):
    shown: NumberFormat = GENERAL
    indent: int = 0


_PLAIN = _Style()


class _Package:
    """The archive as openpyxl reads it."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive

    def streamed(self, name: str) -> bytes:
        """Give a part that may be long."""
        content = self._archive.read(name)
        for strict, usual in _STRICT.items():
            content = content.replace(strict, usual)
        return content

    def read(self, name: str) -> bytes:
        """Give a part that is parsed whole."""
        content = self.streamed(name)
        check_limit(count_elements(content), _MOST_AT_ONCE, "styles or parts")
        return content


def read_xlsx(archive: Archive) -> list[Sheet]:
    """Read the worksheets, hidden ones too, and pass over charts."""
    package = _Package(archive)
    book = WorkbookParser(cast(ZipFile, package), _workbook_part(archive, package), False)
    book.parse()
    check_limit(len(book.sheets), MAX_SHEETS, "sheets")
    links = cast(dict[str, Any], book.rels)
    parts = {link.Type.rpartition("/")[2]: link.target for link in links.values()}
    # Every sheet is checked before any is parsed, so that a refusal is quick.
    contents = [
        (entry, _without_empty_cells(package.streamed(link.target)))
        for entry, link in book.find_sheets()
        if link.Type.endswith("/worksheet")
    ]
    _check_sizes([content for _, content in contents])
    strings, styles = [], {}
    if parts.get("sharedStrings", "") in archive:
        strings = _shared_strings(package.streamed(parts["sharedStrings"]))
    if parts.get("styles", "") in archive:
        styles = _styles(fromstring(package.read(parts["styles"])))
    sheets, counter = [], CellCounter()
    for entry, content in contents:
        sheet = Sheet(entry.name, hidden=entry.state in ("hidden", "veryHidden"))
        reader = _XlsxSheetReader(sheet, strings, styles, book.wb.epoch == CALENDAR_MAC_1904)
        reader.read(archive.chunks(content), counter)
        sheets.append(sheet)
    return sheets


def _workbook_part(archive: Archive, package: _Package) -> str:
    links = (
        get_dependents(cast(ZipFile, package), ARC_ROOT_RELS) if ARC_ROOT_RELS in archive else []
    )
    named = (str(link.target) for link in links if link.Type.endswith("/officeDocument"))
    part = next(named, ARC_WORKBOOK)
    if part.endswith(".bin") or "xl/workbook.bin" in archive:
        raise InputError(
            "This is an Excel binary workbook (.xlsb), which cannot be read.",
            "Open it in a spreadsheet program and save it as .xlsx.",
        )
    return part


def _without_empty_cells(content: bytes) -> bytes:
    """Drop cells and rows that only have a look: some sheets are formatted to the last row.

    One without an address is placed by counting, and then all must stay.
    """
    for tag, empty in ((b"<c", _EMPTY_CELL), (b"<row", _EMPTY_ROW)):
        every = sum(content.count(tag + after) for after in (b" ", b">", b"/"))
        if every == content.count(tag + b' r="'):
            content = empty.sub(b"", content)
    return content


def _check_sizes(contents: list[bytes]) -> None:
    cells = sum(content.count(b"</v>") + content.count(b"</is>") for content in contents)
    check_limit(cells, MAX_CELLS, "filled cells")
    for content in contents:
        check_limit(content.count(b"</c></row>"), MAX_ROWS, "filled rows in a sheet")
        check_limit(content.count(b"<mergeCell "), _MOST_AT_ONCE, "merged ranges")


def _shared_strings(content: bytes) -> list[str]:
    check_limit(content.count(b"<si"), MAX_CELLS, "filled cells")
    # openpyxl would undo this one escape early, and typed text could then pass for another.
    return read_string_table(BytesIO(content.replace(b"_x005F_", b"_x005f_")))


def _styles(root: Element) -> dict[int, _Style]:
    """Give what matters of each cell style, by its number."""
    formats = BUILT_IN | {
        int(entry.attrib["numFmtId"]): number_format(entry.get("formatCode", ""))
        for entry in root.iterfind("{*}numFmts/{*}numFmt")
    }
    styles = {}
    for number, entry in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
        alignment = entry.find("{*}alignment")
        indent = 0 if alignment is None else int(alignment.get("indent", 0))
        styles[number] = _Style(formats.get(int(entry.get("numFmtId", 0)), GENERAL), indent)
    return styles


class _CellParser(WorkSheetParser):
    def parse_cell(self, element: Any) -> Any:
        """Keep what openpyxl drops: text in a number's place, and a formula without a result."""
        if element.get("t") == "inlineStr":
            _as_plain_text(element)
        try:
            cell: Any = super().parse_cell(element)
        except ValueError:
            element.set("t", "str")
            self.col_counter -= 1
            cell = super().parse_cell(element)
        if cell["value"] is None:
            if cell["data_type"] == "n" and element.find(_FORMULA) is not None:
                cell.update(value="=" + element.findtext(_FORMULA), data_type="f")
            else:
                cell["value"] = element.findtext(_VALUE)
        return cell


def _as_plain_text(cell: Element) -> None:
    """Recast an inline string with no formatting as a value, which openpyxl reads far sooner."""
    if len(cell) == 1 and len(cell[0]) == 1 and cell[0][0].tag == _TEXT:
        cell[0].tag, cell[0].text = _VALUE, cell[0][0].text
        cell.set("t", "str")


class _XlsxSheetReader:
    def __init__(
        self, sheet: Sheet, strings: list[str], styles: dict[int, _Style], from_1904: bool
    ) -> None:
        self._sheet, self._styles, self._from_1904 = sheet, styles, from_1904
        # With no date formats given, numbers come as stored: a rating may be shown as a date.
        self._parser = _CellParser(BytesIO(), cast(Any, strings), data_only=True)

    def read(self, chunks: Iterator[bytes], counter: CellCounter) -> None:
        xml: XMLPullParser[Element] = XMLPullParser()
        held = 0
        for chunk in chunks:
            xml.feed(chunk)
            for _, element in cast(Iterator[tuple[str, Element]], xml.read_events()):
                held += 1
                if element.tag == _ROW:
                    self._add_row(element, counter)
                    held = 0
                elif element.tag == _MERGE:
                    self._add_merge(element.attrib["ref"])
                elif element.tag == _COLUMN and element.get("hidden") in ("1", "true"):
                    self._hide(int(element.attrib["min"]), int(element.attrib["max"]))
            check_limit(held, 2 * _MOST_AT_ONCE, "XML elements outside the rows, or in one row")
        xml.close()
        self._sheet.rows = dict(sorted(self._sheet.rows.items()))

    def _add_row(self, element: Element, counter: CellCounter) -> None:
        number, found = self._parser.parse_row(cast(Any, element))
        element.clear()
        self._parser.row_dimensions.clear()
        row = number - 1
        cells = self._sheet.rows.get(row, {})
        for cell in found:
            if cell["value"] is not None and (text := self._text(row, cell)):
                cells[cell["column"] - 1] = text
        check_limit(max(cells, default=0) + 1, MAX_COLUMNS, "columns")
        counter.store(self._sheet, row, cells)

    def _text(self, row: int, cell: dict[str, Any]) -> str:
        value, column = cell["value"], cell["column"] - 1
        shown, indent = self._styles.get(cell["style_id"] or 0, _PLAIN)
        if isinstance(value, str):
            self._sheet.note_text(row, column, value)
            if cell["data_type"] == "f":
                self._sheet.uncalculated.add((row, column))
            elif "_x" in value:
                value = _ESCAPE.sub(lambda match: unescape(match[0]), value)
        elif isinstance(value, bool):
            value = "TRUE" if value else "FALSE"
        elif isinstance(value, timedelta):
            value = duration_text(value / timedelta(days=1))
        elif isinstance(value, datetime | date | time):
            value = str(value).removesuffix(" 00:00:00")
        elif shown.date:
            self._sheet.dates[row, column] = float(value)
            value = date_text(value, self._from_1904)
        else:
            value = shown.show(value)
        return self._sheet.trimmed(row, column, value, indent)

    def _add_merge(self, reference: str) -> None:
        left, top, right, bottom = range_boundaries(reference)
        if left and top and right and bottom:
            self._sheet.merges.append(Merge(top - 1, left - 1, bottom - 1, right - 1))

    def _hide(self, first: int, last: int) -> None:
        hidden = self._sheet.hidden_columns
        # Ranges rise and never overlap, so repeats in a damaged file cost nothing.
        hidden.update(range(max(first - 1, len(hidden)), min(last, MAX_COLUMNS)))
