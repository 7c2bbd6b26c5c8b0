"""Inputs that are linked to a fault tree, and the checks that need no tree to be solved."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from riskapp.analysis.prepare.basis import basis_of
from riskapp.analysis.scenarios.basis import scenario_basis
from riskapp.logistics.errors import BrokenLinkError, InputPath, StudyError
from riskapp.logistics.inputs import NumberInput, Written, taken_from
from riskapp.logistics.kinds import KINDS, kind_named
from riskapp.logistics.paths import InputEntry, entries, label_of, place_of, with_value
from riskapp.logistics.published_inputs import misfit_warnings, misfits
from riskapp.logistics.reading import InputReading, read_inputs, read_number
from riskapp.logistics.study_kind import AnyStudyKind
from riskapp.model.errors import did_you_mean
from riskapp.model.keys import Key, unused_name
from riskapp.model.problems import Problem
from riskapp.model.project import Project
from riskapp.model.scenario_uses import end_states_of
from riskapp.model.studies import Study
from riskapp.model.tree_graph import keys_under

OVER = NumberInput(
    "Over",
    "The time that the probability is spread over. Left out, it is the mission time, or 1 h "
    "for a possibility that is converted at the top.",
    unit="h",
    above=0,
    optional=True,
)
_RELINK = "Link it again, or type a value."


@dataclass(frozen=True, slots=True)
class StudyLink:
    """What a linked input reads, and over which time if it names one."""

    node: Key  # A gate, an event or an end state.
    hours: float | None
    events: tuple[Key, ...]  # For a share: those that can be put right.


def read_link(
    project: Project, at: InputPath, declared: NumberInput, written: Written
) -> StudyLink:
    """Check a link as it is written against the project's gates, events and end states."""
    known = ["gate", "over", "events"] if declared.share_link else ["gate", "over"]
    for key in written:
        if key not in known:
            remedy = f"{did_you_mean(key, known)}Its keys are {', '.join(known)}."
            raise StudyError(f"'{key[:60]}' is not a key of this link.", remedy, at=at)
    node, over = written.get("gate"), written.get("over")
    if isinstance(node, str) and node in end_states_of(project):
        if declared.share_link or over is not None:
            problem = "An end state gives a frequency, with no share and no time of its own."
            raise StudyError(problem, "Name the end state alone, or link a gate.", at=at)
        return StudyLink(node, None, ())
    if not isinstance(node, str) or not (node in project.gates or node in project.events):
        problem = "It is linked to a gate or an event that is no longer in the project."
        raise BrokenLinkError(problem, _RELINK, at=at)
    return StudyLink(
        node,
        None if over is None else read_number(OVER, over, at),
        _chosen_events(project, at, node, written.get("events")) if declared.share_link else (),
    )


def _chosen_events(project: Project, at: InputPath, node: Key, events: object) -> tuple[Key, ...]:
    if not isinstance(events, list) or not events:
        remedy = "List the events that can be put right."
        raise BrokenLinkError("The link names no events.", remedy, at=at)
    under = set(keys_under(project.gates, [node]))
    for key in events:
        if not isinstance(key, str) or key not in project.events:
            raise BrokenLinkError("One of its events is no longer in the project.", _RELINK, at=at)
        if key not in under:
            problem = f"{project.events[key].name} is not under {project.node(node).name}."
            raise BrokenLinkError(problem, _RELINK, at=at)
    return tuple(events)


def linkable_entries(
    kind: AnyStudyKind, inputs: Written
) -> Iterator[tuple[InputEntry, NumberInput]]:
    """Go through a study's inputs that can be linked, whether or not they are."""
    for entry in entries(kind.inputs, inputs):
        if isinstance(entry.declared, NumberInput) and entry.declared.linkable:
            yield entry, entry.declared


def with_links_changed(
    kind: AnyStudyKind, inputs: Written, change: Callable[[InputPath, Written], Any]
) -> Written:
    """Copy a study's inputs with every link rewritten, as from names to keys."""
    changed = inputs
    for entry, _ in linkable_entries(kind, inputs):
        if isinstance(entry.written, Mapping):
            try:
                changed = with_value(changed, entry.path, change(entry.path, entry.written))
            except StudyError as error:
                error.place = place_of(kind, inputs, entry.path)
                raise
    return changed


def linkable_inputs(study: Study) -> dict[str, tuple[InputEntry, NumberInput]]:
    """List the inputs that can be linked, each under a label of its own."""
    kind = kind_named(study.kind)
    found: dict[str, tuple[InputEntry, NumberInput]] = {}
    for entry, declared in linkable_entries(kind, study.inputs):
        label = label_of(kind, study.inputs, entry.path)
        found[unused_name(label, found)] = entry, declared
    return found


def node_in_words(project: Project, key: Key) -> str:
    """Name what a link reads, such as 'gate SatelliteLost'."""
    if state := end_states_of(project).get(key):
        return f"end state {state.name}"
    return f"{'gate' if key in project.gates else 'event'} {project.node(key).name}"


def check_study(project: Project, study: Study) -> InputReading[Any]:
    """Find what is wrong with a study's inputs, fast enough to follow the typing."""

    def unknown_value(at: InputPath, declared: NumberInput, written: Written) -> float:
        read_link(project, at, declared, written)
        return math.nan

    try:
        kind = kind_named(study.kind)
    except StudyError as error:
        return InputReading(errors=[error])
    reading = read_inputs(kind, study.inputs, project, unknown_value)
    if reading.inputs is not None:
        unsuited = misfits(kind, study, reading.inputs, project.money_unit)
        reading.warnings += misfit_warnings(kind, study.inputs, unsuited)
    return reading


def study_problems(project: Project) -> Iterator[Problem]:
    """Give the errors and warnings in every study's inputs, for the list of problems."""
    for study in project.studies.values():
        reading, place = check_study(project, study), f"Study {study.name}"
        for error in reading.errors:
            where = f"{place}, {error.place}" if error.place else place
            yield Problem("error", where, error.problem, error.remedy, study.key)
        for warning in reading.warnings:
            yield Problem("warning", place, warning, key=study.key, kind="Study inputs to check")


def study_basis(project: Project, study: Study) -> tuple[object, ...]:
    """Give all that a study's answer depends on. It is out of date once this differs."""
    states = end_states_of(project)
    trees = {
        key: scenario_basis(project) if key in states else basis_of(project, key)
        for key in study.linked_keys()
    }
    taken = taken_from(project, KINDS[study.kind].inputs_class) if study.kind in KINDS else None
    return (study.kind, study.inputs, study.kept, project.money_unit, trees, taken)
