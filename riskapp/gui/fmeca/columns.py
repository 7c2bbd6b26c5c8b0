"""A worksheet's columns as the sheet widget wants them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from riskapp.analysis.fmeca import risk
from riskapp.analysis.fmeca.columns import FIXED_CHOICES, WorksheetColumn, choices
from riskapp.formats.fmeca.options import RATINGS
from riskapp.gui.theme import Tone
from riskapp.gui.widgets.sheet_model import SheetColumn
from riskapp.model.errors import InputError
from riskapp.model.fmeca import FailureMode, RateUnit
from riskapp.model.fmeca_fields import CRITICALITY_INPUTS, RATE_UNITS, SCREENS, rate_in
from riskapp.model.project import Project
from riskapp.model.quantities import parse_number

# The leading columns are narrow enough to be in view together, in a window 1366 pixels wide.
_LEADING = ("number", "function", "component", "name")
_FIGURES = ("rpn", "action_priority", "criticality", "critical")
# What else decides a row's figures or its place on the list.
_DECIDERS = (
    *("single_point", "redundant", "safety_hazard", *SCREENS, "phase", *CRITICALITY_INPUTS),
    *("mode_rate", "suggested_occurrence"),
)
_PROSE_WIDTH = 170
_RATING_WIDTH = 92
_FIT_HEADING = 1  # A column is never made narrower than its heading.
_WIDTHS = {
    "number": 72,
    "function": 130,
    "component": 100,
    "name": 160,
    "critical": 78,
    "phase": 100,
    "reason": 200,
    **dict.fromkeys(("owner", "due", "status"), 90),
    **dict.fromkeys(
        ("action_priority", "single_point", "redundant", "safety_hazard", *SCREENS), _FIT_HEADING
    ),
}
_JUDGED = {"number", *_FIGURES}
_TONES: dict[object, Tone] = {risk.CRITICAL: "error", risk.UNDECIDED: "warning"}


def ratings_first(names: Sequence[str]) -> list[str]:
    """Bring the ratings, and what follows from them, next to the failure mode."""
    front = [
        *(name for name in _LEADING if name in names),
        *(name for name in names if name in RATINGS),
        *(name for name in (*_FIGURES, *_DECIDERS) if name in names),
    ]
    return front + [name for name in names if name not in front]


def sheet_column(
    project: Project, column: WorksheetColumn, verdict: WorksheetColumn
) -> SheetColumn[FailureMode]:
    """`verdict` is the worksheet's Critical column, which tints a row's ID and figures."""
    is_number = column.style != "text" and column.scale is None
    is_link = column.name in ("function", "component")
    offered = column.scale or is_link or column.name in (*FIXED_CHOICES, "phase")
    usual_width = _FIT_HEADING if is_number else _PROSE_WIDTH
    if column.scale:
        usual_width = _RATING_WIDTH
    return SheetColumn(
        column.heading,
        column.get,
        editable=column.editable,
        show=partial(rating_with_meaning, column) if column.scale else None,
        help=column.help,
        width=_WIDTHS.get(column.name, usual_width),
        numeric=is_number,
        pinned=column.name == "name",
        multiline=not (offered or is_number or column.name in _WIDTHS),
        free_text=column.is_free_text,
        choices=partial(choices, project, column) if offered else None,
        known_names=partial(_known_names, project, column) if is_link else None,
        tone=partial(_tone, column, verdict) if column.scale or column.name in _JUDGED else None,
    )


def rates_in(column: WorksheetColumn, unit: RateUnit) -> WorksheetColumn:
    """Show the column of failure rates in the worksheet's own unit."""

    def in_unit(mode: FailureMode) -> float | None:
        rate = column.get(mode)
        return rate_in(rate, unit) if isinstance(rate, int | float) else None

    return replace(
        column,
        heading=f"Failure rate λ ({RATE_UNITS[unit]})",
        help="The item's failure rate. Left empty, it is that of the component in the parts list. "
        "A rate typed with a unit, such as '50 FIT', is converted. "
        "The Columns menu sets the column's unit.",
        get=in_unit,
    )


def typed_rate(text: str, unit: str) -> str:
    """Give a bare number the unit of its column."""
    try:
        return f"{parse_number(text)!r} {unit}"
    except InputError:
        return text


def rating_with_meaning(column: WorksheetColumn, mode: FailureMode) -> str:
    """Write a rating as '4 – Catastrophic', and any other figure rounded."""
    if column.scale is None:
        return column.for_table().show(column.get(mode)) if column.text(mode) else ""
    meaning = column.scale.meaning(column.get(mode))
    return f"{column.text(mode)} – {meaning}" if meaning else column.text(mode)


def _known_names(project: Project, column: WorksheetColumn) -> set[str]:
    names = set(choices(project, column))
    if column.name == "function":  # The list has their numbers first, which few people type.
        names |= {function.name for function in project.functions.values()}
    return names


def _tone(column: WorksheetColumn, verdict: WorksheetColumn, mode: FailureMode) -> Tone | None:
    if column.scale is None:
        return _TONES.get(verdict.get(mode))
    rating = column.get(mode)
    return None if rating is None or column.scale.allows(rating) else "warning"
