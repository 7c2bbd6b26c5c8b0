"""Function lists: numbered, indented, or with a column for each level."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from riskapp.display.numbers import counted
from riskapp.display.table import Column, Table
from riskapp.formats.files import Imported, read_bytes
from riskapp.formats.functions.headings import holds_other_table, meaning, mentions_functions
from riskapp.formats.functions.matrix_layout import find_matrix
from riskapp.formats.functions.numbering import restored_numbers
from riskapp.formats.functions.outline_text import (
    NUMBER,
    ListedFunction,
    as_functions,
    take_numbers_from_names,
    text_entries,
)
from riskapp.formats.sheets.encodings import decode
from riskapp.formats.sheets.simple_table import (
    HEADER_SEARCH_ROWS,
    SimpleTable,
    TableRecord,
    table_at,
)
from riskapp.formats.sheets.workbook import Row, Sheet, Workbook
from riskapp.formats.sheets.writer import write_tables
from riskapp.model.edits.function_list import merge_functions
from riskapp.model.errors import InputError
from riskapp.model.functions import Outline, enclosing_numbers, stem
from riskapp.model.project import Project

_DERIVED_HEADINGS = ("basic", "basic function")
_DOTTED = re.compile(r"\w*[0-9][.,][0-9]")
_STARTS_WITH_WORD = re.compile(r"[^\W\d_]{2}[^=<>{}]*$")  # And has no sign of code or markup.
_WIDEST_LIST = 40
_LEAST_WORDED = 0.8  # The share of a list's lines that must be words. Some may be codes or rules.


def looks_like_functions(workbook: Workbook) -> bool:
    """Whether some sheet is headed as a list of functions, or is a numbered or indented list."""
    return any(
        _table(workbook, sheet) or _bare_entries(workbook, sheet) for sheet in _sheets(workbook)
    )


def add_functions(project: Project, workbook: Workbook) -> Imported:
    """Add a list's functions. Those that the project already has are updated, not repeated."""
    entries = _entries(workbook)
    warnings = list(workbook.warnings)
    try:
        warnings += _mend_numbers(workbook, entries)
        listed = as_functions(entries)
    except InputError as error:
        error.file = workbook.path
        raise
    counts = Counter(stem(function.number) for function in listed if not function.automatic)
    for entry, function in zip(entries, listed, strict=True):
        if not function.name:
            warnings.append(workbook.warning(f"Function {entry.number} has no name.", entry.place))
        if counts[stem(function.number)] > 1 and not function.automatic:
            message = f"The number {function.number} is used more than once."
            warnings.append(workbook.warning(message, entry.place))
    project, changes = merge_functions(project, listed)
    warnings += map(workbook.warning, changes)
    return Imported(project, counted(len(listed), "function"), tuple(warnings))


def write_function_list(project: Project, path: Path) -> Sequence[str]:
    """Write the functions in outline order, with their levels if the numbers do not give them."""
    outline = Outline(project.functions)
    functions = [project.functions[key] for key in outline]
    holders = {stem(function.number): function.key for function in functions}
    told_by_numbers = len(holders) == len(functions) and all(
        next(filter(None, map(holders.get, enclosing_numbers(function.number))), None)
        == outline.parents[function.key]
        for function in functions
    )
    columns = [Column("ID"), Column("Function"), Column("Note"), Column("Level", "integer")]
    width = 3 if told_by_numbers else 4
    rows = [(f.number, f.name, f.note, outline.depths[f.key] + 1)[:width] for f in functions]
    parents = {row for row, function in enumerate(functions) if not outline.is_basic(function.key)}
    return write_tables(path, [Table("Functions", columns[:width], rows, marked=parents)])


def _sheets(workbook: Workbook) -> Iterator[Sheet]:
    """Give the sheets that could hold a list of functions, the likeliest first."""
    ranked = sorted(workbook.sheets, key=lambda s: (s.hidden, not mentions_functions(s.name)))
    return (s for s in ranked if not holds_other_table(s) and not find_matrix(workbook, s))


