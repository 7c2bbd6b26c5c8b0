"""Excel 97-2003 workbooks."""

import io
from typing import Any

import xlrd

from riskapp.formats.sheets.number_formats import BUILT_IN, GENERAL, date_text, number_format
from riskapp.formats.sheets.workbook import (
    MAX_SHEETS,
    CellCounter,
    Merge,
    Sheet,
    check_limit,
    password_error,
)
from riskapp.model.progress import Progress

_ENCRYPTED_XLSX = "EncryptedPackage".encode("utf-16-le")


def read_xls(content: bytes, progress: Progress) -> list[Sheet]:
    """Read the sheets with xlrd. An .xlsx file with a password has this outer form too."""
    if _ENCRYPTED_XLSX in content:
        raise password_error()
    try:
        book = xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            ragged_rows=True,
            on_demand=True,
            logfile=io.StringIO(),
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise password_error() from None
        raise
    check_limit(book.nsheets, MAX_SHEETS, "sheets")
    known = {key: number_format(code.format_str or "") for key, code in book.format_map.items()}
    known |= BUILT_IN
    formats = {style.xf_index: known.get(style.format_key, GENERAL) for style in book.xf_list}
    indents = {style.xf_index: style.alignment.indent_level for style in book.xf_list}
    sheets, counter = [], CellCounter()
    for index in range(book.nsheets):
        source = book.sheet_by_index(index)
        sheet = _empty_like(source)
        for row in range(source.nrows):
            progress.check()
            cells = {}
            for column, cell in enumerate(source.row(row)):
                shown = formats.get(cell.xf_index, GENERAL)
                if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                    text = sheet.trimmed(row, column, _text(cell), indents.get(cell.xf_index, 0))
                    sheet.note_text(row, column, text)
                elif shown.date:
                    sheet.dates[row, column] = cell.value
                    text = date_text(cell.value, bool(book.datemode))
                else:
                    text = shown.show(cell.value)
                if text:
                    cells[column] = text
            counter.store(sheet, row, cells)
        sheets.append(sheet)
        book.unload_sheet(index)
    return sheets


def _empty_like(source: Any) -> Sheet:
    return Sheet(
        source.name,
        merges=[
            Merge(top, left, below - 1, beyond - 1)
            for top, below, left, beyond in source.merged_cells
        ],
        hidden=bool(source.visibility),
        hidden_columns={column for column, info in source.colinfo_map.items() if info.hidden},
    )


def _text(cell: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    return str(cell.value)
