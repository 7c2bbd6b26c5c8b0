"""All of a project's problems, errors first."""

from riskapp.analysis.fmeca.checks import fmeca_problems
from riskapp.analysis.functions.checks import function_problems
from riskapp.analysis.fuzzy.checks import quantification_problems
from riskapp.analysis.identity import equal_label_problems
from riskapp.analysis.parts.checks import part_problems
from riskapp.analysis.prepare.checks import fault_tree_problems
from riskapp.analysis.prepare.tree_checks import conversion_problems
from riskapp.analysis.traceability.checks import traceability_problems
from riskapp.logistics.links import study_problems
from riskapp.model.problems import Problem
from riskapp.model.progress import Progress
from riskapp.model.project import Project

_CHECKS = (
    function_problems,
    part_problems,
    fmeca_problems,
    fault_tree_problems,
    equal_label_problems,
    quantification_problems,
    conversion_problems,
    traceability_problems,
    study_problems,
)


def check_project(project: Project, progress: Progress | None = None) -> list[Problem]:
    problems: list[Problem] = []
    for check in _CHECKS:
        (progress or Progress()).check()
        problems += check(project)
    return sorted(problems, key=lambda problem: problem.severity != "error")
