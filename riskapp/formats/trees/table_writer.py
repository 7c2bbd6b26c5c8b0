"""Writing fault trees as a gate table, which imports again as the same gates and events."""

from collections.abc import Sequence
from itertools import chain
from pathlib import Path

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


def write_gate_table(project: Project, path: Path, tops: Sequence[Key] | None = None) -> list[str]:
    """Write every fault tree, or only what lies under some gates. Gives the warnings."""
    project = with_live_data(project)
    selection = select(project, tops, "A gate table")
    gates = [gate for _, own in selection.trees for gate in own]
    tree_names = {own[0].key: name for name, own in selection.trees}
    grouped = {key for group in selection.groups for key in group.members}
    others = [event_cells(project, event) for event in selection.events]
    for event, cells in zip(selection.events, others, strict=True):
        if event.key in grouped:  # Taken as independent, they would give too low a result.
            for field in DataField:
                cells.pop(field, None)
    others += [parameter_cells(project, parameter) for parameter in selection.parameters]
    in_use = {field for cells in others for field, text in cells.items() if text}
    in_use |= {*_ALWAYS_WRITTEN, *(EventField.NOTE for gate in gates if gate.note)}
    fields = [f for f in COLUMNS if f in in_use and f not in (EventField.NAME, EventField.KIND)]
    width = min(max(len(gate.inputs) for gate in gates), _INPUTS_IN_A_ROW)

    def row(
        name: str, kind: str, inputs: Sequence[str], cells: dict[AnyField, str], tree: str = ""
    ) -> list[Cell]:
        padding = [None] * (width - len(inputs))
        rest = (table_cell(field, cells.get(field, "")) for field in fields)
        return [name, kind, *inputs, *padding, *rest, tree or None]

    rows = []
    for gate in gates:
        names = [project.node(key).name for key in gate.inputs]
        texts: dict[AnyField, str] = {EventField.LABEL: gate.label, EventField.NOTE: gate.note}
        rows.append(row(gate.name, _type(gate), names[:width], texts, tree_names.get(gate.key, "")))
        for start in range(width, len(names), width):
            rows.append(row(gate.name, CONTINUED, names[start : start + width], {}))
    rows += [row(cells[EventField.NAME], cells[EventField.KIND], (), cells) for cells in others]
    headings = chain(("Name", "Type"), (f"Input {number + 1}" for number in range(width)))
    columns = [*map(Column, headings), *map(table_column, fields), Column(TOP_OF)]
    written = write_tables(path, [Table("Gates", columns, rows)])
    return [*selection.warnings, *written, *_losses(project, selection)]


def _type(gate: Gate) -> str:
    # Not '2/3', which a spreadsheet program would turn into a date.
    is_vote = gate.kind is GateKind.AT_LEAST
    return f"{gate.at_least} of {len(gate.inputs)}" if is_vote else gate.kind.upper()


def _losses(project: Project, selection: ExportSelection) -> list[str]:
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
