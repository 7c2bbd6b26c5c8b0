"""Which rows and columns under a header are the table, and which stand beside it."""

import re
from collections.abc import Sequence, Set
from itertools import pairwise

from riskapp.formats.fmeca.header import MAX_TABLE_COLUMNS, Header
from riskapp.formats.fmeca.options import RATINGS
from riskapp.formats.fmeca.score_levels import STRONG
from riskapp.formats.fmeca.values import is_level, is_placeholder, number_in, numeric_rating
from riskapp.formats.sheets.simple_table import is_unit_row
from riskapp.formats.sheets.workbook import Row, Sheet, check_limit

_SAMPLE_ROWS = 300
_MOST_GUIDANCE_ROWS = 3
_FEWEST_TAGS = 4  # Three rising numbers could be ratings.
_SHORTEST_QUESTION, _LONGEST_RATING = 12, 30  # In characters.
_SHORTEST_SCALE, _LONGEST_SCALE = 4, 11  # In levels, up to 0 to 10.
# The share of a block's rows that may lie where the table has none, by how well it is headed.
_STRAY_ROWS_IF_HEADED, _STRAY_ROWS = 0.5, 0.2

_ALWAYS_TEXT = ("name", "causes", "end_effect")
# '1 to 10', or 'S x O x D'.
_INSTRUCTION = re.compile(r"\b[01] ?(-|–|to|à|bis|a|=)\D{0,20}(10|4|5)\b|\w ?[x×*] ?\w+ ?[x×*] ?\w")
_SCALE_END = re.compile(r"\d+ ?= ?\w")
_RULE = re.compile(r"[:+]?[-=][-=+]*:?")
_COLUMN_TAG = re.compile(r"[(\[]?(\d{1,2}|[a-zA-Z])[)\].]?")


