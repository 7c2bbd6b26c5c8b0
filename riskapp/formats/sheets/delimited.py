"""CSV and its kin, as spreadsheet programs in any country save them."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from riskapp.formats.sheets.workbook import MAX_COLUMNS, CellCounter, Sheet, check_limit
from riskapp.model.errors import InputError
from riskapp.model.progress import Progress
from riskapp.model.quantities import MAYBE_THOUSANDS

# Where text would be run by a spreadsheet program; an apostrophe there keeps it text. A program
# that expects another separator starts a new cell after a semicolon, a tab or a line break.
_FORMULA = r"""(?='*(?:"*[=+\-@]|[ "]+=))"""
_NEEDS_GUARD = re.compile(rf"^(?='*[\t\r])|(?:^|(?<=[;\t\r\n])){_FORMULA}")
_GUARD = re.compile(rf"^'(?='*[\t\n])|(?:^ *|(?<=[;\t\n]))'{_FORMULA}")
_SIGNED_NUMBER = re.compile(r"[+-][0-9.]*(?:[eE][+-]?[0-9]+)?")

_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
_STRAY_QUOTE = re.compile(r'[,;\t]"\w')  # What a wrong separator leaves in a cell.
_EXCEL_TEXT = re.compile(r'="([^"]*)"')
_COMMA_DECIMAL = re.compile(r"[+-]?[0-9]+,[0-9]+(?:[eE][+-]?[0-9]+)? ?%?")
_POINT_DECIMAL = re.compile(r"[+-]?[0-9]+\.[0-9]+(?:[eE][+-]?[0-9]+)? ?%?")
_POINT_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:\.[0-9]{3})+")
_SAMPLE = 200_000
_SAMPLE_RECORDS, _FIRST_RECORDS = 200, 5
_MAX_LINES = 2**21
_MAX_FIELDS = 50_000_000  # Empty ones too.

# Commas are common in prose and in numbers, and bars in lists; tabs and semicolons are not.
_SEPARATOR_WEIGHTS = {"\t": 1.3, ";": 1.3, ",": 1.0, "|": 0.9}
_SPLITS_THE_HEADER = 1.5  # The weight of a separator that leaves the fewest first rows whole.
# More columns speak for a separator a little, and only up to a point: prose has many commas.
_TELLING_WIDTH, _WIDTH_POWER = 6, 0.25


def guarded(text: str) -> str:
    """Keep text from being run as a formula. Reading takes the apostrophe off again."""
    return text if _SIGNED_NUMBER.fullmatch(text) else _NEEDS_GUARD.sub("'", text)


def read_delimited(text: str, progress: Progress) -> tuple[Sheet, list[str]]:
    """Split text by the separator that it states, or that fits it best. Also gives warnings."""
    text = re.sub(r"\r\r\n|\r\n?", "\n", text)
    check_limit(text.count("\n"), _MAX_LINES, "lines")
    if stated := _SEPARATOR_LINE.match(text):
        separator, text = stated[1], text[stated.end() :]
    else:
        separator = _separator(text[:_SAMPLE])
    check_limit(text.count(separator), _MAX_FIELDS, "cells")
    sheet, counter, row = Sheet(), CellCounter(), -1
    try:
        # A last line of our own shows whether a quotation mark was left open.
        for row, fields in enumerate(_records(text + "\n\x00", separator)):
            progress.check()
            if fields == ["\x00"]:
                break
            check_limit(len(fields), MAX_COLUMNS, "columns")
            cells = {
                column: _unquoted(cell) if cell[0] == "=" else cell
                for column, field in enumerate(fields)
                if field and (cell := sheet.trimmed(row, column, _unguarded(field)))
            }
            counter.store(sheet, row, cells)
        else:
            raise _open_quote(sheet, row)
    except csv.Error:
        raise _open_quote(sheet, row + 1) from None
    warnings = _doubtful_points(sheet) if separator == ";" else []
    if separator != ",":
        _point_decimals(sheet)
    return sheet, warnings


def mark_point_thousands(sheet: Sheet) -> None:
    """Find the likes of 8.760 among a workbook's text, if other text has decimal commas."""
    texts = {spot: sheet.cell(*spot) for spot in sheet.text_numbers}
    commas = filter(_COMMA_DECIMAL.fullmatch, texts.values())
    if not all(map(MAYBE_THOUSANDS.fullmatch, commas)):
        sheet.point_thousands = {s for s, text in texts.items() if _POINT_THOUSANDS.fullmatch(text)}


