"""Edits to the candidate fixes, and to the goal of a tree's plan."""

from collections.abc import Collection
from dataclasses import replace

from riskapp.model.errors import EditRefusedError
from riskapp.model.fixes import Effect, Fix, Goal
from riskapp.model.fmeca import FailureMode
from riskapp.model.keys import Key, drop, put, unused_name
from riskapp.model.project import Project
from riskapp.model.quantities import UNITS, Dimension, unit_named

_LONGEST_UNIT = 12
_LONGEST_NAME = 80


def set_cost_unit(project: Project, unit: str) -> Project:
    """Name the unit of the fixes' costs. No number is converted."""
    unit = " ".join(unit.split())
    if len(unit) > _LONGEST_UNIT:
        raise EditRefusedError(
            "The unit of cost is too long.", "Use a short one, such as kg or k€."
        )
    return replace(project, fix_cost_unit=unit)


def goal_of(project: Project, top: Key) -> Goal | None:
    """Give the target or the budget of the tree with this top, if it has one."""
    return next((tree.goal for tree in project.trees.values() if tree.top == top), None)


def set_goal(project: Project, top: Key, goal: Goal | None) -> Project:
    if goal:
        goal.check()
    trees = (replace(tree, goal=goal) for tree in project.trees.values() if tree.top == top)
    return replace(project, trees=put(project.trees, *trees))


def add_unit_fix(project: Project, event_key: Key) -> Project:
    """Add a fix that gives an event one more unit, priced at its parts' mass where that fits."""
    event = project.events[event_key]
    masses = [project.components[key].mass for key in event.components]
    has_costs = any(fix.cost is not None for fix in project.fixes.values())
    unit = unit_named(project.fix_cost_unit or ("" if has_costs else "kg")) or ""
    cost = None
    if masses and all(masses) and unit in UNITS[Dimension.MASS]:
        cost = sum(mass.to(unit) for mass in masses if mass)
        project = set_cost_unit(project, project.fix_cost_unit or unit)
    effect = Effect(event.key, added_units=1)
    return _added(project, Fix(name=f"Add a unit: {event.name}", cost=cost, effects=(effect,)))


def add_action_fix(project: Project, mode: FailureMode) -> Project:
    """Add a fix for a recommended action, on the events that are linked to its failure mode."""
    linked = [key for key, event in project.events.items() if mode.key in event.failure_modes]
    name = " ".join(mode.actions.split())[:_LONGEST_NAME]
    return _added(project, Fix(name=name, effects=tuple(map(Effect, linked)), actions=(mode.key,)))


def remove_effects(project: Project, rows: Collection[tuple[Fix, Effect | None]]) -> Project:
    """Delete some effects. A fix goes with its last one."""
    fixes = dict(project.fixes)
    for fix, effect in rows:
        left = tuple(other for other in fixes[fix.key].effects if other is not effect)
        fixes[fix.key] = replace(fixes[fix.key], effects=left)
    emptied = {fix.key for fix, _ in rows if not fixes[fix.key].effects}
    return replace(project, fixes=drop(fixes, emptied))


def _added(project: Project, fix: Fix) -> Project:
    name = unused_name(fix.name, {other.name for other in project.fixes.values()})
    return replace(project, fixes=put(project.fixes, replace(fix, name=name)))
