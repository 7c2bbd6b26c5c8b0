"""Writing fault trees as a gate table, which imports again as the same gates and events."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from riskapp.analysis.parts.live_data import with_live_data
from riskapp.display.numbers import listed
from riskapp.display.table import Cell, Column, Table
from riskapp.formats.events.fields import DataField
from riskapp.formats.events.rows import COLUMNS, AnyField, EventField, event_cells
from riskapp.formats.events.table import parameter_cells, table_cell, table_column
from riskapp.formats.sheets.writer import write_tables
from riskapp.formats.trees.export_selection import ExportSelection, select
from riskapp.formats.trees.gate_words import CONTINUED
from riskapp.formats.trees.table_layout import TOP_OF
from riskapp.model.event_data import Judgement
from riskapp.model.faulttree import Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key
from riskapp.model.project import Project, Settings

_INPUTS_IN_A_ROW = 12  # One wide gate should not push every event's data out of sight.
_ALWAYS_WRITTEN = (EventField.LABEL, DataField.PROBABILITY, DataField.RATE)


class _WrittenRow(NamedTuple):
    name: str
    type: str
    inputs: list[str]
    cells: dict[AnyField, str]
    top_of: str | None = None  # The name of the fault tree, if this is its top.


def write_gate_table(project: Project, path: Path, tops: Sequence[Key] | None = None) -> list[str]:
    """Write every fault tree, or only what lies under some gates. Gives the warnings."""
    project = with_live_data(project)
    selection = select(project, tops, "A gate table")
    width = min(max(len(gate.inputs) for gate in selection.tree_gates), _INPUTS_IN_A_ROW)
    rows = [*_gate_rows(project, selection, width), *_data_rows(project, selection)]
    written = write_tables(path, [_table(rows, width)])
    return [*selection.warnings, *written, *_losses(project, selection)]


def _gate_rows(project: Project, selection: ExportSelection, width: int) -> Iterator[_WrittenRow]:
    """A gate with more than `width` inputs goes on in further rows."""
    tree_names = {gates[0].key: name for name, gates in selection.trees}
    for gate in selection.tree_gates:
        names = [project.node(key).name for key in gate.inputs]
        texts: dict[AnyField, str] = {EventField.LABEL: gate.label, EventField.NOTE: gate.note}
        yield _WrittenRow(gate.name, _type(gate), names[:width], texts, tree_names.get(gate.key))
        for start in range(width, len(names), width):
            yield _WrittenRow(gate.name, CONTINUED, names[start : start + width], {})


def _data_rows(project: Project, selection: ExportSelection) -> list[_WrittenRow]:
    """Give a row for each event, and then one for each shared parameter."""
    grouped = {key for group in selection.groups for key in group.members}
    rows = []
    for event in selection.events:
        cells = event_cells(project, event)
        if event.key in grouped:  # Taken as independent, they would give too low a result.
            cells = {own: text for own, text in cells.items() if not isinstance(own, DataField)}
        rows.append(cells)
    rows += [parameter_cells(project, parameter) for parameter in selection.parameters]
    return [_WrittenRow(own[EventField.NAME], own[EventField.KIND], [], own) for own in rows]


def _table(rows: list[_WrittenRow], width: int) -> Table:
    """Of the columns of event data, write the usual ones and those that some row fills."""
    filled = {field for row in rows for field, text in row.cells.items() if text}
    wanted = filled.union(_ALWAYS_WRITTEN) - {EventField.NAME, EventField.KIND}
    fields = [field for field in COLUMNS if field in wanted]
    headings = ["Name", "Type", *(f"Input {number + 1}" for number in range(width))]
    columns = [*map(Column, headings), *map(table_column, fields), Column(TOP_OF)]
    lines: list[list[Cell]] = []
    for row in rows:
        padding = [None] * (width - len(row.inputs))
        data = [table_cell(field, row.cells.get(field, "")) for field in fields]
        lines.append([row.name, row.type, *row.inputs, *padding, *data, row.top_of])
    return Table("Gates", columns, lines)


def _type(gate: Gate) -> str:
    # Not '2/3', which a spreadsheet program would turn into a date.
    is_vote = gate.kind is GateKind.AT_LEAST
    return f"{gate.at_least} of {len(gate.inputs)}" if is_vote else gate.kind.upper()


def _losses(project: Project, selection: ExportSelection) -> list[str]:
    """Warn of what the project has and a gate table cannot hold."""
    warnings = []
    if judged := [event.name for event in selection.events if isinstance(event.data, Judgement)]:
        warnings.append(
            "A gate table has no expert judgements (export the questionnaire too), so these have "
            f"no data: {listed(judged)}."
        )
    if members := [project.events[key].name for own in selection.groups for key in own.members]:
        warnings.append(
            "A gate table has no common-cause groups (Open-PSA has), so their members have no "
            f"data: {listed(members)}."
        )
    mission_time = project.settings.mission_time
    if mission_time.to("h") != Settings().mission_time.to("h"):
        warnings.append(f"A gate table has no place for the mission time, {mission_time}.")
    return warnings
