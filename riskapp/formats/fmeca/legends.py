"""What a workbook says of its own scales: in headings, in notes, and in tables of levels."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from riskapp.formats.fmeca.headings import Heading
from riskapp.formats.fmeca.options import RATINGS
from riskapp.formats.fmeca.score_levels import FAIR, POSSIBLE, STRONG
from riskapp.formats.fmeca.values import Mark, Spelling, number_in, read_mark
from riskapp.formats.fmeca.vocabulary import phrase_pattern
from riskapp.formats.sheets.simple_table import folded
from riskapp.formats.sheets.workbook import Row

Legend = list[Mark]  # The levels of one scale, with their meanings.
Grid = Mapping[int, Row]

_MOST_ROWS, _MOST_COLUMNS = 300, 60  # Looked at in each sheet.
_MOST_LEVELS = 11  # From 0 to 10.
_LONGEST_NAME = 60  # Of the scale that a note is about.
_TITLE_ROWS = 3  # How far above its levels a scale may be named.
# The '1 = ' of '1 = none', also as '1: ', '1 (', '1 - ' and '1 is '.
_LEVEL_IS = re.compile(
    r"(?<![\w.<>/–-])(\d\d?|IV|V|I{1,3}|[A-G])\s*"
    r"(?:[=:(]|[-–—] |[-–—](?=[^\W\d]{3})| is | being )\s*"
    r"(?=[^\W\d]|[<>≥≤])"
)
# Before the 'Occurrence:' of 'Severity: 1 = none; Occurrence: 1 = rare'.
_NEXT_SCALE = re.compile(r"[;.] +(?=[^\W\d]{3}[^\d=;:]{0,30}[:;])")
_BAND = re.compile(r"(\d\d?) ?(?:[-–,/]|to) ?(\d\d?)")


def legend_in_text(text: str) -> Legend:
    """Read 'Severity (1 = none, 10 = death)'."""
    _, *parts = _LEVEL_IS.split(text[:1000])
    marks = (read_mark(code) for code in parts[::2])
    labels = (re.split(r"[,;)\n]| \d+ ", label)[0].strip(" .") for label in parts[1::2])
    return [replace(mark, label=label) for mark, label in zip(marks, labels, strict=True) if mark]


def find_legends(grids: Sequence[tuple[str, Grid]]) -> dict[str, list[Legend]]:
    """Search named parts of sheets for scales, and give them by their rating."""
    legends: dict[str, list[Legend]] = {rating: [] for rating in RATINGS}
    for name, whole in grids:
        rows = islice(whole.items(), _MOST_ROWS)
        grid = {row: dict(islice(cells.items(), _MOST_COLUMNS)) for row, cells in rows}
        found = (*_in_notes(grid), *_in_tables(grid, name), *_in_tables(_transposed(grid), name))
        for rating, legend in found:
            legends[rating].append(legend)
    return legends


def _rating_named(text: str) -> str | None:
    heading = Heading((text[:100],))
    if heading.score("rpn") >= POSSIBLE:  # It names several.
        return None
    least = STRONG if "effect" in heading.concepts else FAIR  # 'Effect' heads the meanings too.
    return next((rating for rating in RATINGS if heading.score(rating) >= least), None)


def _in_notes(grid: Grid) -> Iterator[tuple[str, Legend]]:
    """Find lines such as 'Severity: 1 = none, 10 = death', in one cell or in a row of them."""
    for cells in grid.values():
        rating = None
        for line in "; ".join(cells.values())[:2000].splitlines():
            for part in _NEXT_SCALE.split(line):
                first = _LEVEL_IS.search(part)
                name = part[: first.start()] if first else part
                rating = (
                    _rating_named(name) if name.strip() and len(name) < _LONGEST_NAME else rating
                )
                # 'All scales: 1 = worst' names no rating, and is meant for each.
                is_general = phrase_pattern("worst").search(folded(part))
                if (rating or is_general) and (legend := legend_in_text(part)):
                    yield from ((each, legend) for each in ([rating] if rating else RATINGS))


def _in_tables(grid: Grid, sheet_name: str) -> Iterator[tuple[str, Legend]]:
    """Find columns that count through a scale, with the meanings beside them."""
    for column, levels in _runs(grid):
        for rating, columns in _meaning_columns(grid, min(levels), column, sheet_name).items():
            legend: Legend = []
            for row, marks in levels.items():
                meaning = _meaning(grid[row], columns)
                legend += [replace(mark, label=mark.label or meaning) for mark in marks]
            if all(mark.label for mark in legend):
                yield rating, legend


def _meaning_columns(grid: Grid, top: int, column: int, sheet_name: str) -> dict[str, list[int]]:
    """Say which ratings a column of levels is for, each with the columns of its meanings."""
    own = _above(grid, top, column)
    beside = {other: _above(grid, top, other) for other in _text_columns(grid[top], column)}
    if any(Heading((text,)).score("name") >= STRONG for text in (own, *beside.values())):
        return {}  # Another worksheet, whose rows are numbered.
    titles = (own, *_titles_above(grid, top), *beside.values(), sheet_name)
    of_all = next(filter(None, map(_rating_named, titles)), None)
    if not of_all and Heading((own,)).concepts == {"effect"}:  # Such as 'Consequence'.
        of_all = "severity"
    columns: dict[str, list[int]] = {of_all: []} if of_all else {}
    for other, heading in beside.items():
        if rating := _rating_named(heading) or of_all:
            columns.setdefault(rating, []).append(other)
    return columns


def _runs(grid: Grid) -> Iterator[tuple[int, dict[int, list[Mark]]]]:
    """Give each unbroken run of levels down a column that rises from 1, I or A, or falls to it."""
    for column, cells in _transposed(grid).items():
        runs: list[dict[int, list[Mark]]] = [{}]
        for row, text in cells.items():
            marks = _levels(text)
            if not marks or row > max(runs[-1], default=row) + _TITLE_ROWS:
                runs.append({})
            if marks:
                runs[-1][row] = marks
        for run in runs:
            if _is_scale([marks[0].position for marks in run.values()]):
                yield column, run


def _is_scale(positions: list[float]) -> bool:
    rising = sorted(set(positions))
    is_ordered = positions in (rising, rising[::-1])
    return is_ordered and 2 <= len(positions) <= _MOST_LEVELS and rising[0] in (0, 1)


def _levels(text: str) -> list[Mark]:
    """Read a level, or the ends of a band such as 9-10."""
    band = _BAND.fullmatch(text)
    marks = map(read_mark, band.groups() if band else [text])
    return [m for m in marks if m and m.spelling is not Spelling.WORD and m.position % 1 == 0]


def _text_columns(cells: Row, column: int) -> list[int]:
    """List the texts next to a level. Those between two columns of levels go with the first."""
    right = left = column
    while right + 1 in cells and not _levels(cells[right + 1]):
        right += 1
    while left - 1 in cells and not _levels(cells[left - 1]):
        left -= 1
    if left - 1 in cells and right > column:
        left = column
    return [*range(column + 1, right + 1), *range(left, column)]


def _meaning(cells: Row, columns: Sequence[int]) -> str:
    texts = (cells[column] for column in columns if column in cells)
    return "; ".join(text for text in texts if number_in(text) is None)


def _above(grid: Grid, row: int, column: int) -> str:
    texts = (grid.get(row - up, {}).get(column) for up in range(1, _TITLE_ROWS + 1))
    return next(filter(None, texts), "")


def _titles_above(grid: Grid, row: int) -> list[str]:
    above = (grid.get(row - up, {}) for up in range(1, _TITLE_ROWS + 1))
    return [text for cells in above if len(cells) == 1 for text in cells.values()]


def _transposed(grid: Grid) -> Grid:
    columns: dict[int, Row] = {}
    for row, cells in grid.items():
        for column, text in cells.items():
            columns.setdefault(column, {})[row] = text
    return columns