def _entries(workbook: Workbook) -> list[ListedFunction]:
    sheets = list(_sheets(workbook))
    for sheet in sheets:
        if (table := _table(workbook, sheet)) and (entries := _table_entries(table)):
            return entries
    for sheet in sheets:
        if entries := _bare_entries(workbook, sheet):
            return entries
    raise InputError(
        "No list of functions was found.",
        "Head a column 'Function', with the numbers under 'ID' or the names indented.",
        file=workbook.path,
    )


def _table(workbook: Workbook, sheet: Sheet) -> SimpleTable | None:
    """Find the header. The name columns are called 'name 0', 'name 1'... from the top level."""
    best: tuple[int, dict[str, int]] | None = None
    about_functions = mentions_functions(sheet.name or workbook.path.stem)
    for row, cells in islice(sheet.rows.items(), HEADER_SEARCH_ROWS):
        if len(cells) <= _WIDEST_LIST:
            about_functions = about_functions or any(map(mentions_functions, cells.values()))
            columns = _columns(cells, about_functions)
            to_beat = len(best[1]) if best else 0
            # With only one heading to go by, a later and wider row wins: the first was the title.
            follows_title = len(columns) == to_beat == 1 and len(cells) > 1
            if "name 0" in columns and (len(columns) > to_beat or follows_title):
                best = row, columns
    return table_at(workbook, sheet, *best) if best else None


def _columns(header: Row, about_functions: bool) -> dict[str, int]:
    found: dict[str, list[int]] = {}
    for column, text in header.items():
        found.setdefault(meaning(text), []).append(column)
    names = sorted(
        column
        for kind in ("function", "sub-function", "level column")
        for column in found.get(kind, ())
    )
    if not names and about_functions and ("number" in found or "function text" in found):
        names = found.get("name", found.get("function text", []))[:1]
    wanted = ("number", "level", "parent", "note")
    columns = {kind: found[kind][0] for kind in wanted if kind in found}
    return columns | {f"name {level}": column for level, column in enumerate(names)}


def _table_entries(table: SimpleTable) -> list[ListedFunction]:
    names = [column for kind, column in table.columns.items() if kind.startswith("name")]
    header = table.sheet.rows[table.header_row]
    if len(names) == 1:
        names = _staircase(table.records, names[0], header)
    dotted = any(_DOTTED.match(record["number"] or record[names[0]]) for record in table.records)
    entries: list[ListedFunction] = []
    path: dict[int, str] = {}
    for record in table.records:
        filled = {level: record[column] for level, column in enumerate(names) if record[column]}
        if filled:
            entries += _row_entries(record, filled, path, names)
            if len(names) == 1:
                entries[-1].level = _level(record, names[0], dotted)
        elif NUMBER.fullmatch(number := record["number"]):
            note = _note(record, names)
            entries.append(ListedFunction(number=number, name="", note=note, place=record.place()))
    take_numbers_from_names(entries)
    return entries


def _row_entries(
    record: TableRecord, filled: dict[int, str], path: dict[int, str], names: Sequence[int]
) -> list[ListedFunction]:
    """Give the function that a row is about, after those above it that the row names anew.

    `filled` has the row's names by level, and `path`, which is updated, those of the rows before.
    """
    entries = []
    for level, text in filled.items():
        if path.get(level) == text and level < max(filled):
            continue
        for deeper in [other for other in path if other > level]:
            del path[deeper]
        path[level] = text
        name = " ".join(text.split())
        entries.append(ListedFunction(name=name, level=level, place=record.place()))
    own = entries[-1]
    own.number, own.parent = record["number"], record["parent"].strip("-–")
    own.note, own.place = _note(record, names), record.place("number")
    return entries


