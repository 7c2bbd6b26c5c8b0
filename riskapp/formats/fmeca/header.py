"""Finds a worksheet's header, under any title block and spread over several rows."""

from dataclasses import dataclass
from itertools import islice

from riskapp.formats.fmeca.headings import STRONG, Heading
from riskapp.formats.fmeca.options import RATINGS
from riskapp.formats.fmeca.values import degree, number_in
from riskapp.formats.fmeca.vocabulary import concepts_of, is_jargon
from riskapp.formats.sheets.workbook import Merge, Row, Sheet

MAX_HEADER_ROWS = 6
MAX_TABLE_COLUMNS = 500

SEARCH_ROWS = 150
_MOST_TRIES = 30
_WEIGHTS = {"name": 3.0, "rpn": 1.5, "causes": 1.5, "end_effect": 1.5} | dict.fromkeys(RATINGS, 2.0)


@dataclass(frozen=True, slots=True)
class Header:
    top: int
    bottom: int
    headings: dict[int, Heading]

    def best(self, role: str) -> float:
        return max((heading.score(role) for heading in self.headings.values()), default=0)

    def count_ratings(self) -> int:
        return sum(self.best(role) >= 0.5 for role in RATINGS)

    @property
    def score(self) -> float:
        """Add up the roles that the columns suggest, each column and each role once."""
        best: dict[str, float] = {}
        for heading in self.headings.values():
            weighted = {role: _WEIGHTS.get(role, 0.7) * s for role, s in heading.scores.items()}
            if gains := {role: s for role, s in weighted.items() if s > best.get(role, 0)}:
                role = max(gains, key=gains.__getitem__)
                best[role] = gains[role]
        return sum(best.values())


def find_header(sheet: Sheet) -> Header | None:
    """Give the first header that is nearly as good as the best, for later pages repeat it."""
    rows = list(islice(sheet.rows, SEARCH_ROWS))
    merges = [merge for merge in sheet.merges if rows and merge.top <= rows[-1]]
    candidates = islice((row for row in rows if _could_be_header(sheet.rows[row])), _MOST_TRIES)
    headers = [_grown(sheet, merges, row) for row in candidates]
    headers = [header for header in headers if _names_a_worksheet(header)]
    if any(header.best("name") >= STRONG and header.count_ratings() for header in headers):
        # Scales and title blocks name the ratings too.
        headers = [header for header in headers if header.best("name") >= 0.5]
    scores = [header.score for header in headers]
    good = [h for h, score in zip(headers, scores, strict=True) if score >= 0.8 * max(scores)]
    overlapping = (header for header in good if header.top <= good[0].bottom)
    return max(overlapping, key=lambda header: header.score, default=None)


def header_at(sheet: Sheet, top: int, bottom: int, merges: list[Merge] | None = None) -> Header:
    """Read the headings of some rows."""
    reach = {
        (merge.top, merge.left): merge.right
        for merge in (sheet.merges if merges is None else merges)
        if top <= merge.top <= bottom
    }
    rows = [row for row in range(top, bottom + 1) if row in sheet.rows]
    own: dict[int, list[str]] = {}
    groups: dict[int, list[str]] = {}
    for index, row in enumerate(rows):
        cells = dict(islice(sheet.rows[row].items(), MAX_TABLE_COLUMNS))
        below = {column for lower in rows[index + 1 :] for column in sheet.rows[lower]}
        for column, text in cells.items():
            right = reach.get((row, column), column)
            if (row, column) not in reach:  # A group's heading that was never merged.
                while right in below and right + 1 in below and right + 1 not in cells:
                    right += 1
            spanned = range(column, min(right, column + 40) + 1)
            is_group = (row, column) in reach and len(below.intersection(spanned)) > 1
            if not is_group:
                own.setdefault(column, []).append(text)
            for covered in spanned[0 if is_group else 1 :]:
                groups.setdefault(covered, []).append(text)
    columns = sorted(own.keys() | groups.keys())[:MAX_TABLE_COLUMNS]
    headings = {c: Heading(tuple(own.get(c, ())), tuple(groups.get(c, ()))) for c in columns}
    return Header(top, bottom, headings | _not_after_action(headings))


