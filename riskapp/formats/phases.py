"""The mission's timeline as rows of text, and as a spreadsheet."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import StrEnum
from pathlib import Path

from riskapp.analysis.tops.choosing import find_top
from riskapp.display.numbers import counted, listed
from riskapp.display.table import Cell, Column, Table
from riskapp.formats.files import Imported
from riskapp.formats.sheets.simple_table import SimpleTable, TableRecord, folded
from riskapp.formats.sheets.workbook import Workbook
from riskapp.formats.table_reading import (
    blaming,
    data_records,
    first_table,
    header_warning,
    opening_warnings,
    unit_clash,
)
from riskapp.model.edits.phases import set_phases
from riskapp.model.errors import InputError
from riskapp.model.keys import Key
from riskapp.model.phases import MAX_PHASES, Phase
from riskapp.model.project import Project
from riskapp.model.quantities import Dimension, Quantity, full_value, parse_number, unit_named
from riskapp.model.spelling import loose_name


class PhaseField(StrEnum):
    """The columns of the table of phases, by their headings."""

    NAME = "Phase"
    DURATION = "Duration"
    GATE = "Gate"
    FACTOR = "Rate factor"


HELP = {
    PhaseField.NAME: "Its name, which failure modes use too. Phases run in the order of the rows.",
    PhaseField.DURATION: "How long it lasts, with a unit: 30 min, 12 h, 180 day.",
    PhaseField.GATE: "The gate or fault tree that means the mission is lost in this phase.",
    PhaseField.FACTOR: "Multiplies every failure rate during the phase. Empty means 1.",
}

_UNIT = "unit"
_HEADINGS: dict[str, tuple[str, ...]] = {
    PhaseField.NAME: ("phase name", "mission phase", "phase", "phases", "flight phase", "name"),
    PhaseField.DURATION: (
        *("duration", "phase duration", "length", "phase length"),
        *("durée", "dauer", "durata", "duración"),
    ),
    PhaseField.GATE: (
        *("gate", "loss gate", "gate of loss", "top gate", "failure gate", "gate name"),
        *("top event", "top", "fault tree", "tree"),
    ),
    PhaseField.FACTOR: (
        *("rate factor", "failure rate factor", "factor on rates", "rate multiplier", "factor"),
        *("stress factor", "environment factor", "environmental factor", "k factor", "multiplier"),
        *("failure rate multiplier", "acceleration factor"),
    ),
    _UNIT: ("duration unit", "time unit", "unit", "units"),
}
_OF_OTHER_TABLES = re.compile(r"\b(failure modes?|severity|effects?|causes?|inputs?)\b")
_REMARKS = re.compile(r"#|no|id|order|notes?|remarks?|comments?|description")
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d):([0-5]\d)")


def phase_cells(project: Project, phase: Phase) -> dict[PhaseField, str]:
    """Give a phase's cells in full, as they would be typed."""
    node = project.gates.get(phase.gate or "") or project.events.get(phase.gate or "")
    return {
        PhaseField.NAME: phase.name,
        PhaseField.DURATION: str(phase.duration or ""),
        PhaseField.GATE: node.name if node else "",
        PhaseField.FACTOR: full_value(phase.rate_factor),
    }


def edited_phase(project: Project, phase: Phase, cells: Mapping[PhaseField, str]) -> Phase:
    """Change the given cells of a phase, or raise `InputError`."""
    texts = {field: " ".join(text.split()) for field, text in cells.items()}
    if not (name := texts.get(PhaseField.NAME, phase.name)):
        raise InputError("Every phase needs a name.", "Type that first.")
    if (text := texts.get(PhaseField.DURATION)) is not None:
        phase = replace(phase, duration=_duration(text) if text else None)
    if (text := texts.get(PhaseField.GATE)) is not None:
        phase = replace(phase, gate=_gate(project, text) if text else None)
    if (text := texts.get(PhaseField.FACTOR)) is not None:
        phase = replace(phase, rate_factor=_factor(text) if text else 1.0)
    return replace(phase, name=name)


def write_phases(project: Project, path: Path) -> Sequence[str]:
    """Write the timeline. With no phases, the headings are a form to fill in."""
    from riskapp.formats.sheets.writer import write_tables

    rows: list[list[Cell]] = []
    for phase in project.phases.values():
        cells = phase_cells(project, phase)
        texts = [cells[field] for field in PhaseField if field is not PhaseField.FACTOR]
        rows.append([*texts, phase.rate_factor])
    columns = [
        Column(field, "number" if field is PhaseField.FACTOR else "text", HELP[field])
        for field in PhaseField
    ]
    return write_tables(path, [Table("Mission phases", columns, rows)])


