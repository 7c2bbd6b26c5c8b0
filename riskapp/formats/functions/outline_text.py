"""The lines of a function list, from any source, made into a tree. Also the clipboard's text."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from riskapp.formats.functions.headings import meaning
from riskapp.model.edits.catalogue import name_form, split_titles
from riskapp.model.errors import InputError
from riskapp.model.functions import MAX_LEVELS, Function, Outline, enclosing_numbers, stem
from riskapp.model.keys import Key
from riskapp.model.project import Project

NUMBER = re.compile(r"(?:[A-Z]{1,4}[-.]?)?[0-9]+(?:\.[0-9]+)*\.?")
_BULLET = re.compile(r"(?:[-*+•◦▪▫·‣o§\uf0a7\uf0b7]|[a-z][.)]|[ivx]+[.)])\s+")
_TAB_WIDTH = 4


@dataclass(slots=True, kw_only=True)
class ListedFunction:
    """One function as a list gives it."""

    number: str = ""
    name: str
    level: int | None = None  # On any scale: only more and less matter.
    parent: str = ""  # A number or a name.
    note: str = ""
    place: str = ""


def text_entries(text: str) -> list[ListedFunction]:
    """Read a list that is indented, numbered or bulleted, or copied from a spreadsheet."""
    entries: list[ListedFunction] = []
    for row, line in enumerate(text.splitlines(), 1):
        indent = len(line.expandtabs(_TAB_WIDTH)) - len(line.expandtabs(_TAB_WIDTH).lstrip())
        line = line.strip()
        if bullet := _BULLET.match(line):
            line = line[bullet.end() :]
        cells = [cell.strip() for cell in line.split("\t") if cell.strip()]
        if not cells or (not entries and all(map(meaning, cells[:2]))):
            continue
        number = cells.pop(0) if len(cells) > 1 and NUMBER.fullmatch(cells[0]) else ""
        name, note = " ".join(cells[0].split()), "\n".join(cells[1:])
        entries.append(
            ListedFunction(number=number, name=name, level=indent, note=note, place=f"line {row}")
        )
    take_numbers_from_names(entries)
    return entries


def take_numbers_from_names(entries: Sequence[ListedFunction]) -> None:
    """In a list with no numbers of its own, split titles such as '1.2 Filter water'."""
    if not any(entry.number for entry in entries):
        for entry, pair in zip(entries, split_titles([e.name for e in entries]), strict=True):
            entry.number, entry.name = pair


def as_functions(entries: Sequence[ListedFunction]) -> list[Function]:
    """Find each entry's parent: as stated, else by level or indentation, else by number."""
    functions = []
    for entry in entries:
        number = entry.number.rstrip(".")
        functions.append(
            Function(number=number, name=entry.name, note=entry.note, automatic=not number)
        )
    parents = _ParentFinder(entries, functions)
    functions = [
        replace(function, parent=parents.next_parent(entry, function))
        for entry, function in zip(entries, functions, strict=True)
    ]
    _check_shape(functions, entries)
    return _without_restarts(functions)


class _ParentFinder:
    """Follows a list from its top, and remembers which functions are still open above."""

    def __init__(self, entries: Sequence[ListedFunction], functions: Sequence[Function]) -> None:
        # Reversed, so that the first of two with one number or name is the parent.
        self._by_number = {stem(own.number): own.key for own in reversed(functions) if own.number}
        self._by_name = {name_form(own.name): own.key for own in reversed(functions)}
        self._has_levels = len({entry.level for entry in entries} - {None}) > 1
        self._has_parents = any(entry.parent for entry in entries)
        self._open_levels: list[tuple[int, Key]] = []
        self._last_numbered: Key | None = None

    def next_parent(self, entry: ListedFunction, function: Function) -> Key | None:
        if function.number:
            self._last_numbered = function.key
        if entry.parent:
            return self._stated(entry)
        if self._has_levels and entry.level is not None:
            return self._by_level(entry.level, function.key)
        if not function.number and not self._has_parents:
            return self._last_numbered
        enclosing = map(self._by_number.get, enclosing_numbers(function.number))
        return next(filter(None, enclosing), None)

    def _stated(self, entry: ListedFunction) -> Key:
        key = self._by_number.get(stem(entry.parent)) or self._by_name.get(name_form(entry.parent))
        if key is None:
            problem = f"The parent '{entry.parent}' is not in the list."
            raise InputError(problem, "Add it, or correct the cell.", place=entry.place)
        return key

    def _by_level(self, level: int, key: Key) -> Key | None:
        while self._open_levels and self._open_levels[-1][0] >= level:
            self._open_levels.pop()
        parent = self._open_levels[-1][1] if self._open_levels else None
        self._open_levels.append((level, key))
        return parent


def outline_text(project: Project, keys: Collection[Key]) -> str:
    """Write functions with all under them as an indented list, which `text_entries` reads."""
    outline = Outline(project.functions)
    depths: dict[Key | None, int] = {}
    lines = []
    for key in outline.subtrees(keys):
        depths[key] = depths.get(outline.parents[key], -1) + 1
        function = project.functions[key]
        cells = filter(None, (function.number, function.name, " ".join(function.note.split())))
        lines.append(" " * _TAB_WIDTH * depths[key] + "\t".join(cells))
    return "\n".join(lines)


def _check_shape(functions: Sequence[Function], entries: Sequence[ListedFunction]) -> None:
    outline = Outline({function.key: function for function in functions})
    adrift = set(outline.adrift)
    for function, entry in zip(functions, entries, strict=True):
        if function.key in adrift:
            problem, remedy = f"'{function.name}' lies under itself.", "Correct its parent."
            raise InputError(problem, remedy, place=entry.place)
        if outline.depths[function.key] >= MAX_LEVELS:
            problem = f"The list is deeper than the limit of {MAX_LEVELS} levels."
            raise InputError(problem, "Make it flatter.", place=entry.place)


def _without_restarts(functions: list[Function]) -> list[Function]:
    """Where a word processor has started again from 1 at each level, number by place instead."""
    nested = [item.number for item in functions if item.parent and item.number]
    plain = [item.number for item in functions if item.number]
    if not all(map(str.isdigit, nested)) or len(set(plain)) == len(plain):
        return functions
    return [replace(item, automatic=True) if item.parent else item for item in functions]
