"""Finding the table of events in a sheet, and the project's event that each row is about."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice

from riskapp.formats.sheets.simple_table import HEADER_SEARCH_ROWS, SimpleTable, find_table, folded
from riskapp.formats.sheets.workbook import Workbook
from riskapp.model.errors import did_you_mean
from riskapp.model.experts import SEVEN_TERMS
from riskapp.model.faulttree import Event
from riskapp.model.project import Project

LABEL_HEADINGS = (
    "description", "event description", "event label", "libelle", "beschreibung", "descrizione",
    "descripcion",
)  # fmt: skip
REMARK_HEADINGS = ("note", "notes", "comment", "comments", "remark", "remarks")
SOURCE_HEADINGS = (
    "source", "sources", "data source", "source of data", "reference", "references", "quelle",
    "fonte", "fuente",
)  # fmt: skip
NOTE_HEADINGS = (*REMARK_HEADINGS, *SOURCE_HEADINGS)  # For tables that have one free text.

# Columns that may hold the name, best first. Only the first two say that the rows are events.
_NAME_COLUMNS = {
    "event id": ("basic event id", "event code", "be"),
    "event": (
        "event name", "basic event", "basic event name", "events", "basic events", "evenement",
        "ereignis", "evento",
    ),
    "name": (),
    "id": ("code", "tag"),
}  # fmt: skip
_OTHER_TABLES = ("failure mode", "severity", "rpn", "end effect", "local effect", "function")
_FMECA_SIGNS = (
    *_OTHER_TABLES, "effect", "effet", "efecto", "gravit", "gravedad", "critic", "fehlerart",
    "occurrence", "detection",
)  # fmt: skip
_TERMS = {folded(term.name) for term in SEVEN_TERMS}
_FAILURE_DATA = re.compile(r"0[.,][0-9]|[0-9.,]+[eE][-+]?[0-9]|[0-9]{4}")
_BLANKS = ("-", "–", "—", "n/a", "na", "n.a.", "tbd", "?")
_MOST_SUGGESTIONS = 20


def event_tables(
    workbook: Workbook, synonyms: Mapping[str, Iterable[str]]
) -> Iterator[SimpleTable]:
    """Give each visible sheet's table that has a column of names."""
    for sheet in workbook.sheets:
        alone = Workbook(workbook.path, [sheet])
        found = (find_table(alone, {**_NAME_COLUMNS, **synonyms}, [name]) for name in _NAME_COLUMNS)
        if not sheet.hidden and (table := next(filter(None, found), None)):
            yield table


def is_about_events(table: SimpleTable) -> bool:
    """Whether the heading of the names says so itself, where 'ID' or 'Name' could be anything."""
    return "event" in table.columns or "event id" in table.columns


def is_another_table(table: SimpleTable) -> bool:
    """An FMECA also has IDs and probabilities."""
    return _count_signs(table.others.values(), _OTHER_TABLES) > is_about_events(table)


def without_event_tables(workbook: Workbook) -> Workbook:
    """Leave out the sheets that are headed as tables of events and as nothing else.

    Their descriptions, such as 'Pump failure', could otherwise pass for an FMECA's headings.
    """
    taken = [
        table.sheet
        for table in event_tables(workbook, {"label": LABEL_HEADINGS, "note": NOTE_HEADINGS})
        if (is_about_events(table) or _has_only_event_values(table))
        and not _count_signs(table.others.values(), _FMECA_SIGNS)
        and not any(
            sum(_count_signs([text], _FMECA_SIGNS) > 0 for text in cells.values()) > 2
            for cells in islice(table.sheet.rows.values(), HEADER_SEARCH_ROWS)
        )  # 'Event' may also stand in an FMECA's title block or in one of its rows.
    ]
    return replace(workbook, sheets=[sheet for sheet in workbook.sheets if sheet not in taken])


def holds_terms(table: SimpleTable) -> bool:
    """Whether some column is mostly answers such as 'Very low'."""
    texts = [(column, text) for row in table.records[:200] for column, text in row.cells.items()]
    filled = Counter(column for column, _ in texts)
    terms = Counter(column for column, text in texts if folded(text[:40]) in _TERMS)
    return any(2 * count >= filled[column] for column, count in terms.items())


def filled(text: str) -> str:
    """Give '' for what people type in a cell that has no value."""
    return "" if text.casefold() in _BLANKS else text


class EventNames:
    """Looks events up by name. Letter case and spacing count only where they tell two apart."""

    def __init__(self, project: Project) -> None:
        self._exact = {event.name: event for event in project.events.values()}
        counts = Counter(map(_loose, self._exact))
        self._loose = {
            form: event for name, event in self._exact.items() if counts[form := _loose(name)] == 1
        }
        self._suggestions = 0

    def find(self, name: str) -> Event | None:
        return self._exact.get(name) or self._loose.get(_loose(name))

    def column_of(self, table: SimpleTable) -> str:
        """Of 'ID', 'Event' and 'Name', take the column that names the most known events."""
        return max(
            (column for column in _NAME_COLUMNS if column in table.columns),
            key=lambda column: sum(bool(self.find(record[column])) for record in table.records),
        )

    def suggestion(self, name: str) -> str:
        self._suggestions += 1  # Each one searches every name.
        return did_you_mean(name, self._exact) if self._suggestions <= _MOST_SUGGESTIONS else ""


def _has_only_event_values(table: SimpleTable) -> bool:
    """Whether, beside names and descriptions, there are terms or failure data but no ratings."""
    if any(folded(heading) in ("s", "sev") for heading in table.others.values()):
        return False
    known = set(table.columns.values())
    cells = (cell for record in table.records[:200] for cell in record.cells.items())
    texts = [text for column, text in cells if column not in known and filled(text)]
    return bool(texts) and all(folded(t[:40]) in _TERMS or _FAILURE_DATA.match(t) for t in texts)


def _count_signs(texts: Iterable[str], signs: Iterable[str]) -> int:
    headings = [folded(text[:200]) for text in texts]
    return sum(any(sign in heading for heading in headings) for sign in signs)


def _loose(name: str) -> str:
    return " ".join(name.casefold().split())
