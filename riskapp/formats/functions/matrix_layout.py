"""Finding a matrix in a sheet: its header, the columns that name its rows, and its marks."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from itertools import islice

from riskapp.formats.functions.headings import corner_meanings, holds_other_table, meaning
from riskapp.formats.functions.marks import is_mark
from riskapp.formats.functions.outline_text import NUMBER
from riskapp.formats.sheets.simple_table import (
    HEADER_SEARCH_ROWS,
    SimpleTable,
    is_total_row,
    table_at,
)
from riskapp.formats.sheets.workbook import Row, Sheet, Workbook

_SAMPLE_ROWS, _SAMPLE_CELLS = 300, 200
_ROW_NAMES = ("component", "function")
_OTHER_LABELS = ("subsystem", "number", "note")
_CROSSES = ("x", "✓", "●")  # Marks that could hardly be anything else, where 1 or 'yes' could.
_LONGEST_ODD_MARK = 3  # Characters. A longer text that is not a known mark is prose.
_MOST_SPARE_COLUMNS = 2  # A list of pairs with more unknown columns is some other table.


@dataclass(frozen=True, slots=True)
class MatrixLayout:
    """`table.columns` has 'name', and may have 'subsystem', 'number' and 'note'.

    A list of pairs has no `marked` columns, but 'function' and perhaps 'role'.
    """

    table: SimpleTable
    marked: dict[int, str]  # The headings of the columns of marks.
    rows_are: str  # 'component', 'function', or '' where the sheet does not say.
    above: Row  # The other row of the header: numbers, or groups.


@dataclass(frozen=True, slots=True)
class _SheetSample:
    """The first rows of a sheet, parted at the one that is taken for the header."""

    header_row: int
    header: Row
    above: Row  # The row directly above the header, if it is filled.
    body: list[Row]
    marked: list[int]  # The columns that are mostly marks.

    @property
    def first_marked(self) -> int:
        return self.marked[0] if self.marked else max(self.header) + 1

    @property
    def beneath(self) -> Row:
        """The row under the header, if it holds nothing but headings."""
        return self.body[0] if self.body and all(map(meaning, self.body[0].values())) else {}

    def texts_in(self, column: int) -> list[str]:
        return [cells[column] for cells in self.body if column in cells]

    def has_crosses(self) -> bool:
        return any(
            text.casefold() in _CROSSES for column in self.marked for text in self.texts_in(column)
        )


def find_matrix(workbook: Workbook, sheet: Sheet) -> MatrixLayout | None:
    """Find a list of pairs, or else the header that has the most columns of marks under it."""
    if holds_other_table(sheet):
        return None
    rows = list(islice(sheet.rows.values(), HEADER_SEARCH_ROWS + _SAMPLE_ROWS))
    below = _MarkCounts(rows)
    best: _SheetSample | None = None
    best_score = 0
    for index, (row, cells) in enumerate(islice(sheet.rows.items(), HEADER_SEARCH_ROWS)):
        below.count(cells, -1)
        pairs = _pair_columns(cells)
        if pairs and below.marks[pairs["function"]] == 0:
            return MatrixLayout(table_at(workbook, sheet, row, pairs), {}, "component", {})
        marked = [column for column, text in cells.items() if below.suits(column, text)]
        if _holds_marks([cells[column] for column in marked]):
            continue
        score = sum(below.marks[column] > 0 for column in marked)
        if score >= best_score and (score or _is_unmarked_matrix(cells, marked)):
            best = _SheetSample(row, cells, sheet.rows.get(row - 1, {}), rows[index + 1 :], marked)
            best_score = score
    return _layout(workbook, sheet, best) if best else None


class _MarkCounts:
    """How many marks, and how many other texts, each column has in the rows still to come."""

    def __init__(self, rows: list[Row]) -> None:
        self.marks: Counter[int] = Counter()
        self.texts: Counter[int] = Counter()
        for cells in rows:
            self.count(cells, 1)

    def count(self, cells: Row, step: int) -> None:
        """Add a row to the counts with a step of 1, or take it out with -1."""
        if is_total_row(cells):
            return
        for column, text in islice(cells.items(), _SAMPLE_CELLS):
            if is_mark(text):
                self.marks[column] += step
            elif len(text) > _LONGEST_ODD_MARK or text[0].isalnum():
                self.texts[column] += step

    def suits(self, column: int, heading: str) -> bool:
        """Whether a column with this heading could be one of marks."""
        return self.marks[column] >= self.texts[column] and not (
            meaning(heading) or _row_names(heading)
        )


def _row_names(heading: str) -> str:
    """Say whether a heading is over a column of components or of functions, or give ''."""
    first, *others = corner_meanings(heading)
    if first == "subsystem" and others:
        first = others[0]
    return first if first in _ROW_NAMES else ""


def _holds_marks(texts: list[str]) -> bool:
    """Tell a row of the body from a header, in which a lone '1' may be a function's number."""
    marks = [text for text in texts if is_mark(text)]
    if marks == ["1"] and len(texts) > 1:
        return not all(map(NUMBER.fullmatch, texts))
    return bool(marks)


