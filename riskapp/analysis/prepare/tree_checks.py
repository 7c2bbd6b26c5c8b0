"""The problems that show only once each tree is prepared."""

from collections.abc import Iterator

from riskapp.analysis.prepare.preparing import prepare
from riskapp.model.event_data import Judgement
from riskapp.model.problems import Problem
from riskapp.model.project import Project


def conversion_problems(project: Project) -> Iterator[Problem]:
    """Find where judgements cannot be converted at the top, or should not be."""
    if not any(isinstance(event.data, Judgement) for event in project.events.values()):
        return
    tops = dict.fromkeys(tree.top for tree in project.trees.values())
    yield from dict.fromkeys(
        problem for top in tops for problem in prepare(project, top).conversion_problems
    )
