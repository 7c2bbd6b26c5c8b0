"""An event's data as a few texts: the cells of a table, a form or an Open-PSA attribute.

The fields that are filled decide the kind of data, and every text carries its unit.
"""

import re
from collections.abc import Callable, Mapping
from enum import StrEnum
from typing import Any

from riskapp.analysis.events.description import describe_uncertainty
from riskapp.formats.table_reading import FieldError
from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.event_data import EventData, HouseState, MeasuredData
from riskapp.model.expressions import Parameter
from riskapp.model.formula_text import FormulaReader, formula_text
from riskapp.model.keys import Key
from riskapp.model.laws import Erlang, Formula, PeriodicTest, Probability, Rate, Repairable, Weibull
from riskapp.model.laws.erlang import MAX_STAGES
from riskapp.model.quantities import Dimension, Quantity, full_value, parse_number
from riskapp.model.uncertainty import SPREADS, Distribution, Spread, Uncertainty


class DataField(StrEnum):
    """The cells that hold failure data, by their headings."""

    PROBABILITY = "Probability"
    RATE = "Failure rate"
    UNCERTAINTY = "Uncertainty"
    REPAIR_RATE = "Repair rate"
    INTERVAL = "Test interval"
    FIRST_TEST = "First test"
    STAGES = "Erlang stages"
    SCALE = "Weibull scale"
    SHAPE = "Weibull shape"
    ONSET = "Weibull onset"
    EXPOSURE = "Exposure time"
    FORMULA = "Formula"
    STATE = "House state"


_ATTRIBUTES = {
    DataField.PROBABILITY: "value",
    DataField.RATE: "rate",
    DataField.UNCERTAINTY: "uncertainty",
    DataField.REPAIR_RATE: "repair_rate",
    DataField.INTERVAL: "interval",
    DataField.FIRST_TEST: "first_test",
    DataField.STAGES: "stages",
    DataField.SCALE: "scale",
    DataField.SHAPE: "shape",
    DataField.ONSET: "onset",
    DataField.EXPOSURE: "exposure",
    DataField.FORMULA: "expression",
    DataField.STATE: "occurs",
}
# Each kind of data with its fields, the main one first.
FIELDS_OF: dict[type[MeasuredData | HouseState], tuple[DataField, ...]] = {
    Probability: (DataField.PROBABILITY, DataField.UNCERTAINTY),
    Rate: (DataField.RATE, DataField.EXPOSURE, DataField.UNCERTAINTY),
    Repairable: (DataField.RATE, DataField.REPAIR_RATE, DataField.UNCERTAINTY),
    PeriodicTest: (
        DataField.RATE,
        DataField.INTERVAL,
        DataField.FIRST_TEST,
        DataField.REPAIR_RATE,
        DataField.UNCERTAINTY,
    ),
    Erlang: (DataField.RATE, DataField.STAGES),
    Weibull: (DataField.SCALE, DataField.SHAPE, DataField.ONSET, DataField.EXPOSURE),
    Formula: (DataField.FORMULA,),
    HouseState: (DataField.STATE,),
}
_ORDER = list(DataField)
_OPTIONAL = (DataField.UNCERTAINTY, DataField.FIRST_TEST, DataField.ONSET, DataField.EXPOSURE)
_STATES = {
    **dict.fromkeys(("true", "yes", "on", "1", "occurs"), True),
    **dict.fromkeys(("false", "no", "off", "0", "does not occur"), False),
}
_DISTRIBUTIONS = {distribution.value: distribution for distribution in Distribution} | {
    **dict.fromkeys(("log", "ln", "ef", "error"), Distribution.LOGNORMAL),
    "triangle": Distribution.TRIANGULAR,
    "gaussian": Distribution.NORMAL,
}


def data_fields(
    data: EventData | None, parameters: Mapping[Key, Parameter]
) -> dict[DataField, str]:
    """Write data in full precision. A judgement, like no data, fills no field."""
    if not isinstance(data, MeasuredData | HouseState):
        return {}
    if isinstance(data, Formula):
        return {DataField.FORMULA: formula_text(data.expression, parameters)}
    values = {field: getattr(data, _ATTRIBUTES[field]) for field in FIELDS_OF[type(data)]}
    return {field: _text(field, value) for field, value in values.items() if value is not None}


