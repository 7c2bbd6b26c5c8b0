"""Edits of FMECA worksheets. Rows go by their index, so that a long sheet is never searched."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from riskapp.model.edits.fmeca_typing import CellTyping
from riskapp.model.errors import EditRefusedError, InputError
from riskapp.model.fmeca import FAILURE_PROMPTS, ExtraColumn, FailureMode, RateUnit, Worksheet
from riskapp.model.fmeca_fields import (
    CRITICALITY_INPUTS,
    is_usual,
    parse_input,
    rate_in,
    scheme_fields,
    worksheet_fields,
)
from riskapp.model.fmeca_ids import following_function, mode_id, repeated_rows, with_free_ids
from riskapp.model.fmeca_scales import (
    usual_single_point_limit,
)
from riskapp.model.fmeca_schemes import SCHEMES, Scheme, SchemeKind
from riskapp.model.functions import Function, Outline, Role
from riskapp.model.keys import Key, drop, new_key, put, unused_name
from riskapp.model.links import forget
from riskapp.model.project import Project


def new_worksheet(
    project: Project, name: str = "FMECA", kind: SchemeKind = SchemeKind.THESIS
) -> Worksheet:
    """Make an empty worksheet with a name that is free. `put_worksheet` adds it."""
    return Worksheet(name=free_name(project, name), scheme=SCHEMES[kind])


def put_worksheet(project: Project, worksheet: Worksheet) -> Project:
    """Add a worksheet, or replace the one that has its key."""
    return replace(project, worksheets=put(project.worksheets, worksheet))


def copied_worksheet(project: Project, key: Key) -> Worksheet:
    """Make a copy to carry on with in the next design phase. `put_worksheet` adds it."""
    worksheet = project.worksheets[key]
    modes = tuple(replace(mode, key=new_key()) for mode in worksheet.modes)
    return replace(worksheet, key=new_key(), name=free_name(project, worksheet.name), modes=modes)


def rename_worksheet(project: Project, key: Key, name: str) -> Project:
    """Rename a worksheet. A blank name, or one that another has, is refused."""
    others = [sheet.name for sheet in project.worksheets.values() if sheet.key != key]
    return _changed(project, key, name=_checked_name(name, others, "worksheet"))


def delete_worksheet(project: Project, key: Key) -> Project:
    """Delete a worksheet, and the links that events have to its rows."""
    gone = [mode.key for mode in project.worksheets[key].modes]
    return forget(replace(project, worksheets=drop(project.worksheets, [key])), gone)


def set_scheme(project: Project, key: Key, scheme: Scheme) -> Project:
    """Change the scheme, or its scales and limits. Ratings stay, and are checked against it."""
    _check_scheme(scheme)
    worksheet = project.worksheets[key]
    had = {
        name
        for name in scheme_fields(worksheet.scheme)
        if name not in CRITICALITY_INPUTS or worksheet.scheme.has_criticality
    }
    # The columns that the new scheme brings are put on show.
    gained = (name for name in scheme_fields(scheme) if name not in had and is_usual(name, scheme))
    columns = tuple(dict.fromkeys((*worksheet.columns, *gained))) if worksheet.columns else ()
    return _changed(project, key, scheme=scheme, columns=columns)


def list_single_points(project: Project, keys: Iterable[Key], wanted: bool) -> Project:
    """Make being a single point a criterion of some worksheets, or stop it being one."""
    for key in keys:
        scheme = project.worksheets[key].scheme
        if wanted != (scheme.single_point_limit is not None):
            limit = usual_single_point_limit(scheme) if wanted else None
            project = set_scheme(project, key, replace(scheme, single_point_limit=limit))
    return project


def show_columns(project: Project, key: Key, names: Sequence[str]) -> Project:
    """Choose the columns on show and their order. The others keep their content."""
    return _changed(project, key, columns=tuple(dict.fromkeys(names)))


def add_column(project: Project, key: Key, heading: str) -> Project:
    """Add a text column, as the last of the worksheet's `extra_columns`."""
    worksheet = project.worksheets[key]
    column = ExtraColumn(heading=_checked_heading(worksheet, heading))
    shown = (*worksheet.columns, column.key) if worksheet.columns else ()
    return _changed(project, key, extra_columns=(*worksheet.extra_columns, column), columns=shown)


def rename_column(project: Project, key: Key, column: Key, heading: str) -> Project:
    """Give an extra column another heading, which no other column may have."""
    worksheet = project.worksheets[key]
    renamed = ExtraColumn(key=column, heading=_checked_heading(worksheet, heading, column))
    columns = tuple(renamed if item.key == column else item for item in worksheet.extra_columns)
    return _changed(project, key, extra_columns=columns)


