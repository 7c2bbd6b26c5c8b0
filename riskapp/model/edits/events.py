"""Edits to events' data, to common-cause groups and to shared parameters."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from riskapp.model import links
from riskapp.model.edits.names import retire_names
from riskapp.model.errors import EditRefusedError
from riskapp.model.event_data import EventData, HouseState, MeasuredData
from riskapp.model.expressions import Expression, Parameter, parameters_in
from riskapp.model.faulttree import CommonCauseGroup, CommonCauseModel, Event, EventKind
from riskapp.model.keys import Key, drop, put
from riskapp.model.laws import Formula
from riskapp.model.project import Project
from riskapp.model.scenario_uses import node_users, scenario_expressions

_START_WITH_BETA = {CommonCauseModel.BETA_FACTOR, CommonCauseModel.MULTIPLE_GREEK_LETTER}


def with_kind(event: Event, kind: EventKind) -> Event:
    """A house event is a switch, so becoming one or ceasing to be one replaces the data."""
    if (kind is EventKind.HOUSE) == (event.kind is EventKind.HOUSE):
        return replace(event, kind=kind)
    data = HouseState(occurs=False) if kind is EventKind.HOUSE else None
    return replace(event, kind=kind, data=data, units=1, must_fail=1)


def with_data(event: Event, data: EventData | None) -> Event:
    """Set the data, and the kind where the data calls for another."""
    if isinstance(data, HouseState):
        event = with_kind(event, EventKind.HOUSE)
    elif data is not None and event.kind is EventKind.HOUSE:
        event = with_kind(event, EventKind.BASIC)
    return replace(event, data=data)


def remove_events(project: Project, keys: Collection[Key]) -> Project:
    """Delete events that no gate uses."""
    gone = set(keys)
    for gate in project.gates.values():
        if used := gone.intersection(gate.inputs):
            raise EditRefusedError(
                f"{project.events[used.pop()].name} is an input of gate {gate.name}.",
                "Delete it in the diagram.",
            )
    for key, user in node_users(project).items():
        if key in gone:
            raise EditRefusedError(f"{user} uses {project.node(key).name}.", "Change that first.")
    left = replace(project, events=drop(project.events, gone))
    return retire_names(project, links.forget(left, gone))


def checked_name(name: str, taken: Collection[str], noun: str) -> str:
    """Tidy a name's spacing, and refuse one that is empty or taken. `noun` is for the message."""
    name = " ".join(name.split())
    if not name:
        raise EditRefusedError(f"Every {noun} needs a name.", "Type one.")
    if name in taken:
        raise EditRefusedError(f"Another {noun} is called '{name}'.", "Choose another name.")
    return name


def put_group(project: Project, group: CommonCauseGroup) -> Project:
    """Add or replace a common-cause group. No event may be in two groups."""
    others = drop(project.common_causes, [group.key]).values()
    name = checked_name(group.name, {other.name for other in others}, "group")
    for other in others:
        if shared := set(other.members) & set(group.members):
            raise EditRefusedError(
                f"{project.events[shared.pop()].name} is already in group {other.name}.",
                "Take it out of that group first.",
            )
    return replace(project, common_causes=put(project.common_causes, replace(group, name=name)))


def with_model(group: CommonCauseGroup, model: CommonCauseModel) -> CommonCauseGroup:
    """Change the model, keeping only a factor that means the same in the new one."""
    if model is group.model:
        return group
    keeps_beta = {model, group.model} == _START_WITH_BETA
    return replace(group, model=model, factors=group.factors[:1] if keeps_beta else ())


def set_members(project: Project, key: Key, members: Sequence[Key]) -> Project:
    """Set a common-cause group's members.

    A group with no data takes that of a member, and a leaving member with none takes the group's.
    """
    group = project.common_causes[key]
    own = (project.events[member].data for member in members)
    data = group.data or next((data for data in own if isinstance(data, MeasuredData)), None)
    project = _released(project, group, set(group.members) - set(members))
    return put_group(project, replace(group, members=tuple(members), data=data))


def remove_group(project: Project, key: Key) -> Project:
    """Delete a common-cause group. A member with no data of its own takes the group's."""
    group = project.common_causes[key]
    project = _released(project, group, group.members)
    return replace(project, common_causes=drop(project.common_causes, [key]))


def remove_parameters(project: Project, keys: Collection[Key]) -> Project:
    """Delete parameters that nothing else uses."""
    remaining = replace(project, parameters=drop(project.parameters, keys))
    users = parameter_users(remaining)
    for key in keys:
        if key in users:
            raise EditRefusedError(
                f"{users[key][0]} uses parameter {project.parameters[key].name}.",
                "Change that formula first.",
            )
    return remaining


def parameter_users(project: Project) -> Mapping[Key, list[str]]:
    """Name the events, groups, parameters and scenarios whose formulas mention each parameter."""
    users = defaultdict(list)
    for items in (project.events, project.common_causes, project.parameters):
        for item in items.values():
            for key in {key for part in _formulas(item) for key in parameters_in(part)}:
                users[key].append(item.name)
    for user, expression in scenario_expressions(project):
        for key in parameters_in(expression):
            if user not in users[key]:
                users[key].append(user)
    return dict(users)


def _formulas(item: Event | CommonCauseGroup | Parameter) -> list[Expression]:
    if isinstance(item, Parameter):
        return [item.expression]
    factors = list(item.factors) if isinstance(item, CommonCauseGroup) else []
    return [item.data.expression, *factors] if isinstance(item.data, Formula) else factors


def _released(project: Project, group: CommonCauseGroup, members: Iterable[Key]) -> Project:
    events = (project.events[key] for key in members if key in project.events)
    filled = [replace(event, data=group.data) for event in events if event.data is None]
    return replace(project, events=put(project.events, *filled)) if filled else project
