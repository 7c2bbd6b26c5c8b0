"""What is wrong or unfinished in the FMECA."""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import islice
from typing import Literal, NamedTuple

from riskapp.analysis.fmeca import risk
from riskapp.analysis.fmeca.columns import mode_title
from riskapp.analysis.fmeca.single_points import SinglePoints, assessed_worksheets
from riskapp.analysis.parts.rates import RATIO_SLACK, ratio_total
from riskapp.display.numbers import listed
from riskapp.model.edits.fmeca import uncovered_functions
from riskapp.model.errors import InputError
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.fmeca_fields import CRITICALITY_INPUTS, check_input, scheme_fields
from riskapp.model.fmeca_ids import mode_id, repeated_rows
from riskapp.model.fmeca_schemes import Scheme, SchemeKind, rating_text
from riskapp.model.keys import Key
from riskapp.model.problems import Problem
from riskapp.model.project import Project

MOST_OF_A_KIND = 100  # In one worksheet; the rest are summed up in one entry.


class _Flaw(NamedTuple):
    """A kind of problem that a row may have."""

    severity: Literal["error", "warning"]
    kind: str
    of_the_rest: str  # It follows '12 more failure modes'.


_LINK = _Flaw("error", "Failure modes with a broken link", "have a broken link")
_RANGE = _Flaw("error", "Failure modes with a value out of range", "have a value out of range")
_UNRATED = _Flaw("warning", "Failure modes that are not fully rated", "are not fully rated")
_NO_ACTION = _Flaw(
    "warning", "Critical failure modes with no action", "are critical and have no action"
)
_ASSUMED = "Scales that were assumed"
_UNCOVERED = "Functions with no failure mode"

_Finding = tuple[_Flaw, int, str, str]  # With the row, the message and the remedy.


def fmeca_problems(project: Project) -> Iterator[Problem]:
    """Check every worksheet, and that each basic function has a failure mode."""
    for worksheet in assessed_worksheets(project):
        if assumed := risk.assumption(worksheet.scheme):
            remedy = "Confirm or reverse it, above the worksheet."
            yield Problem("warning", worksheet.name, assumed, remedy, worksheet.key, kind=_ASSUMED)
        yield from _worksheet_problems(project, worksheet)
        yield from _repeated_ids(project, worksheet)
        yield from _ratio_problems(project, worksheet)
    yield from _disputed_redundancy(project)
    uncovered = uncovered_functions(project, project.worksheets.values())
    remedy = "Add rows for the uncovered functions in the FMECA."
    for function in uncovered[:MOST_OF_A_KIND]:
        place = f"Function {function.title}"
        yield Problem(
            "warning", place, "It has no failure mode.", remedy, function.key, kind=_UNCOVERED
        )
    if rest := uncovered[MOST_OF_A_KIND:]:
        message = f"{len(rest):,} more basic functions have no failure mode."
        keys = tuple(function.key for function in rest)
        yield Problem("warning", "Functions", message, remedy, keys[0], kind=_UNCOVERED, about=keys)


def _worksheet_problems(project: Project, worksheet: Worksheet) -> Iterator[Problem]:
    counts = Counter[_Flaw]()
    for flaw, row, message, remedy in _findings(project, worksheet):
        counts[flaw] += 1
        if counts[flaw] <= MOST_OF_A_KIND:
            mode = worksheet.modes[row]
            place = f"{worksheet.name}, row {row + 1} ({mode_title(project, mode)[:60]})"
            yield Problem(flaw.severity, place, message, remedy, mode.key, kind=flaw.kind)
    for flaw, count in counts.items():
        if count > MOST_OF_A_KIND:
            message = f"{count - MOST_OF_A_KIND:,} more failure modes {flaw.of_the_rest}."
            yield Problem(flaw.severity, worksheet.name, message, key=worksheet.key, kind=flaw.kind)