def _not_after_action(headings: dict[int, Heading]) -> dict[int, Heading]:
    """Take a title such as 'New design' off the ratings before the actions, if others follow."""
    actions = min((c for c, h in headings.items() if h.score("actions") >= STRONG), default=0)
    later = [heading for column, heading in headings.items() if column > actions]
    if sum(any(heading.score(role) >= STRONG for heading in later) for role in RATINGS) < 2:
        return {}
    return {
        column: Heading(heading.own[-1:])
        for column, heading in headings.items()
        if column < actions and any(role.startswith("residual_") for role in heading.scores)
    }


def _could_be_header(cells: Row) -> bool:
    texts = list(islice(cells.values(), 100))
    if len(texts) < 2 or sum(number_in(text) is not None for text in texts) > 1 + len(texts) // 15:
        return False
    headings = (Heading((text,)) for text in texts)
    named = sum(max(heading.scores.values(), default=0) >= 0.5 for heading in headings)
    return named >= max(min(2, len(texts) - 1), min(0.2 * len(texts), 4))


def _names_a_worksheet(header: Header) -> bool:
    return header.count_ratings() >= 2 or (header.best("name") >= 0.5 and header.score >= 3)


def _grown(sheet: Sheet, merges: list[Merge], row: int) -> Header:
    """Take in the rows below and above for as long as they belong to the header."""
    header = header_at(sheet, row, row, merges)
    alone, texts = header.score, list(islice(sheet.rows[row].values(), 100))
    may_be_title = sum(map(is_jargon, texts)) < 0.6 * len(texts)
    while header.bottom - header.top + 1 < MAX_HEADER_ROWS:
        below = header.bottom + 1
        if not _is_tied(sheet, merges, below, 1):
            below += below not in sheet.rows  # One empty row may lie within a header.
            if may_be_title and header_at(sheet, below, below, merges).score > header.score:
                break
            wider = header_at(sheet, header.top, below, merges)
            if not _continues_below(sheet.rows.get(below, {}), header, wider):
                break
        header = header_at(sheet, header.top, below, merges)
    while header.top and header.bottom - header.top + 1 < MAX_HEADER_ROWS:
        above = header.top - 1
        # A better row above is tried in its own right, and then decides about this one.
        if header_at(sheet, above, above, merges).score > alone:
            break
        wider = header_at(sheet, above, header.bottom, merges)
        cells = sheet.rows.get(above, {})
        if not (_is_tied(sheet, merges, above, -1) or _stands_above(cells, header, wider)):
            break
        header = wider
    return header


def _is_tied(sheet: Sheet, merges: list[Merge], row: int, step: int) -> bool:
    """Tell whether merged headings reach from the header into a row."""
    upper = min(row, row - step)
    ties = sum(
        merge.top <= upper < merge.bottom < merge.top + MAX_HEADER_ROWS
        and is_jargon(sheet.cell(merge.top, merge.left).partition("\n")[0])
        for merge in merges
    )
    numbers = sum(number_in(text) is not None for text in sheet.rows.get(row, {}).values())
    return ties >= (2 if numbers or step < 0 else 1)


def _continues_below(cells: Row, header: Header, wider: Header) -> bool:
    texts = list(islice(cells.values(), 100))
    if not texts or any(number_in(text) is not None for text in texts):
        return False
    if sum(degree(text) is not None for text in texts) >= 2:
        return False
    jargon = sum(map(is_jargon, texts)) / len(texts)
    modes = [column for column, h in header.headings.items() if h.score("name") >= STRONG]
    if any(column in cells and not is_jargon(cells[column]) for column in modes):
        return False
    if any(column in cells and header.headings[column].score("name") > 0.95 for column in modes):
        return jargon >= 0.5 and wider.score > header.score + 1
    return jargon >= 0.75 or (jargon >= 0.5 and wider.score > header.score)


def _stands_above(cells: Row, header: Header, wider: Header) -> bool:
    texts = list(islice(cells.values(), 100))
    if not texts or any(":" in text or number_in(text) is not None for text in texts):
        return False
    if len(texts) == 1:  # A title, unless it is over the later columns, like 'Action results'.
        first = min(header.headings)
        return (
            min(cells) > first and is_jargon(texts[0]) and "analysis" not in concepts_of(texts[0])
        )
    return sum(map(is_jargon, texts)) >= 0.6 * len(texts) and wider.score >= header.score - 0.5
