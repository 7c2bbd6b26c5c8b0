"""The events of a gate table, restated for the reader of event data."""

import re
from dataclasses import dataclass, field, replace

from riskapp.formats.events.fields import DataField
from riskapp.formats.events.headings import DATA_COLUMNS
from riskapp.formats.events.matching import filled
from riskapp.formats.events.rows import EventField
from riskapp.formats.sheets.simple_table import SimpleTable, TableRecord
from riskapp.formats.trees.gate_words import DATA_TYPES, event_kind
from riskapp.formats.trees.messages import FilePlace
from riskapp.formats.trees.table_layout import GateTableLayout
from riskapp.model.faulttree import Event, EventKind
from riskapp.model.laws import Probability

# Cells that are made up have columns of their own.
_NAME, _KIND, _DATA_TYPE, _STATE, _LABEL = range(-5, 0)
_ONE_WORD = re.compile(r"\w\S*")
_BARE_NUMBER = re.compile(r"[-+0-9.,eE]+")
_PLAIN_PROBABILITY = re.compile(r"0\.[0-9]+|[0-9](?:\.[0-9]+)?[eE]-0?[1-9][0-9]?")


@dataclass(slots=True)
class TableEvents:
    """Those of all the sheets of one workbook."""

    tables: list[SimpleTable] = field(default_factory=list)
    # A large tree is mostly rows with just a probability, which are read four times as fast here.
    plain: dict[str, Event] = field(default_factory=dict)
    places: dict[str, FilePlace] = field(default_factory=dict)


def _is_bare(record: TableRecord, column: int | None) -> bool:
    return column is not None and bool(_BARE_NUMBER.fullmatch(record[column]))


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
        is_new = name not in events.places
        # Such a row links an event to one more gate, or is a remark under the table.
        is_idle = not is_new or (len(record.cells) == 1 and not _ONE_WORD.fullmatch(name))
        if is_idle and value_column is None and not self.data_in(record):
            return
        if name and kind:
            events.places.setdefault(name, place)
        is_basic = kind is EventKind.BASIC and type_text.casefold() not in DATA_TYPES
        if name and is_new and is_basic and record.cells.keys() <= self._plain_columns:
            text = record[DataField.PROBABILITY]
            if value_column is None and _PLAIN_PROBABILITY.fullmatch(text):
                events.plain[name] = Event(name=name, label=label, data=Probability(float(text)))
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
            column = table.columns.get(DataField.PROBABILITY, table.columns.get("value"))
            state = cells.pop(column, "") if column is not None else ""
            cells[_STATE] = cells[_STATE] or re.sub(r"\.0+$", "", filled(state))
            if not cells[_STATE]:
                place.warn("house events", "It has no state, so it is taken as false.")
        elif not cells[_DATA_TYPE] and _is_bare(record, value_column):
            cells[_DATA_TYPE] = "probability"
            if place.notes.is_first("bare numbers"):
                message = "With no header, a bare number is read as a probability."
                place.warn("bare numbers", message)
        table.records.append(TableRecord(table, record.row, cells))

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
