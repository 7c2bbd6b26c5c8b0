"""Small projects with fixes. Keys are the names."""

from dataclasses import replace

from riskapp.analysis.fixes.planning import Planner
from riskapp.analysis.prepare.basis import basis_of
from riskapp.model.fixes import Effect, Fix
from riskapp.model.keys import by_key


def fix(name, cost, group="", **effects):
    """A float is a rate factor, and an int a number of added units."""
    own = tuple(
        Effect(event, added_units=change) if isinstance(change, int) else Effect(event, change)
        for event, change in effects.items()
    )
    return Fix(key=name, name=name, cost=cost, group=group, effects=own)


def with_fixes(project, *fixes):
    return replace(project, fixes=by_key(*fixes))


def planner(project, progress=None):
    top = next(iter(project.trees.values())).top
    return Planner(basis_of(project, top), project.fixes.values(), progress)


def names(plan):
    return [own.name for own in plan.fixes]
