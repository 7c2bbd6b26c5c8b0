"""All of a project's problems, errors first."""

from riskapp.analysis.acceptances import with_acceptances
from riskapp.analysis.events.part_checks import part_problems
from riskapp.analysis.fixes.checks import fix_problems
from riskapp.analysis.fmeca.checks import fmeca_problems
from riskapp.analysis.functions.checks import function_problems
from riskapp.analysis.fuzzy.checks import quantification_problems
from riskapp.analysis.identity import equal_label_problems
from riskapp.analysis.phases.checks import phase_problems
from riskapp.analysis.prepare.checks import fault_tree_problems
from riskapp.analysis.prepare.tree_checks import prepared_problems
from riskapp.analysis.scenarios.checks import scenario_problems
from riskapp.analysis.traceability.checks import traceability_problems
from riskapp.logistics.links import study_problems
from riskapp.model.problems import Problem, Review
from riskapp.model.progress import Progress
from riskapp.model.project import Project

_CHECKS = (
    function_problems,
    part_problems,
    fmeca_problems,
    fault_tree_problems,
    equal_label_problems,
    quantification_problems,
    prepared_problems,
    phase_problems,
    scenario_problems,
    traceability_problems,
    fix_problems,
    study_problems,
)


def check_project(project: Project, progress: Progress | None = None) -> list[Problem]:
    """List the open problems: the errors, and the warnings that are not accepted."""
    return list(review_project(project, progress).open)


def review_project(project: Project, progress: Progress | None = None) -> Review:
    problems: list[Problem] = []
    for check in _CHECKS:
        (progress or Progress()).check()
        problems += check(project)
    problems.sort(key=lambda problem: problem.severity != "error")
    marked = list(with_acceptances(project, problems))
    return Review(
        tuple(problem for problem in marked if not problem.accepted),
        tuple(problem for problem in marked if problem.accepted),
    )
