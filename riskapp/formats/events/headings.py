"""The columns of event data as people head them, and each row's cells with their units put in."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import product

from riskapp.formats.events.fields import DataField
from riskapp.formats.events.matching import LABEL_HEADINGS, REMARK_HEADINGS, SOURCE_HEADINGS
from riskapp.formats.events.rows import AnyField, EventField, kind_named
from riskapp.formats.sheets.simple_table import SimpleTable, TableRecord, folded
from riskapp.formats.table_reading import (
    filled,
    is_bare_number,
    unit_clash,
)
from riskapp.model.errors import InputError
from riskapp.model.quantities import UNITS, Dimension, Quantity, unit_named

_TIME_UNITS = (
    "h", "hr", "hrs", "hour", "hours", "day", "days", "month", "months", "year", "years", "yr",
)  # fmt: skip
_RATE_UNITS = (*_TIME_UNITS, "fit", "fits", "fpmh", "million hours", "1e6 h", "h 1")
_MILLION_HOURS = re.compile(
    r"((failures?|f) ?)?((/|per) ?(million|1e\+?0?6|10\^?6|10⁶|m) ?(h|hrs?|hours?)"
    r"|[x×]? ?(1e|10\^?)-0?6 ?(/|per) ?(h|hr|hour))"
)
_UNIT_AT_END = re.compile(r"(?:1 ?/|/|\bper\b).*$|\b(?:fits?|fpmh|h\^?-1)$|%$")
_LAST_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]][^(\[]*$")
_WIDE_BRACKETS = str.maketrans("\uff08\uff09", "()")
_NO_UNIT = ("", "per demand", "demand", "per mission", "mission", "0 1", "probability", "p")
_SAME_RATE = 0.01  # A rate and an MTBF that were each rounded to three digits agree this well.


def _with_units(names: Sequence[str], units: Sequence[str]) -> list[str]:
    """Spell each heading alone and with each unit, as in 'rate per hour' or 'rate 1/h'."""
    return [*names, *map(" ".join, product(names, ("", "per", "in", "1"), units))]


_RATES = ("failure rate", "rate", "lambda", "λ", "failures", "taux de defaillance", "ausfallrate")
_PROBABILITIES = ("probability", "failure probability", "probability of failure", "prob", "pfd")
SYNONYMS: dict[str, Iterable[str]] = {
    EventField.LABEL: LABEL_HEADINGS,
    EventField.KIND: ("event kind", "event type"),
    EventField.UNITS: ("number of units", "n"),
    EventField.MUST_FAIL: ("units that must fail", "k"),
    EventField.DORMANCY: ("dormancy factor", "dormant factor", "dorm"),
    EventField.NOTE: REMARK_HEADINGS,
    EventField.SOURCE: SOURCE_HEADINGS,
    EventField.ASSUMPTION: ("assumptions", "hypothese", "annahme", "ipotesi", "supuesto"),
    DataField.PROBABILITY: (
        *_with_units(_PROBABILITIES, ("demand", "mission", "%")),
        *("probability of failure on demand", "unavailability", "probabilite", "probabilita"),
        *("probabilidad", "wahrscheinlichkeit", "p", "q"),
    ),
    DataField.RATE: (*_with_units(_RATES, _RATE_UNITS), "tasso di guasto", "fit", "fpmh"),
    DataField.UNCERTAINTY: ("distribution",),
    DataField.REPAIR_RATE: _with_units(("repair rate", "mu", "μ"), _TIME_UNITS),
    DataField.INTERVAL: _with_units(("test interval", "proof test interval", "tau"), _TIME_UNITS),
    DataField.FIRST_TEST: _with_units(("first test", "time of first test"), _TIME_UNITS),
    DataField.STAGES: ("stages of wear", "wear stages", "erlang phases"),
    DataField.SCALE: _with_units(("weibull scale", "scale", "eta"), _TIME_UNITS),
    DataField.SHAPE: ("shape", "weibull beta"),
    DataField.ONSET: _with_units(("weibull onset", "onset", "t0"), _TIME_UNITS),
    DataField.EXPOSURE: _with_units(("exposure time", "exposure", "time at risk"), _TIME_UNITS),
    DataField.FORMULA: ("expression",),
    DataField.STATE: ("state",),
    "mtbf": _with_units(("mtbf", "mttf"), _TIME_UNITS),
    "mttr": _with_units(("mttr", "repair time", "mean time to repair"), _TIME_UNITS),
    "error factor": ("ef",),
    "value": ("data",),
    "unit": ("units",),
    "type": ("data type", "model"),
}  # fmt: skip
DATA_COLUMNS = (*DataField, "mtbf", "value")
_TIMES = (
    DataField.INTERVAL,
    DataField.FIRST_TEST,
    DataField.SCALE,
    DataField.ONSET,
    DataField.EXPOSURE,
    "mtbf",
    "mttr",
)
_MEAN_TIMES = {"mtbf": DataField.RATE, "mttr": DataField.REPAIR_RATE}


class RowReader:
    """Turns a table's rows into fields whose texts carry their own units."""

    def __init__(self, table: SimpleTable) -> None:
        self._columns = table.columns
        self._texts = [f for f in EventField if f in SYNONYMS and f in table.columns]
        self._data = [field for field in DataField if field in table.columns]
        self._units = {name: _column_unit(table, name) for name in table.columns}

    def cells(self, record: TableRecord) -> tuple[dict[AnyField, str], dict[str, str]]:
        """Give each field's text and, where that is not its own, the column that it came from."""
        cells: dict[AnyField, str] = {own: record[own] for own in self._texts if record[own]}
        if not filled(record[EventField.DORMANCY]):  # Such as a dash beside what is no spare.
            cells.pop(EventField.DORMANCY, None)
        if record["type"] and kind_named(record["type"]):
            cells.setdefault(EventField.KIND, record["type"])
        data, columns = self._data_cells(record)
        if any(data.values()):  # A row with no data leaves the event's own as it is.
            cells.update(data.items())
        return cells, columns

    def _data_cells(self, record: TableRecord) -> tuple[dict[DataField, str], dict[str, str]]:
        """Read the fields of data, with the columns that stand in for them, such as MTBF."""
        columns: dict[str, str] = {}
        data = {field: self._text(record, field) for field in self._data}
        for column, field in _MEAN_TIMES.items():
            if text := self._text(record, column):
                text = f"MTBF {text}"
                _check_agreement(record, column, data.get(field, ""), text)
                if not data.get(field):
                    data[field], columns[field] = text, column
        if filled(record["value"]):
            field, text = self._value(record)
            if data.get(field):
                raise record.error("value", f"The {field.lower()} is given twice.", "Clear one.")
            data[field], columns[field] = text, "value"
        spread = data.get(DataField.UNCERTAINTY, "")
        if factor := filled(record["error factor"]):
            if folded(spread).replace(" ", "") not in ("", "lognormal"):
                raise record.error("error factor", "The spread is given twice.", "Clear one.")
            data[DataField.UNCERTAINTY] = f"lognormal {factor}"
            columns[DataField.UNCERTAINTY] = "error factor"
        return data, columns

    def _text(self, record: TableRecord, column: str) -> str:
        """Give a cell's text. A bare number gains the unit of its column, or else of its row."""
        if column not in self._columns:
            return ""
        text = filled(record.number_text(column))
        if not (text and is_bare_number(text)):
            return text
        unit = self._units[column]
        if column is DataField.PROBABILITY:
            # Beside a rate, the row's unit is the rate's.
            has_rate = any(filled(record[other]) for other in (DataField.RATE, "mtbf"))
            row_unit = "" if has_rate else filled(record["unit"])
            return _probability(record, column, unit or row_unit)
        if column in (DataField.RATE, "mtbf"):
            _check_row_unit(record, column, unit)
            unit = unit or filled(record["unit"])
        if column in (DataField.RATE, DataField.REPAIR_RATE):
            return f"{text} {_rate_unit(unit)}".strip()
        return f"{text} {unit}".strip() if column in _TIMES else text

    def _value(self, record: TableRecord) -> tuple[DataField, str]:
        """Read a column headed 'Value', where the unit or the type must say what it is."""
        text, kind = record.number_text("value"), folded(record["type"])
        unit = self._units["value"] or filled(record["unit"])
        wanted_unit = unit if is_bare_number(text) else ""  # A cell's own unit comes first.
        if kind in ("mtbf", "mttf"):
            return DataField.RATE, f"MTBF {text} {wanted_unit}"
        if kind in ("failure rate", "rate", "lambda", "exponential"):
            return DataField.RATE, f"{text} {_rate_unit(wanted_unit)}"
        rate = f"{text} {_rate_unit(wanted_unit, inverts=False)}".strip()
        if kind not in _PROBABILITIES:
            with suppress(InputError):
                return DataField.RATE, str(Quantity.parse(rate, Dimension.RATE))
        if kind in (*_PROBABILITIES, "demand") or (unit and folded(unit) in (*_NO_UNIT, "%")):
            return DataField.PROBABILITY, _probability(record, "value", unit)
        raise record.error(
            "value",
            f"Nothing says whether {text[:40]} is a probability or a failure rate.",
            "Head the column 'Probability' or, with its unit, 'Failure rate (/h)'.",
        )


