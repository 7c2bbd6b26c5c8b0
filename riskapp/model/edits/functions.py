"""Edits of the functional tree. `edits.catalogue` adds many functions at once."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from riskapp.model.edits.flow import without_functions
from riskapp.model.errors import EditRefusedError
from riskapp.model.functions import MAX_LEVELS, Function, Outline, stem
from riskapp.model.keys import Key, drop, put
from riskapp.model.links import forget
from riskapp.model.project import Project

Children = Mapping[Key | None, Sequence[Key]]


def new_function(name: str, parent: Key | None = None) -> Function:
    """Make a function that gets its number from the place where it is inserted."""
    return Function(number="", name=name, parent=parent, automatic=True)


def insert_functions(
    project: Project,
    functions: Sequence[Function],
    parent: Key | None = None,
    index: int | None = None,
) -> Project:
    """Add functions under a parent, by default last. They may be one another's parents."""
    added = Outline({function.key: function for function in functions})
    children = Outline(project.functions).children
    tops = added.children.pop(None)
    position = len(children[parent]) if index is None else index
    children[parent][position:position] = tops
    return arranged(project, put(project.functions, *functions), children | added.children)


def rename_function(project: Project, key: Key, name: str) -> Project:
    return _changed(project, replace(project.functions[key], name=" ".join(name.split())))


def set_function_note(project: Project, key: Key, note: str) -> Project:
    return _changed(project, replace(project.functions[key], note=note))


def set_function_number(project: Project, key: Key, number: str) -> Project:
    """Fix a function's number, or with an empty one let it follow the function's place."""
    number = number.strip()
    if number == project.functions[key].number:
        return project
    for other in project.functions.values():
        if number and other.number == number and not other.automatic:
            raise EditRefusedError(
                f"{number} is already the number of '{other.name}'.", "Choose another number."
            )
    function = replace(project.functions[key], number=number, automatic=not number)
    return arranged(project, put(project.functions, function))


def renumber_functions(project: Project) -> Project:
    """Number every function by its place, with no gaps, and keep the numbers so from now on."""
    functions = {key: replace(item, automatic=True) for key, item in project.functions.items()}
    return arranged(project, functions)


def move_functions(
    project: Project, keys: Collection[Key], parent: Key | None, index: int | None = None
) -> Project:
    """Move functions, with all under them, to before the parent's present child at `index`."""
    outline = Outline(project.functions)
    moved = outline.outermost(keys)
    leaving = set(moved)
    if parent is not None and leaving & {parent, *outline.ancestors(parent)}:
        raise EditRefusedError(
            "A function cannot go under itself or one of its own sub-functions.",
            "Choose another place.",
        )
    siblings = outline.children[parent]
    position = sum(key not in leaving for key in siblings[:index])
    children = _without(outline.children, leaving)
    children[parent][position:position] = moved
    return arranged(project, project.functions, children)


def indent_functions(project: Project, keys: Collection[Key]) -> Project:
    """Make each function the last sub-function of the sibling above it, if it has one."""
    outline = Outline(project.functions)
    moved = set(outline.outermost(keys))
    children = _without(outline.children, ())
    for parent in {outline.parents[key] for key in moved}:
        staying: list[Key] = []
        above: Key | None = None
        for key in outline.children[parent]:
            if key in moved and above is not None:
                children[above].append(key)
            else:
                staying.append(key)
                above = None if key in moved else key
        # A sibling may itself have been given new sub-functions, which come after its own.
        children[parent][: len(outline.children[parent])] = staying
    return arranged(project, project.functions, children)


def outdent_functions(project: Project, keys: Collection[Key]) -> Project:
    """Make each function the next sibling of its parent, if it has one."""
    outline = Outline(project.functions)
    moved = {key for key in outline.outermost(keys) if outline.parents[key] is not None}
    children: dict[Key | None, list[Key]] = {}
    for parent, siblings in _without(outline.children, moved).items():
        children[parent] = []
        for sibling in siblings:
            raised = [child for child in outline.children[sibling] if child in moved]
            children[parent] += [sibling, *raised]
    return arranged(project, project.functions, children)


def shift_functions(project: Project, keys: Collection[Key], *, up: bool) -> Project:
    """Move each function one place up or down among its siblings."""
    outline = Outline(project.functions)
    moved = set(outline.outermost(keys))
    for parent in {outline.parents[key] for key in moved}:
        siblings = outline.children[parent]
        if not up:  # Moving down is moving up in the reversed list.
            siblings.reverse()
        for index in range(1, len(siblings)):
            if siblings[index] in moved and siblings[index - 1] not in moved:
                siblings[index - 1], siblings[index] = siblings[index], siblings[index - 1]
        if not up:
            siblings.reverse()
    return arranged(project, project.functions, outline.children)


def delete_functions(project: Project, keys: Collection[Key]) -> Project:
    """Delete functions with all under them, and every link to them."""
    gone = set(Outline(project.functions).subtrees(keys))
    project = arranged(project, drop(project.functions, gone))
    return forget(without_functions(project, gone), gone)


def arranged(
    project: Project, functions: Mapping[Key, Function], children: Children | None = None
) -> Project:
    """Give a project these functions in outline order, with parents and numbers to match."""
    children = children or Outline(functions).children
    fixed = {stem(function.number) for function in functions.values() if not function.automatic}
    ordered: dict[Key, Function] = {}
    waiting = [(1, item) for item in _siblings(functions, children[None], None, fixed)][::-1]
    while waiting:
        level, function = waiting.pop()
        if level > MAX_LEVELS:
            raise EditRefusedError(
                f"'{function.name}' would lie deeper than the limit of {MAX_LEVELS} levels.",
                "Make the functional tree flatter.",
            )
        ordered[function.key] = function
        if keys := children.get(function.key):
            below = _siblings(functions, keys, function, fixed)
            waiting.extend((level + 1, item) for item in reversed(below))
    if list(ordered.values()) == list(project.functions.values()):
        return project
    return replace(project, functions=ordered)


def _siblings(
    functions: Mapping[Key, Function], keys: Iterable[Key], parent: Function | None, fixed: set[str]
) -> list[Function]:
    """Give some functions their parent, and the automatic ones the next numbers not in `fixed`."""
    prefix = f"{stem(parent.number)}." if parent else ""
    parent_key = parent.key if parent else None
    siblings, count = [], 0
    for key in keys:
        function = functions[key]
        number = function.number
        if function.automatic:
            count += 1
            while (number := f"{prefix}{count}") in fixed:
                count += 1
        elif number.startswith(prefix) and re.fullmatch("[0-9]{1,9}", stem(number)[len(prefix) :]):
            count = max(count, int(stem(number)[len(prefix) :]))
        if (number, parent_key) != (function.number, function.parent):
            function = replace(function, number=number, parent=parent_key)
        siblings.append(function)
    return siblings


def _without(children: Children, keys: Collection[Key]) -> dict[Key | None, list[Key]]:
    return {
        parent: [key for key in siblings if key not in keys]
        for parent, siblings in children.items()
    }


def _changed(project: Project, function: Function) -> Project:
    if function == project.functions[function.key]:
        return project
    return replace(project, functions=put(project.functions, function))
