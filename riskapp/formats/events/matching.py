"""Finding the table of events in a sheet, and the project's event that each row is about."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice

from riskapp.formats.sheets.simple_table import HEADER_SEARCH_ROWS, SimpleTable, folded
from riskapp.formats.sheets.workbook import Row, Workbook
from riskapp.formats.table_reading import (
    filled,
    first_table,
    visible_sheets,
)
from riskapp.model.errors import did_you_mean
from riskapp.model.experts import SEVEN_TERMS
from riskapp.model.faulttree import Event
from riskapp.model.project import Project
from riskapp.model.spelling import loose_name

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
_MOST_SUGGESTIONS = 20
_SAMPLE_ROWS = 200
_MOST_FMECA_WORDS = 2  # A row with more cells that have such words is an FMECA's header.


def event_tables(
    workbook: Workbook, synonyms: Mapping[str, Iterable[str]]
) -> Iterator[SimpleTable]:
    """Give each visible sheet's table that has a column of names."""
    choices = [[name] for name in _NAME_COLUMNS]
    for alone in visible_sheets(workbook):
        if table := first_table(alone, {**_NAME_COLUMNS, **synonyms}, choices):
            yield table


def is_about_events(table: SimpleTable) -> bool:
    """Whether the heading of the names says so itself, where 'ID' or 'Name' could be anything."""
    return "event" in table.columns or "event id" in table.columns


def is_another_table(table: SimpleTable) -> bool:
    """An FMECA also has IDs and probabilities. A table headed 'Event' may have one such column."""
    allowed = 1 if is_about_events(table) else 0
    return _count_signs(table.others.values(), _OTHER_TABLES) > allowed


def without_event_tables(workbook: Workbook) -> Workbook:
    """Leave out the sheets that are headed as tables of events and as nothing else.

    Their descriptions, such as 'Pump failure', could otherwise pass for an FMECA's headings.
    """
    tables = event_tables(workbook, {"label": LABEL_HEADINGS, "note": NOTE_HEADINGS})
    taken = [table.sheet for table in tables if _is_only_of_events(table)]
    return replace(workbook, sheets=[sheet for sheet in workbook.sheets if sheet not in taken])


def holds_terms(table: SimpleTable) -> bool:
    """Whether some column is mostly answers such as 'Very low'."""
    texts = [
        (column, text) for row in table.records[:_SAMPLE_ROWS] for column, text in row.cells.items()
    ]
    totals = Counter(column for column, _ in texts)
    terms = Counter(column for column, text in texts if folded(text[:40]) in _TERMS)
    return any(2 * count >= totals[column] for column, count in terms.items())


class EventNames:
    """Looks events up by name. Letter case and spacing count only where they tell two apart."""

    def __init__(self, project: Project) -> None:
        self._exact = {event.name: event for event in project.events.values()}
        forms = {name: loose_name(name) for name in self._exact}
        counts = Counter(forms.values())
        self._loose = {form: self._exact[name] for name, form in forms.items() if counts[form] == 1}
        self._suggestions = 0

    def find(self, name: str) -> Event | None:
        return self._exact.get(name) or self._loose.get(loose_name(name))

    def column_of(self, table: SimpleTable) -> str:
        """Of 'ID', 'Event' and 'Name', take the column that names the most known events."""
        return max(
            (column for column in _NAME_COLUMNS if column in table.columns),
            key=lambda column: sum(bool(self.find(record[column])) for record in table.records),
        )

    def suggestion(self, name: str) -> str:
        """Suggest the nearest name, for the first few unknown ones only."""
        self._suggestions += 1  # Each one searches every name.
        return did_you_mean(name, self._exact) if self._suggestions <= _MOST_SUGGESTIONS else ""


def _is_only_of_events(table: SimpleTable) -> bool:
    if not (is_about_events(table) or _has_only_event_values(table)):
        return False
    if _count_signs(table.others.values(), _FMECA_SIGNS):
        return False
    # 'Event' may also stand in an FMECA's title block or in one of its rows.
    return not any(map(_heads_fmeca, islice(table.sheet.rows.values(), HEADER_SEARCH_ROWS)))


def _heads_fmeca(cells: Row) -> bool:
    telling = [text for text in cells.values() if _count_signs([text], _FMECA_SIGNS)]
    return len(telling) > _MOST_FMECA_WORDS


def _has_only_event_values(table: SimpleTable) -> bool:
    """Whether, beside names and descriptions, there are terms or failure data but no ratings."""
    if any(folded(heading) in ("s", "sev") for heading in table.others.values()):
        return False
    known = set(table.columns.values())
    cells = (cell for record in table.records[:_SAMPLE_ROWS] for cell in record.cells.items())
    texts = [text for column, text in cells if column not in known and filled(text)]
    return bool(texts) and all(folded(t[:40]) in _TERMS or _FAILURE_DATA.match(t) for t in texts)


def _count_signs(texts: Iterable[str], signs: Iterable[str]) -> int:
    """Count the signs that are found in at least one of the texts."""
    headings = [folded(text[:200]) for text in texts]
    return sum(any(sign in heading for heading in headings) for sign in signs)
