"""Fixes as rows of text, one for each effect: for the window's sheet and for spreadsheets."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from riskapp.analysis.fixes.checks import check_fix
from riskapp.display.numbers import counted, listed
from riskapp.display.table import Cell, Column, Table
from riskapp.formats.files import Imported
from riskapp.formats.sheets.simple_table import SimpleTable, TableRecord
from riskapp.formats.sheets.workbook import Workbook
from riskapp.formats.sheets.writer import write_tables
from riskapp.formats.table_reading import (
    DASHES,
    blaming,
    first_table,
    opening_warnings,
    whole_number,
)
from riskapp.model.edits.catalogue import name_form
from riskapp.model.edits.fixes import set_cost_unit
from riskapp.model.errors import InputError, RiskappError, did_you_mean
from riskapp.model.faulttree import Event, EventKind
from riskapp.model.fixes import Effect, Fix
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.quantities import parse_number, unit_named
from riskapp.model.spelling import loose_name


class FixField(StrEnum):
    """The columns of the table of fixes, by their headings."""

    NAME = "Fix"
    COST = "Cost"
    GROUP = "Group"
    EVENT = "Event"
    FACTOR = "Rate factor"
    UNITS = "Added units"
    APPLIED = "Applied"


HELP = {
    FixField.NAME: "Repeat the name in another row for a fix that changes several events.",
    FixField.COST: "Of the whole fix, in one unit for all: money, kilograms or days.",
    FixField.GROUP: "A plan takes at most one fix of a group.",
    FixField.EVENT: "The basic event that it changes.",
    FixField.FACTOR: "0.5 halves the event's failure rate, and 0 removes the event.",
    FixField.UNITS: "More identical, independent units, in active redundancy.",
    FixField.APPLIED: "Yes if the events' data has this fix already. It is then no candidate.",
}
_HEADINGS: dict[str, tuple[str, ...]] = {
    FixField.NAME: ("fix name", "fixes", "candidate fix", "mitigation", "improvement"),
    FixField.COST: ("costs", "price"),
    FixField.GROUP: ("exclusive group", "choice"),
    FixField.EVENT: ("basic event", "event name", "event id", "events"),
    FixField.FACTOR: ("failure rate factor", "rate multiplier", "factor"),
    FixField.UNITS: ("units added", "extra units", "additional units"),
    FixField.APPLIED: (),
}
NUMERIC = (FixField.COST, FixField.FACTOR, FixField.UNITS)
_OF_EFFECT = (FixField.EVENT, FixField.FACTOR, FixField.UNITS)
_ANSWERS = {
    **dict.fromkeys(("yes", "y", "x", "true"), True),
    **dict.fromkeys(("no", "n", "false"), False),
}


class FixRow(NamedTuple):
    """One effect of a fix."""

    fix: Fix
    effect: Effect | None  # None for a fix that has none yet.


def fix_rows(project: Project) -> list[FixRow]:
    """Give a row for each effect, and one for each fix that has none."""
    return [FixRow(fix, own) for fix in project.fixes.values() for own in fix.effects or [None]]


def fix_cells(project: Project, row: FixRow) -> dict[FixField, Cell]:
    """Give a row's cells. A value that changes nothing, such as a factor of 1, is left empty."""
    fix, effect = row.fix, row.effect or Effect("")
    event = project.events.get(effect.event)
    return {
        FixField.NAME: fix.name,
        FixField.COST: fix.cost,
        FixField.GROUP: fix.group or None,
        FixField.EVENT: event.name if event else None,
        FixField.FACTOR: None if effect.rate_factor == 1 else effect.rate_factor,
        FixField.UNITS: effect.added_units or None,
        FixField.APPLIED: "Yes" if fix.applied else None,
    }


def heading_of(project: Project, field: FixField) -> str:
    """Give a column's heading, with the project's unit of cost."""
    has_unit = field is FixField.COST and project.fix_cost_unit
    return f"{field} ({project.fix_cost_unit})" if has_unit else field.value