def _is_unmarked_matrix(header: Row, marked: list[int]) -> bool:
    """Tell a matrix that has its headings but no marks yet."""
    only_known = all(column in marked or meaning(text) for column, text in header.items())
    return len(header) > 1 and only_known and "component" in map(_row_names, header.values())


def _pair_columns(header: Row) -> dict[str, int] | None:
    """Find the columns of a list that has a row for each function and component."""
    found = {meaning(text): column for column, text in reversed(header.items())}
    if (
        "function" not in found
        or "component" not in found
        or len(header) > len(found) + _MOST_SPARE_COLUMNS
    ):
        return None
    kinds = ("function", "number", "subsystem", "role", "note")
    return {"name": found["component"]} | {kind: found[kind] for kind in kinds if kind in found}


def _layout(workbook: Workbook, sheet: Sheet, sample: _SheetSample) -> MatrixLayout | None:
    headings = _label_headings(sample)
    columns = _label_columns(sample, headings)
    if columns is None:
        return None
    rows_are = _row_names(headings[columns["name"]])
    if _is_plain_list(sample, rows_are):
        return None
    table = table_at(workbook, sheet, sample.header_row, columns)
    if second_header := sample.beneath:
        table.records = [record for record in table.records if record.cells != second_header]
    return MatrixLayout(table, _mark_headings(sample, columns["name"]), rows_are, sample.above)


def _label_headings(sample: _SheetSample) -> dict[int, str]:
    """Give the headings of the columns that label the rows: those before the marks, or else after.

    Such a heading may stand in the row below the header, or be merged down from the row above.
    """
    filled = set(sample.header).union(*sample.body)
    labels = sorted(column for column in filled if column < sample.first_marked)
    if not labels:
        labels = [column for column in sample.header if column not in sample.marked]
    headings = sample.above | sample.beneath | sample.header
    return {column: headings.get(column, "") for column in labels}


def _label_columns(sample: _SheetSample, headings: dict[int, str]) -> dict[str, int] | None:
    """Find the column of names, and those of subsystems, numbers and notes if there are any."""
    meanings = {meaning(text): column for column, text in (sample.header | headings).items()}
    columns = {kind: column for kind, column in meanings.items() if kind in _OTHER_LABELS}
    named = [column for column, heading in headings.items() if _row_names(heading)]
    vague = _vague_columns(sample, headings, taken=columns.values())
    if named:
        columns["name"] = named[-1]
    elif vague and sample.has_crosses():
        columns["name"] = vague[-1]
    else:
        return None
    if before_names := [column for column in vague if column < columns["name"]]:
        holds_numbers = all(map(NUMBER.fullmatch, sample.texts_in(before_names[-1])))
        columns.setdefault("number" if holds_numbers else "subsystem", before_names[-1])
    return columns


def _vague_columns(
    sample: _SheetSample, headings: dict[int, str], taken: Collection[int]
) -> list[int]:
    """List the columns of labels that are headed only 'Name', or not at all."""
    return [
        column
        for column, heading in headings.items()
        if column not in taken and (meaning(heading) == "name" or column not in sample.header)
    ]


def _is_plain_list(sample: _SheetSample, rows_are: str) -> bool:
    """A list of functions may have a column such as "Critical", and one of parts a quantity."""
    fewest_components = 2 if sample.has_crosses() else 3
    if rows_are == "function" and len(sample.marked) < fewest_components:
        return True
    return len(sample.marked) == 1 and "1" in sample.texts_in(sample.marked[0])


def _mark_headings(sample: _SheetSample, name_column: int) -> dict[int, str]:
    """Give the headings of the columns of marks, with those that hold only odd ones such as '?'."""
    if not sample.marked:
        return {}
    short = [
        column
        for column in sample.header
        if all(len(text) <= _LONGEST_ODD_MARK for text in sample.texts_in(column))
    ]
    span = range(sample.first_marked, max(sample.marked + short) + 1)
    return {
        column: heading
        for column, heading in sample.header.items()
        if column in span and column != name_column and not meaning(heading)
    }