def _column_unit(table: SimpleTable, name: str) -> str:
    """Take the unit from the heading or from the row of units, which must not disagree."""
    column = table.columns[name]
    in_heading = _heading_unit(table.sheet.cell(table.header_row, column), name)
    below = table.units.get(column, "").strip("-–— ")
    known = {unit_named(_rate_unit(unit)) for unit in (in_heading, below)} - {None}
    if len(known) > 1:
        raise InputError(
            f"The heading gives the unit '{in_heading}', but the row of units gives '{below}'.",
            "Correct one of them.",
            file=table.path,
            place=table.sheet.place(table.header_row, column),
        )
    return in_heading if unit_named(_rate_unit(in_heading)) else below or in_heading


def _check_row_unit(record: TableRecord, column: str, column_unit: str) -> None:
    """Refuse a rate or an MTBF that its column gives one unit and its row another."""
    if not record["unit"] or filled(record["value"]):  # The row's unit may be that value's.
        return
    is_rate = column is DataField.RATE
    units = UNITS[Dimension.RATE if is_rate else Dimension.TIME]
    of_column = unit_named(_rate_unit(column_unit, inverts=is_rate))
    of_row = unit_named(_rate_unit(record["unit"], inverts=False))
    if of_column in units and of_row in units and of_row != of_column:
        raise unit_clash(record, "unit", column_unit)


