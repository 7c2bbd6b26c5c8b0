"""Reading and writing the table of event data."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from riskapp.analysis.events.probability import groups_by_member
from riskapp.analysis.parts.live_data import is_unlinked
from riskapp.display.numbers import counted
from riskapp.display.table import Cell, Column, Table
from riskapp.formats.events.fields import DataField, takes_exposure
from riskapp.formats.events.headings import DATA_COLUMNS, SYNONYMS, RowReader
from riskapp.formats.events.matching import (
    EventNames,
    event_tables,
    holds_terms,
    is_another_table,
)
from riskapp.formats.events.rows import (
    COLUMNS,
    HELP,
    AnyField,
    EventField,
    EventRows,
    ParameterField,
    ParameterRows,
    event_cells,
)
from riskapp.formats.files import Imported
from riskapp.formats.sheets.simple_table import SimpleTable, TableRecord
from riskapp.formats.sheets.workbook import Workbook
from riskapp.formats.sheets.writer import write_tables
from riskapp.formats.table_reading import (
    FieldError,
    blaming,
    opening_warnings,
)
from riskapp.model.errors import InputError, RiskappError
from riskapp.model.event_data import Judgement
from riskapp.model.expressions import Parameter
from riskapp.model.faulttree import Event, EventKind
from riskapp.model.formula_text import formula_text
from riskapp.model.project import Project

PARAMETER_KIND = re.compile(r"parameter(?: \((.*)\))?", re.IGNORECASE)
_NUMBERS = (
    DataField.PROBABILITY,
    DataField.STAGES,
    DataField.SHAPE,
    EventField.UNITS,
    EventField.MUST_FAIL,
)


def looks_like_event_data(workbook: Workbook) -> bool:
    """Whether some sheet has names beside failure data, and is no FMECA or questionnaire."""
    return any(
        not is_another_table(table) and not holds_terms(table) for table in data_tables(workbook)
    )


def add_event_data(project: Project, workbook: Workbook) -> Imported:
    """Fill in the events that the rows name, and add those that are new."""
    tables = list(data_tables(workbook))
    if not any(table.records for table in tables):
        raise InputError(
            "There are no rows of event data.",
            "Head one column 'Event', and another 'Probability' or 'Failure rate (/h)'.",
            file=workbook.path,
        )
    return add_event_tables(project, workbook, tables)


def add_event_tables(
    project: Project, workbook: Workbook, tables: Sequence[SimpleTable]
) -> Imported:
    """Like `add_event_data`, for tables that have been found already."""
    warnings = opening_warnings(workbook, *tables)
    names = EventNames(project)
    events: list[tuple[TableRecord, str, RowReader]] = []
    parameters: list[tuple[TableRecord, str]] = []
    for table in tables:
        column, reader = names.column_of(table), RowReader(table)
        for record in table.records:
            if PARAMETER_KIND.fullmatch(record[EventField.KIND]):
                parameters.append((record, record[column]))
            else:
                events.append((record, column, reader))
    importer = _EventImporter(_with_parameters(project, parameters), names, warnings)
    for row in events:
        importer.add(*row)
    if idle := importer.idle_exposures:
        message = (
            f"The exposure time is not used in {counted(len(idle), 'row')}, of which this is the "
            "first. It applies only to a failure rate or a Weibull law with no repair or test."
        )
        warnings.append(idle[0].warning(DataField.EXPOSURE, message))
    summary = f"the data of {counted(len(importer.seen), 'event')}"
    return Imported(importer.rows.project(), summary, tuple(warnings))


def write_event_data(project: Project, path: Path) -> Sequence[str]:
    """Write a row for each event, and then one for each shared parameter."""
    rows = [event_cells(project, event) for event in project.events.values()]
    rows += [parameter_cells(project, parameter) for parameter in project.parameters.values()]
    table = Table(
        "Events",
        [table_column(field) for field in COLUMNS],
        [[table_cell(field, cells.get(field, "")) for field in COLUMNS] for cells in rows],
    )
    warnings = list(write_tables(path, [table], {COLUMNS.index(EventField.KIND): list(EventKind)}))
    if judged := sum(isinstance(event.data, Judgement) for event in project.events.values()):
        warnings.append(
            f"The rows of {counted(judged, 'judged event')} have no data: the experts' answers "
            "are in the questionnaire."
        )
    if project.common_causes:
        warnings.append("Common-cause groups are not in this table: export the tree as Open-PSA.")
    return warnings


class _EventImporter:
    def __init__(self, project: Project, names: EventNames, warnings: list[str]) -> None:
        self._project, self.rows = project, EventRows(project)
        self.seen: dict[str, tuple[TableRecord, dict[AnyField, str]]] = {}
        self.idle_exposures: list[TableRecord] = []
        self._names, self._warnings = names, warnings
        self._groups = groups_by_member(project)
        self._has_trees = bool(project.gates)

    def add(self, record: TableRecord, name_column: str, reader: RowReader) -> None:
        name = record[name_column]
        cells, columns = reader.cells(record)
        cells = self._without_idle_exposure(record, cells)
        has_data = any(isinstance(field, DataField) for field in cells)
        if not name and has_data:
            raise record.error(name_column, "This row has data but no event.", "Name the event.")
        if not name:
            self._warnings.append(record.warning(None, "The row names no event, and is left out."))
            return
        old = self._names.find(name)
        if self._is_repeat(record, old.name if old else name, cells):
            return
        if not old and not has_data and len(record.cells) == 1:
            message = f"'{name[:60]}' is no known event and has no data, so it is left out."
            self._warnings.append(record.warning(name_column, message))
            del self.seen[name]
            return
        if has_data:
            cells = _empty_cells_that_reset(record.table) | cells
        event = self._edit(record, old, name, cells, columns)
        if message := self._remark(old, event):
            self._warnings.append(record.warning(name_column, message))

    def _edit(
        self,
        record: TableRecord,
        old: Event | None,
        name: str,
        cells: dict[AnyField, str],
        columns: dict[str, str],
    ) -> Event:
        """Change or add the event, and put an error down to the cell that it came from."""
        try:
            if old:
                return self.rows.edit(old.key, cells)
            return self.rows.edit(None, {**cells, EventField.NAME: name})
        except RiskappError as error:
            column = None
            if isinstance(error, FieldError):
                column = columns.get(error.field, error.field)
            raise record.error(column, f"Event {name}: {error.problem}", error.remedy) from None

    def _without_idle_exposure(
        self, record: TableRecord, cells: dict[AnyField, str]
    ) -> dict[AnyField, str]:
        """Tables often fill the column of exposure times in every row, whatever its data."""
        data = {field: text for field, text in cells.items() if isinstance(field, DataField)}
        if not data.pop(DataField.EXPOSURE, "") or not data or takes_exposure(data):
            return cells
        self.idle_exposures.append(record)
        if any(data.values()):
            return {**cells, DataField.EXPOSURE: ""}
        return {field: text for field, text in cells.items() if not isinstance(field, DataField)}

    def _is_repeat(self, record: TableRecord, name: str, cells: dict[AnyField, str]) -> bool:
        first, first_cells = self.seen.setdefault(name, (record, cells))
        if first_cells != cells:
            problem = f"Event {name} is also in {first.place()}, with other values."
            raise record.error(None, problem, "Keep one row for each event.")
        return first is not record

    def _remark(self, old: Event | None, event: Event) -> str:
        """Give the warning that this row calls for, or ''."""
        if old is None and self._has_trees:
            hint = self._names.suggestion(event.name)
            return (
                f"'{event.name}' is in no fault tree, and is added as a new event. {hint}".strip()
            )
        if old and old.data != event.data:
            if group := self._groups.get(event.key):
                return (
                    f"The data of common-cause group {group.name} overrides that of {event.name}."
                )
            if isinstance(old.data, Judgement):
                return f"This data replaces the experts' judgement of {event.name}."
            if is_unlinked(self._project, old, event):
                return f"{event.name} now has this data, and no longer follows where it came from."
        return ""


def _empty_cells_that_reset(table: SimpleTable) -> dict[AnyField, str]:
    """In a row with data, an empty count of units or dormancy means the default, not 'as it is'."""
    return {own: "" for own in (EventField.UNITS, EventField.DORMANCY) if own in table.columns}


def data_tables(workbook: Workbook) -> Iterator[SimpleTable]:
    """Give each visible sheet's table that has a column of names and one of failure data."""
    for table in event_tables(workbook, SYNONYMS):
        if any(column in table.columns for column in DATA_COLUMNS):
            yield _without_lone_count(table)


