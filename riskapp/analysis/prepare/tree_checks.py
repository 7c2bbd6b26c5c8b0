"""The problems that show only once each tree is prepared."""

from collections.abc import Iterator

from riskapp.analysis.prepare.dynamic_checks import waking_problems
from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.prepare.spare_modules import has_dynamic_gates
from riskapp.model.event_data import Judgement
from riskapp.model.problems import Problem
from riskapp.model.project import Project


def prepared_problems(project: Project) -> Iterator[Problem]:
    """Find judgements that should not be converted at the top, and what dynamic gates refuse."""
    is_judged = any(isinstance(event.data, Judgement) for event in project.events.values())
    if not (is_judged or has_dynamic_gates(project.gates)):
        return
    found: list[Problem] = []
    for top in dict.fromkeys(tree.top for tree in project.trees.values()):
        model = prepare(project, top)
        found += [*model.conversion_problems, *model.mixing_problems]
        found += waking_problems(model.basis.project, model.basis.own_logic)
    yield from dict.fromkeys(found)