def data_from(
    fields: Mapping[DataField, str], formulas: FormulaReader
) -> MeasuredData | HouseState | None:
    """Read the fields that are filled as the one kind of data that they describe."""
    filled = sorted((field for field, text in fields.items() if text.strip()), key=_ORDER.index)
    if not filled:
        return None
    kind = _kind_with(filled)
    if kind is None:
        clash = next(field for field in filled if not _kind_with(filled[: filled.index(field) + 1]))
        before = " and ".join(field.lower() for field in filled[: filled.index(clash)])
        raise FieldError(clash, f"'{clash}' does not go with {before}.", "Clear one of them.")
    if filled == [DataField.UNCERTAINTY]:
        problem = "An uncertainty needs a probability or a failure rate."
        raise FieldError(DataField.UNCERTAINTY, problem, "Give one, or clear the uncertainty.")
    if missing := missing_fields(kind, fields):
        raise FieldError(filled[0], f"'{filled[0]}' needs '{missing[0]}' too.", "Fill that in.")
    values = {_ATTRIBUTES[field]: read_field(field, fields[field], formulas) for field in filled}
    if kind is Weibull:
        values.setdefault("onset", Quantity(0.0, "h"))
    return kind(**values)


def missing_fields(
    kind: type[MeasuredData | HouseState], fields: Mapping[DataField, str]
) -> list[DataField]:
    """List the fields that this kind of data needs and that are still empty."""
    optional = (*_OPTIONAL, DataField.REPAIR_RATE) if kind is PeriodicTest else _OPTIONAL
    needed = (field for field in FIELDS_OF[kind] if field not in optional)
    return [field for field in needed if not fields.get(field, "").strip()]


def takes_exposure(fields: Mapping[DataField, str]) -> bool:
    """Whether the filled fields are a law of time with no repair."""
    filled = [field for field, text in fields.items() if text.strip()]
    has_law = DataField.RATE in filled or DataField.SCALE in filled
    return has_law and _kind_with([*filled, DataField.EXPOSURE]) is not None


def edited_data(
    data: EventData | None, changes: Mapping[DataField, str], formulas: FormulaReader
) -> EventData | None:
    """Change some fields. What no longer goes with them is dropped: a rate ousts a probability."""
    fields = {field: text for field, text in changes.items() if text.strip()}
    is_scale_alone = list(changes) == [DataField.SCALE]
    if data is None and not is_scale_alone:
        return data_from(fields, formulas)
    old = data_fields(data, formulas.parameters)
    cleared = (changes.keys() & old.keys()) - fields.keys()
    if not fields and not cleared:
        return data
    fields = _with_fitting(fields, {own: old[own] for own in old if own not in changes})
    if DataField.INTERVAL in cleared:
        fields.pop(DataField.FIRST_TEST, None)
    if fields.keys().isdisjoint(changes) and _is_left_without_law(fields, cleared):
        return None
    if is_scale_alone and fields:  # Typed cell by cell, one of the two must come first.
        fields.setdefault(DataField.SHAPE, "1")
    return data_from(fields, formulas)


def _with_fitting(
    new: Mapping[DataField, str], old: Mapping[DataField, str]
) -> dict[DataField, str]:
    """Add each old field that some kind of data has together with the new ones."""
    fields = dict(new)
    for field, text in old.items():
        if _kind_with([*fields, field]):
            fields[field] = text
    return fields


def _is_left_without_law(fields: Mapping[DataField, str], cleared: set[DataField]) -> bool:
    """Whether the main field was cleared, so that the rest, such as a spread, means nothing."""
    if cleared.isdisjoint((DataField.PROBABILITY, DataField.RATE, DataField.SCALE)):
        return False
    kind = _kind_with(list(fields))
    return kind is not None and FIELDS_OF[kind][0] not in fields