def sampled(rows: Sequence[int]) -> list[int]:
    """Pick the first rows and an even spread of the others."""
    half = _SAMPLE_ROWS // 2
    return [*rows[:half], *rows[half :: max(1, len(rows) // half)]]


def is_rule(cells: Row) -> bool:
    """Tell a line that is drawn with dashes, as under the header of a Markdown table."""
    return all(map(_RULE.fullmatch, cells.values())) and len("".join(cells.values())) > len(cells)


def rated_part(
    sheet: Sheet, header: Header, rows: Sequence[int], ratings: Set[int]
) -> Sequence[int]:
    """Leave out what stands apart under the last rated row, such as the scales."""
    texts = [
        column
        for column, heading in header.headings.items()
        if column not in ratings and heading.best_score(*_ALWAYS_TEXT) >= STRONG
    ]
    for index in reversed(range(len(rows))):
        numbers = {column for column, text in sheet.rows[rows[index]].items() if number_in(text)}
        if len(numbers & ratings) > 1 and numbers.isdisjoint(texts):
            gaps = (i for i in range(index + 1, len(rows)) if rows[i] > rows[i - 1] + 1)
            return rows[: next(gaps, len(rows))]
    return rows


def guidance_rows(sheet: Sheet, header: Header, rows: Sequence[int]) -> list[int]:
    """List the rows right under the header that explain it, number it or give its units."""
    guidance = []
    rated = [
        column
        for column, heading in header.headings.items()
        if heading.best_score(*RATINGS, "rpn") >= STRONG
    ]
    numeric = [c for c in rated if any(number_in(sheet.cell(row, c)) for row in rows[1:5])]
    for row in rows[:_MOST_GUIDANCE_ROWS]:
        cells = sheet.rows[row]
        is_legend = is_unit_row(cells) or _tags_columns(cells) or _explains(cells, rated)
        if not (is_legend or _has_words_for_numbers(cells, numeric)):
            break
        guidance.append(row)
    return guidance


def split_columns(sheet: Sheet, header: Header, rows: Sequence[int]) -> tuple[list[int], list[int]]:
    """Give the table's columns, and those of the tables beside it."""
    used = set(header.headings)
    for row in rows:
        used.update(sheet.rows[row])
    check_limit(len(used), MAX_TABLE_COLUMNS, "columns in a worksheet")
    blocks: list[list[int]] = []  # Parted by empty columns that are not hidden.
    for column in sorted(used):
        if blocks and set(range(blocks[-1][-1] + 1, column)) <= sheet.hidden_columns:
            blocks[-1].append(column)
        else:
            blocks.append([column])
    main = max(blocks, key=lambda block: _best(header, block, "name"), default=[])
    sample = sampled(rows)
    main_rows = _filled_rows(sheet, main, sample)
    beside = [
        column
        for block in blocks
        if block is not main and _is_side_table(sheet, header, block, sample, main_rows)
        for column in block
    ]
    return sorted(used.difference(beside)), beside


def _tags_columns(cells: Row) -> bool:
    """Tell a row of 1, 2, 3 or (a), (b), (c)."""
    tags = [tag[1] for text in cells.values() if (tag := _COLUMN_TAG.fullmatch(text))]
    order = [int(tag) if tag.isdecimal() else ord(tag) for tag in tags]
    counts_up = all(later - earlier in (1, 2) for earlier, later in pairwise(order))
    return len(tags) == len(cells) >= _FEWEST_TAGS and counts_up


def _has_words_for_numbers(cells: Row, numeric: Sequence[int]) -> bool:
    """Tell a translation or an instruction: other words over each column of ratings."""
    texts = {cells[column] for column in numeric if column in cells}
    if sum(bool(_SCALE_END.match(text)) for text in texts) >= 2:
        return True
    if any(numeric_rating(text) or is_level(text) for text in texts):
        return False
    return sum(text[0].isalpha() and not is_placeholder(text) for text in texts) >= 3


def _explains(cells: Row, rated: Sequence[int]) -> bool:
    """Tell a row of questions, or of instructions on how to rate."""
    # The form's RPN formula may reach into this row, and show 0.
    under_ratings = [cells[column] for column in rated if cells.get(column, "0") != "0"]
    if any(number_in(text) is not None for text in under_ratings):
        return False
    if sum("?" in text and len(text) > _SHORTEST_QUESTION for text in cells.values()) >= 2:
        return True
    instructions = [
        text
        for text in under_ratings
        if _INSTRUCTION.search(text)
        or (len(text) > _LONGEST_RATING and numeric_rating(text) is None)
    ]
    # With only two ratings, the row must hold nothing else.
    return len(instructions) >= 3 or len(instructions) == len(cells) == 2


def _best(header: Header, block: Sequence[int], role: str | None = None) -> float:
    """Give the best score among some columns' headings, for one role or for any."""
    headings = [header.headings[column] for column in block if column in header.headings]
    if role:
        return max((heading.score(role) for heading in headings), default=0)
    return max((score for heading in headings for score in heading.scores.values()), default=0)


def _filled_rows(sheet: Sheet, block: Sequence[int], rows: Sequence[int]) -> set[int]:
    return {row for row in rows if not sheet.rows[row].keys().isdisjoint(block)}


def _is_side_table(
    sheet: Sheet, header: Header, block: list[int], rows: Sequence[int], main_rows: set[int]
) -> bool:
    """Tell a legend from more of the table after a spacer column."""
    filled = _filled_rows(sheet, block, rows)
    headings = [header.headings[column] for column in block if column in header.headings]
    if not headings:
        return True
    if _best(header, block, "rpn") >= STRONG or _best(header, block, "causes") >= STRONG:
        return False
    if any(heading.concepts == {"legend"} for heading in headings):
        return True
    if filled == main_rows and _best(header, block) >= STRONG:
        return False
    if _best(header, block, "number") < STRONG and any(_counts(sheet, c, rows) for c in block):
        return True
    if _best(header, block) >= STRONG:
        return len(filled - main_rows) > _STRAY_ROWS_IF_HEADED * len(filled)
    return len(filled - main_rows) > _STRAY_ROWS * len(filled)


def _counts(sheet: Sheet, column: int, rows: Sequence[int]) -> bool:
    """Tell whether a column counts through a scale, up or down."""
    numbers = [n for row in rows if (n := number_in(sheet.cell(row, column))) is not None]
    steps = {later - earlier for earlier, later in pairwise(numbers)}
    return _SHORTEST_SCALE <= len(numbers) <= _LONGEST_SCALE and steps in ({1}, {-1})
