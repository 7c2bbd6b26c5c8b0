"""Opens any spreadsheet or delimited text, recognising it by its content."""

import re
from pathlib import Path

from riskapp.formats.files import read_bytes
from riskapp.formats.sheets.archive import Archive
from riskapp.formats.sheets.delimited import mark_point_thousands, read_delimited
from riskapp.formats.sheets.encodings import decode
from riskapp.formats.sheets.ods import read_ods
from riskapp.formats.sheets.workbook import MAX_CELLS, Sheet, Workbook, password_error
from riskapp.model.errors import CancelledError, InputError, located
from riskapp.model.progress import Progress

EXTENSIONS = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt")

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_OTHER_DOCUMENT = re.compile(r"\s*(<\?xml|<!doctype|<html|<table|%PDF-|\{\\rtf)", re.IGNORECASE)
_SAVE_AGAIN = "Open it in a spreadsheet program and save it as .xlsx or .csv."


def read_workbook(path: Path, progress: Progress | None = None) -> Workbook:
    """Read .xlsx, .xlsm, .xls, .ods or delimited text, whatever the file is called."""
    content, progress = read_bytes(path), progress or Progress()
    try:
        if content.startswith((_ZIP, _COMPOUND_FILE)):
            sheets = [_uncovered(sheet) for sheet in _binary_sheets(content, progress)]
            for sheet in sheets:
                mark_point_thousands(sheet)
            return Workbook(path, sheets)
        text, code_page = decode(content)
        if _OTHER_DOCUMENT.match(text):
            raise InputError("This is a document or a web page, not a spreadsheet.", _SAVE_AGAIN)
        guess = (
            f"The text is not valid UTF-8, and was read as {code_page}. "
            "If accents look wrong, save it as UTF-8 CSV or as .xlsx."
        )
        sheet, warnings = read_delimited(text, progress)
        if code_page:
            warnings.insert(0, guess)
        return Workbook(path, [sheet], tuple(located(warning, path) for warning in warnings))
    except InputError as error:
        error.file = path
        raise


def _binary_sheets(content: bytes, progress: Progress) -> list[Sheet]:
    """Each library is imported only for its own kind of file, to keep start-up short."""
    try:
        if content.startswith(_COMPOUND_FILE):
            from riskapp.formats.sheets.xls import read_xls

            return read_xls(content, progress)
        archive = Archive(content, progress)
        if archive.is_encrypted():
            raise password_error()
        if "content.xml" in archive:
            return read_ods(archive)
        from riskapp.formats.sheets.xlsx import read_xlsx

        return read_xlsx(archive)
    except (InputError, CancelledError, MemoryError):
        raise
    except Exception as error:  # Damage surfaces from the libraries as any exception.
        raise InputError(
            "The file is damaged, or is not an .xlsx, .xlsm, .xls or .ods workbook.", _SAVE_AGAIN
        ) from error


def _uncovered(sheet: Sheet) -> Sheet:
    """Drop what merged cells hide: some programs keep the old values under them."""
    budget = MAX_CELLS  # A range may cover billions of empty cells.
    for top, left, bottom, right in sheet.merges:
        area = max(1, bottom - top + 1) * max(1, right - left + 1)
        if area > budget or not sheet.cell(top, left):
            continue
        budget -= area
        for row in filter(sheet.rows.__contains__, range(top, bottom + 1)):
            cells = sheet.rows[row]
            for column in range(left + 1 if row == top else left, right + 1):
                cells.pop(column, None)
            if not cells:
                del sheet.rows[row]
    return sheet