def delete_column(project: Project, key: Key, column: Key) -> Project:
    """Delete an extra column with its content."""
    worksheet = project.worksheets[key]
    return _changed(
        project,
        key,
        columns=tuple(name for name in worksheet.columns if name != column),
        extra_columns=tuple(item for item in worksheet.extra_columns if item.key != column),
        modes=tuple(
            replace(mode, extra=_with_extra(mode, column, "")) if column in mode.extra else mode
            for mode in worksheet.modes
        ),
    )


def insert_modes(
    project: Project, key: Key, modes: Sequence[FailureMode], row: int | None = None
) -> Project:
    """Insert rows before a row, or at the end. `blank_mode()` makes an empty one."""
    old = project.worksheets[key].modes
    row = len(old) if row is None else row
    automatic = [min(row, len(old)) + at for at, mode in enumerate(modes) if mode.number is None]
    numbered = with_free_ids(project, (*old[:row], *modes, *old[row:]), automatic)
    return _changed(project, key, modes=numbered)


def blank_mode(function: Key | None = None, component: Key | None = None) -> FailureMode:
    """Make a row whose ID follows its function's number."""
    return FailureMode(number=None, function=function, component=component)


def duplicate_modes(project: Project, key: Key, rows: Collection[int]) -> Project:
    """Insert copies of rows below the last of them, each with an automatic ID."""
    modes = project.worksheets[key].modes
    copies = [replace(modes[row], key=new_key(), number=None) for row in sorted(rows)]
    return insert_modes(project, key, copies, max(rows, default=0) + 1)


def delete_modes(project: Project, key: Key, rows: Collection[int]) -> Project:
    """Delete rows, and the links that events have to them."""
    modes, gone = project.worksheets[key].modes, sorted(set(rows))
    # No worksheet links to a row, so none needs searching.
    unlinked = forget(replace(project, worksheets={}), [modes[row].key for row in gone])
    return _changed(
        replace(unlinked, worksheets=project.worksheets), key, modes=_without(modes, gone)
    )


def move_modes(project: Project, key: Key, rows: Collection[int], before: int) -> Project:
    """Move rows, in their order, to before the row that now has the index `before`."""
    modes, moved = project.worksheets[key].modes, sorted(set(rows))
    rest, place = _without(modes, moved), max(0, before - sum(row < before for row in moved))
    return _changed(
        project, key, modes=(*rest[:place], *(modes[row] for row in moved), *rest[place:])
    )


def uncovered_functions(project: Project, worksheets: Iterable[Worksheet]) -> list[Function]:
    """List the basic functions that have no row in these worksheets."""
    covered = {mode.function for worksheet in worksheets for mode in worksheet.modes}
    outline = Outline(project.functions)
    return [
        project.functions[key] for key in outline if outline.is_basic(key) and key not in covered
    ]


def add_rows_for_uncovered(
    project: Project, key: Key, prompts: Sequence[str] = FAILURE_PROMPTS
) -> Project:
    """Add a row per prompt, or one blank row, for each basic function that has none here.

    A function that one component alone provides is linked to that component too.
    """
    providers: dict[Key, list[Key | None]] = {}  # None stands for a redundant one.
    for component in project.components.values():
        for function, role in component.functions.items():
            providers.setdefault(function, []).append(
                None if role is Role.REDUNDANT else component.key
            )
    modes = []
    for item in uncovered_functions(project, [project.worksheets[key]]):
        keys = providers.get(item.key, [])
        provider = keys[0] if len(keys) == 1 else None
        modes += [replace(blank_mode(item.key, provider), name=name) for name in prompts or [""]]
    return insert_modes(project, key, modes)


def set_cells(project: Project, key: Key, cells: Iterable[tuple[int, str, str]]) -> Project:
    """Set cells, each (row, column name, typed text). One bad value refuses them all.

    Rows past the end are added. Text for a calculated column is passed over, so that whole rows
    can be pasted. An unknown function or component is added to the project, and a NASA
    category such as 1R2 to the scale.
    """
    worksheet = project.worksheets[key]
    fields, modes = worksheet_fields(worksheet), list(worksheet.modes)
    typing = CellTyping(project, worksheet.scheme)
    changes: dict[int, dict[str, Any]] = {}
    for row, name, text in cells:
        modes.extend(blank_mode() for _ in range(len(modes), row + 1))
        field, change = fields[name], changes.setdefault(row, {})
        text = text.replace("\r\n", "\n").strip()
        if field.kind == "extra":
            modes[row] = replace(modes[row], extra=_with_extra(modes[row], name, text))
        elif field.kind != "result":
            try:
                change |= typing.values(modes[row], field, text)
            except InputError as error:
                error.place = f"Row {row + 1}, {field.heading}"
                raise
    linked = typing.project()
    automatic = set(range(len(worksheet.modes), len(modes)))
    for row, change in changes.items():
        before, modes[row] = modes[row], replace(modes[row], **change)
        if "number" in change:
            modes[row] = _with_typed_id(linked, before, modes[row])
            automatic.discard(row)
        elif before.number is None and before.function != modes[row].function:
            automatic.add(row)
    modes = list(with_free_ids(linked, modes, automatic))
    if len(modes) == len(worksheet.modes) and all(modes[r] == worksheet.modes[r] for r in changes):
        return project
    return put_worksheet(linked, replace(worksheet, scheme=typing.scheme, modes=tuple(modes)))


