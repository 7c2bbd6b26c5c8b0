"""What the Overview shows: a few tiles, the leading contributors and the risk matrix."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from riskapp.analysis.fmeca import risk
from riskapp.analysis.fmeca.critical_list import unanalysed_single_points
from riskapp.analysis.quantify.results import EventResult, TopResult
from riskapp.display import numbers
from riskapp.display.numbers import counted, listed
from riskapp.figures.results import dynamic, phases, summary
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.keys import Key
from riskapp.model.problems import Review, by_kind
from riskapp.model.project import Project

MOST_CONTRIBUTORS = 8
_MOST_IN_TOOLTIP = 4  # Warnings.


@dataclass(frozen=True, slots=True)
class Tile:
    """One figure, with what it is and any warning that must stand beside it."""

    title: str
    value: str = ""
    meaning: str = ""
    details: Sequence[str] = ()
    warning: str = ""
    help: str = ""


@dataclass(frozen=True, slots=True)
class Contributor:
    """A bar of the Overview: one of the events that matter most to a top."""

    label: str
    name: str
    importance: float  # By the result's `ranked_by`.
    is_major: bool
    event: Key


def headline_tile(title: str, outcome: TopResult | str) -> Tile:
    """Give a top event's headline. `outcome` may say in words why there is no result."""
    if isinstance(outcome, str):
        return Tile(title, details=[outcome])
    sentence, warnings = summary.likelihood(outcome), _warnings(outcome)
    details = [sentence]
    if outcome.headline is not None:
        value, meaning = numbers.probability(outcome.headline), _meaning(outcome)
        details = [f"{figure.label}: {figure.value}" for figure in phases.key_figures(outcome)]
        details += _cut_set_counts(outcome)
    elif outcome.simulation:
        value, meaning = dynamic.estimate(outcome.simulation), "simulated"
    elif outcome.bounds:
        value, meaning = "Bounds only", ""
    else:
        return Tile(title, "No data", "", details)
    first, *others = warnings or [""]
    if others:
        details.append(counted(len(others), "more warning"))
    explanation = [sentence, summary.assumptions(outcome), *others[:_MOST_IN_TOOLTIP]]
    return Tile(title, value, meaning, details, first, "\n".join(explanation))


def _warnings(result: TopResult) -> list[str]:
    """That of a mixed tree goes first, since it can put the figure furthest off."""
    others = [f"Warning: {text}" for text in summary.other_warnings(result)]
    caveat = summary.caveat(result)
    return [caveat, *others] if caveat else others


def _meaning(result: TopResult) -> str:
    name, time = result.headline_name.capitalize(), result.settings.mission_time
    if result.fuzzy:
        return f"{name}, from the experts' judgements"
    is_moment = result.is_repaired and not (result.repair and result.repair.mean is not None)
    return f"{name}, {time}" if is_moment else f"{name} over {time}"


def _cut_set_counts(result: TopResult) -> list[str]:
    cut_sets = result.cut_sets
    if not cut_sets or cut_sets.count is None:
        return []
    points = counted(summary.single_point_count(result, cut_sets), "single point")
    return [f"{counted(cut_sets.count, 'minimal cut set')}, {points} of failure"]


def contributors(result: TopResult) -> list[Contributor]:
    """List the events that matter most, the greatest first."""
    ranked = sorted(result.events, key=lambda event: -_importance(result, event))
    return [
        Contributor(
            " ".join(event.label.split()) or event.name,
            event.name,
            _importance(result, event),
            event.is_major,
            event.sources[0],
        )
        for event in ranked[:MOST_CONTRIBUTORS]
        if result.headline and _importance(result, event) > 0
    ]


def contributors_note(result: TopResult) -> str:
    """Say by what the contributors are ranked, and how many events are major."""
    measure = "FIM: how far each can move the top event" if result.fuzzy else result.ranked_by
    major = sum(event.is_major for event in result.events)
    return f"By {measure}. Major, in bold: {major:,} of {counted(len(result.events), 'event')}."


def critical_tile(project: Project, worksheets: Sequence[Worksheet]) -> Tile:
    """Count over all the worksheets. Their single points must be marked."""
    title = "Critical items"
    rows = [(mode, sheet.scheme) for sheet in worksheets for mode in sheet.modes]
    if not rows:
        return Tile(title, details=["They follow from the failure modes of an FMECA."])
    critical = [mode for mode, scheme in rows if risk.is_critical(mode, scheme)]
    several = len(worksheets) > 1
    warning = ""
    if assumed := [sheet.name for sheet in worksheets if sheet.scheme.is_assumed]:
        where = f" in {listed(assumed, 2)}" if several else ""
        warning = f"Warning: the scale was assumed{where}. If it is wrong, so is this count."
    return Tile(
        title,
        f"{len(critical):,} of {len(rows):,}",
        f"failure modes, in {len(worksheets):,} worksheets" if several else "failure modes",
        list(_still_open(project, worksheets, critical)),
        warning,
        "\n".join(dict.fromkeys(risk.criteria(sheet.scheme) for sheet in worksheets)),
    )


def _still_open(
    project: Project, worksheets: Sequence[Worksheet], critical: Sequence[FailureMode]
) -> Iterator[str]:
    undecided = sum(
        risk.is_undecided(mode, sheet.scheme) for sheet in worksheets for mode in sheet.modes
    )
    if undecided:
        yield f"{undecided:,} more undecided, for want of a rating"
    if unanalysed := len(unanalysed_single_points(project, worksheets)):
        yield f"{counted(unanalysed, 'single-point item')} with no failure mode"
    if unanswered := sum(not mode.is_answered for mode in critical):
        yield f"{unanswered:,} with no action"


def problems_tile(review: Review) -> Tile:
    """Count the open errors and warnings, and those that were accepted."""
    errors, warnings = len(review.errors), len(review.warnings)
    details = [f"{len(review.accepted):,} accepted with a reason"] if review.accepted else []
    if lapsed := sum(problem.lapsed is not None for problem in review.open):
        details.append(f"{counted(lapsed, 'acceptance')} lapsed")
    if errors:
        beside = f"and {counted(warnings, 'warning')}"
        return Tile("Problems", counted(errors, "error"), beside, details)
    if warnings:
        kinds = counted(len(by_kind(review.open)), "kind")
        return Tile("Problems", counted(warnings, "warning"), f"of {kinds}, and no error", details)
    return Tile("Problems", "None open", "", details)


def _importance(result: TopResult, event: EventResult) -> float:
    if result.fuzzy:
        return event.fuzzy.fim if event.fuzzy else 0.0
    return event.classic.share if event.classic else 0.0
