"""Parts as rows of text. Files and the sheet both edit through these."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from enum import StrEnum
from typing import Any

from riskapp.analysis.events.evaluator import Evaluator
from riskapp.analysis.events.part_checks import check_part
from riskapp.analysis.parts.rates import Rates, rates_of
from riskapp.formats.events.fields import parse_uncertainty, uncertainty_text
from riskapp.formats.table_reading import (
    FieldError,
    whole_number,
)
from riskapp.model.edits.catalogue import name_form
from riskapp.model.edits.components import update_components
from riskapp.model.edits.data_entries import entry_named
from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.fmeca import FailureMode
from riskapp.model.functions import Component, Outline
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.quantities import Dimension, Quantity, full_value, parse_number


class PartField(StrEnum):
    """The columns of the parts list, by their headings."""

    SUBSYSTEM = "Subsystem"
    NAME = "Component"
    ASSEMBLY = "Assembly"
    NUMBER = "Part number"
    QUANTITY = "Quantity"
    RATE = "Failure rate"
    DUTY_CYCLE = "Duty cycle"
    MASS = "Mass"
    ENTRY = "Shared data"
    UNCERTAINTY = "Uncertainty"
    SOURCE = "Source"
    NOTE = "Note"


HELP = {
    PartField.SUBSYSTEM: "The group under which the matrix shows it.",
    PartField.NAME: "The part's name, as the matrix and the FMECA have it.",
    PartField.ASSEMBLY: "The component that it is a part of, if any.",
    PartField.NUMBER: "The maker's or the project's number for it.",
    PartField.QUANTITY: "How many there are, in one of its assembly.",
    PartField.RATE: (
        "Of one, while it runs, with its unit: 12 FPMH (per million hours), 500 FIT, 2e-6 /h or "
        "MTBF 20000 h."
    ),
    PartField.DUTY_CYCLE: "The share of the time in which it runs, such as 0.25 or 25 %.",
    PartField.MASS: "Of one, such as 2.5 kg or 40 g.",
    PartField.ENTRY: "A shared data entry, which then gives the rate and its uncertainty.",
    PartField.UNCERTAINTY: "The spread of the rate, for Monte Carlo, such as lognormal 3.",
    PartField.SOURCE: "Where the failure data comes from.",
    PartField.NOTE: "Anything else worth keeping.",
}
_ATTRIBUTES = {
    PartField.SUBSYSTEM: "subsystem",
    PartField.NAME: "name",
    PartField.NUMBER: "part_number",
    PartField.QUANTITY: "quantity",
    PartField.RATE: "failure_rate",
    PartField.DUTY_CYCLE: "duty_cycle",
    PartField.MASS: "mass",
    PartField.ENTRY: "entry",
    PartField.UNCERTAINTY: "uncertainty",
    PartField.SOURCE: "source",
    PartField.NOTE: "note",
}


def parts_in_order(project: Project) -> list[Component]:
    """List the parts by subsystem, each assembly followed by what is in it."""
    tree = rates_of(project).tree
    by_subsystem: dict[str, list[Component]] = {}
    branch: list[Component] = []
    for key, depth in tree.depths.items():
        part = project.components[key]
        if depth == 0:
            branch = by_subsystem.setdefault(part.subsystem, [])
        branch.append(part)
    return [part for parts in by_subsystem.values() for part in parts]


def part_text(project: Project, part: Component, field: PartField) -> str:
    """Give one cell in full, as it would be typed."""
    if field is PartField.ASSEMBLY:
        assembly = project.components.get(part.parent or "")
        if assembly and assembly.subsystem not in ("", part.subsystem):
            return _qualified(assembly)
        return assembly.name if assembly else ""
    if field is PartField.ENTRY:
        entry = project.data_entries.get(part.entry or "")
        return entry.name if entry else ""
    if field is PartField.UNCERTAINTY:
        return uncertainty_text(part.uncertainty) if part.uncertainty else ""
    value = getattr(part, _ATTRIBUTES[field])
    if value is None:
        return ""
    return full_value(value) if isinstance(value, float) else str(value)


class PartRows:
    """Applies any number of edited rows, each checked, and then makes one project.

    Edit every row before naming assemblies, which may stand in later rows.
    """

    def __init__(self, project: Project) -> None:
        self._project = project
        self.parts = dict(project.components)
        self._changed: dict[Key, None] = {}
        self._entries = {name_form(entry.name): entry for entry in project.data_entries.values()}
        self._evaluator = Evaluator.of(project)
        self._named: dict[str, list[Key]] | None = None

    def edit(self, key: Key | None, cells: Mapping[PartField, str]) -> Component:
        """Change the given cells of a part, or with no key make a new part."""
        part = self.parts[key] if key else Component(name="")
        changes: dict[str, Any] = {}
        for field, text in cells.items():
            try:
                if field is not PartField.ASSEMBLY:
                    changes[_ATTRIBUTES[field]] = self._value(field, text.strip())
            except InputError as error:
                raise FieldError(field, error.problem, error.remedy) from None
        # An entry and a rate of the part's own replace each other.
        if changes.get("entry"):
            if changes.get("failure_rate"):
                problem = "It has both a failure rate and a shared entry."
                raise FieldError(PartField.ENTRY, problem, "Clear one of them.")
            changes |= {"failure_rate": None, "uncertainty": None}
        elif changes.get("failure_rate"):
            changes["entry"] = None
        part = replace(part, **changes)
        if changes.get("uncertainty") and part.failure_rate is None:
            problem = "An uncertainty needs a failure rate beside it."
            raise FieldError(PartField.UNCERTAINTY, problem, "Give that first.")
        check_part(part, self._evaluator)
        self._named = None
        return self._put(part)

    def assembly_named(self, key: Key, name: str) -> Key | None:
        """Find a part's assembly by name or part number. One in its own subsystem comes first."""
        if not name.strip():
            return None
        if self._named is None:
            self._named = _by_any_name(self.parts.values())
        found = self._named.get(name_form(name), [])
        found = [other for other in found if other != key] or found
        subsystem = self.parts[key].subsystem
        near = [other for other in found if self.parts[other].subsystem == subsystem] or found
        if not near:
            hint = did_you_mean(name, (part.name for part in self.parts.values()))
            raise InputError(
                f"There is no component '{name[:60]}' to be its assembly.",
                f"{hint}Give the assembly a row of its own.",
            )
        if len(near) > 1:
            raise InputError(
                f"Several components go by '{name[:60]}'.",
                f"Write it like '{_qualified(self.parts[near[0]])}'.",
            )
        return near[0]

    def place(self, key: Key, assembly: Key | None) -> None:
        """Put a part in an assembly, or with None at the top level."""
        self._put(replace(self.parts[key], parent=assembly))

    def project(self) -> Project:
        known = set(Outline(self._project.components).adrift)
        if adrift := [key for key in Outline(self.parts).adrift if key not in known]:
            problem = f"{self.parts[adrift[0]].name} would be a part of itself."
            raise InputError(problem, "Choose an assembly that is not inside it.")
        edited = update_components(self._project, *(self.parts[key] for key in self._changed))
        return _with_rows_following(self._project, edited, self._changed)

    def _put(self, part: Component) -> Component:
        self.parts[part.key], self._changed[part.key] = part, None
        return part

    def _value(self, field: PartField, text: str) -> object:
        if field is PartField.QUANTITY:
            return whole_number(text, "parts") if text else 1
        if field is PartField.DUTY_CYCLE:
            return parse_number(text) if text else 1.0
        if field is PartField.RATE:
            return Quantity.parse(text, Dimension.RATE) if text else None
        if field is PartField.MASS:
            return Quantity.parse(text, Dimension.MASS) if text else None
        if field is PartField.UNCERTAINTY:
            return parse_uncertainty(text) if text else None
        if field is PartField.ENTRY:
            known = self._entries.get(name_form(text))
            return (known or entry_named(self._project, text)).key if text else None
        return text if field in (PartField.SOURCE, PartField.NOTE) else " ".join(text.split())


