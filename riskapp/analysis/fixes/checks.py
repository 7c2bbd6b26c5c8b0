"""Which fixes are candidates for a top, and what stands in the way of a plan."""

import math
from collections.abc import Collection, Iterator

from riskapp.analysis.fixes.effects import joint_effects
from riskapp.analysis.fixes.risk import fixable_events
from riskapp.analysis.prepare.basis import Basis
from riskapp.analysis.prepare.model import PreparedModel
from riskapp.display.numbers import listed
from riskapp.model.edits.catalogue import name_form
from riskapp.model.errors import InputError
from riskapp.model.faulttree import MAX_UNITS, EventKind
from riskapp.model.fixes import Effect, Fix
from riskapp.model.problems import Problem
from riskapp.model.project import Project

MOST_CANDIDATES = 300
MOST_FACTOR = 1e6
MOST_COST = 1e15
NO_PHASES = "Fixes cannot be planned for a mission in phases."


def check_fix(fix: Fix) -> None:
    """Refuse a number that no fix can have."""
    if fix.cost is not None and not 0 <= fix.cost <= MOST_COST:
        raise InputError(f"The cost cannot be {fix.cost:g}.", f"Give 0 to {MOST_COST:g}.")
    for effect in fix.effects:
        if not 0 <= effect.rate_factor <= MOST_FACTOR:
            raise InputError(
                f"The rate factor cannot be {effect.rate_factor:g}.",
                "Give 0.5 to halve the rate, or 0 to remove the event.",
            )
        if not 0 <= effect.added_units < MAX_UNITS:
            raise InputError(
                f"{effect.added_units:,} units cannot be added.", f"Give 0 to {MAX_UNITS - 1}."
            )


def fix_problems(project: Project) -> Iterator[Problem]:
    """Check the fixes that are not yet applied."""
    for fix in (fix for fix in project.fixes.values() if not fix.applied):
        place = f"Fix {fix.name}"
        try:
            check_fix(fix)
        except InputError as error:
            yield Problem("error", place, error.problem, error.remedy, fix.key)
        events = (project.events.get(key) for key in joint_effects([fix]))
        if fix.cost is None:
            yield Problem("warning", place, "It has no cost.", "Give one, or 0.", fix.key)
        if not any(event and event.kind is not EventKind.HOUSE for event in events):
            remedy = "Give it an event, with a rate factor or added units."
            yield Problem("warning", place, "It changes no event.", remedy, fix.key)


def refuse_what_cannot_be_planned(basis: Basis) -> None:
    """Raise `InputError` for a tree with a dynamic gate."""
    for gate in basis.project.gates.values():
        if gate.kind.rule.is_dynamic:
            raise InputError(
                f"Fixes cannot be planned for a tree with a dynamic gate ({gate.kind.rule.name}), "
                "since its result depends on the order of failures.",
                "Plan for a gate that has none under it, or change the data and compare.",
                place=f"Gate {gate.name}",
            )


def candidates(model: PreparedModel, fixes: Collection[Fix]) -> tuple[list[Fix], list[str]]:
    """Give the fixes that a plan for this top may take, and warnings about them."""
    events = fixable_events(model)
    still_open = _still_open(fixes)
    acting = [fix for fix in still_open if not events.keys().isdisjoint(joint_effects([fix]))]
    priced = [fix for fix in acting if fix.cost is not None]
    _check_candidates(priced)
    changed = {key: effect for key, effect in joint_effects(priced).items() if key in events}
    drawn = model.basis.project.events
    for key, effect in changed.items():
        _check_joint_effect(drawn[key].name, events[key].units, effect)
    warnings = list(_left_out(still_open, acting))
    if members := [drawn[key].name for key in changed if events[key].key != key]:
        warnings.append(
            f"Fixes on {listed(members)} change only independent failures. The common causes "
            "stay as they are."
        )
    return priced, warnings


def _still_open(fixes: Collection[Fix]) -> list[Fix]:
    """Leave out the fixes that are applied, and the other fixes of their groups."""
    settled = {name_form(fix.group) for fix in fixes if fix.applied and fix.group}
    return [fix for fix in fixes if not fix.applied and name_form(fix.group) not in settled]


def _check_candidates(fixes: Collection[Fix]) -> None:
    if len(fixes) > MOST_CANDIDATES:
        raise InputError(
            f"{len(fixes):,} fixes act on this top, and the limit is {MOST_CANDIDATES}.",
            "Leave out those on events of little importance.",
        )
    for fix in fixes:
        try:
            check_fix(fix)
        except InputError as error:
            error.place = f"Fix {fix.name}"
            raise


def _check_joint_effect(event_name: str, units: int, effect: Effect) -> None:
    if units + effect.added_units > MAX_UNITS or math.isinf(effect.rate_factor):
        raise InputError(
            f"Together the fixes take {event_name} past {MAX_UNITS:,} units, or past any rate.",
            "Check their added units and rate factors.",
        )


def _left_out(still_open: Collection[Fix], acting: Collection[Fix]) -> Iterator[str]:
    if unpriced := [fix.name for fix in acting if fix.cost is None]:
        yield f"Left out, having no cost: {listed(unpriced)}."
    keys = {fix.key for fix in acting}
    if idle := [fix.name for fix in still_open if fix.key not in keys]:
        yield f"Left out, changing no basic event under this top: {listed(idle)}."