def _records(text: str, separator: str) -> Iterator[list[str]]:
    # Spaces before a cell are kept, as they may indent it, unless they hide its quotation marks.
    padded = separator != " " and re.search(rf'(?:^|{re.escape(separator)}) +"[^"]', text, re.M)
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=bool(padded))


def _open_quote(sheet: Sheet, row: int) -> InputError:
    return InputError(
        "A quotation mark is never closed, or a cell is longer than 131,072 characters.",
        "Close the quotation, or save the file again from a spreadsheet program.",
        place=sheet.place(row),
    )


def _separator(sample: str) -> str:
    """Pick the separator that splits the most text into rows of one width."""
    splits: dict[str, list[list[str]]] = {}
    for separator in _SEPARATOR_WEIGHTS:
        with suppress(csv.Error):
            splits[separator] = list(
                islice(filter(any, _records(sample, separator)), _SAMPLE_RECORDS)
            )
    # A title is left whole by any separator, but the header only by a wrong one.
    whole = {
        key: sum(len(row) == 1 for row in rows[:_FIRST_RECORDS]) for key, rows in splits.items()
    }

    def score(separator: str) -> float:
        bonus = _SPLITS_THE_HEADER if whole[separator] == min(whole.values()) else 1
        return bonus * _SEPARATOR_WEIGHTS[separator] * _regularity(splits[separator])

    return max(splits, key=score) if any(map(score, splits)) else ","


def _regularity(records: list[list[str]]) -> float:
    """Score the share of the text that is split at all, and that is split to one width."""
    sizes = Counter[int]()  # Characters, by the width of their record.
    for record in records:
        sizes[len(record)] += sum(map(len, record)) + 1
    total = sizes.total()
    del sizes[1]
    if not sizes:
        return 0
    ((width, size),) = sizes.most_common(1)
    stray_quotes = any(_STRAY_QUOTE.search(cell) for record in records for cell in record)
    score = (size + sizes.total()) / total * math.pow(min(width, _TELLING_WIDTH), _WIDTH_POWER)
    return score / 2 if stray_quotes else score


def _unguarded(field: str) -> str:
    return _GUARD.sub("", field) if "'" in field else field


def _unquoted(cell: str) -> str:
    """Read ="007", which is how some programs keep a cell text."""
    quoted = _EXCEL_TEXT.fullmatch(cell)
    return quoted[1] if quoted else cell


def _doubtful_points(sheet: Sheet) -> list[str]:
    """Warn of 8.760 between semicolons, if no other number shows which the decimal mark is."""
    points = _cells_like(sheet, _POINT_DECIMAL, ".")
    if not points or not all(_POINT_THOUSANDS.fullmatch(sheet.cell(*spot)) for spot in points):
        return []
    if _cells_like(sheet, _COMMA_DECIMAL, ","):
        return []
    text = sheet.cell(*points[0])
    return [
        f"The point of '{text}' in {sheet.place(*points[0])}, and of any like it, was read as a "
        f"decimal point. If it means {text.replace('.', '')}, write it without the point."
    ]


def _point_decimals(sheet: Sheet) -> None:
    """Turn decimal commas into points, unless they could be thousands or a list."""
    commas = _cells_like(sheet, _COMMA_DECIMAL, ",")
    if all(MAYBE_THOUSANDS.fullmatch(sheet.cell(*spot)) for spot in commas):
        return
    sheet.point_thousands = set(_cells_like(sheet, _POINT_THOUSANDS, "."))
    with_points = {column for _, column in _cells_like(sheet, _POINT_DECIMAL, ".")}
    for row, column in commas:
        if column not in with_points:
            sheet.rows[row][column] = sheet.cell(row, column).replace(",", ".")


def _cells_like(sheet: Sheet, number: re.Pattern[str], sign: str) -> list[tuple[int, int]]:
    """Find the numbers of one form. Looking for their comma or point first saves time."""
    found = []
    for row, cells in sheet.rows.items():
        found += [(row, c) for c, cell in cells.items() if sign in cell and number.fullmatch(cell)]
    return found
