"""What makes the scenarios' results wrong or impossible, and what is merely unfinished."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from riskapp.analysis.bdd.limits import TooLargeError
from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.scenarios.alignments import alignment_problems
from riskapp.analysis.scenarios.assess import quantify_scenarios
from riskapp.analysis.scenarios.basis import scenario_basis
from riskapp.analysis.scenarios.end_states import end_state_problems
from riskapp.analysis.scenarios.frequencies import initiator_problems
from riskapp.analysis.scenarios.model import basis_problems
from riskapp.analysis.scenarios.structure import reached_by, state_test_problems, structure_problems
from riskapp.model.errors import InputError
from riskapp.model.keys import Key
from riskapp.model.problems import Problem
from riskapp.model.project import Project

# Nobody waits for the problems list, so it gives up early. The results say the same in any case.
_FOR_CHECKING = AnalysisOptions(only_probability=True, memory=300 * 10**6)


def scenario_problems(project: Project) -> list[Problem]:
    """Check the scenarios. Whether a fork is exclusive and complete shows only by solving them."""
    problems = [*drawn_problems(project), *_unused_trees(project), *_loose_leaves(project)]
    if project.initiators and not any(problem.severity == "error" for problem in problems):
        alignments: list[Key | None] = [*project.alignments] or [None]
        for alignment in alignments:
            problems += _solved_problems(project, alignment)
    return list(dict.fromkeys(problems))


def drawn_problems(project: Project) -> list[Problem]:
    """Check what can be told from the model as it is drawn."""
    return [
        *initiator_problems(project),
        *structure_problems(project),
        *state_test_problems(project),
        *end_state_problems(project),
        *alignment_problems(project),
        *_repeated_names(project),
    ]


def _solved_problems(project: Project, alignment: Key | None) -> list[Problem]:
    basis = scenario_basis(project, alignment=alignment)
    if errors := [problem for problem in basis_problems(basis) if problem.severity == "error"]:
        return errors
    with suppress(TooLargeError):
        try:
            found = quantify_scenarios(basis, _FOR_CHECKING).problems
        except InputError as error:
            # Any other place is a gate or an event, which has the problem in its own name.
            places = {f"Event tree {tree.name}": key for key, tree in project.event_trees.items()}
            place = error.place.rpartition(", ")[0] or error.place
            problem = Problem("error", error.place, error.problem, error.remedy)
            return [replace(problem, key=places[place])] if place in places else []
        scenario_keys = {*project.initiators, *project.event_trees}
        return [problem for problem in found if problem.key in scenario_keys]
    return []


def _repeated_names(project: Project) -> Iterator[Problem]:
    for noun, items in (
        ("Initiating event", project.initiators),
        ("Event tree", project.event_trees),
        ("Sequence", project.sequences),
        ("End state", project.end_states),
    ):
        counts = Counter(item.name for item in items.values())
        for key, item in items.items():
            if counts[item.name] > 1:
                place = f"{noun} {item.name}"
                yield Problem("error", place, "The name is used twice.", "Rename one.", key)


def _unused_trees(project: Project) -> Iterator[Problem]:
    used = reached_by(project, project.initiators.values())
    for key, tree in project.event_trees.items():
        if key not in used:
            message = "No initiating event leads to it, so it is in no result."
            yield Problem("warning", f"Event tree {tree.name}", message, "Give it one.", key)


def _loose_leaves(project: Project) -> Iterator[Problem]:
    parents = {cause.parent for cause in project.loss_causes.values()}
    for key, cause in project.loss_causes.items():
        if not (key in parents or cause.screened_out or cause.initiator in project.initiators):
            yield Problem(
                "warning",
                f"Master logic diagram, {cause.label or 'unnamed cause'}",
                "It is neither an initiating event nor screened out.",
                "Make it one, split it further, or say why it can be left out.",
                key,
            )