def looks_like_phases(workbook: Workbook) -> bool:
    """Lists of functions or of failure modes may have a phase and a duration too."""
    table = _find(workbook)
    if table is None:
        return False
    others = [folded(heading) for heading in table.others.values()]
    if PhaseField.GATE in table.columns and PhaseField.DURATION in table.columns:
        return not any(map(_OF_OTHER_TABLES.search, others))
    heading = table.sheet.rows[table.header_row][table.columns[PhaseField.NAME]]
    return "phase" in folded(heading) and all(map(_REMARKS.fullmatch, others))


def add_phases(project: Project, workbook: Workbook) -> Imported:
    """Replace the timeline. A column that the table lacks stays as it is for a known phase."""
    table = _find(workbook)
    records = data_records(table) if table else []
    if table is None or not records:
        raise InputError(
            "No mission phases were found.",
            "Give a row for each phase, under the headings Phase, Duration, Gate and Rate factor.",
            file=workbook.path,
        )
    if len(records) > MAX_PHASES:
        problem = f"A mission can have at most {MAX_PHASES} phases."
        raise records[MAX_PHASES].error(None, problem, "Join those with the same gate.")
    left, phases = list(project.phases.values()), []
    for record in records:
        name = loose_name(record[PhaseField.NAME])
        old = next((phase for phase in left if loose_name(phase.name) == name), None)
        left = [phase for phase in left if phase is not old]
        phases.append(_read(project, old or Phase(name=""), record))
    warnings = [*opening_warnings(workbook, table), *_empty_factor_warnings(records)]
    if left:
        gone = listed([phase.name for phase in left])
        message = f"This timeline replaces the project's, which also had {gone}."
        warnings.append(header_warning(table, message))
    summary = counted(len(phases), "mission phase")
    return Imported(set_phases(project, phases), summary, tuple(warnings))


def _find(workbook: Workbook) -> SimpleTable | None:
    choices = [(PhaseField.NAME, PhaseField.DURATION), (PhaseField.NAME, PhaseField.GATE)]
    return first_table(workbook, _HEADINGS, choices)


def _empty_factor_warnings(records: Sequence[TableRecord]) -> list[str]:
    """Among filled factors, an empty one may have been forgotten."""
    empty = [record for record in records if not record[PhaseField.FACTOR]]
    if len(empty) in (0, len(records)):
        return []
    names = listed([record[PhaseField.NAME] for record in empty])
    return [empty[0].warning(PhaseField.FACTOR, f"The factor of {names} is empty, and taken as 1.")]


def _read(project: Project, phase: Phase, record: TableRecord) -> Phase:
    for field in PhaseField:
        if field in record.table.columns:
            with blaming(record, field):
                phase = edited_phase(project, phase, {field: _text(record, field)})
    return phase


def _text(record: TableRecord, field: PhaseField) -> str:
    if field is PhaseField.DURATION:
        return _duration_text(record)
    return record.number_text(field) if field is PhaseField.FACTOR else record[field]


def _duration_text(record: TableRecord) -> str:
    """A bare number takes the unit of its row or of its column, which must not disagree."""
    text, table = record.number_text(PhaseField.DURATION), record.table
    if not text[-1:].isdigit() or _CLOCK.fullmatch(text):
        return text
    of_column, of_row = table.units.get(table.columns[PhaseField.DURATION], ""), record[_UNIT]
    if not unit_named(of_column):
        return f"{text} {of_row}"
    if unit_named(of_row) not in (None, unit_named(of_column)):
        raise unit_clash(record, _UNIT, of_column)
    return f"{text} {of_row or of_column}"


def _duration(text: str) -> Quantity:
    """Read '30 min', or a time such as 1:30:00 in the largest unit that leaves it whole."""
    if clock := _CLOCK.fullmatch(text):
        hours, minutes, seconds = map(float, clock.groups())
        if seconds:
            return Quantity(3600 * hours + 60 * minutes + seconds, "s")
        return Quantity(60 * hours + minutes, "min") if minutes else Quantity(hours, "h")
    duration = Quantity.parse(text, Dimension.TIME)
    if duration.value < 0:
        raise InputError(f"A phase cannot last {duration}.", "Give 0 or more.")
    return duration


def _gate(project: Project, name: str) -> Key:
    """Find a gate or a tree by its name, or else the one gate of that name in any letter case."""
    try:
        return find_top(project, name)
    except InputError:
        alike = [key for key, gate in project.gates.items() if gate.name.lower() == name.lower()]
        if len(alike) != 1:
            raise
        return alike[0]


def _factor(text: str) -> float:
    factor = parse_number(text.strip("xX× ") or text)
    if factor < 0:
        raise InputError(f"The factor on the rates cannot be {text}.", "Give 0 or more.")
    return factor
