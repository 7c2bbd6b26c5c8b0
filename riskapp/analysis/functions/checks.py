"""What is broken or unfinished in the functional tree, the matrix and the flow."""

from collections import Counter
from collections.abc import Iterator, Sequence

from riskapp.analysis.functions.coverage import (
    Performers,
    gaps,
    performers,
    unplaced_functions,
    unused_components,
)
from riskapp.display.numbers import counted, listed
from riskapp.model.flow import Block, Flow, FlowGate, FlowGateKind
from riskapp.model.functions import Function, Outline, enclosing_numbers, stem
from riskapp.model.keys import Key
from riskapp.model.problems import Problem
from riskapp.model.project import Project

_NAMES_SHOWN = 3

_NUMBERS = "Function numbers that do not fit"
_MARKS = "Marks in the matrix that do not fit"


def function_problems(project: Project) -> Iterator[Problem]:
    """Check the functional tree, its numbers, the matrix and the flows."""
    outline = Outline(project.functions)
    yield from _tree_problems(project, outline)
    yield from _number_problems(project, outline)
    yield from _matrix_problems(project, outline)
    yield from _flow_problems(project)


def _tree_problems(project: Project, outline: Outline) -> Iterator[Problem]:
    for key in outline.adrift:
        function = project.functions[key]
        if function.parent is not None and function.parent in project.functions:
            cycle = reversed([function.parent, *outline.ancestors(function.parent)])
            path = listed([project.functions[member].title for member in cycle])
            message = f"It lies under itself, in a cycle through {path}."
        else:
            message = "The function above it is missing."
        yield Problem("error", _place(function), message, "Move it to its right place.", key)
    for key, function in project.functions.items():
        if not function.name:
            yield Problem("warning", _place(function), "It has no name.", "Name it.", key)


def _number_problems(project: Project, outline: Outline) -> Iterator[Problem]:
    remedy = "Type another number, or renumber the functions."
    holders: dict[str, Function] = {}
    for key, function in project.functions.items():
        first = holders.setdefault(stem(function.number), function)
        parent = outline.parents[key]
        above = project.functions[parent] if parent else None
        enclosing = list(enclosing_numbers(function.number))
        if first is not function:
            message = f"'{first.name}' has the same number."
            yield Problem("warning", _place(function), message, remedy, key, kind=_NUMBERS)
        elif above and enclosing and stem(above.number) not in enclosing:
            message = f"Its number does not fit its place under {above.title}."
            yield Problem("warning", _place(function), message, remedy, key, kind=_NUMBERS)


def _matrix_problems(project: Project, outline: Outline) -> Iterator[Problem]:
    if not project.components:
        return
    for key, component in project.components.items():
        if any(function not in project.functions for function in component.functions):
            message = "It is marked under a function that is missing."
            remedy = "Change any of its marks in the matrix, which clears the broken one."
            yield Problem("error", f"Component {component.name}", message, remedy, key)
    for key, column in performers(project).items():
        yield from _column_problems(project, outline, key, column)
    # An FMECA names components without marking them, which does not start a matrix.
    if any(component.functions for component in project.components.values()):
        yield from _coverage_problems(project)


def _column_problems(
    project: Project, outline: Outline, function: Key, column: Performers
) -> Iterator[Problem]:
    """Check the marks under one function."""

    def warning(message: str, remedy: str, kind: str, components: Sequence[Key]) -> Problem:
        place, about = _place(project.functions[function]), (function, *components)
        return Problem("warning", place, message, remedy, components[0], kind=kind, about=about)

    if not outline.is_basic(function):
        message = "It has components of its own as well as sub-functions."
        remedy = "Move its marks in the matrix to its basic functions."
        yield warning(message, remedy, _MARKS, (column.redundant or column.all)[:1])
    if column.unconfirmed:
        names = listed([project.components[key].name for key in column.unconfirmed], _NAMES_SHOWN)
        message = f"The FMECA gives it {names}, but does not say if needed or redundant."
        remedy = "Mark x or R in the matrix. Until then it shows no single point there."
        yield warning(message, remedy, "Marks in the matrix to confirm", column.unconfirmed)
    if len(column.redundant) == 1:
        name = project.components[column.redundant[0]].name
        message = f"'{name}' is its only redundant component, so it has no alternative."
        remedy = "Mark the alternative as redundant too, or this one as needed."
        yield warning(message, remedy, _MARKS, column.redundant)


def _coverage_problems(project: Project) -> Iterator[Problem]:
    if missing := gaps(project):
        message = _some("No component performs", "basic function", [f.title for f in missing])
        remedy = "Mark the components that do."
        first, keys = next(iter(project.components)), tuple(item.key for item in missing)
        kind = "Functions with no component"
        yield Problem("warning", "Matrix", message, remedy, first, kind=kind, about=keys)
    if unused := unused_components(project):
        message = _some("No function uses", "component", [item.name for item in unused])
        remedy = "Mark what each one does, or delete it."
        kind, keys = "Components with no function", tuple(item.key for item in unused)
        yield Problem("warning", "Matrix", message, remedy, keys[0], kind=kind, about=keys)


def _flow_problems(project: Project) -> Iterator[Problem]:
    owners = Counter(flow.function for flow in project.flows.values())
    for key, flow in project.flows.items():
        owner = project.functions.get(flow.function or "")
        place = f"Flow of {owner.title}" if owner else "Flow"
        restore = "Correct the project file, or go back to an earlier copy."
        if flow.function is not None and owner is None:
            yield Problem("error", place, "It belongs to a function that is missing.", restore, key)
        elif owners[flow.function] > 1:
            yield Problem("error", place, "There is more than one such flow.", restore, key)
        yield from _step_problems(project, flow, place)
    drawn = next((flow for flow in project.flows.values() if flow.sequence.steps), None)
    if drawn and (unplaced := unplaced_functions(project)):
        message = _some("No flow shows", "function", [function.title for function in unplaced])
        kind, keys = "Functions in no flow", tuple(function.key for function in unplaced)
        remedy = "Place them in a flow."
        yield Problem("warning", "Flow", message, remedy, drawn.key, kind=kind, about=keys)


def _step_problems(project: Project, flow: Flow, place: str) -> Iterator[Problem]:
    for part, _ in flow.parts():
        if isinstance(part, Block) and part.function not in project.functions:
            message = "A block stands for a function that is missing."
            yield Problem("error", place, message, "Delete the block.", part.key)
        elif isinstance(part, FlowGate):
            count = len(part.branches)
            fewest = 1 if part.kind.repeats else 2
            any_number = part.kind in (FlowGateKind.AND, FlowGateKind.OR)
            if count < fewest or (count > fewest and not any_number):
                message = (
                    f"One of its {part.kind} gates has {counted(count, 'branch', 'branches')}."
                )
                yield Problem("error", place, message, "Draw the gate again.", part.key)
            elif not any(branch.steps for branch in part.branches):
                message = f"One of its {part.kind} gates is empty."
                yield Problem("warning", place, message, "Put functions in it.", part.key)


def _place(function: Function) -> str:
    return f"Function {function.title}"


def _some(opening: str, noun: str, names: Sequence[str]) -> str:
    return f"{opening} {counted(len(names), noun)}: {listed(names, _NAMES_SHOWN)}."
