"""The fields of an event whose data comes from its parts, its failure modes or a shared entry."""

from dataclasses import replace
from typing import Any

from riskapp.analysis.events.description import describe_data
from riskapp.analysis.parts.live_data import resolve, with_times_of
from riskapp.formats.events.fields import DataField, read_field
from riskapp.formats.events.rows import HELP
from riskapp.gui.widgets.form import FormField
from riskapp.model.errors import InputError
from riskapp.model.event_data import LinkedRate, LiveData, RateOrigin, SharedData
from riskapp.model.faulttree import Event
from riskapp.model.formula_text import FormulaReader
from riskapp.model.project import Project

_LINKED = {
    "Rate of its part": RateOrigin.PARTS,
    "Rate of its failure modes": RateOrigin.FAILURE_MODES,
}
_OWN_FIELDS: dict[str, tuple[str, str]] = {  # The attribute, and what an empty field means.
    DataField.EXPOSURE: ("exposure", "the whole mission"),
    DataField.REPAIR_RATE: ("repair_rate", "not repaired"),
    DataField.INTERVAL: ("interval", "not tested"),
    DataField.FIRST_TEST: ("first_test", "after one interval"),
}


def live_kinds(project: Project, event: Event) -> dict[str, LiveData]:
    """Give the live data that an event could take, by how the form offers each."""
    kinds: dict[str, LiveData] = {}
    if project.components or project.worksheets or isinstance(event.data, LinkedRate):
        law = event.data if isinstance(event.data, LinkedRate) else resolve(project, event).data
        kinds = {text: with_times_of(LinkedRate(origin), law) for text, origin in _LINKED.items()}
    entries = project.data_entries.values()
    return kinds | {f"Shared: {entry.name}": SharedData(entry.key) for entry in entries}


def live_rows(project: Project, event: Event, group: str) -> list[tuple[FormField, str]]:
    """Show what the data is now and where it comes from, then what is the event's own."""
    found = resolve(project, event)
    now = (
        f"{found.gap.reason} {found.gap.remedy}"
        if found.gap
        else describe_data(project, found.data)
    )
    rows = [(FormField("in force", "In force", "shown", group=group), now)]
    if found.origin:
        origin = found.origin[0].upper() + found.origin[1:]
        source = f"\nSource: {found.source}" if found.source else ""
        rows.append((FormField("origin", "Taken from", "shown", group=group), origin + source))
    if isinstance(data := event.data, LinkedRate):
        for field in _fields_of(data):
            attribute, if_empty = _OWN_FIELDS[field]
            text = str(getattr(data, attribute) or "").replace("MTBF", "MTTR")
            rows.append(
                (FormField(field, field, help=HELP[field], placeholder=if_empty, group=group), text)
            )
    return rows


def with_field(data: LinkedRate, name: str, text: str) -> LinkedRate:
    """Set one of a linked rate's own times from text. Empty text clears it."""
    value = read_field(DataField(name), text, FormulaReader({})) if text.strip() else None
    if value and value.value < 0:
        raise InputError(f"{value} is negative.", "Correct it.")
    change: dict[str, Any] = {_OWN_FIELDS[name][0]: value}
    changed = replace(data, **change)
    return changed if changed.interval else replace(changed, first_test=None)


def _fields_of(data: LinkedRate) -> list[DataField]:
    """An exposure time does not go with repair or tests."""
    if data.interval:
        return [DataField.REPAIR_RATE, DataField.INTERVAL, DataField.FIRST_TEST]
    if data.repair_rate:
        return [DataField.REPAIR_RATE, DataField.INTERVAL]
    if data.exposure:
        return [DataField.EXPOSURE]
    return [DataField.EXPOSURE, DataField.REPAIR_RATE, DataField.INTERVAL]
