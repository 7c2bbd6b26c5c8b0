"""Sorting the rows of a gate table into those of gates and those of events."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from riskapp.formats.events.headings import DATA_COLUMNS, SYNONYMS
from riskapp.formats.events.rows import EventField
from riskapp.formats.events.table import PARAMETER_KIND
from riskapp.formats.sheets.simple_table import (
    SimpleTable,
    TableRecord,
    find_table,
    folded,
    merged_down,
    table_at,
)
from riskapp.formats.sheets.workbook import Sheet, Workbook
from riskapp.formats.table_reading import (
    DASHES,
    data_records,
    filled,
    unused_columns,
)
from riskapp.formats.trees import gate_words
from riskapp.formats.trees.messages import FilePlace, shortened
from riskapp.formats.trees.table_events import EventCollector, TableEvents
from riskapp.formats.trees.table_gates import GateRow
from riskapp.formats.trees.table_inputs import SEPARATOR, tidy_name
from riskapp.formats.trees.table_layout import GateTableLayout, is_comment, is_type
from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.faulttree import EventKind
from riskapp.model.gate_kinds import GateKind

NO_NAME = ("", *DASHES, "n/a", "none", "nan", "[]")

_DATE = re.compile(
    r"[0-9]{4}-[0-9]{2}-[0-9]{2}.*|[0-9]{1,2}[-. ]+[^\W\d]{3,4}\.?|[0-9]+([/.])[0-9]+\1[0-9]+"
)
_STARTS_A_NUMBER = re.compile(r"[-+]?[.,]?[0-9]")
_TYPES = "Write AND, OR, XOR, NOT, a vote such as '2 of 3', or basic for an event."
_HEAD_THEM = "Head the columns 'Name', 'Type', 'Input 1', 'Input 2' and so on, and 'Probability'."


@dataclass(slots=True)
class GateTableRows:
    """What the sheets of one workbook hold."""

    gates: list[GateRow] = field(default_factory=list)
    events: TableEvents = field(default_factory=TableEvents)
    parents: list[tuple[str, str, FilePlace]] = field(default_factory=list)  # A name, and its cell.
    tree_names: dict[str, str] = field(default_factory=dict)  # By the name of the top.
    joins_rows: bool = False  # Whether rows with one name are one gate, and no redefinition.


class GateSheetReader:
    """Adds the gates and events of one sheet to the workbook's `GateTableRows`."""

    def __init__(
        self, workbook: Workbook, layout: GateTableLayout, file: FilePlace, rows: GateTableRows
    ) -> None:
        self._layout, self._file, self._rows = layout, file, rows
        self._table = _table(workbook, layout)
        self._width = max(layout.sheet.rows.get(self._table.header_row, [0]))
        self._events = EventCollector(self._table, layout, rows.events)
        self._last_type: gate_words.GateType | None = None
        self._gates: list[tuple[GateRow, TableRecord]] = []

    def read(self) -> None:
        layout, table = self._layout, self._table
        self._check_columns()
        for record in data_records(table):
            if not self._is_comment(record):
                self._read_row(record)
        self._check_titles()
        self._read_cells_beside_gates()
        self._rows.gates += [row for row, _ in self._gates]
        self._rows.joins_rows |= layout.parent is not None

    def _is_comment(self, record: TableRecord) -> bool:
        """A name such as '#1 pump' starts as a comment does, but its row has more to it."""
        layout = self._layout
        if not is_comment(record.cells):
            return False
        if len(record.cells) == 1 or not any(map(str.isalnum, record[layout.name])):
            return True
        return not layout.has_header and not is_type(record[layout.type])

    def _place(self, row: int) -> FilePlace:
        return FilePlace(self._file.path, self._layout.sheet.place(row), self._file.notes)

    def _check_columns(self) -> None:
        layout, table = self._layout, self._table
        header = self._place(table.header_row)
        if layout.is_spaced and layout.has_fixed_width and layout.parent is None:
            problem = "With spaces between the cells, nothing says where the inputs end."
            raise header.error(problem, "Part the cells with commas or tabs.")
        if table.others:
            header.warn("columns", unused_columns(table))

    def _check_titles(self) -> None:
        """With no header, what stands above the gates must be neither a gate nor a header."""
        layout = self._layout
        if layout.has_header:
            return
        names = {record[layout.name] for record in self._table.records}
        above = [(row, cells) for row, cells in layout.sheet.rows.items() if row < layout.first_row]
        for row, cells in above:
            rest = layout.input_cells(cells)
            if is_comment(cells) or not (rest and layout.type in cells):
                continue
            if not layout.is_spaced or (cells[layout.type].isupper() and names.intersection(rest)):
                problem = "This row is neither a gate nor a header that is known."
                raise self._place(row).error(problem, f"{_TYPES} {_HEAD_THEM}")
            if names.intersection(rest):
                self._place(row).warn("titles", "This row is no gate, and is taken as a title.")

    def _read_row(self, record: TableRecord) -> None:
        layout, place = self._layout, self._place(record.row)
        name, text = tidy_name(record[layout.name]), self._type_text(record)
        inputs = [own for own in layout.input_cells(record.cells) if own.casefold() not in NO_NAME]
        if layout.has_fixed_width:
            self._check_width(record, place)
        if layout.parent is not None and name:
            self._rows.parents.append((name, record[layout.parent], place))
        if not inputs and gate_words.is_transfer(text):
            return  # It is defined elsewhere, or else is an event with no data.
        if not layout.has_header and gate_words.is_continuation(name):
            name, text, inputs = "", "", [text, *inputs]
        if not layout.has_header and not inputs and _STARTS_A_NUMBER.match(text):
            self._events.add(record, name, "", place, value_column=layout.type)
        elif _is_gate_row(text, inputs):
            meaning = gate_words.gate_type(text)
            row = GateRow(name=name, type_text=text, type=meaning, inputs=inputs, place=place)
            self._add_gate_row(record, row)
        else:
            self._add_event_row(record, name, text, inputs, place)

    def _add_event_row(
        self, record: TableRecord, name: str, text: str, inputs: list[str], place: FilePlace
    ) -> None:
        if gate_words.event_kind(text) is None and not PARAMETER_KIND.fullmatch(text):
            raise _unknown_type(text, place.about("gate", name))
        if not self._layout.has_header:
            self._add_event_without_header(record, name, text, place)
        elif any(map(filled, inputs)):
            raise place.about("event", name).error(
                f"An event has no inputs, but '{shortened(inputs[0])}' stands among them.",
                "Give it a type of gate, or move its data to a column headed 'Probability'.",
            )
        else:
            self._events.add(record, name, text, place)

    def _type_text(self, record: TableRecord) -> str:
        """A second column may tell gates from events, where the first has only AND and OR."""
        text = record[self._layout.type]
        if text.casefold() not in NO_NAME:
            return text
        other = record[EventField.KIND] or record["type"]
        return other if gate_words.event_kind(other) else ""

    def _check_width(self, record: TableRecord, place: FilePlace) -> None:
        if max(record.cells) <= self._width:
            return
        if self._layout.sheet.name:  # In a workbook nothing slips into the next column.
            place.warn("cells with no heading", "The cells past the last heading are left out.")
        else:
            raise place.error(
                "This row has more cells than the header, so an input or a digit could be lost.",
                "Head each column, and put a cell that holds the separator in quotation marks.",
            )

    def _add_gate_row(self, record: TableRecord, row: GateRow) -> None:
        layout = self._layout
        if not row.name:
            above = self._gates[-1][0] if self._gates else None
            if above is None or row.type not in (None, self._last_type):
                raise row.place.error("This gate has no name.", "Name it.")
            row.name, row.type = above.name, None
        row.place = row.place.about("gate", row.name)
        row.label, row.note = record[EventField.LABEL], record[EventField.NOTE]
        row.votes = filled(record[layout.votes]) if layout.votes is not None else ""
        if layout.top_of is not None and record[layout.top_of]:
            self._rows.tree_names[row.name] = record[layout.top_of]
        self._last_type = row.type or self._last_type
        self._gates.append((row, record))

    def _read_cells_beside_gates(self) -> None:
        """In a table with one input to a row, data and labels may be that input's.

        Any other data in a gate's row is a result, and is left out.
        """
        rows = [row for row, _ in self._gates]
        is_long = _has_one_input_to_a_row(rows)
        self._rows.joins_rows |= is_long
        labels_are_of_inputs = is_long and _has_several_labels(rows)
        data_is_of_inputs = self._data_follows_inputs()
        gate_names = {row.name for row in rows}
        for row, record in self._gates:
            data, label = self._events.data_in(record), ""
            if labels_are_of_inputs:
                label, row.label = row.label, ""
            name = tidy_name(row.inputs[0]) if is_long and row.inputs else ""
            describes_input = data_is_of_inputs if data else bool(label)
            if name and name not in gate_names and describes_input:
                self._events.add(record, name, "", self._place(record.row), label=label)
            elif data:
                _leave_out_value(row, data)

    def _data_follows_inputs(self) -> bool:
        """Data that stands before the input, beside the gate's name, is the gate's."""
        data_columns = [at for name, at in self._table.columns.items() if name in DATA_COLUMNS]
        return min(data_columns, default=0) > min(self._layout.inputs, default=0)

    def _add_event_without_header(
        self, record: TableRecord, name: str, text: str, place: FilePlace
    ) -> None:
        rest = {at: cell for at, cell in record.cells.items() if self._layout.is_input(at)}
        is_house = gate_words.event_kind(text) is EventKind.HOUSE
        values = [at for at, cell in rest.items() if is_house or _STARTS_A_NUMBER.match(cell)]
        if self._layout.is_spaced and len(rest) == 2 and values == [min(rest)]:
            record = replace(record, cells={values[0]: " ".join(rest.values())})  # With its unit.
        elif len(values) > 1 or len(rest) > len(values) + 1:
            problem = "With no header, an event can have only one value."
            raise place.about("event", name).error(problem, _HEAD_THEM)
        labels = [cell for at, cell in record.cells.items() if at in rest and at not in values]
        column, label = next(iter(values), None), next(iter(labels), None)
        self._events.add(record, name, text, place, value_column=column, label=label)