def make_ids_unique(project: Project, key: Key) -> Project:
    """Give an ID to each row that has none, and a serial to each that repeats an earlier one."""
    modes = project.worksheets[key].modes
    blank = [row for row, mode in enumerate(modes) if not mode_id(project, mode)]
    rows = [*blank, *repeated_rows(project, modes)]
    return _changed(project, key, modes=with_free_ids(project, modes, rows))


def set_rate_unit(project: Project, key: Key, unit: RateUnit, *, keep_numbers: bool) -> Project:
    """Give the failure rates a unit. Either the numbers on show stay, or the rates do."""
    worksheet = project.worksheets[key]

    def reread(mode: FailureMode) -> FailureMode:
        if mode.failure_rate is None or not keep_numbers or unit == worksheet.rate_unit:
            return mode
        shown = repr(rate_in(mode.failure_rate, worksheet.rate_unit))
        return replace(mode, failure_rate=parse_input("failure_rate", shown, unit))

    return _changed(project, key, rate_unit=unit, modes=tuple(map(reread, worksheet.modes)))


def _check_scheme(scheme: Scheme) -> None:
    for scale in scheme.scales.values():
        values = [str(level.value).casefold() for level in scale.levels]
        if not (scale.name.strip() and values and all(values)) or len(set(values)) < len(values):
            raise EditRefusedError(
                f"The scale '{scale.name}' is not complete.",
                "Give it a name, and levels that each have a value of their own.",
            )
        if scale.numbers != sorted(scale.numbers, reverse=scale.lowest_is_worst):
            raise EditRefusedError(
                f"The numbers of the scale '{scale.name}' are out of order.",
                "Let them all rise, or all fall, from the least to the worst.",
            )
    if scheme.kind is SchemeKind.ACTION_PRIORITY and not scheme.has_action_priority:
        raise EditRefusedError(
            "The Action Priority table needs three scales of 1 to 10.",
            "Give each scale ten levels, or choose the ten-point scheme, whose scales can change.",
        )
    for limit in (scheme.severity_limit, scheme.single_point_limit):
        if limit is not None and not scheme.severity.allows(limit):
            raise EditRefusedError(
                f"The severity limit {limit} is not on its scale.", f"Give {scheme.severity.span}."
            )


def _with_typed_id(project: Project, before: FailureMode, mode: FailureMode) -> FailureMode:
    """An ID stays as it was typed, even if another row has it."""
    unchanged = replace(mode, number=before.number)
    if mode_id(project, unchanged) == (mode.number or ""):
        return unchanged
    return following_function(project, replace(mode, serial=0))


def _without(modes: Sequence[FailureMode], rising_rows: Sequence[int]) -> tuple[FailureMode, ...]:
    kept: list[FailureMode] = []
    for above, below in pairwise((-1, *rising_rows, len(modes))):
        kept += modes[above + 1 : below]
    return tuple(kept)


def _with_extra(mode: FailureMode, column: Key, text: str) -> dict[Key, str]:
    return {key: value for key, value in {**mode.extra, column: text}.items() if value}


def _changed(project: Project, key: Key, **changes: Any) -> Project:
    old = project.worksheets[key]
    new = replace(old, **changes)
    return project if new == old else put_worksheet(project, new)


def free_name(project: Project, name: str) -> str:
    """Number a worksheet's name if another has it. As in Excel, letter case does not count."""
    folded = name.casefold()
    taken = {worksheet.name.casefold() for worksheet in project.worksheets.values()}
    return name + unused_name(folded, taken).removeprefix(folded)


def _checked_heading(worksheet: Worksheet, heading: str, column: Key | None = None) -> str:
    fields = worksheet_fields(worksheet)
    return _checked_name(
        heading, [f.heading for f in fields.values() if f.name != column], "column"
    )


def _checked_name(name: str, taken: Iterable[str], what: str) -> str:
    name = " ".join(name.split())
    if not name:
        raise EditRefusedError(f"A {what} needs a name.")
    if name.casefold() in map(str.casefold, taken):
        raise EditRefusedError(
            f"There is already a {what} called '{name}'.", "Choose another name."
        )
    return name
