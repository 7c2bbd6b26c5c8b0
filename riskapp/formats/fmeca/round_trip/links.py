"""The functions and components that a returned sheet names."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from riskapp.model.edits.catalogue import Catalogue, name_form, split_title
from riskapp.model.fmeca import FailureMode
from riskapp.model.keys import Key, new_key
from riskapp.model.project import Project

LINKS = ("function", "component")

NewKeys = dict[Key | None, Key | None]


class NamedItem(NamedTuple):
    """A function or a component, as a sheet names it."""

    kind: str  # One of LINKS.
    name: str
    detail: str  # A function's number, or a component's subsystem. It tells namesakes apart.


class Links:
    """Finds items by their names now or as exported, and holds new ones until they are used."""

    def __init__(self, project: Project, base: Project) -> None:
        self._present = _items(project)
        self.exported = _items(base)
        self._items = self.exported | self._present
        self._by_name: dict[tuple[str, str], list[Key]] = {}
        self._by_number = {
            item.detail: k for k, item in self._present.items() if item.kind == "function"
        }
        # A name means first what it meant in the export, unless that has been deleted here.
        for key, item in self.exported.items():
            if key in self._present:
                self.add_name(key, item.name)
        for key, item in self._present.items():
            self.add_name(key, item.name)

    def name(self, key: Key | None) -> str:
        return self._items[key].name if key in self._items else ""

    def add_name(self, key: Key, name: str) -> None:
        self._by_name.setdefault((self._items[key].kind, name_form(name)), []).append(key)

    def find(self, wanted: NamedItem) -> Key | None:
        """Go by the name, and among namesakes by the detail. A function's number will do too."""
        keys = self._by_name.get((wanted.kind, name_form(wanted.name)), [])
        for key in keys:
            item = self._items[key]
            if wanted.detail in (item.detail, self.exported.get(key, item).detail):
                return key
        if keys:
            return keys[0]
        if wanted.kind != "function":
            return None
        number, name = split_title(wanted.name)
        return (
            self.find(NamedItem("function", name, number)) if number else self._by_number.get(name)
        )

    def key(self, wanted: NamedItem) -> Key | None:
        """Find an item, or give a key that stands for it until `with_items` adds it."""
        if not wanted.name:
            return None
        if (key := self.find(wanted)) is None:
            if wanted.kind == "function":
                number, name = split_title(wanted.name)
                # A row that is copied and given a new function still has the old one's number.
                number = number or wanted.detail
                wanted = NamedItem("function", name, "" if number in self._by_number else number)
            key = new_key()
            self._items[key] = wanted
            self.add_name(key, wanted.name)
        return key

    def with_items(self, project: Project, modes: Sequence[FailureMode]) -> tuple[Project, NewKeys]:
        """Add the items of these rows that the project lacks. Also gives the keys that they got."""
        keys = {mode.function for mode in modes} | {mode.component for mode in modes}
        lacking = {
            k: item for k, item in self._items.items() if k in keys and k not in self._present
        }
        if not lacking:
            return project, {}
        catalogue = Catalogue(project)
        added: NewKeys = {
            key: catalogue.function(item.detail, item.name)
            if item.kind == "function"
            else catalogue.component(item.name, item.detail)
            for key, item in lacking.items()
        }
        return catalogue.project(), added


def relinked(mode: FailureMode, added: NewKeys) -> FailureMode:
    """Link a row to the items that `Links.with_items` added."""
    return replace(
        mode,
        function=added.get(mode.function, mode.function),
        component=added.get(mode.component, mode.component),
    )


def renamed(project: Project, key: Key, name: str) -> Project:
    """Rename a function or a component, whichever has the key."""
    if key in project.functions:
        function = replace(project.functions[key], name=name)
        return replace(project, functions={**project.functions, key: function})
    component = replace(project.components[key], name=name)
    return replace(project, components={**project.components, key: component})


def _items(project: Project) -> dict[Key, NamedItem]:
    functions = {k: NamedItem("function", f.name, f.number) for k, f in project.functions.items()}
    components = project.components.items()
    return functions | {k: NamedItem("component", c.name, c.subsystem) for k, c in components}