def _qualified(part: Component) -> str:
    return f"{part.subsystem} / {part.name}" if part.subsystem else part.name


def _by_any_name(parts: Iterable[Component]) -> dict[str, list[Key]]:
    by_name: dict[str, list[Key]] = {}
    by_number: dict[str, list[Key]] = {}
    for part in parts:
        for name in {part.name, _qualified(part)}:
            by_name.setdefault(name_form(name), []).append(part.key)
        by_number.setdefault(name_form(part.part_number), []).append(part.key)
    return by_number | by_name


def _with_rows_following(before: Project, after: Project, keys: Iterable[Key]) -> Project:
    """Where a part's rate changed, let the worksheet rows that only repeated it follow the part."""
    old, new = rates_of(before), Rates(after)
    repeating: set[Key] = set()
    for key in keys:
        if (was := before.components.get(key)) is None:
            continue
        now = new.stated(after.components[key])
        if now and now != old.stated(was):
            repeated = (old.own(was) or now).fpmh
            repeating.update(row.key for row in old.modes_of(key) if _has_rate(row, repeated))
    if not repeating:
        return after

    def followed(row: FailureMode) -> FailureMode:
        return replace(row, failure_rate=None) if row.key in repeating else row

    worksheets = {
        key: replace(sheet, modes=tuple(map(followed, sheet.modes)))
        for key, sheet in after.worksheets.items()
    }
    return replace(after, worksheets=worksheets)


def _has_rate(row: FailureMode, fpmh: float) -> bool:
    return row.failure_rate is not None and math.isclose(row.failure_rate, fpmh, rel_tol=1e-9)