def _is_gate_row(type_text: str, inputs: list[str]) -> bool:
    """Whether a row starts a gate, or adds inputs to one."""
    if not type_text:
        return bool(inputs)
    return gate_words.gate_type(type_text) is not None or gate_words.is_continuation(type_text)


def _has_one_input_to_a_row(rows: list[GateRow]) -> bool:
    """Tell the layout in which a gate's name is repeated for each of its inputs."""
    counts = Counter(row.name for row in rows)
    repeated = sum(count > 1 for count in counts.values())
    if not repeated or any(len(row.inputs) > 1 for row in rows):
        return False
    inputs = [row.inputs[0] for row in rows if row.inputs]
    if any(map(SEPARATOR.search, inputs)):
        return False
    # Cells with spaces may be lists. One name twice among many such gates is then a mistake.
    may_be_lists = any(" " in text for text in inputs)
    return not may_be_lists or 2 * repeated >= len(counts)


def _has_several_labels(rows: list[GateRow]) -> bool:
    """Whether some gate's rows have different labels, which must then be those of its inputs."""
    labels = Counter(name for name, _ in {(row.name, row.label) for row in rows if row.label})
    return any(count > 1 for count in labels.values())


def _leave_out_value(row: GateRow, data: list[str]) -> None:
    if words := [text for text in data if not _STARTS_A_NUMBER.match(text)]:
        problem = f"'{shortened(words[0])}' stands in a column of data."
        raise row.place.error(problem, "If it is an input, move it to a column of inputs.")
    message = "A gate's value is worked out, so the one in this row is left out."
    row.place.warn("values of gates", message)


