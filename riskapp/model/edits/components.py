"""Edits of the function/component matrix."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile

from riskapp.model.errors import EditRefusedError
from riskapp.model.fmeca import FailureMode
from riskapp.model.functions import Component, Outline, Role, by_subsystem
from riskapp.model.keys import Key, by_key, drop, put
from riskapp.model.links import forget
from riskapp.model.project import Project


def insert_components(
    project: Project, components: Sequence[Component], after: Key | None = None
) -> Project:
    """Add components after another, or last."""
    ordered = list(project.components.values())
    position = len(ordered) if after is None else list(project.components).index(after) + 1
    ordered[position:position] = components
    return replace(project, components=by_key(*ordered))


def update_components(project: Project, *components: Component) -> Project:
    """Replace components, or add them last. Names tell a subsystem's components apart in files."""
    old = project.components
    changed = [item for item in components if item != old.get(item.key)]
    if not changed:
        return project
    updated = put(old, *changed)
    counts = Counter(map(_identity, updated.values()))
    for item in changed:
        if item.key in old and _identity(item) == _identity(old[item.key]):
            continue
        if not item.name:
            raise EditRefusedError(
                "A component needs a name.", "Type one, or delete the component."
            )
        if counts[_identity(item)] > 1:
            raise EditRefusedError(
                f"There is already a component '{item.name}' in this subsystem.",
                f"Tell them apart, for example as '{item.name} A' and '{item.name} B'.",
            )
    return replace(project, components=updated)


def rename_subsystem(project: Project, old: str, new: str) -> Project:
    members = by_subsystem(project.components).get(old, [])
    return update_components(project, *(replace(item, subsystem=new) for item in members))


def set_marks(project: Project, marks: Mapping[tuple[Key, Key], Role | None]) -> Project:
    """Mark cells, each given as (component, function). None clears a cell."""
    rows: dict[Key, dict[Key, Role]] = {}
    for (component, function), role in marks.items():
        if component not in rows:
            marked = project.components[component].functions
            rows[component] = {key: marked[key] for key in marked if key in project.functions}
        if role is None:
            rows[component].pop(function, None)
        else:
            rows[component][function] = role
    changed = (replace(project.components[key], functions=row) for key, row in rows.items())
    return update_components(project, *changed)


def mark_pairs(project: Project, modes: Iterable[FailureMode]) -> Project:
    """Mark the empty cells whose component and basic function share a row of an FMECA."""
    outline = Outline(project.functions)
    marks = {
        (mode.component, mode.function): Role.UNCONFIRMED
        for mode in modes
        if mode.component
        and mode.function
        and outline.is_basic(mode.function)
        and mode.function not in project.components[mode.component].functions
    }
    return set_marks(project, marks)


def shift_component(project: Project, key: Key, *, up: bool) -> Project:
    """Move a component one row. At the edge of its subsystem, the whole subsystem moves."""
    groups = list(by_subsystem(project.components).values())
    component = project.components[key]
    group = next(group for group in groups if group[0].subsystem == component.subsystem)
    step = -1 if up else 1
    row, section = group.index(component), groups.index(group)
    if 0 <= row + step < len(group):
        group.insert(row + step, group.pop(row))
    elif 0 <= section + step < len(groups):
        groups.insert(section + step, groups.pop(section))
    else:
        return project
    return replace(project, components=by_key(*(item for group in groups for item in group)))


def delete_components(project: Project, keys: Collection[Key]) -> Project:
    """Delete components and every link to them.

    The parts of a deleted assembly move up, with quantities that keep their totals as they were.
    """
    gone, tree, moved = set(keys), Outline(project.components), []
    for key, part in project.components.items():
        if key not in gone and tree.parents[key] in gone:
            assemblies = list(takewhile(gone.__contains__, tree.ancestors(key)))
            count = math.prod(project.components[assembly].quantity for assembly in assemblies)
            parent = tree.parents[assemblies[-1]]
            moved.append(replace(part, parent=parent, quantity=part.quantity * count))
    left = put(drop(project.components, gone), *moved)
    return forget(replace(project, components=left), gone)


def _identity(component: Component) -> tuple[str, str]:
    return component.subsystem.casefold(), component.name.casefold()
