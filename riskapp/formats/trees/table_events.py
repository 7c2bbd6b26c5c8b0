"""The events of a gate table, restated for the reader of event data."""

import re
from dataclasses import dataclass, field, replace

from riskapp.formats.events.fields import DataField
from riskapp.formats.events.headings import DATA_COLUMNS
from riskapp.formats.events.rows import EventField
from riskapp.formats.sheets.simple_table import SimpleTable, TableRecord
from riskapp.formats.sheets.workbook import Row
from riskapp.formats.table_reading import (
    filled,
)
from riskapp.formats.trees.gate_words import DATA_TYPES, event_kind
from riskapp.formats.trees.messages import FilePlace
from riskapp.formats.trees.table_layout import GateTableLayout
from riskapp.model.faulttree import Event, EventKind
from riskapp.model.laws import Probability

# The cells that are added to a row go in negative columns, which no sheet has.
_NAME, _KIND, _DATA_TYPE, _STATE, _LABEL = range(-5, 0)
_ONE_WORD = re.compile(r"\w\S*")
_BARE_NUMBER = re.compile(r"[-+0-9.,eE]+")
_PLAIN_PROBABILITY = re.compile(r"0\.[0-9]+|[0-9](?:\.[0-9]+)?[eE]-0?[1-9][0-9]?")


@dataclass(slots=True)
class TableEvents:
    """The events of all the sheets of one workbook."""

    tables: list[SimpleTable] = field(default_factory=list)
    # A large tree is mostly rows with just a probability, which are read four times as fast here.
    plain: dict[str, Event] = field(default_factory=dict)
    places: dict[str, FilePlace] = field(default_factory=dict)


class EventCollector:
    """Takes the rows of events in one sheet."""

    def __init__(self, table: SimpleTable, layout: GateTableLayout, events: TableEvents) -> None:
        self._table, self._events = table, events
        self._by_value_column: dict[int | None, SimpleTable] = {}
        self._data_columns = [column for column in DATA_COLUMNS if column in table.columns]
        self._plain_columns = {layout.name, layout.type, table.columns.get(EventField.LABEL)}
        probability = table.columns.get(DataField.PROBABILITY)
        if probability is not None and probability not in table.units:
            heading = table.sheet.cell(table.header_row, probability)
            if heading.isalpha():  # Any other may state a unit.
                self._plain_columns.add(probability)

    def data_in(self, record: TableRecord) -> list[str]:
        """Give a row's filled cells in the columns of failure data."""
        return [text for column in self._data_columns if (text := filled(record[column]))]

    def add(
        self,
        record: TableRecord,
        name: str,
        type_text: str,
        place: FilePlace,
        *,
        value_column: int | None = None,
        label: str | None = None,
    ) -> None:
        """`value_column` is for a table with no header, and `label` overrides the row's."""
        events, kind = self._events, event_kind(type_text)
        place = place.about("event", name)
        label = record[EventField.LABEL] if label is None else label
        if value_column is None and self._says_nothing_new(record, name):
            return
        is_new = bool(name) and name not in events.places
        if is_new and kind:
            events.places[name] = place
        if is_new and value_column is None and self._is_plain(record, type_text):
            data = Probability(float(record[DataField.PROBABILITY]))
            events.plain[name] = Event(name=name, label=label, data=data)
            return
        table = self._table_for(value_column)
        cells = record.cells | {
            _NAME: name,
            _KIND: kind or type_text,
            _LABEL: label,
            _STATE: record[DataField.STATE],
            _DATA_TYPE: type_text if type_text.casefold() in DATA_TYPES else record["type"],
        }
        if kind is EventKind.HOUSE:
            _take_value_as_state(cells, table, place)
        elif value_column is not None:
            _take_bare_number_as_probability(cells, value_column, place)
        table.records.append(TableRecord(table, record.row, cells))

    def _says_nothing_new(self, record: TableRecord, name: str) -> bool:
        """Tell a row that only links an event to one more gate, or is a remark under the table."""
        is_remark = len(record.cells) == 1 and not _ONE_WORD.fullmatch(name)
        return (is_remark or name in self._events.places) and not self.data_in(record)

    def _is_plain(self, record: TableRecord, type_text: str) -> bool:
        """Whether a row is a basic event with a probability, perhaps a label, and nothing else."""
        return (
            event_kind(type_text) is EventKind.BASIC
            and type_text.casefold() not in DATA_TYPES
            and record.cells.keys() <= self._plain_columns
            and bool(_PLAIN_PROBABILITY.fullmatch(record[DataField.PROBABILITY]))
        )

    def _table_for(self, value_column: int | None) -> SimpleTable:
        if value_column not in self._by_value_column:
            columns = self._table.columns | {
                "name": _NAME,
                EventField.KIND: _KIND,
                EventField.LABEL: _LABEL,
                DataField.STATE: _STATE,
                "type": _DATA_TYPE,
            }
            if value_column is not None:
                columns["value"] = value_column
            table = replace(self._table, columns=columns, others={}, records=[])
            self._by_value_column[value_column] = table
            self._events.tables.append(table)
        return self._by_value_column[value_column]


def _take_value_as_state(cells: Row, table: SimpleTable, place: FilePlace) -> None:
    """A house event's state often stands in the column of probabilities, as TRUE or 1.0."""
    column = table.columns.get(DataField.PROBABILITY, table.columns.get("value"))
    value = cells.pop(column, "") if column is not None else ""
    cells[_STATE] = cells[_STATE] or re.sub(r"\.0+$", "", filled(value))
    if not cells[_STATE]:
        place.warn("house events", "It has no state, so it is taken as false.")


def _take_bare_number_as_probability(cells: Row, column: int, place: FilePlace) -> None:
    if not cells[_DATA_TYPE] and _BARE_NUMBER.fullmatch(cells.get(column, "")):
        cells[_DATA_TYPE] = "probability"
        if place.notes.is_first("bare numbers"):
            place.warn("bare numbers", "With no header, a bare number is read as a probability.")
