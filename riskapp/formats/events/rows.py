"""Events and parameters as rows of text. Files, the table and the form all edit through these."""

from collections.abc import Mapping
from dataclasses import replace
from enum import StrEnum

from riskapp.analysis.events.checks import check_data, check_units
from riskapp.analysis.events.evaluator import Evaluator
from riskapp.analysis.parts.live_data import relinked, resolve
from riskapp.formats.events.fields import DataField, data_fields, edited_data
from riskapp.formats.table_reading import (
    whole_number,
)
from riskapp.model.dormancy import HOT, dormancy_text, parse_dormancy
from riskapp.model.edits.events import checked_name, with_data, with_kind
from riskapp.model.edits.names import (
    EVENT_PREFIX,
    automatic_names,
    names_ever_used,
    names_in,
    retire_names,
)
from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.event_data import HouseState, MeasuredData
from riskapp.model.expressions import PARAMETER_UNITS, Parameter, Reference
from riskapp.model.faulttree import Event, EventKind
from riskapp.model.formula_text import FormulaReader
from riskapp.model.keys import Key
from riskapp.model.project import Project


class EventField(StrEnum):
    """The cells of an event's row other than its failure data, by their headings."""

    NAME = "Event"
    LABEL = "Label"
    KIND = "Kind"
    UNITS = "Identical units"
    MUST_FAIL = "Must fail"
    DORMANCY = "Dormancy"
    NOTE = "Note"
    SOURCE = "Source"
    ASSUMPTION = "Assumption"


AnyField = EventField | DataField

# The free texts that back an event's data, each with the attribute that holds it.
EVIDENCE = {
    EventField.NOTE: "note",
    EventField.SOURCE: "source",
    EventField.ASSUMPTION: "assumption",
}
COLUMNS: tuple[AnyField, ...] = (
    EventField.NAME,
    EventField.LABEL,
    EventField.KIND,
    *DataField,
    EventField.UNITS,
    EventField.MUST_FAIL,
    EventField.DORMANCY,
    *EVIDENCE,
)
HELP: dict[AnyField, str] = {
    EventField.NAME: "The short name by which results and files know the event.",
    EventField.LABEL: "What happens, in plain words.",
    EventField.KIND: "Basic; undeveloped (not broken down further); or house (a switch).",
    DataField.PROBABILITY: "A fixed probability from 0 to 1, per demand or per mission. No unit.",
    DataField.RATE: (
        "With its unit: 2e-6 /h, 0.1 /year, 500 FIT or MTBF 20000 h. "
        "With no repair or tests, p = 1 - exp(-rate × mission time)."
    ),
    DataField.UNCERTAINTY: (
        "The spread of the probability or failure rate, for Monte Carlo: lognormal 3, gamma 0.5, "
        "beta 0.5, normal 20 %, uniform 50 % or triangular 50 % 300 %."
    ),
    DataField.REPAIR_RATE: (
        "With its unit, such as 0.1 /h or MTTR 10 h. Repair starts at once or, with a test "
        "interval, when a test finds the failure."
    ),
    DataField.INTERVAL: "The time between tests that find and repair a hidden failure: 30 day.",
    DataField.FIRST_TEST: "The time of the first test. If left empty, it is one interval.",
    DataField.STAGES: (
        "For wear in stages (the Erlang law): the unit fails after this many, and the failure "
        "rate is that of each stage."
    ),
    DataField.SCALE: "The characteristic life, by which 63 % have failed, such as 20000 h.",
    DataField.SHAPE: "Below 1 for early failures, 1 for a constant rate, above 1 for wear-out.",
    DataField.ONSET: "Nothing fails before this time. If left empty, it is 0 h.",
    DataField.EXPOSURE: (
        "How long this unit is at risk, such as 20 min for an engine. If left empty, it is the "
        "whole mission."
    ),
    DataField.FORMULA: (
        "The probability as a formula, in hours, which may use shared parameters: "
        "exponential(1.5 * BaseRate, mission_time)."
    ),
    DataField.STATE: "Whether a house event occurs: true or false.",
    EventField.UNITS: "How many identical, independent units the event stands for.",
    EventField.MUST_FAIL: "How many of those units must fail for the event to occur.",
    EventField.DORMANCY: (
        "How it wears while it waits under a spare gate: cold (not at all), hot (as in use), or "
        "warm 0.2 (at that share of its rate). If left empty, it is hot."
    ),
    EventField.NOTE: "Anything else worth keeping. Reports print it with the event's data.",
    EventField.SOURCE: "Where the data comes from, such as a handbook and its page, or a test.",
    EventField.ASSUMPTION: "What must be true for the data to apply, such as an environment.",
}


def event_cells(project: Project, event: Event) -> dict[AnyField, str]:
    """Give the filled cells of an event's row."""
    cells: dict[AnyField, str] = {
        EventField.NAME: event.name,
        EventField.LABEL: event.label,
        EventField.KIND: event.kind.value,
        **{field: getattr(event, attribute) for field, attribute in EVIDENCE.items()},
    }
    if event.units > 1:
        cells |= {EventField.UNITS: str(event.units), EventField.MUST_FAIL: str(event.must_fail)}
    if event.dormancy != HOT:
        cells[EventField.DORMANCY] = dormancy_text(event.dormancy)
    cells.update(data_fields(resolve(project, event).data, project.parameters).items())
    return cells


