"""Bringing an imported list of functions into a tree that may already have some of them."""

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import replace

from riskapp.model.edits.catalogue import (
    adopted,
    in_number_order,
    name_form,
    reworded,
    sort_by_number,
)
from riskapp.model.edits.functions import arranged
from riskapp.model.functions import Function, Outline, stem
from riskapp.model.keys import Key, by_key
from riskapp.model.project import Project


def merge_functions(project: Project, listed: Sequence[Function]) -> tuple[Project, list[str]]:
    """Add the listed functions, and update those that the project has. Also gives warnings.

    The list decides number, name, place and order. A function that it leaves out stays.
    """
    outline = Outline(project.functions)
    matches = _FunctionPairing(project, outline).pair(by_key(*listed))
    claimed = set(matches.values())
    functions, warnings = dict(project.functions), []
    keys = []
    for item in listed:
        key = matches.get(item.key, item.key)
        item = replace(item, key=key, parent=_matched_parent(item, matches))
        if old := project.functions.get(key):
            if item.parent is None and claimed.isdisjoint(outline.ancestors(key)):
                item = replace(item, parent=outline.parents[key])
            item = _completed_from(item, old)
            if old.name and name_form(old.name) != name_form(item.name):
                warnings.append(f"{old.title} was renamed '{item.name}', and keeps its links.")
        functions[key] = item
        keys.append(key)
    for old in _with_listed_numbers(project, listed):
        if old.key not in claimed:
            functions[old.key] = replace(old, automatic=True)
            warnings.append(f"{old.title} was renumbered, because the list uses its number.")
    functions = adopted(functions, set(keys) - claimed, settled=set(keys))
    return arranged(project, functions, _children(functions, keys)), warnings


def _matched_parent(item: Function, matches: Mapping[Key, Key]) -> Key | None:
    return None if item.parent is None else matches.get(item.parent, item.parent)


def _completed_from(item: Function, old: Function) -> Function:
    """Keep the project's number, name and note wherever the list gives none."""
    if item.automatic or item.number == old.number:
        item = replace(item, number=old.number, automatic=old.automatic)
    return replace(item, name=item.name or old.name, note=item.note or old.note)


def _with_listed_numbers(project: Project, listed: Sequence[Function]) -> list[Function]:
    """Find the project's functions whose fixed numbers the list uses too."""
    taken = {stem(item.number) for item in listed if not item.automatic}
    fixed = (old for old in project.functions.values() if not old.automatic)
    return [old for old in fixed if stem(old.number) in taken]


class _FunctionPairing:
    """Pairs listed functions with the project's. Each of those is claimed at most once."""

    def __init__(self, project: Project, outline: Outline) -> None:
        self._functions, self._outline = project.functions, outline
        self._matches: dict[Key, Key] = {}
        self._claimed: set[Key | None] = {None}  # None is the parent of the top level.
        self._candidates: dict[tuple[str | None, ...], deque[Key]] = {}
        for key in outline:
            known = project.functions[key]
            form, number = name_form(known.name), stem(known.number)
            for label in (("both", number, form), ("under", known.parent, form), ("name", form)):
                self._candidates.setdefault(label, deque()).append(key)
            if not known.automatic:
                self._candidates.setdefault(("number", number), deque()).append(key)

    def pair(self, listed: Mapping[Key, Function]) -> dict[Key, Key]:
        """Give the project's key for each listed one that has a match. Surer signs go first."""
        ordered = [listed[key] for key in Outline(listed)]
        for find in (self._by_both, self._by_parent_and_name, self._by_name, self._by_number):
            for item in ordered:
                if item.key not in self._matches and (old := find(item)):
                    self._matches[item.key] = old.key
                    self._claimed.add(old.key)
        return self._matches

    def _by_both(self, item: Function) -> Function | None:
        return self._unclaimed("both", stem(item.number), name_form(item.name))

    def _by_parent_and_name(self, item: Function) -> Function | None:
        return self._unclaimed("under", _matched_parent(item, self._matches), name_form(item.name))

    def _by_name(self, item: Function) -> Function | None:
        """A namesake in a branch that the list does not cover is another function."""
        old = self._unclaimed("name", name_form(item.name))
        return old if old and old.parent in self._claimed else None

    def _by_number(self, item: Function) -> Function | None:
        """A number alone is not enough: the name, the parent or a child must agree too."""
        old = self._unclaimed("number", stem(item.number))
        if old is None:
            return None
        same_parent = old.parent is not None and old.parent == self._matches.get(item.parent or "")
        shares_child = not self._claimed.isdisjoint(self._outline.children[old.key])
        return old if reworded(old.name, item.name) or same_parent or shares_child else None

    def _unclaimed(self, *label: str | None) -> Function | None:
        queue = self._candidates.get(label)
        while queue and queue[0] in self._claimed:
            queue.popleft()
        return self._functions[queue[0]] if queue else None


def _children(functions: dict[Key, Function], listed: Sequence[Key]) -> dict[Key | None, list[Key]]:
    """Keep listed siblings in the list's order; among others they go by number, if all do."""
    positions = {key: position for position, key in enumerate(listed)}
    children = Outline(functions).children
    for parent, siblings in children.items():
        inside = sorted((key for key in siblings if key in positions), key=positions.__getitem__)
        outside = [key for key in siblings if key not in positions]
        if inside:
            in_turn = iter(inside)
            children[parent] = [next(in_turn) if key in positions else key for key in siblings]
            if (
                outside
                and in_number_order(functions, inside)
                and in_number_order(functions, outside)
            ):
                sort_by_number(functions, children[parent])
    return children
