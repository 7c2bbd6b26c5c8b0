"""What each column of a worksheet is called, what it means, and how typed text becomes a value."""

from dataclasses import dataclass, replace
from typing import Literal

from riskapp.model.errors import InputError
from riskapp.model.fmeca import FAILURE_PROMPTS, SCREEN_RESULTS, RateUnit, Worksheet
from riskapp.model.fmeca_schemes import Scheme, SchemeKind
from riskapp.model.quantities import Dimension, Quantity, parse_number

FieldKind = Literal["id", "link", "text", "rating", "number", "flag", "screen", "result", "extra"]


@dataclass(frozen=True, slots=True)
class Field:
    """A column of a worksheet: its heading, its kind of value and its tooltip."""

    name: str  # Of a field of FailureMode or of a result, or the key of an extra column.
    heading: str
    kind: FieldKind
    help: str = ""


_PROMPTS = "; ".join(FAILURE_PROMPTS).lower()
_ALL = (
    Field(
        "number", "ID", "id", "The row's identifier. A new row gets one from its function's number."
    ),
    Field("function", "Function", "link", "The function that fails. A new name adds a function."),
    Field("component", "Component", "link", "The item that fails. A new name adds a component."),
    Field("name", "Failure mode", "text", f"How it fails. Ask whether it: {_PROMPTS}."),
    Field("causes", "Causes", "text", "What makes it fail in this way."),
    Field("phase", "Mission phase", "text", "The part of the mission in which it fails."),
    Field("occurrence", "Occurrence", "rating", "How likely the failure is."),
    Field("local_effect", "Local effect", "text", "What happens to the item itself."),
    Field("next_effect", "Next higher effect", "text", "What happens one level up."),
    Field("end_effect", "End effect", "text", "What happens to the system or the mission."),
    Field("severity", "Severity", "rating", "How bad the end effect is."),
    Field("single_point", "Single point", "flag", "Whether nothing backs the item up (SP)."),
    Field("redundant", "Redundant", "flag", "Whether another item can take over (R)."),
    Field("safety_hazard", "Safety hazard", "flag", "Whether the failure is a hazard (SH)."),
    Field("screen_a", "Screen A", "screen", "The redundancy can be tested on the ground."),
    Field("screen_b", "Screen B", "screen", "The loss of a path can be detected in flight."),
    Field("screen_c", "Screen C", "screen", "No single cause takes all the paths."),
    Field("controls", "Mitigation factors", "text", "What already prevents or limits the failure."),
    Field("detection_method", "Detection method", "text", "How the failure would be noticed."),
    Field("detection", "Detection", "rating", "How hard the failure is to catch or to mitigate."),
    Field("effect_probability", "Effect probability β", "number", "That the effect follows, 0-1."),
    Field("mode_ratio", "Mode ratio α", "number", "This mode's share of the item's failures, 0-1."),
    Field(
        "failure_rate",
        "Failure rate λ (per 10^6 h)",
        "number",
        "The item's failures per million hours. Left empty, it is that of the component in the "
        "parts list. Other units, such as '50 FIT', are converted.",
    ),
    Field(
        "operating_time",
        "Operating time t (h)",
        "number",
        "Hours of operation. Other units, such as '5 year', are converted.",
    ),
    Field(
        "mode_rate",
        "Mode failure rate (per 10^6 h)",
        "result",
        "λ × the component's duty cycle × α. A linked event can take this rate.",
    ),
    Field(
        "suggested_occurrence",
        "Suggested occurrence",
        "result",
        "The rating that the mode's failure rate suggests, over the mission time.",
    ),
    Field("rpn", "RPN", "result", "Risk priority number: the product of the ratings."),
    Field("action_priority", "Action priority", "result", "High, medium or low: H, M or L."),
    Field("criticality", "Mode criticality", "result", "β × α × λ × t."),
    Field("critical", "Critical", "result", "Whether the row is on the critical items list."),
    Field("reason", "Why critical", "result", "The limit that the row reaches."),
    Field("actions", "Recommended actions", "text", "What should be done to lower the risk."),
    Field("owner", "Owner", "text", "Who is responsible for the action."),
    Field("due", "Due", "text", "When the action should be complete."),
    Field("status", "Status", "text", "How far the action is."),
    Field("action_taken", "Action taken", "text", "What was done."),
    Field("residual_severity", "", "rating", "The severity that is left after the action."),
    Field("residual_occurrence", "", "rating", "The likelihood that is left after the action."),
    Field("residual_detection", "", "rating", "The third rating after the action."),
    Field(
        "residual_rpn",
        "Residual RPN",
        "result",
        "The RPN after the action. A residual rating left blank counts as unchanged.",
    ),
    Field("rationale", "Retention rationale", "text", "Why a critical item can be accepted."),
    Field("remarks", "Remarks", "text"),
)
CRITICALITY_INPUTS = ("effect_probability", "mode_ratio", "failure_rate", "operating_time")
# The units that a column of failure rates can have, each as its heading says it.
RATE_UNITS: dict[RateUnit, str] = {
    "FPMH": "per 10^6 h",
    "FIT": "FIT",
    "/h": "per hour",
    "/year": "per year",
}
SCREENS = ("screen_a", "screen_b", "screen_c")

