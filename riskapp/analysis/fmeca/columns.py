"""A worksheet's columns as the window, the exports and the reports all read them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from operator import attrgetter

from riskapp.analysis.fmeca import risk
from riskapp.analysis.fmeca.occurrence import suggested_occurrence
from riskapp.analysis.fmeca.single_points import SinglePoints
from riskapp.analysis.parts.rates import FoundRate, rates_of
from riskapp.display.table import Cell, Column, Style
from riskapp.model.fmeca import (
    ACTION_STATUSES,
    FAILURE_PROMPTS,
    SCREEN_RESULTS,
    FailureMode,
    Worksheet,
)
from riskapp.model.fmeca_fields import SCREENS, Field, flag_text, shown_fields, worksheet_fields
from riskapp.model.fmeca_ids import mode_id as mode_id
from riskapp.model.fmeca_schemes import Scale, Scheme, rating_text
from riskapp.model.keys import Key
from riskapp.model.project import Project

_NUMBERS = {"rpn", "residual_rpn", "criticality", "mode_rate", "suggested_occurrence"}
FIXED_CHOICES: dict[str, tuple[str, ...]] = {
    "status": ACTION_STATUSES,
    "name": FAILURE_PROMPTS,
    **dict.fromkeys(("single_point", "redundant", "safety_hazard"), ("Yes", "No")),
    **dict.fromkeys(SCREENS, SCREEN_RESULTS),
}


@dataclass(frozen=True, slots=True)
class WorksheetColumn:
    """Reads one column. `edits.fmeca.set_cells` sets it from text, by its name."""

    name: str
    heading: str
    help: str
    style: Style
    editable: bool
    get: Callable[[FailureMode], Cell]
    scale: Scale | None = None  # Of a rating: `scale.meaning(rating)` explains a cell.
    is_free_text: bool = False

    def text(self, mode: FailureMode) -> str:
        """Give the full value, as it would be typed."""
        return rating_text(self.get(mode))

    def for_table(self) -> Column:
        return Column(self.heading, self.style, self.help)


def all_columns(project: Project, worksheet: Worksheet) -> dict[str, WorksheetColumn]:
    """Every column that the worksheet can show, by name."""
    single_points = SinglePoints(project)
    return {
        name: _column(project, worksheet.scheme, field, single_points)
        for name, field in worksheet_fields(worksheet).items()
    }


def shown_columns(project: Project, worksheet: Worksheet) -> list[WorksheetColumn]:
    """The columns that are on show, in their order."""
    columns = all_columns(project, worksheet)
    return [columns[name] for name in shown_fields(worksheet)]


def filled(columns: Iterable[WorksheetColumn], modes: Iterable[FailureMode]) -> set[str]:
    """Name the columns that have something in them."""
    return {c.name for c in columns if any(c.get(mode) not in (None, "") for mode in modes)}


def choices(project: Project, column: WorksheetColumn) -> list[str]:
    """List what to offer while a cell is edited. Other text may be typed too."""
    if column.scale:
        return [str(level) for level in column.scale.levels]
    if column.name == "function":
        return [function.title for function in project.functions.values()]
    if column.name == "component":
        return list(dict.fromkeys(component.name for component in project.components.values()))
    if column.name == "phase":
        return list(dict.fromkeys(phase.name for phase in project.phases.values()))
    return list(FIXED_CHOICES.get(column.name, ()))


def function_name(project: Project, mode: FailureMode) -> str:
    """Name a row's function, or give nothing if it has none."""
    function = project.functions.get(mode.function or "")
    return function.name if function else ""


def component_name(project: Project, mode: FailureMode) -> str:
    """Name a row's component, or give nothing if it has none."""
    component = project.components.get(mode.component or "")
    return component.name if component else ""


def item_name(project: Project, item: Key | None) -> str:
    """Name a row's `item`."""
    if component := project.components.get(item or ""):
        return component.name
    function = project.functions.get(item or "")
    return f"Function {function.title}" if function else "(no item named)"


def mode_title(project: Project, mode: FailureMode) -> str:
    """Name a row in a chart or a message, such as '3.2.1 Thruster failure'."""
    return " ".join(f"{mode_id(project, mode)} {mode.name or '(unnamed)'}".split())


def _column(
    project: Project, scheme: Scheme, field: Field, single_points: SinglePoints
) -> WorksheetColumn:
    scale, explanation = scheme.scale_of(field.name), field.help
    if scale:
        explanation += "".join(f"\n{level}" for level in scale.levels)
    elif field.name == "critical":
        explanation += " " + risk.critical_rule(scheme)
    numeric = field.kind in ("rating", "number") or field.name in _NUMBERS
    return WorksheetColumn(
        field.name,
        field.heading,
        explanation,
        "number" if numeric else "text",
        field.kind != "result",
        _getter(project, scheme, field, single_points),
        scale,
        field.kind in ("text", "extra"),
    )


def _getter(
    project: Project, scheme: Scheme, field: Field, single_points: SinglePoints
) -> Callable[[FailureMode], Cell]:
    if field.kind == "extra":
        return lambda mode: mode.extra.get(field.name, "")
    if field.kind == "flag":
        return lambda mode: flag_text(getattr(mode, field.name))
    rates = rates_of(project)
    derived: dict[str, Callable[[FailureMode], Cell]] = {
        "number": lambda mode: mode_id(project, mode),
        "function": lambda mode: function_name(project, mode),
        "component": lambda mode: component_name(project, mode),
        "rpn": lambda mode: risk.rpn(mode, scheme),
        "residual_rpn": lambda mode: risk.residual_rpn(mode, scheme),
        "criticality": lambda mode: risk.criticality(rates.with_item_rate(mode), scheme),
        "failure_rate": rates.item_rate,
        "mode_rate": lambda mode: _mode_rate(project, mode),
        "suggested_occurrence": lambda mode: _suggestion(project, scheme, mode),
        "critical": lambda mode: risk.verdict(single_points.marked(mode), scheme),
        "action_priority": lambda mode: risk.action_priority(mode, scheme),
        "reason": lambda mode: risk.critical_reason(single_points.marked(mode), scheme),
    }
    return derived.get(field.name) or attrgetter(field.name)


def _mode_rate(project: Project, mode: FailureMode) -> float | None:
    found = rates_of(project).of_mode(mode)
    return found.fpmh if isinstance(found, FoundRate) else None


def _suggestion(project: Project, scheme: Scheme, mode: FailureMode) -> Cell:
    if (rate := _mode_rate(project, mode)) is None:
        return None
    return suggested_occurrence(scheme, rate / 1e6, project.settings.mission_time.to("h"))
