"""Finds a worksheet's header, under any title block and spread over several rows."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from riskapp.formats.fmeca.headings import Heading
from riskapp.formats.fmeca.options import RATINGS
from riskapp.formats.fmeca.score_levels import NEARLY_CERTAIN, POSSIBLE, STRONG
from riskapp.formats.fmeca.values import degree, number_in
from riskapp.formats.fmeca.vocabulary import concepts_of, is_jargon
from riskapp.formats.sheets.workbook import Merge, Row, Sheet

MAX_TABLE_COLUMNS = 500
SEARCH_ROWS = 150
MOSTLY_JARGON = 0.6  # The share of a row's cells that are made of headings' words.

_TALLEST = 6  # Rows of a header that is found, as AIAG's form has with its stacked letters.
_WIDEST_GROUP = 40  # Columns under one merged heading.
_MOST_TRIES = 30  # Rows that are grown into a header.
_MOST_CELLS = 100  # Of a row, that are looked at.

# What each role adds to a header's score: most for those that few other tables have.
_WEIGHTS = {"name": 3.0, "rpn": 1.5, "causes": 1.5, "end_effect": 1.5} | dict.fromkeys(RATINGS, 2.0)
_OTHER_WEIGHT = 0.7
_LEAST_SCORE = 3  # Of a header with no ratings: as much as a plain 'Failure mode' gives.
_NEARLY_AS_GOOD = 0.8  # Of the best score. A later page's header may have a column or two more.
_CLEAR_GAIN = 1  # More than any one minor column adds.
_SMALL_LOSS = 0.5  # Titles of groups blur the headings under them a little.

# In a company's form most headings may be unknown, so four known ones are always enough.
_KNOWN_SHARE, _ENOUGH_KNOWN = 0.2, 4
_CELLS_PER_NUMBER = 15  # A wide header may have a few numbers in it, such as years.
# The share of jargon that makes a row a header's second line: by itself, or if it scores more.
_PLAINLY_JARGON, _HALF_JARGON = 0.75, 0.5


@dataclass(frozen=True)
class Header:
    """The rows from `top` to `bottom`, as a heading for each column."""

    top: int
    bottom: int
    headings: dict[int, Heading]

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    def best(self, role: str) -> float:
        """Give the score of the heading that names a role most surely."""
        return max((heading.score(role) for heading in self.headings.values()), default=0)

    def count_ratings(self) -> int:
        return sum(self.best(role) >= POSSIBLE for role in RATINGS)

    @property
    def may_name_modes(self) -> bool:
        return self.best("name") >= POSSIBLE

    @cached_property
    def score(self) -> float:
        """Add up the roles that the columns suggest, each column and each role once."""
        best: dict[str, float] = {}
        for heading in self.headings.values():
            scores = heading.scores.items()
            weighted = {role: _WEIGHTS.get(role, _OTHER_WEIGHT) * score for role, score in scores}
            if gains := {role: s for role, s in weighted.items() if s > best.get(role, 0)}:
                role = max(gains, key=gains.__getitem__)
                best[role] = gains[role]
        return sum(best.values())

    def is_repeated_in(self, cells: Row) -> bool:
        """Tell a row that has two of the headings in their columns, and two fifths of its cells."""
        same = sum(
            column in self.headings and text in self.headings[column].own and len(text) > 1
            for column, text in cells.items()
        )
        return same >= 2 and 5 * same >= 2 * len(cells)


def find_header(sheet: Sheet) -> Header | None:
    """Give the first header that is nearly as good as the best, for later pages repeat it."""
    headers = _candidates(sheet)
    if any(header.best("name") >= STRONG and header.count_ratings() for header in headers):
        # Scales and title blocks name the ratings too.
        headers = [header for header in headers if header.may_name_modes]
    if not headers:
        return None
    least = _NEARLY_AS_GOOD * max(header.score for header in headers)
    good = [header for header in headers if header.score >= least]
    overlapping = (header for header in good if header.top <= good[0].bottom)
    return max(overlapping, key=lambda header: header.score)


def header_at(sheet: Sheet, top: int, bottom: int, merges: list[Merge] | None = None) -> Header:
    """Read the headings of some rows. `merges` may narrow down the sheet's, to save time."""
    merged_to = {
        (merge.top, merge.left): merge.right
        for merge in (sheet.merges if merges is None else merges)
        if top <= merge.top <= bottom
    }
    rows = [row for row in range(top, bottom + 1) if row in sheet.rows]
    own: dict[int, list[str]] = {}
    groups: dict[int, list[str]] = {}
    for index, row in enumerate(rows):
        cells = dict(islice(sheet.rows[row].items(), MAX_TABLE_COLUMNS))
        below = set[int]().union(*(sheet.rows[lower] for lower in rows[index + 1 :]))
        for column, text in cells.items():
            spanned = _span(column, merged_to.get((row, column)), cells, below)
            if (row, column) not in merged_to or len(below.intersection(spanned)) < 2:
                own.setdefault(column, []).append(text)
                spanned = spanned[1:]
            for covered in spanned:
                groups.setdefault(covered, []).append(text)
    columns = sorted(own.keys() | groups.keys())[:MAX_TABLE_COLUMNS]
    headings = {c: Heading(tuple(own.get(c, ())), tuple(groups.get(c, ()))) for c in columns}
    return Header(top, bottom, headings | _not_after_action(headings))