def _findings(project: Project, worksheet: Worksheet) -> Iterator[_Finding]:
    scheme = worksheet.scheme
    fields = scheme_fields(scheme)
    ratings = [
        (name, scale, cache(scale.allows)) for name in fields if (scale := scheme.scale_of(name))
    ]
    for row, mode in enumerate(worksheet.modes):
        for link in _broken_links(project, mode):
            yield _LINK, row, f"Its {link} no longer exists.", f"Choose another {link}."
        for name, scale, allows in ratings:
            if (rating := getattr(mode, name)) is not None and not allows(rating):
                message = f"{fields[name].heading} {rating_text(rating)} is not on the scale."
                yield _RANGE, row, message, f"Give {scale.span}, or edit the scale."
        for name in (name for name in CRITICALITY_INPUTS if name in fields):
            try:
                check_input(name, getattr(mode, name))
            except InputError as error:
                yield _RANGE, row, f"{fields[name].heading}: {error.problem}", error.remedy
        if not risk.is_rated(mode, scheme):
            yield _UNRATED, row, "It is not fully rated.", _rating_remedy(mode, scheme)
        if not mode.is_answered and risk.is_critical(mode, scheme):
            remedy = "Recommend an action, or give a retention rationale."
            yield _NO_ACTION, row, "It is critical and has no action.", remedy


def _rating_remedy(mode: FailureMode, scheme: Scheme) -> str:
    if risk.is_undecided(mode, scheme):
        return "Fill in its ratings. Until then it is undecided, and heads the critical items list."
    return "Fill in its ratings."


def _repeated_ids(project: Project, worksheet: Worksheet) -> Iterator[Problem]:
    if repeats := [worksheet.modes[row] for row in repeated_rows(project, worksheet.modes)]:
        ids = list(dict.fromkeys(mode_id(project, mode)[:30] for mode in repeats))
        yield Problem(
            "warning",
            worksheet.name,
            f"Several rows have the same ID: {listed(ids, 5)}.",
            "Change them, or choose Make IDs unique in the Workspace menu.",
            repeats[0].key,
            kind="Rows with the same ID",
            about=tuple(mode.key for mode in repeats),
        )


def _disputed_redundancy(project: Project) -> Iterator[Problem]:
    """A row may be off the list only because it is taken to be redundant."""
    single_points = SinglePoints(project)
    for worksheet in project.worksheets.values():
        disputed = [
            mode
            for mode in worksheet.modes
            if _claims_redundancy(mode, worksheet.scheme)
            and single_points.of_mode(mode, worksheet.scheme)
        ]
        if disputed:
            titles = [mode_title(project, mode)[:60] for mode in disputed]
            yield Problem(
                "warning",
                worksheet.name,
                f"Rated as redundant, but also a single point: {listed(titles, 5)}.",
                "Select the row to see what says so. Correct that, or the row.",
                disputed[0].key,
                kind="Single points that are rated as redundant",
                about=tuple(mode.key for mode in disputed),
            )


def _claims_redundancy(mode: FailureMode, scheme: Scheme) -> bool:
    if scheme.kind is SchemeKind.ECSS and mode.redundant:
        return True
    return mode.single_point is False or risk.is_screened(mode.severity, scheme)


def _broken_links(project: Project, mode: FailureMode) -> Iterator[str]:
    if mode.function is not None and mode.function not in project.functions:
        yield "function"
    if mode.component is not None and mode.component not in project.components:
        yield "component"


def _ratio_problems(project: Project, worksheet: Worksheet) -> Iterator[Problem]:
    by_phase: dict[tuple[Key, str], list[FailureMode]] = {}
    for mode in worksheet.modes:
        if mode.component and mode.component in project.components and mode.mode_ratio is not None:
            by_phase.setdefault((mode.component, mode.phase), []).append(mode)
    by_item: dict[Key, list[FailureMode]] = {}
    for (key, _), modes in by_phase.items():
        by_item.setdefault(key, []).extend(modes)
    for (key, phase), total in islice(_wrong_totals(by_phase, by_item).items(), MOST_OF_A_KIND):
        yield Problem(
            "warning",
            ", ".join(filter(None, (worksheet.name, project.components[key].name, phase))),
            f"Its mode ratios add up to {total:.3g}.",
            "They are shares of one failure rate, and should add up to 1.",
            worksheet.key,
            kind="Mode ratios that do not add up to 1",
            about=tuple(mode.key for mode in by_item[key]),
        )


def _wrong_totals(
    by_phase: Mapping[tuple[Key, str], list[FailureMode]], by_item: Mapping[Key, list[FailureMode]]
) -> dict[tuple[Key, str], float]:
    """A phase may list only some of an item's modes, so a shortfall counts over all phases."""
    wrong = {}
    for group, modes in by_phase.items():
        if (total := ratio_total(modes) or 0.0) > 1 + RATIO_SLACK:
            wrong[group] = total
    for key, modes in by_item.items():
        if (total := ratio_total(modes) or 0.0) < 1 - RATIO_SLACK:
            wrong[key, ""] = total
    return wrong