def parse_uncertainty(text: str) -> Uncertainty:
    """Read 'lognormal 3', 'EF 3', 'normal 20 %' or 'triangular, lowest 50 %, highest 300 %'."""
    word = re.match(r"\s*([a-z]*)", text.casefold())
    name = word[1] if word else ""
    if name not in _DISTRIBUTIONS:
        raise InputError(
            f"'{text[:60]}' does not start with the name of a distribution.",
            did_you_mean(name, Distribution) + "Write it like 'lognormal 3' or 'normal 20 %'.",
        )
    distribution = _DISTRIBUTIONS[name]
    spreads = SPREADS[distribution]
    # Beside a decimal point, a comma can only be a separator.
    digits = r"\d*\.?\d+" if "." in text else r"\d+(?:,\d+)?"
    found = re.findall(rf"-?{digits}(?:[eE][+-]?\d+)?\s?%?", text[:200])
    values = [parse_number(number) for number in found]
    if distribution is Distribution.LOGNORMAL and len(values) == 1:
        values.append(spreads[1].usual)
    example = uncertainty_text(Uncertainty(distribution, tuple(spread.usual for spread in spreads)))
    if len(values) != len(spreads):
        raise InputError(f"'{text[:60]}' has the wrong numbers.", f"Write it like '{example}'.")
    if spreads[0].is_share and not all("%" in number for number in found):
        raise InputError(
            f"The spread in '{text[:60]}' must be in per cent of the value.",
            f"Write it like '{example}'.",
        )
    return Uncertainty(distribution, tuple(float(f"{value:.15g}") for value in values))


def uncertainty_text(uncertainty: Uncertainty) -> str:
    """Write an uncertainty in full precision, as `parse_uncertainty` reads it."""
    return describe_uncertainty(uncertainty, spread_text)


def spread_text(spread: Spread, value: float) -> str:
    """Write one number of an uncertainty, in per cent if it is a share of the value."""
    return f"{100 * value:.15g} %" if spread.is_share else f"{value:.15g}"


def _kind_with(fields: list[DataField]) -> type[MeasuredData | HouseState] | None:
    """Find the simplest kind of data that has all these fields."""
    return next((kind for kind, own in FIELDS_OF.items() if set(fields) <= set(own)), None)


def _text(field: DataField, value: Quantity | Uncertainty | float | bool) -> str:
    if isinstance(value, Quantity):
        return str(value).replace("MTBF", "MTTR") if field is DataField.REPAIR_RATE else str(value)
    if isinstance(value, Uncertainty):
        return uncertainty_text(value)
    return str(value).lower() if field is DataField.STATE else full_value(value)


def read_field(field: DataField, text: str, formulas: FormulaReader) -> Any:
    """Read one field's text as its value, or raise `FieldError`."""
    readers: dict[DataField, Callable[[str], object]] = {
        DataField.PROBABILITY: _probability,
        DataField.RATE: _rate,
        DataField.REPAIR_RATE: lambda text: _rate(re.sub("(?i)mttr", "MTBF", text)),
        DataField.UNCERTAINTY: parse_uncertainty,
        DataField.STAGES: _stages,
        DataField.SHAPE: parse_number,
        DataField.FORMULA: formulas.read,
        DataField.STATE: _state,
    }
    try:
        return readers[field](text) if field in readers else Quantity.parse(text, Dimension.TIME)
    except InputError as error:
        raise FieldError(field, error.problem, error.remedy) from None


def _probability(text: str) -> float:
    value = parse_number(re.sub(r"(?i)(/|per) ?(demand|mission)\s*$", "", text))
    if not 0 <= value <= 1:
        raise InputError(
            f"The probability {text.strip()} is outside 0 to 1.",
            "Correct it, or enter it as a failure rate if it is one.",
        )
    return value


def _rate(text: str) -> Quantity:
    rate = Quantity.parse(text, Dimension.RATE)
    if rate.value < 0:
        raise InputError(f"The rate {rate} is negative.", "Correct it.")
    return rate


def _stages(text: str) -> int:
    value = parse_number(text)
    if not (1 <= value <= MAX_STAGES and value.is_integer()):
        problem = f"'{text.strip()[:60]}' is not a whole number of stages from 1 to {MAX_STAGES}."
        raise InputError(problem, "Correct it.")
    return int(value)


def _state(text: str) -> bool:
    if (word := text.strip().casefold()) not in _STATES:
        raise InputError(f"'{text[:60]}' is not a house event's state.", "Write true or false.")
    return _STATES[word]