_OF_ONE_SCHEME = {
    SchemeKind.MIL_STD_1629A: ("effect_probability", "operating_time", "criticality"),
    SchemeKind.ECSS: ("redundant", "safety_hazard"),
    SchemeKind.NASA: SCREENS,
    SchemeKind.ACTION_PRIORITY: ("action_priority",),
}
_ECSS_FIGURES = {
    "rpn": Field("rpn", "CN", "result", "Criticality number: (5 - category) × probability number."),
    "residual_rpn": Field("residual_rpn", "Residual CN", "result", "The CN after the action."),
}
_YES = ("yes", "y", "x", "true", "1", "sp", "spf", "r", "sh")
_NO = ("no", "n", "false", "0")
_SCREEN_SPELLINGS = {"p": "Pass", "passed": "Pass", "f": "Fail", "failed": "Fail", "na": "N/A"}
_ON_REQUEST = {
    *("next_effect", "reason", "due", "action_taken", "rationale", "remarks"),
    *("mode_rate", "suggested_occurrence"),
}
_UNITS = {"failure_rate": (Dimension.RATE, "FPMH"), "operating_time": (Dimension.TIME, "h")}


def scheme_fields(scheme: Scheme) -> dict[str, Field]:
    """The built-in columns that a scheme has, in their usual order."""
    absent = {
        name for kind, names in _OF_ONE_SCHEME.items() if kind is not scheme.kind for name in names
    }
    if not scheme.has_rpn:
        absent |= {"rpn", "residual_rpn"}
    fields = {}
    for field in _ALL:
        if field.kind == "rating":
            if scale := scheme.scale_of(field.name):
                heading = scale.name if field.heading else f"Residual {scale.name.lower()}"
                fields[field.name] = replace(field, heading=heading)
        elif field.name not in absent:
            fields[field.name] = field
    return fields | _ECSS_FIGURES if scheme.kind is SchemeKind.ECSS else fields


def worksheet_fields(worksheet: Worksheet) -> dict[str, Field]:
    """Every column that a worksheet can show."""
    extra = {c.key: Field(c.key, c.heading, "extra") for c in worksheet.extra_columns}
    taken = {field.heading.casefold() for field in extra.values()}
    fields = scheme_fields(worksheet.scheme)
    # An added column may be older than a built-in one of its name, and keeps its heading.
    for name, field in fields.items():
        if field.heading.casefold() in taken:
            fields[name] = replace(field, heading=f"{field.heading} (built in)")
    return fields | extra


def shown_fields(worksheet: Worksheet) -> list[str]:
    """The names of the columns on show, in order."""
    fields = worksheet_fields(worksheet)
    if chosen := [name for name in worksheet.columns if name in fields]:
        return chosen
    has_phases = any(mode.phase for mode in worksheet.modes)
    return [n for n in fields if is_usual(n, worksheet.scheme) or (n == "phase" and has_phases)]


def is_usual(name: str, scheme: Scheme) -> bool:
    """Tell whether a new worksheet shows a column."""
    if name == "detection_method":
        return scheme.kind is not SchemeKind.THESIS
    if name in CRITICALITY_INPUTS:
        return scheme.has_criticality
    if name in ("phase", "single_point"):
        return scheme.kind in (SchemeKind.MIL_STD_1629A, SchemeKind.ECSS)
    return name not in _ON_REQUEST


def parse_flag(text: str) -> bool | None:
    """Read a yes or a no. An empty cell states neither."""
    word = text.strip().casefold()
    if not word:
        return None
    if word not in (*_YES, *_NO):
        raise InputError(f"'{text.strip()[:60]}' is neither yes nor no.", "Give Yes or No.")
    return word in _YES


def flag_text(flag: bool | None) -> str:
    if flag is None:
        return ""
    return "Yes" if flag else "No"


def parse_screen(text: str) -> str:
    """Read the result of a redundancy screen."""
    spellings = _SCREEN_SPELLINGS | {result.casefold(): result for result in ("", *SCREEN_RESULTS)}
    if (result := spellings.get(text.strip().casefold())) is None:
        raise InputError(
            f"'{text.strip()[:60]}' is not the result of a screen.", "Give Pass, Fail or N/A."
        )
    return result


def parse_input(name: str, text: str, unit: str | None = None) -> float | None:
    """Read β, α, λ or t. A bare number is in `unit`, or else in the column's own."""
    if not text.strip():
        return None
    if name not in _UNITS:
        return parse_number(text)
    dimension, own_unit = _UNITS[name]
    quantity = Quantity.parse(text, dimension, unit or own_unit)
    if quantity.unit == own_unit:
        return quantity.value
    return parse_number(f"{quantity.to(own_unit):.14g}")


def rate_in(rate: float, unit: str) -> float:
    """Convert a rate from per million hours, as it is kept, to one of RATE_UNITS."""
    return rate if unit == "FPMH" else float(f"{Quantity(rate, 'FPMH').to(unit):.14g}")


def check_input(name: str, value: float | None) -> None:
    """Refuse a β, α, λ or t that is out of range."""
    if value is None:
        return
    if name not in _UNITS and not 0 <= value <= 1:
        raise InputError(f"{value:g} is outside 0 to 1.", "Give a share such as 0.4 or 40 %.")
    if value < 0:
        raise InputError(f"{value:g} is negative.", "Give zero or more.")