class EventRows:
    """Applies any number of edited rows, each checked, and then makes one project."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._events = dict(project.events)
        self._names = names_in(project)
        self._free_names = automatic_names(EVENT_PREFIX, names_ever_used(project))
        self._formulas = FormulaReader(project.parameters)
        self._evaluator = Evaluator.of(project)

    def edit(self, key: Key | None, cells: Mapping[AnyField, str]) -> Event:
        """Change the given cells of an event, or with no key make a new event."""
        event = self._events[key] if key else Event(name="")
        name = cells.get(EventField.NAME, event.name)
        if not key and not name.strip():
            name = next(free for free in self._free_names if free not in self._names)
        if name != event.name:
            self._names.discard(event.name)
            name = checked_name(name, self._names, "gate or event")
            self._names.add(name)
        event = replace(
            event,
            name=name,
            label=cells.get(EventField.LABEL, event.label).strip(),
            note=cells.get(EventField.NOTE, event.note).strip(),
            source=cells.get(EventField.SOURCE, event.source).strip(),
            assumption=cells.get(EventField.ASSUMPTION, event.assumption).strip(),
        )
        if EventField.DORMANCY in cells:
            event = replace(event, dormancy=parse_dormancy(cells[EventField.DORMANCY]))
        event = _with_units(self._with_kind_and_data(event, cells), cells)
        self._events[event.key] = event
        return event

    def project(self) -> Project:
        if self._events == self._project.events:
            return self._project
        return retire_names(self._project, replace(self._project, events=dict(self._events)))

    def _with_kind_and_data(self, event: Event, cells: Mapping[AnyField, str]) -> Event:
        kind = _kind(cells[EventField.KIND]) if cells.get(EventField.KIND) else None
        changes = {field: text for field, text in cells.items() if isinstance(field, DataField)}
        event = with_kind(event, kind) if kind and kind is not event.kind else event
        shown = resolve(self._project, event).data
        data = edited_data(shown, changes, self._formulas) if changes else shown
        if data == shown:
            return event
        if kind and data and (kind is EventKind.HOUSE) != isinstance(data, HouseState):
            raise InputError(
                "A house event has a state, true or false, and only a house event has one.",
                "Change the kind or the data.",
            )
        if isinstance(data, MeasuredData):
            check_data(data, self._evaluator)
        return with_data(event, relinked(event.data, shown, data) or data)


class ParameterField(StrEnum):
    """The cells of a shared parameter's row, by their headings."""

    NAME = "Parameter"
    LABEL = "Label"
    FORMULA = "Value or formula"
    UNIT = "Unit"


class ParameterRows:
    """Like `EventRows`. Name every row before giving formulas, which may use later rows."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._parameters = dict(project.parameters)
        self._names = {parameter.name for parameter in project.parameters.values()}
        self._formulas: FormulaReader | None = None
        self._evaluator: Evaluator | None = None

    def name(self, key: Key | None, name: str) -> Key:
        """Rename a parameter, or with no key add one whose value is 0."""
        parameter = self._parameters[key] if key else Parameter(name="", expression=0.0)
        self._names.discard(parameter.name)
        parameter = replace(parameter, name=checked_name(name, self._names, "parameter"))
        self._names.add(parameter.name)
        self._parameters[parameter.key], self._formulas = parameter, None
        return parameter.key

    def edit(self, key: Key, cells: Mapping[ParameterField, str]) -> None:
        parameter = self._parameters[key]
        unit = cells.get(ParameterField.UNIT, parameter.unit).strip().lower()
        if unit and unit not in PARAMETER_UNITS:
            remedy = f"Use one of {', '.join(PARAMETER_UNITS)}, or none."
            raise InputError(f"'{unit}' is not a unit of Open-PSA.", remedy)
        expression = parameter.expression
        if ParameterField.FORMULA in cells:
            self._formulas = self._formulas or FormulaReader(self._parameters)
            expression = self._formulas.read(cells[ParameterField.FORMULA])
        label = cells.get(ParameterField.LABEL, parameter.label).strip()
        self._parameters[key] = replace(parameter, label=label, unit=unit, expression=expression)
        self._evaluator = None

    def check(self, key: Key) -> None:
        """Refuse a parameter that has no value. Call it once all the rows are in."""
        hours = self._project.settings.mission_time.to("h")
        self._evaluator = self._evaluator or Evaluator(self._parameters, hours)
        self._evaluator.value(Reference(key))

    def project(self) -> Project:
        unchanged = self._parameters == self._project.parameters
        return self._project if unchanged else replace(self._project, parameters=self._parameters)


def kind_named(text: str) -> EventKind | None:
    """Read 'House' or 'basic event' as a kind of event, or give None."""
    word = text.casefold().replace("-", " ").strip().removesuffix(" event")
    return next((kind for kind in EventKind if kind == word), None)


def _kind(text: str) -> EventKind:
    if kind := kind_named(text):
        return kind
    remedy = did_you_mean(text, EventKind) + "Write basic, undeveloped or house."
    raise InputError(f"'{text[:60]}' is not a kind of event.", remedy)


def _with_units(event: Event, cells: Mapping[AnyField, str]) -> Event:
    """Until told otherwise, units are redundant: all of them must fail."""
    if EventField.UNITS not in cells and EventField.MUST_FAIL not in cells:
        return event
    units = _count(cells.get(EventField.UNITS, str(event.units)), 1)
    kept = units if event.must_fail == event.units else min(event.must_fail, units)
    must_fail = _count(cells.get(EventField.MUST_FAIL, str(kept)), units)
    event = replace(event, units=units, must_fail=must_fail)
    check_units(event)
    if units > 1 and event.kind is EventKind.HOUSE:
        raise InputError("A house event cannot stand for several units.", "Change its kind first.")
    return event


def _count(text: str, if_empty: int) -> int:
    return whole_number(text, "units") if text.strip() else if_empty