class FixEditor:
    """Applies any number of edited rows, each checked, and then makes one project."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self.fixes = dict(project.fixes)
        self._keys = {loose_name(fix.name): key for key, fix in self.fixes.items()}
        self._named = {event.name: event for event in project.events.values()}
        self._gate_names = {gate.name for gate in project.gates.values()}
        self._alike: dict[str, list[Event]] = defaultdict(list)
        for event in project.events.values():
            for form in {name_form(event.name), name_form(event.label)} - {""}:
                self._alike[form].append(event)

    def find(self, name: str) -> Fix | None:
        return self.fixes.get(self._keys.get(loose_name(name), ""))

    def edit(self, row: FixRow | None, cells: Mapping[FixField, str]) -> Fix:
        """Change some cells of a row. A new row with the name of a fix adds an effect to it."""
        cells = {field: " ".join(text.split()) for field, text in cells.items()}
        if row:
            fix = self.fixes[row.fix.key]
        else:
            cells = {field: text for field, text in cells.items() if text}
            fix = self.find(cells.get(FixField.NAME, "")) or Fix(name="")
            cells[FixField.NAME] = fix.name or cells.get(FixField.NAME, "")
        old_name, fix = fix.name, self._with_own_cells(fix, cells)
        if any(field in cells for field in _OF_EFFECT):
            fix = self._with_effect(fix, row.effect if row else None, cells)
        check_fix(fix)
        self._keys.pop(loose_name(old_name), None)
        self._keys[loose_name(fix.name)], self.fixes[fix.key] = fix.key, fix
        return fix

    def project(self) -> Project:
        return replace(self._project, fixes=self.fixes)

    def _with_own_cells(self, fix: Fix, cells: Mapping[FixField, str]) -> Fix:
        name = cells.get(FixField.NAME, fix.name)
        if not name:
            raise InputError("Every fix needs a name.", "Fill in the column Fix.")
        if self._keys.get(loose_name(name), fix.key) != fix.key:
            raise InputError(f"Another fix is called '{name}'.", "Choose another name.")
        fix = replace(fix, name=name, group=cells.get(FixField.GROUP, fix.group))
        if (cost := cells.get(FixField.COST)) is not None:
            fix = replace(fix, cost=parse_number(cost) if cost else None)
        if (answer := cells.get(FixField.APPLIED)) is not None:
            if answer and answer.casefold() not in _ANSWERS:
                raise InputError(
                    f"'{answer[:60]}' does not say if it is applied.", "Write Yes or No."
                )
            fix = replace(fix, applied=_ANSWERS.get(answer.casefold(), False))
        return fix

    def _with_effect(self, fix: Fix, old: Effect | None, cells: Mapping[FixField, str]) -> Fix:
        effect = old or Effect("")
        if (name := cells.get(FixField.EVENT)) is not None:
            effect = replace(effect, event=self._event(name).key if name else "")
        if not effect.event:
            if cells.get(FixField.FACTOR) or cells.get(FixField.UNITS):
                raise InputError("This effect has no event.", "Name the event first.")
            return replace(fix, effects=tuple(own for own in fix.effects if own is not old))
        effect = _with_numbers(effect, cells)
        if old is None:
            return replace(fix, effects=(*fix.effects, effect))
        return replace(fix, effects=tuple(effect if own is old else own for own in fix.effects))

    def _event(self, name: str) -> Event:
        """Find a basic event by its name, or else by a like name or label."""
        found = [self._named[name]] if name in self._named else self._alike.get(name_form(name), [])
        if name in self._gate_names:
            raise InputError(f"{name} is a gate.", "A fix changes basic events: name one under it.")
        if not found:
            remedy = "Check its name." if self._named else "Import the fault tree with the fixes."
            hint = did_you_mean(name, self._named)
            raise InputError(f"There is no event named '{name[:80]}'.", hint or remedy)
        if len(found) > 1:
            names = listed([event.name for event in found])
            raise InputError(f"'{name}' fits {names}.", "Give one of these names.")
        if found[0].kind is EventKind.HOUSE:
            raise InputError(f"{name} is a house event, which has no rate.", "Name a basic event.")
        return found[0]


def _with_numbers(effect: Effect, cells: Mapping[FixField, str]) -> Effect:
    if (factor := cells.get(FixField.FACTOR)) is not None:
        effect = replace(effect, rate_factor=parse_number(factor) if factor else 1.0)
    if (units := cells.get(FixField.UNITS)) is not None:
        effect = replace(effect, added_units=whole_number(units, "units") if units else 0)
    return effect


def fixes_table(project: Project) -> Table:
    columns = [
        Column(heading_of(project, field), "number" if field in NUMERIC else "text", HELP[field])
        for field in FixField
    ]
    return Table("Fixes", columns, [[*fix_cells(project, r).values()] for r in fix_rows(project)])


def write_fixes(project: Project, path: Path) -> Sequence[str]:
    """Write the fixes. With none, the headings are a form to fill in."""
    return write_tables(path, [fixes_table(project)])


def find_fixes(workbook: Workbook) -> SimpleTable | None:
    """Find a table with events, a rate factor or added units, and names or costs."""
    # One with costs and no names is a table of fixes too, whose rows are then refused.
    required = (
        (sign, FixField.EVENT, effect)
        for sign in (FixField.NAME, FixField.COST)
        for effect in (FixField.FACTOR, FixField.UNITS)
    )
    return first_table(workbook, _HEADINGS, required)


def looks_like_fixes(workbook: Workbook) -> bool:
    return find_fixes(workbook) is not None


def add_fixes(project: Project, workbook: Workbook) -> Imported:
    """Add the fixes that are new, and replace those of the same name."""
    table = find_fixes(workbook)
    if table is None:
        raise InputError(
            "No fixes were found.",
            "Head the columns Fix, Cost, Event, and Rate factor or Added units.",
            file=workbook.path,
        )
    editor, warnings = FixEditor(project), opening_warnings(workbook, table)
    seen: set[Key] = set()
    name = ""
    for record in _without_unit_row(table):
        if not any(record[field] for field in FixField if field is not FixField.NAME):
            warnings.append(record.warning(None, "This row has no cost or event, and is left out."))
            name = ""
            continue
        # A further effect may leave the name out. A row with a cost is a fix of its own.
        name = record[FixField.NAME] or ("" if record[FixField.COST] else name)
        fix = _read_row(editor, record, name, seen)
        seen.add(fix.key)
        warnings += _doubts(record, fix)
    edited = _with_cost_unit(editor.project(), table, has_all_fixes=seen == editor.fixes.keys())
    return Imported(edited, counted(len(seen), "fix", "fixes"), tuple(warnings))


def _without_unit_row(table: SimpleTable) -> list[TableRecord]:
    """Take a unit of money under the heading Cost, which the table's reader does not know."""
    if not table.records:
        return []
    first, *rest = table.records
    unit = first[FixField.COST]
    if first[FixField.NAME] or first[FixField.EVENT] or not unit or any(map(str.isdigit, unit)):
        return table.records
    table.units[table.columns[FixField.COST]] = unit.strip("()[]")
    return rest


