"""Choosing top events by name, and assessing several."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from riskapp.analysis.phases.assess import assess_mission
from riskapp.analysis.phases.preparing import is_phased, timeline_problems
from riskapp.analysis.quantify.results import AnalysisOptions, TopResult
from riskapp.analysis.tops.assess import assess
from riskapp.display import numbers
from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.faulttree import FaultTree, Gate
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
            unfinished = [
                str(problem)
                for problem in timeline_problems(project)
                if problem.severity != "error"
            ]
            if not unfinished:
                tops.append(MISSION)
    try:
        results = [assess_top_or_mission(project, key, options, progress) for key in tops]
    except InputError as error:
        if len(tops) > 1:
            error.remedy += " A top that this does not touch can be analysed by its name (--top)."
        raise
    if unfinished:  # A timeline that is being filled in does not keep the trees' results back.
        warning = f"The mission has no result yet. {unfinished[0]}"
        results[-1] = replace(results[-1], warnings=(*results[-1].warnings, warning))
    return results


def assess_top_or_mission(
    project: Project, top: Key, options: AnalysisOptions | None, progress: Progress | None
) -> TopResult:
    """Assess a gate or an event or, for the key `MISSION`, the phased mission."""
    if top == MISSION:
        return assess_mission(project, options, progress)
    return assess(project, top, options, progress)


def chosen_tops(project: Project, names: Sequence[str] = ()) -> list[Key]:
    """Find the named tops or, with no names, that of every fault tree."""
    if names:
        keys = [find_top(project, name) for name in names]
    else:
        keys = [tree.top for tree in project.trees.values()]
    if not keys:
        raise InputError(
            "There is no fault tree to analyse.",
            "Draw one, or import Open-PSA, Galileo, FTAP or a gate table.",
        )
    return list(dict.fromkeys(keys))


def find_top(project: Project, name: str) -> Key:
    """Find a gate by its name or a qualified name such as 'FT1.TOP'; else a tree or an event."""
    for names in _ways_to_name(project, name):
        fitting = [key for known, key in names if known == name]
        if len(set(fitting)) == 1:
            return fitting[0]
        if fitting:
            paths = [_path(project.gates[key]) if key in project.gates else name for key in fitting]
            meanings = numbers.listed(paths)
            raise InputError(f"'{name}' fits {meanings}.", "Give one of these names in full.")
    raise _unknown_top(project, name)


def _ways_to_name(project: Project, name: str) -> Iterator[Iterable[tuple[str, Key]]]:
    """Give pairs of a name and a key for each way of naming a top, the most direct way first."""
    gates, trees = project.gates, _trees_with_gates(project)
    yield ((gate.name, key) for key, gate in gates.items())
    yield ((_path(gate), key) for key, gate in gates.items())
    yield _tops_within_trees(project).items()
    yield ((tree.name, tree.top) for tree in trees)
    yield ((event.name, key) for key, event in project.events.items())
    yield ((name, key) for key, gate in gates.items() if _path(gate).endswith(f".{name}"))
    yield ((gates[tree.top].scope, tree.top) for tree in trees)


def _unknown_top(project: Project, name: str) -> InputError:
    gates, trees = project.gates.values(), _trees_with_gates(project)
    known = [
        *(gate.name for gate in gates),
        *map(_path, gates),
        *_tops_within_trees(project),
        *(tree.name for tree in trees),
    ]
    tops = numbers.listed([project.gates[tree.top].name for tree in trees])
    remedy = f"The top events are: {tops}." if tops else "Draw or import a fault tree first."
    problem = f"There is no gate or fault tree named '{name}'."
    return InputError(problem, did_you_mean(name, known) + remedy)


def _trees_with_gates(project: Project) -> list[FaultTree]:
    return [tree for tree in project.trees.values() if tree.top in project.gates]


def _tops_within_trees(project: Project) -> dict[str, Key]:
    """Name each top as 'tree.gate'."""
    trees = _trees_with_gates(project)
    return {f"{tree.name}.{project.gates[tree.top].name}": tree.top for tree in trees}


def _top_or_mission(project: Project, name: str) -> Key:
    """A gate or a tree that is itself called 'mission' comes first."""
    try:
        return find_top(project, name)
    except InputError:
        if name == MISSION_NAME and project.phases:
            return MISSION
        raise


def _path(gate: Gate) -> str:
    """Put a gate's scope before its name. A private gate's name starts with it already."""
    if not gate.scope or gate.name.startswith(f"{gate.scope}."):
        return gate.name
    return f"{gate.scope}.{gate.name}"
