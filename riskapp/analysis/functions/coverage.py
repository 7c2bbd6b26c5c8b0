"""Which functions the matrix and the flow cover, and which components stand alone."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import assert_never

from riskapp.model.functions import Component, Function, Outline, Role
from riskapp.model.keys import Key
from riskapp.model.project import Project


@dataclass(frozen=True, slots=True)
class Performers:
    """A function's components. It takes all the needed ones, and any one of the redundant."""

    needed: list[Key] = field(default_factory=list)
    redundant: list[Key] = field(default_factory=list)
    unconfirmed: list[Key] = field(default_factory=list)  # Needed or redundant: nobody has said.

    @property
    def all(self) -> list[Key]:
        return self.needed + self.redundant + self.unconfirmed

    def with_role(self, role: Role) -> list[Key]:
        match role:
            case Role.NEEDED:
                return self.needed
            case Role.REDUNDANT:
                return self.redundant
            case Role.UNCONFIRMED:
                return self.unconfirmed
            case _:
                assert_never(role)

    @property
    def single_points(self) -> list[Key]:
        """The components with no alternative, which include a lone redundant one."""
        return self.needed + self.redundant if len(self.redundant) == 1 else self.needed


def basic_functions(project: Project) -> list[Function]:
    """List the leaves of the functional tree, in outline order."""
    outline = Outline(project.functions)
    return [project.functions[key] for key in outline if outline.is_basic(key)]


def performers(project: Project) -> dict[Key, Performers]:
    """Read the matrix by column. A function with no component is left out."""
    columns: defaultdict[Key, Performers] = defaultdict(Performers)
    for component in project.components.values():
        for function, role in component.functions.items():
            columns[function].with_role(role).append(component.key)
    return {key: column for key, column in columns.items() if key in project.functions}


def matrix_functions(project: Project) -> list[Function]:
    """List the matrix's columns: the basic functions, and any that was split after marking."""
    outline, marked = Outline(project.functions), performers(project)
    return [project.functions[key] for key in outline if outline.is_basic(key) or key in marked]


def gaps(project: Project) -> list[Function]:
    """List the basic functions that no component performs."""
    marked = performers(project)
    return [function for function in basic_functions(project) if function.key not in marked]


def unused_components(project: Project) -> list[Component]:
    """List the components that perform no function, nor do their assemblies or their parts."""
    tree = Outline(project.components)
    marked = [
        key
        for key, component in project.components.items()
        if any(function in project.functions for function in component.functions)
    ]
    used = set(tree.subtrees(marked))
    for key in reversed(tree.depths):
        if key in used and (assembly := tree.parents[key]):
            used.add(assembly)
    return [component for key, component in project.components.items() if key not in used]


def single_points_of_failure(project: Project) -> dict[Key, list[Function]]:
    """Give, by component, the functions that are lost if it alone fails."""
    columns = performers(project)
    lost: dict[Key, list[Function]] = {key: [] for key in project.components}
    for key, function in project.functions.items():
        if key not in columns:
            continue
        for component in columns[key].single_points:
            lost[component].append(function)
    return {component: functions for component, functions in lost.items() if functions}


def unplaced_functions(project: Project) -> list[Function]:
    """List the functions that no flow shows.

    A function with no flow of its own needs no block once any of its sub-functions has one.
    """
    outline = Outline(project.functions)
    placed = {block.function for flow in project.flows.values() for block in flow.blocks()}
    with_flow = {flow.function for flow in project.flows.values() if flow.sequence.steps}
    for key in reversed(outline.depths):
        parent = outline.parents[key]
        if key in placed and parent is not None and parent not in with_flow:
            placed.add(parent)
    return [project.functions[key] for key in outline if key not in placed]
