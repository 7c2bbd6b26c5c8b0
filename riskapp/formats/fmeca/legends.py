"""What a workbook says of its own scales: in headings, in notes, and in tables of levels."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, pairwise

from riskapp.formats.fmeca.headings import STRONG, Heading
from riskapp.formats.fmeca.options import RATINGS
from riskapp.formats.fmeca.values import Mark, Spelling, number_in, read_mark
from riskapp.formats.fmeca.vocabulary import phrase_pattern
from riskapp.formats.sheets.simple_table import folded
from riskapp.formats.sheets.workbook import Row

Legend = list[Mark]  # The levels of one scale, with their meanings.
Grid = Mapping[int, Row]

_MOST_ROWS, _MOST_COLUMNS = 300, 60  # Looked at in each sheet.
_MOST_LEVELS = 11
_TITLE_ROWS = 3  # How far above its levels a scale may be named.
_LEVEL_IS = re.compile(
    r"(?<![\w.<>/–-])(\d\d?|IV|V|I{1,3}|[A-G])\s*"
    r"(?:[=:(]|[-–—] |[-–—](?=[^\W\d]{3})| is | being )\s*"
    r"(?=[^\W\d]|[<>≥≤])"
)
_BAND = re.compile(r"(\d\d?) ?(?:[-–,/]|to) ?(\d\d?)")


def legend_in_text(text: str) -> Legend:
    """Read 'Severity (1 = none, 10 = death)'."""
    _, *parts = _LEVEL_IS.split(text[:1000])
    marks = (read_mark(code) for code in parts[::2])
    labels = (re.split(r"[,;)\n]| \d+ ", label)[0].strip(" .") for label in parts[1::2])
    return [
        Mark(m.spelling, m.value, m.position, label)
        for m, label in zip(marks, labels, strict=True)
        if m
    ]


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
    if heading.score("rpn") >= 0.5:  # It names several.
        return None
    least = STRONG if "effect" in heading.concepts else 0.6  # 'Effect' heads the meanings too.
    return next((rating for rating in RATINGS if heading.score(rating) >= least), None)


def _in_notes(grid: Grid) -> Iterator[tuple[str, Legend]]:
    """Find lines such as 'Severity: 1 = none, 10 = death', in one cell or in a row of them."""
    for cells in grid.values():
        rating = None
        for line in "; ".join(cells.values())[:2000].splitlines():
            for part in re.split(r"[;.] +(?=[^\W\d]{3}[^\d=;:]{0,30}[:;])", line):
                first = _LEVEL_IS.search(part)
                name = part[: first.start()] if first else part
                rating = _rating_named(name) if name.strip() and len(name) < 60 else rating
                # 'All scales: 1 = worst' names no rating, and is meant for each.
                is_general = phrase_pattern("worst").search(folded(part))
                if (rating or is_general) and (legend := legend_in_text(part)):
                    yield from ((each, legend) for each in ([rating] if rating else RATINGS))


def _in_tables(grid: Grid, sheet_name: str) -> Iterator[tuple[str, Legend]]:
    """Find columns that count through a scale, with the meanings beside them."""
    for column, levels in _runs(grid):
        top = min(levels)
        beside = _text_columns(grid[top], column)
        if any(Heading((_above(grid, top, c),)).score("name") >= STRONG for c in (column, *beside)):
            continue  # Another worksheet, whose rows are numbered.
        titles = (
            _above(grid, top, column),
            *(" ".join(cells.values()) for cells in _title_rows(grid, top)),
            *(_above(grid, top, other) for other in beside),
            sheet_name,
        )
        whole = next(filter(None, map(_rating_named, titles)), None)
        if not whole and Heading(titles[:1]).concepts == {"effect"}:  # Such as 'Consequence'.
            whole = "severity"
        texts: dict[str, list[int]] = {whole: []} if whole else {}
        for other in beside:
            if rating := _rating_named(_above(grid, top, other)) or whole:
                texts.setdefault(rating, []).append(other)
        for rating, columns in texts.items():
            legend = [
                Mark(m.spelling, m.value, m.position, m.label or _meaning(grid[row], columns))
                for row, marks in levels.items()
                for m in marks
            ]
            if all(mark.label for mark in legend):
                yield rating, legend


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
            positions = [marks[0].position for marks in run.values()]
            directions = {(a < b) - (a > b) for a, b in pairwise(positions)}
            if directions in ({1}, {-1}) and min(positions) in (0, 1) and len(run) <= _MOST_LEVELS:
                yield column, run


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


def _title_rows(grid: Grid, row: int) -> list[Row]:
    above = (grid.get(row - up, {}) for up in range(1, _TITLE_ROWS + 1))
    return [cells for cells in above if len(cells) == 1]


def _transposed(grid: Grid) -> Grid:
    columns: dict[int, Row] = {}
    for row, cells in grid.items():
        for column, text in cells.items():
            columns.setdefault(column, {})[row] = text
    return columns