def _staircase(records: Sequence[TableRecord], first: int, header: Row) -> list[int]:
    """Add the unheaded columns into which deeper functions have been moved."""
    used = {column for record in records if not record[first] for column in record.cells}
    columns = [first]
    while columns[-1] + 1 in used and columns[-1] + 1 not in header:
        columns.append(columns[-1] + 1)
    return columns


def _level(record: TableRecord, name_column: int, dotted: bool) -> int | None:
    """Give the stated level, or the indentation unless dotted numbers are a surer guide."""
    if "level" in record.table.columns:
        digits = re.search("[0-9]{1,3}", record["level"])
        return int(digits[0]) if digits else None
    return None if dotted else record.table.sheet.indents.get((record.row, name_column), 0)


def _note(record: TableRecord, names: Sequence[int]) -> str:
    """Keep the note, and under it each cell of a column that Riskapp has no place for."""
    lines = [record["note"]]
    for column, text in record.cells.items():
        heading = record.table.others.get(column, "")
        known = column in names or column in record.table.columns.values()
        if not known and heading.casefold() not in _DERIVED_HEADINGS:
            lines.append(f"{heading}: {text}" if heading else text)
    return "\n".join(filter(None, lines))


def _bare_entries(workbook: Workbook, sheet: Sheet) -> list[ListedFunction]:
    """Read a list with no header, if its numbers or its indentation show that it is a tree."""
    has_header = "number" in map(meaning, next(iter(sheet.rows.values()), {}).values())
    if has_header or any(len(cells) > _WIDEST_LIST for cells in sheet.rows.values()):
        return []
    if sheet.name or _is_in_columns(sheet):
        entries = text_entries("\n".join(_as_lines(sheet)))
        for entry, row in zip(reversed(entries), reversed(sheet.rows), strict=False):
            entry.place = sheet.place(row)
    elif workbook.path.suffix.lower() == ".txt":
        # Its commas belong to the names, so the sheet has split them wrongly.
        entries = text_entries(decode(read_bytes(workbook.path))[0])
    else:
        return []
    return entries if _is_tree_of_words(entries) else []


def _is_in_columns(sheet: Sheet) -> bool:
    """Whether delimited text was rightly split: not at all, or into numbers and names."""
    split = [list(cells.values()) for cells in sheet.rows.values() if len(cells) > 1]
    return not split or any(NUMBER.fullmatch(cells[0]) for cells in split)


def _is_tree_of_words(entries: Sequence[ListedFunction]) -> bool:
    worded = [entry for entry in entries if _STARTS_WITH_WORD.match(entry.name)]
    numbers = {stem(entry.number) for entry in worded}
    is_nested = any(not numbers.isdisjoint(enclosing_numbers(entry.number)) for entry in worded)
    is_indented = len({entry.level for entry in worded}) > 1
    return len(worded) >= _LEAST_WORDED * len(entries) and (is_nested or is_indented)


def _as_lines(sheet: Sheet) -> Iterator[str]:
    for row, cells in sheet.rows.items():
        first = next(iter(cells))
        indent = min(first, _WIDEST_LIST) * 4 + sheet.indents.get((row, first), 0)
        yield " " * indent + "\t".join(" ".join(text.split()) for text in cells.values())


def _mend_numbers(workbook: Workbook, entries: Sequence[ListedFunction]) -> list[str]:
    """Undo what a spreadsheet program did to the numbers, and give a warning for each."""
    warnings = []
    remedy = "Format the column as text and type the number again."
    numbers = [re.sub(r"^([0-9]+),([0-9]+)$", r"\1.\2", entry.number) for entry in entries]
    for entry, given, number in zip(entries, numbers, restored_numbers(numbers), strict=True):
        if number is None:
            problem = f"The function's number has become the date {given}."
            raise InputError(problem, remedy, place=entry.place)
        if number != given:
            message = f"{given} was read as {number}, which spreadsheets change in that way."
            warnings.append(workbook.warning(message, entry.place))
        entry.number = number
    return warnings