def _heading_unit(heading: str, name: str) -> str:
    heading = heading.casefold().replace("_", " ").translate(_WIDE_BRACKETS)
    if bracketed := _LAST_BRACKETS.search(heading):
        return bracketed[1].strip("-–— ")
    if found := _UNIT_AT_END.search(heading):
        return found[0].lstrip("/ ") if name in _TIMES else found[0]
    last_word = folded(heading).rpartition(" ")[2]
    return last_word if last_word in _TIME_UNITS else ""


def _rate_unit(unit: str, *, inverts: bool = True) -> str:
    """Spell a rate's unit. Under the heading 'Failure rate (h)', the hour is meant per hour."""
    unit = unit.casefold().strip()
    if _MILLION_HOURS.fullmatch(unit):
        return "FPMH"
    unit = re.sub(r"^(failures?|f) ?(?=/|per)", "", unit)
    return f"/{unit}" if inverts and unit in _TIME_UNITS else unit


def _probability(record: TableRecord, column: str, unit: str) -> str:
    text = record[column]
    if unit.strip() == "%":
        return text if text.endswith("%") else f"{text} %"
    if folded(unit) not in _NO_UNIT and (unit_named(unit) or re.search(r"\d|/|ppm", unit)):
        raise record.error(
            column,
            f"A probability has no unit, but this one is in '{unit}'.",
            "Give a plain number from 0 to 1, or head the column 'Failure rate'.",
        )
    return text


def _check_agreement(record: TableRecord, column: str, rate: str, mean_time: str) -> None:
    """Refuse a row whose rate and mean time say different things."""
    try:
        rates = [Quantity.parse(text, Dimension.RATE).to("/h") for text in (rate, mean_time)]
    except InputError:
        return  # The one that is used is checked later.
    if not math.isclose(*rates, rel_tol=_SAME_RATE):
        problem = f"The {column.upper()} does not agree with the rate {rate}."
        raise record.error(column, problem, "Correct or clear one of them.")