def _table(workbook: Workbook, layout: GateTableLayout) -> SimpleTable:
    """Give the rows, with the columns that the reader of event data knows among the others."""
    sheet, row = layout.sheet, layout.header_row
    if row is None:
        columns = {} if layout.label is None else {str(EventField.LABEL): layout.label}
        table = SimpleTable(workbook.path, sheet, -1, columns, {})
        rows = merged_down(sheet, layout.first_row)
        table.records = [TableRecord(table, at, cells) for at, cells in rows.items()]
        return table
    taken = {layout.name, layout.type, layout.parent, layout.votes, layout.top_of, *layout.inputs}
    # Beside votes, a column headed n counts a gate's inputs.
    rest = {
        at: text for at, text in sheet.rows[row].items() if at not in taken and folded(text) != "n"
    }
    found = find_table(Workbook(workbook.path, [Sheet(rows={row: rest})]), SYNONYMS, ())
    columns = found.columns if found else {}
    if layout.label is not None:
        columns.setdefault(EventField.LABEL, layout.label)
    table = table_at(workbook, sheet, row, columns)
    table.others = {at: text for at, text in table.others.items() if at in rest}
    return table


def _unknown_type(text: str, place: FilePlace) -> InputError:
    if gate_words.is_dynamic(text):
        problem = f"'{text}' is a dynamic gate, and those are not read from a table."
        return place.error(problem, "Import the tree as Galileo (.dft), or draw that gate.")
    if _DATE.fullmatch(text):
        problem = f"Its type is the date {shortened(text)}. A spreadsheet turns 2/3 into one."
        return place.error(problem, "Write the vote like '2 of 3'.")
    hint = did_you_mean(text, [*(k for k in GateKind if not k.rule.is_dynamic), *EventKind])
    return place.error(f"'{shortened(text)}' is not a type of gate or event.", hint + _TYPES)
