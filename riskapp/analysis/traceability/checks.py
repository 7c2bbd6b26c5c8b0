"""Gaps between the FMECA and the fault trees."""

from collections.abc import Iterator

from riskapp.analysis.fmeca.columns import mode_title
from riskapp.analysis.parts.rates import rates_of
from riskapp.analysis.prepare.failures import single_points
from riskapp.analysis.traceability.agreement import CriticalModes
from riskapp.display.numbers import counted, listed
from riskapp.model.faulttree import Event
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.keys import Key
from riskapp.model.links import failure_modes
from riskapp.model.problems import Problem
from riskapp.model.project import Project
from riskapp.model.scenarios.initiators import InitiatingEvent

_MOST_LISTED = 100
_TEN_POINTS = 10
NO_EVENT = "Mission-ending failure modes with no event"


def traceability_problems(project: Project) -> Iterator[Problem]:
    """Find broken links, and what the FMECA or the fault trees have and the other lacks."""
    yield from _broken_links(project)
    if project.trees or project.initiators:  # An FMECA may be all that is wanted.
        yield from _modes_without_event(project)
    if any(worksheet.modes for worksheet in project.worksheets.values()):
        yield from _single_points_off_the_list(project)


def _broken_links(project: Project) -> Iterator[Problem]:
    known = {*project.components, *(mode.key for mode in failure_modes(project))}
    for event in project.events.values():
        if not known.issuperset(event.components + event.failure_modes):
            yield Problem(
                "error",
                f"Event {event.name}",
                "It is linked to a component or a failure mode that is not in the project.",
                "Edit its links.",
                event.key,
            )


def mission_ending_modes_without_event(project: Project) -> list[FailureMode]:
    """List the failure modes that end the mission, and lead to no event or initiating event."""
    linked = _modes_with_event(project)
    return [
        mode
        for worksheet in project.worksheets.values()
        for mode in worksheet.modes
        if _ends_mission(mode, worksheet) and mode.key not in linked
    ]


def _modes_without_event(project: Project) -> Iterator[Problem]:
    unlinked = {mode.key for mode in mission_ending_modes_without_event(project)}
    remedy = "Link it to an event of a fault tree or to an initiating event, or add one."
    for worksheet in project.worksheets.values():
        missing = [mode for mode in worksheet.modes if mode.key in unlinked]
        for mode in missing[:_MOST_LISTED]:
            place = f"Failure mode {mode_title(project, mode)}"
            yield Problem(
                "warning",
                place,
                "It ends the mission but has no event.",
                remedy,
                mode.key,
                kind=NO_EVENT,
            )
        if rest := missing[_MOST_LISTED:]:
            message = f"Another {counted(len(rest), 'mission-ending failure mode')} with no event."
            keys = tuple(mode.key for mode in rest)
            yield Problem(
                "warning", worksheet.name, message, remedy, keys[0], kind=NO_EVENT, about=keys
            )


def _modes_with_event(project: Project) -> set[Key]:
    """An event stands for the modes that it names, and for all of a part of which it names none."""
    rates, linked = rates_of(project), set[Key]()
    owners: list[Event | InitiatingEvent] = [*project.events.values(), *project.initiators.values()]
    for event in owners:
        linked.update(event.failure_modes)
        for part in event.components:
            modes = {mode.key for mode in rates.modes_of(part)}
            if modes.isdisjoint(event.failure_modes):
                linked |= modes
    return linked


def _ends_mission(mode: FailureMode, worksheet: Worksheet) -> bool:
    """The scale's worst severity does; of ten points, the two hazardous ones."""
    scale, severity = worksheet.scheme.severity, mode.severity
    worst = scale.levels[-2:] if len(scale.numbers) == _TEN_POINTS else scale.levels[-1:]
    return any(level.value == severity for level in worst)


def _single_points_off_the_list(project: Project) -> Iterator[Problem]:
    if not any(event.components for event in project.events.values()):
        return  # Rating every row of a long worksheet would be for nothing.
    critical = CriticalModes(project)
    suspects = [e for e in project.events.values() if e.components and not critical.lists(e)]
    found = single_points(project) if suspects else {}
    for event in suspects:
        if not (point := found.get(event.key)):
            continue
        names = [project.components[k].name for k in event.components if k in project.components]
        top = project.node(point.top).name
        finding = (
            f"A common cause that fails it is a single-event cut set of {top}"
            if point.by_common_cause
            else f"It is a single-event cut set of {top}"
        )
        yield Problem(
            "warning",
            f"Event {event.name}",
            f"{finding}, but its component {listed(names)} is not on the critical items list "
            "(CIL).",
            "Add or re-rate a failure mode of that component.",
            event.key,
            kind="Single points that are not critical items",
            about=(event.key, *event.components),
        )