def _read_row(editor: FixEditor, record: TableRecord, name: str, seen: set[Key]) -> Fix:
    """A fix's first row replaces the project's fix of that name, and later rows add to it."""
    cells = {own: record.number_text(own) if own in NUMERIC else record[own] for own in FixField}
    cells = {field: text for field, text in cells.items() if text not in DASHES}
    before = editor.find(name)
    if before and before.key not in seen:  # Whether it was applied stays, unless the file says.
        editor.fixes[before.key] = before = replace(before, cost=None, group="", effects=())
    with blaming(record):
        fix = editor.edit(None, cells | {FixField.NAME: name})
    if before and before.cost not in (None, fix.cost):
        problem = f"'{fix.name}' has another cost in an earlier row."
        raise record.error(FixField.COST, problem, "Give the cost of the whole fix in each row.")
    if before and before.group and name_form(before.group) != name_form(fix.group):
        problem = f"'{fix.name}' has another group in an earlier row."
        raise record.error(FixField.GROUP, problem, "Keep it in one group.")
    return fix


def _doubts(record: TableRecord, fix: Fix) -> list[str]:
    """Warn of an effect that is allowed, but is probably not what was meant."""
    if not record[FixField.EVENT] or not fix.effects:
        return []
    *earlier, effect = fix.effects
    doubts = []
    if effect.event in (own.event for own in earlier):
        doubts.append(f"'{fix.name}' changes this event in an earlier row too. Both rows count.")
    if effect == Effect(effect.event):
        doubts.append("This row has no rate factor or added unit, and changes nothing.")
    if effect.rate_factor > 1:
        doubts.append(f"A factor of {effect.rate_factor:g} raises the rate. 0.5 would halve it.")
    return [record.warning(None, doubt) for doubt in doubts]


def _with_cost_unit(project: Project, table: SimpleTable, *, has_all_fixes: bool) -> Project:
    """Take the table's unit of cost, unless the project keeps other fixes in another unit."""
    written = table.units.get(table.columns.get(FixField.COST, -1), "")
    unit, own = (unit_named(text) or text for text in (written, project.fix_cost_unit))
    if not unit or unit == own:
        return project
    if own and not has_all_fixes:
        raise InputError(
            f"The costs are in {written}, and those of the project's other fixes in {own}.",
            "Give all costs in one unit.",
            file=table.path,
        )
    try:
        return set_cost_unit(project, written)
    except RiskappError as error:
        raise InputError(error.problem, error.remedy, file=table.path) from None