def _without_lone_count(table: SimpleTable) -> SimpleTable:
    """With no k beside it, a column headed n is as likely to count observations as units."""
    column = table.columns.get(EventField.UNITS)
    if column is not None and EventField.MUST_FAIL not in table.columns:
        heading = table.sheet.cell(table.header_row, column)
        if heading.casefold() == "n":
            table.others[table.columns.pop(EventField.UNITS)] = heading
    return table


def _with_parameters(project: Project, records: Sequence[tuple[TableRecord, str]]) -> Project:
    """Name them all, then read their formulas, then check: a formula may use a later row."""
    rows = ParameterRows(project)
    known = {parameter.name: key for key, parameter in project.parameters.items()}
    keys = []
    for record, name in records:
        with blaming(record):
            keys.append(rows.name(known.pop(name, None), name))
    for key, (record, _) in zip(keys, records, strict=True):
        cells = {
            ParameterField.LABEL: record[EventField.LABEL],
            ParameterField.FORMULA: record[DataField.FORMULA],
            ParameterField.UNIT: PARAMETER_KIND.sub(r"\1", record[EventField.KIND]),
        }
        with blaming(record):
            rows.edit(key, cells)
    for key, (record, _) in zip(keys, records, strict=True):
        with blaming(record):
            rows.check(key)
    return rows.project()


def parameter_cells(project: Project, parameter: Parameter) -> dict[AnyField, str]:
    """Give a shared parameter as a row of the table of events."""
    return {
        EventField.NAME: parameter.name,
        EventField.LABEL: parameter.label,
        EventField.KIND: f"parameter ({parameter.unit})" if parameter.unit else "parameter",
        DataField.FORMULA: formula_text(parameter.expression, project.parameters),
    }


def table_column(field: AnyField) -> Column:
    """Give a field's column for an export, with its help."""
    return Column(field, "number" if field in _NUMBERS else "text", HELP[field])


def table_cell(field: AnyField, text: str) -> Cell:
    """Give a field's text for an export, as a number where the column holds numbers."""
    return float(text) if text and field in _NUMBERS else text or None
