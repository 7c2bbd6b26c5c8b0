"""Choosing top events by name, and assessing several."""

from collections.abc import Sequence
from dataclasses import replace

from riskapp.analysis.phases.assess import assess_mission
from riskapp.analysis.phases.preparing import is_phased, timeline_problems
from riskapp.analysis.quantify.results import AnalysisOptions, TopResult
from riskapp.analysis.tops.assess import assess
from riskapp.display import numbers
from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.keys import Key
from riskapp.model.phases import MISSION, MISSION_NAME
from riskapp.model.progress import Progress
from riskapp.model.project import Project


def assess_tops(
    project: Project,
    names: Sequence[str] = (),
    options: AnalysisOptions | None = None,
    progress: Progress | None = None,
) -> list[TopResult]:
    """Assess the named gates or, with no names, every fault tree and then the phased mission."""
    tops = list(dict.fromkeys(_top_or_mission(project, name) for name in names))
    unfinished: list[str] = []
    if not names:
        tops = chosen_tops(project)
        if is_phased(project):
            unfinished = [str(own) for own in timeline_problems(project) if own.severity != "error"]
            tops += [] if unfinished else [MISSION]
    try:
        results = [
            assess_mission(project, options, progress)
            if key == MISSION
            else assess(project, key, options, progress)
            for key in tops
        ]
    except InputError as error:
        if len(tops) > 1:
            error.remedy += " A top that this does not touch can be analysed by its name (--top)."
        raise
    if unfinished:  # A timeline that is being filled in does not keep the trees' results back.
        warning = f"The mission has no result yet. {unfinished[0]}"
        results[-1] = replace(results[-1], warnings=(*results[-1].warnings, warning))
    return results


def chosen_tops(project: Project, names: Sequence[str] = ()) -> list[Key]:
    keys = [find_top(project, name) for name in names] or [
        tree.top for tree in project.trees.values()
    ]
    if not keys:
        raise InputError(
            "There is no fault tree to analyse.",
            "Draw one, or import Open-PSA, Galileo, FTAP or a gate table.",
        )
    return list(dict.fromkeys(keys))


def find_top(project: Project, name: str) -> Key:
    """Find a gate by its name or a qualified name such as 'FT1.TOP'; else a tree or an event."""
    paths = {key: _path(gate.scope, gate.name) for key, gate in project.gates.items()}
    trees = [tree for tree in project.trees.values() if tree.top in paths]
    in_tree = {f"{tree.name}.{project.gates[tree.top].name}": tree.top for tree in trees}
    for found in (
        [key for key, gate in project.gates.items() if gate.name == name],
        [key for key, path in paths.items() if path == name],
        [key for path, key in in_tree.items() if path == name],
        [tree.top for tree in trees if tree.name == name],
        [key for key, event in project.events.items() if event.name == name],
        [key for key, path in paths.items() if path.endswith(f".{name}")],
        [tree.top for tree in trees if project.gates[tree.top].scope == name],
    ):
        if len(set(found)) == 1:
            return found[0]
        if found:
            meanings = numbers.listed([paths.get(key, name) for key in found])
            raise InputError(f"'{name}' fits {meanings}.", "Give one of these names in full.")
    known = [*(gate.name for gate in project.gates.values()), *paths.values(), *in_tree]
    tops = numbers.listed([project.gates[tree.top].name for tree in trees])
    raise InputError(
        f"There is no gate or fault tree named '{name}'.",
        did_you_mean(name, [*known, *(tree.name for tree in trees)])
        + (f"The top events are: {tops}." if tops else "Draw or import a fault tree first."),
    )


def _top_or_mission(project: Project, name: str) -> Key:
    """A gate or a tree that is itself called 'mission' comes first."""
    try:
        return find_top(project, name)
    except InputError:
        if name == MISSION_NAME and project.phases:
            return MISSION
        raise


def _path(scope: str, name: str) -> str:
    """A private gate's name already starts with its scope."""
    return name if not scope or name.startswith(f"{scope}.") else f"{scope}.{name}"