def jargon_share(texts: Iterable[str]) -> float:
    """Give the share of some cells that hold nothing but the words of headings."""
    verdicts = [is_jargon(text) for text in texts]
    return sum(verdicts) / max(1, len(verdicts))


def _candidates(sheet: Sheet) -> list[Header]:
    rows = list(islice(sheet.rows, SEARCH_ROWS))
    merges = [merge for merge in sheet.merges if rows and merge.top <= rows[-1]]
    starts = islice((row for row in rows if _could_be_header(sheet.rows[row])), _MOST_TRIES)
    return list(filter(_names_a_worksheet, (_grown(sheet, merges, row) for row in starts)))


def _span(column: int, merged_to: int | None, cells: Row, below: set[int]) -> range:
    """Give the columns that a cell heads. Unmerged, it reaches over the sub-headings beside it."""
    right = column if merged_to is None else merged_to
    if merged_to is None:
        while right in below and right + 1 in below and right + 1 not in cells:
            right += 1
    return range(column, min(right, column + _WIDEST_GROUP) + 1)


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


def _texts(cells: Row) -> list[str]:
    return list(islice(cells.values(), _MOST_CELLS))


def _count_numbers(texts: Iterable[str]) -> int:
    return sum(number_in(text) is not None for text in texts)


def _could_be_header(cells: Row) -> bool:
    texts = _texts(cells)
    if len(texts) < 2 or _count_numbers(texts) > 1 + len(texts) // _CELLS_PER_NUMBER:
        return False
    headings = (Heading((text,)) for text in texts)
    known = sum(max(heading.scores.values(), default=0) >= POSSIBLE for heading in headings)
    fewest = 1 if len(texts) == 2 else 2
    return known >= max(fewest, min(_KNOWN_SHARE * len(texts), _ENOUGH_KNOWN))


def _names_a_worksheet(header: Header) -> bool:
    return header.count_ratings() >= 2 or (header.may_name_modes and header.score >= _LEAST_SCORE)


def _grown(sheet: Sheet, merges: list[Merge], row: int) -> Header:
    """Take in the rows below and above for as long as they belong to the header."""
    header = header_at(sheet, row, row, merges)
    score_alone = header.score
    may_be_title = jargon_share(_texts(sheet.rows[row])) < MOSTLY_JARGON
    while header.height < _TALLEST:
        below = header.bottom + 1
        if not _is_tied_below(sheet, merges, header):
            if below not in sheet.rows:  # One empty row may lie within a header.
                below += 1
            if may_be_title and header_at(sheet, below, below, merges).score > header.score:
                break
            taller = header_at(sheet, header.top, below, merges)
            if not _continues_below(sheet.rows.get(below, {}), header, taller):
                break
        header = header_at(sheet, header.top, below, merges)
    while header.top and header.height < _TALLEST:
        above = header.top - 1
        # A better row above is tried in its own right, and then decides about this one.
        if header_at(sheet, above, above, merges).score > score_alone:
            break
        taller = header_at(sheet, above, header.bottom, merges)
        is_tied = _count_ties(sheet, merges, above) >= 2
        if not (is_tied or _stands_above(sheet.rows.get(above, {}), header, taller)):
            break
        header = taller
    return header


def _count_ties(sheet: Sheet, merges: list[Merge], row: int) -> int:
    """Count the merged headings that reach from a row into the next."""
    return sum(
        merge.top <= row < merge.bottom < merge.top + _TALLEST
        and is_jargon(sheet.cell(merge.top, merge.left).partition("\n")[0])
        for merge in merges
    )


def _is_tied_below(sheet: Sheet, merges: list[Merge], header: Header) -> bool:
    """A row with numbers looks like data, so it takes two merged headings to claim it."""
    has_numbers = _count_numbers(sheet.rows.get(header.bottom + 1, {}).values())
    return _count_ties(sheet, merges, header.bottom) >= (2 if has_numbers else 1)


def _continues_below(cells: Row, header: Header, taller: Header) -> bool:
    """Tell a row of sub-headings from the first failure mode."""
    texts = _texts(cells)
    if not texts or _count_numbers(texts) or sum(degree(text) is not None for text in texts) >= 2:
        return False
    name_scores = {c: h.score("name") for c, h in header.headings.items() if c in cells}
    if any(score >= STRONG and not is_jargon(cells[c]) for c, score in name_scores.items()):
        return False
    jargon = jargon_share(texts)
    if max(name_scores.values(), default=0) > NEARLY_CERTAIN:
        # 'Failure mode' needs no sub-heading, so a cell under it is rather a failure mode.
        return jargon >= _HALF_JARGON and taller.score > header.score + _CLEAR_GAIN
    return jargon >= _PLAINLY_JARGON or (jargon >= _HALF_JARGON and taller.score > header.score)


def _stands_above(cells: Row, header: Header, taller: Header) -> bool:
    """Tell a row with the titles of groups from the form's title block."""
    texts = _texts(cells)
    if not texts or _count_numbers(texts) or any(":" in text for text in texts):
        return False
    if len(texts) == 1:  # A title, unless it is over the later columns, like 'Action results'.
        is_indented = min(cells) > min(header.headings)
        return is_indented and is_jargon(texts[0]) and "analysis" not in concepts_of(texts[0])
    return jargon_share(texts) >= MOSTLY_JARGON and taller.score >= header.score - _SMALL_LOSS
