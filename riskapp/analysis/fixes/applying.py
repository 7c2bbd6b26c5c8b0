"""Writing a plan into the project: its events' data, its fixes and their actions."""

from collections.abc import Sequence
from dataclasses import replace

from riskapp.analysis.events.probability import groups_by_member
from riskapp.analysis.fixes.effects import joint_effects, with_effect
from riskapp.analysis.fixes.planning import FixPlan
from riskapp.analysis.parts.live_data import resolve
from riskapp.display.numbers import listed
from riskapp.model.edits.fixes import goal_of, set_goal
from riskapp.model.errors import EditRefusedError
from riskapp.model.event_data import LiveData
from riskapp.model.faulttree import Event, EventKind
from riskapp.model.fixes import Effect, Fix, Goal
from riskapp.model.fmeca import FailureMode
from riskapp.model.keys import Key, put
from riskapp.model.project import Project


def apply_plan(project: Project, top: Key, plan: FixPlan) -> Project:
    """Change the events, mark the fixes and their actions, and take the cost off the budget."""
    fixes = [project.fixes[fix.key] for fix in plan.fixes]
    events = [
        _fixed_event(project, effect, fixes)
        for effect in joint_effects(fixes).values()
        if project.events[effect.event].kind is not EventKind.HOUSE
    ]
    worksheets = [
        replace(worksheet, modes=tuple(_marked(mode, fixes) for mode in worksheet.modes))
        for worksheet in project.worksheets.values()
    ]
    if (goal := goal_of(project, top)) and goal.budget is not None:
        project = set_goal(project, top, Goal(budget=round(max(goal.budget - plan.cost, 0), 9)))
    return replace(
        project,
        events=put(project.events, *events),
        worksheets=put(project.worksheets, *worksheets),
        fixes=put(project.fixes, *(replace(fix, applied=True) for fix in fixes)),
    )


def events_to_unlink(project: Project, plan: FixPlan) -> list[str]:
    """Name the events that would get a rate of their own, since others may share their source."""
    effects = joint_effects(plan.fixes).values()
    scaled = (project.events[effect.event] for effect in effects if effect.rate_factor != 1)
    return [event.name for event in scaled if isinstance(event.data, LiveData)]


def _fixed_event(project: Project, effect: Effect, fixes: Sequence[Fix]) -> Event:
    event = project.events[effect.event]
    names = listed([fix.name for fix in fixes if event.key in joint_effects([fix])])
    if group := groups_by_member(project).get(event.key):
        raise EditRefusedError(
            f"{names} cannot be applied for you: {event.name} has the data of common-cause group "
            f"{group.name}, whose members are identical.",
            "Change the group or the tree yourself, and then mark the fix as applied.",
        )
    if effect.rate_factor != 1:
        found = resolve(project, event)  # Its own from now on, with no tie to where it came from.
        event = replace(event, data=found.data, source=event.source or found.source)
        if event.data is None:
            raise EditRefusedError(
                f"{event.name} has no rate for {names} to scale.", "Give it its data first."
            )
    assumption = "\n".join(filter(None, (event.assumption, f"Includes: {names}.")))
    return replace(with_effect(event, effect), assumption=assumption)


def _marked(mode: FailureMode, fixes: Sequence[Fix]) -> FailureMode:
    """The action is decided, not yet carried out, so its status stops short of Done."""
    names = [fix.name for fix in fixes if mode.key in fix.actions]
    if not names:
        return mode
    taken = "\n".join(filter(None, (mode.action_taken, f"Adopted in the plan: {listed(names)}.")))
    status = "Done" if mode.status == "Done" else "In progress"
    return replace(mode, action_taken=taken, status=status)
