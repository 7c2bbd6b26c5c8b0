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
        if bullet := _BULLET.match(line := line.strip()):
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
    if not any(entry.number for entry in entries):
        for entry, pair in zip(entries, split_titles([e.name for e in entries]), strict=True):
            entry.number, entry.name = pair


def as_functions(entries: Sequence[ListedFunction]) -> list[Function]:
    """Find each entry's parent: as stated, else by level or indentation, else by number."""
    functions = [
        Function(number=number, name=entry.name, note=entry.note, automatic=not number)
        for entry in entries
        for number in (entry.number.rstrip("."),)
    ]
    by_number = {stem(item.number): item.key for item in reversed(functions) if item.number}
    by_name = {name_form(item.name): item.key for item in reversed(functions)}
    has_levels = len({entry.level for entry in entries} - {None}) > 1
    has_parents = any(entry.parent for entry in entries)
    open_levels: list[tuple[int, Key]] = []
    last_numbered: Key | None = None
    for index, (entry, function) in enumerate(zip(entries, functions, strict=True)):
        enclosing = (by_number.get(number) for number in enclosing_numbers(function.number))
        parent = next(filter(None, enclosing), None)
        if entry.parent:
            parent = by_number.get(stem(entry.parent)) or by_name.get(name_form(entry.parent))
            if parent is None:
                raise InputError(
                    f"The parent '{entry.parent}' is not in the list.",
                    "Add it, or correct the cell.",
                    place=entry.place,
                )
        elif has_levels and entry.level is not None:
            while open_levels and open_levels[-1][0] >= entry.level:
                open_levels.pop()
            parent = open_levels[-1][1] if open_levels else None
            open_levels.append((entry.level, function.key))
        elif not function.number and not has_parents:
            parent = last_numbered
        if function.number:
            last_numbered = function.key
        functions[index] = replace(function, parent=parent)
    _check_shape(functions, entries)
    return _without_restarts(functions)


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
