"""Which errors in a model stop its import, and which are only warned of."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from riskapp.analysis.prepare.checks import fault_tree_problems
from riskapp.display.numbers import listed
from riskapp.formats.trees.messages import FilePlace, Origin
from riskapp.model.errors import InputError
from riskapp.model.keys import Key
from riskapp.model.problems import Problem
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity
from riskapp.model.tree_graph import keys_under

_A_MOMENT = Quantity(1.0, "s")


def refuse_new_errors(
    before: Project,
    after: Project,
    tops: Collection[Key],
    origins: Mapping[Key, Origin],
    group_errors: Mapping[Key, InputError],
    source: FilePlace,
) -> None:
    """Raise the first error that the files bring, unless a result can be had in spite of it.

    `tops` are the files' top events, and `group_errors` say why groups could not be read. An
    error that no definition can be blamed for is put down to `source`.
    """
    problems = _errors(after)
    if not problems:
        return
    known = set(_errors(before))
    # Unreadable groups all have one problem, no factors, so theirs is told even if it is known.
    new = [problem for problem in problems if problem not in known or problem.key in group_errors]
    if not new:
        return
    new = _lasting_errors(after, new, origins)
    errors = {problem: _as_error(problem, origins, group_errors, source) for problem in new}
    spared = _groups_to_spare(before, after, tops, known, new)
    if fatal := [problem for problem in new if problem.key not in spared]:
        first = errors[fatal[0]]
        if places := list(dict.fromkeys(other.place for other in fatal[1:])):
            first.remedy += f" Also at fault: {listed(places)}."
        raise first
    for error in errors.values():
        message = f"{error} Until then, no gate above a member of this group can be analysed."
        source.notes.add("common-cause groups", message)


def _groups_to_spare(
    before: Project,
    after: Project,
    tops: Collection[Key],
    known: Collection[Problem],
    new: Collection[Problem],
) -> set[Key]:
    """Find the faulty common-cause groups that are only warned of, as some top does without them.

    A sound group of the project is never given up for a faulty one.
    """
    sound = before.common_causes.keys() - {problem.key for problem in known}
    at_fault = {problem.key for problem in new}
    faulty = {key for key in after.common_causes if key in at_fault and key not in sound}
    return faulty if _leaves_a_top(after, tops, faulty) else set()


def _errors(project: Project) -> list[Problem]:
    return [problem for problem in fault_tree_problems(project) if problem.severity == "error"]


def _lasting_errors(
    project: Project, problems: list[Problem], origins: Mapping[Key, Origin]
) -> list[Problem]:
    """Warn of the errors that a shorter mission would not have, and give the others.

    A formula such as rate x time may be sound at the mission time that the user has yet to give.
    """
    at_once = replace(project, settings=replace(project.settings, mission_time=_A_MOMENT))
    always = {problem.key for problem in _errors(at_once)}
    lasting = []
    for problem in problems:
        origin = origins.get(problem.key or "")
        if origin and problem.key not in always:
            message = f"At a mission time of {project.settings.mission_time}: {problem.message}"
            origin.warn("the mission time", message)
        else:
            lasting.append(problem)
    return lasting


def _as_error(
    problem: Problem,
    origins: Mapping[Key, Origin],
    group_errors: Mapping[Key, InputError],
    source: FilePlace,
) -> InputError:
    key = problem.key or ""
    if key in group_errors:
        return group_errors[key]
    if key in origins:
        return origins[key].error(problem.message, problem.remedy)
    return InputError(problem.message, problem.remedy, file=source.path, place=problem.place)


def _leaves_a_top(project: Project, tops: Collection[Key], groups: Collection[Key]) -> bool:
    """Whether some top has no member of these groups under it.

    Files of data alone have no tops, so then the project's count.
    """
    members = {member for key in groups for member in project.common_causes[key].members}
    tops = tops or [tree.top for tree in project.trees.values()]
    return any(members.isdisjoint(keys_under(project.gates, [top])) for top in tops)
