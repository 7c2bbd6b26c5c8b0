"""Finding or adding the functions and components that a file names, so that files link up."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher

from riskapp.model.edits.components import set_marks
from riskapp.model.edits.functions import arranged, new_function
from riskapp.model.functions import (
    Component,
    Function,
    Outline,
    Role,
    enclosing_numbers,
    number_order,
    stem,
)
from riskapp.model.keys import Key
from riskapp.model.project import Project

_NUMBERED = re.compile(
    r"((?:[A-Z]{1,4}[-.]?)?\d+(?:\.\d+)+|F-?\d+|\d+)([.):]?)(\s+[-–—]\s+|\s+)(.+)"
)
_IGNORED = re.compile(r"\bthe\s+(?=\w)|(?<=[^\W\d])-(?=[^\W\d])|[\s_]+|[.;:]$")
_SAME_NAME_RATIO = 0.8  # Of matching letters. It allows for about one slip in every five.


def name_form(name: str) -> str:
    """Reduce a name to what tells it apart: not letter case, spacing, hyphens or 'the'."""
    return _IGNORED.sub("", unicodedata.normalize("NFKC", name).strip().casefold())


def split_title(title: str) -> tuple[str, str]:
    """Split '3.2 Store data' into number and name. The 28 of '28 V supply' is no number."""
    title = " ".join(title.split())
    match = _NUMBERED.fullmatch(title)
    if not match:
        return "", title
    number, ending, gap, name = match.groups()
    first_word = name.split()[0]
    looks_like_unit = len(first_word) < 3 or first_word.endswith("Hz") or first_word.isupper()
    if ending or gap.strip() or number.count(".") > 1 or number[0].isalpha():
        return number, name
    if looks_like_unit and first_word not in ("Do", "Go", "Be"):
        return "", title
    return (number, name) if "." in number or name[0].isupper() else ("", title)


def split_titles(titles: Sequence[str]) -> list[tuple[str, str]]:
    """Split the titles of one list. Where each starts with its own number, there is no doubt."""
    matches = [_NUMBERED.fullmatch(" ".join(title.split())) for title in titles]
    pairs = [(match[1], match[4]) for match in matches if match]
    if len({number for number, _ in pairs}) == len(titles) > 2:
        return pairs
    return [split_title(title) for title in titles]


def reworded(one: str, other: str) -> bool:
    """Tell whether two names that go by the same number may be one name, shortened or misspelt."""
    one, other = one[:200].casefold(), other[:200].casefold()
    fewer, more = sorted((set(one.split()), set(other.split())), key=len)
    if fewer <= more:
        return True
    same_figures = re.findall(r"\d+|\b\w\b", one) == re.findall(r"\d+|\b\w\b", other)
    return same_figures and SequenceMatcher(None, one, other).ratio() >= _SAME_NAME_RATIO


class Catalogue:
    """A project's functions and components, indexed for one import. A look-up takes O(1).

    catalogue = Catalogue(project)
    key = catalogue.function("3.2.1", "Store data")
    project = catalogue.project()
    """

    def __init__(self, project: Project) -> None:
        self.warnings: list[str] = []
        self._project = project
        self._functions = dict(project.functions)
        self._components = dict(project.components)
        self._function_answers: dict[tuple[str, str], Key] = {}
        self._by_number: dict[str, Key] = {}
        self._by_automatic_number: dict[str, Key] = {}
        self._by_name: dict[str, Key] = {}
        self._by_both: dict[tuple[str, str], Key] = {}
        self._numbered_here: set[Key] = set()
        self._component_answers: dict[tuple[str, str], Key] = {}
        self._components_named: dict[str, dict[str, Key]] = {}
        self._marks: dict[tuple[Key, Key], Role | None] = {}
        outline = Outline(project.functions)
        # Rows and marks belong to basic functions, so these win a shared name.
        for key in sorted(outline, key=lambda key: not outline.is_basic(key)):
            self._index_function(project.functions[key])
        for component in project.components.values():
            self._index_component(component)

    def find_function(self, number: str = "", name: str = "") -> Key | None:
        """Look a function up by its name, and by its number where that is all or decides."""
        form, number = name_form(name), stem(number.strip())
        if not form:
            return self._by_number.get(number) or self._by_automatic_number.get(number)
        return self._by_both.get((number, form)) or self._by_name.get(form)

    def function(self, number: str = "", name: str = "") -> Key | None:
        """Find a function, or add it. Gives None only where both number and name are blank.

        A new function takes the number unless another has it, and goes under the function
        with the nearest enclosing number.
        """
        asked = number, name
        if asked not in self._function_answers:
            number, name = number.strip(), " ".join(name.split())
            if not (number or name):
                return None
            self._function_answers[asked] = self._found_or_added(number, name)
        return self._function_answers[asked]

    def component(self, name: str, subsystem: str = "") -> Key | None:
        """Find a component, or add it. Gives None only for a blank name.

        One name in two subsystems makes two components. A blank subsystem matches any.
        """
        asked = name, subsystem
        if asked not in self._component_answers:
            if not name.strip():
                return None
            tidy = " ".join(name.split()), " ".join(subsystem.split())
            self._component_answers[asked] = self._component(*tidy)
        return self._component_answers[asked]

    def find_component(self, name: str, subsystem: str = "") -> Key | None:
        """Look a component up. A blank subsystem, on either side, matches any."""
        namesakes = self._components_named.get(name_form(name), {})
        fallback = namesakes.get("") if subsystem else next(iter(namesakes.values()), None)
        return namesakes.get(name_form(subsystem)) or fallback

    def mark(self, component: Key, function: Key, role: Role | None) -> None:
        self._marks[component, function] = role

    def note(self, component: Key, note: str) -> None:
        self._components[component] = replace(self._components[component], note=note)

    def project(self) -> Project:
        """Give the project with all that was added."""
        project = self._with_functions(self._project)
        if self._components != project.components:
            project = replace(project, components=dict(self._components))
        return set_marks(project, self._marks)

    def _with_functions(self, project: Project) -> Project:
        if self._functions == project.functions:
            return project
        functions = adopted(self._functions, self._numbered_here)
        children = Outline(functions).children
        before = Outline(project.functions).children
        for parent, siblings in children.items():
            old = before.get(parent, [])
            if siblings != old and in_number_order(project.functions, old):
                sort_by_number(functions, siblings)
        return arranged(project, functions, children)

    def _found_or_added(self, number: str, name: str) -> Key:
        key = self.find_function(number, name)
        holder = self._by_number.get(stem(number))
        if key is None and holder and self._is_holder(holder, name):
            function = replace(self._functions[holder], name=self._functions[holder].name or name)
        elif key is None or self._is_namesake(key, number):
            function = new_function(name)
        else:
            function = self._functions[key]
        if number and function.automatic and holder is None and number != function.number:
            function = replace(function, number=number, automatic=False)
            self._numbered_here.add(function.key)
        self._functions[function.key] = function
        self._index_function(function)
        return function.key

    def _is_holder(self, key: Key, name: str) -> bool:
        """Tell whether an unknown name means the function that already has its number."""
        holder = self._functions[key]
        if not holder.name or key in self._numbered_here:
            return not holder.name
        same = reworded(holder.name, name)
        if same:
            self.warnings.append(f"'{name}' was taken to be the function {holder.title}.")
        elif "." in holder.number:
            self.warnings.append(
                f"{holder.number} is the number of '{holder.name}', so '{name}' was added as "
                "another function."
            )
        return same

    def _is_namesake(self, key: Key, number: str) -> bool:
        """Tell whether this file uses the same name in another branch of its tree."""
        if key not in self._numbered_here:
            return False
        own, other = stem(self._functions[key].number), stem(number)
        own_parent, other_parent = own.rpartition(".")[0], other.rpartition(".")[0]
        related = own_parent == other_parent or own in enclosing_numbers(other) or own == other
        return bool(own_parent and other_parent) and not related

    def _index_function(self, function: Function) -> None:
        form, number = name_form(function.name), stem(function.number)
        self._by_name.setdefault(form, function.key)
        self._by_both.setdefault((number, form), function.key)
        if number:
            numbers = self._by_automatic_number if function.automatic else self._by_number
            numbers.setdefault(number, function.key)

    def _component(self, name: str, subsystem: str) -> Key:
        namesakes = self._components_named.get(name_form(name), {})
        if key := namesakes.get(name_form(subsystem)):
            return key
        if namesakes and not subsystem:
            return next(iter(namesakes.values()))
        if "" in namesakes:
            component = replace(self._components[namesakes.pop("")], subsystem=subsystem)
        else:
            component = Component(name=name, subsystem=subsystem)
        self._components[component.key] = component
        self._index_component(component)
        return component.key

    def _index_component(self, component: Component) -> None:
        namesakes = self._components_named.setdefault(name_form(component.name), {})
        namesakes.setdefault(name_form(component.subsystem), component.key)


def adopted(
    functions: Mapping[Key, Function],
    newly_numbered: Collection[Key],
    settled: Collection[Key] = (),
) -> dict[Key, Function]:
    """Put a top-level function such as 3.2.1 under the nearest of 3.2 and 3, if either is new.

    Two functions that are both `settled` are left as they are.
    """
    outline = Outline(functions)
    holders = {stem(item.number): key for key, item in functions.items() if not item.automatic}
    result = dict(functions)
    for key in outline.children[None]:
        if not functions[key].automatic:
            enclosing = (holders.get(number) for number in enclosing_numbers(functions[key].number))
            parent = next(filter(None, enclosing), None)
            is_new = key in newly_numbered or parent in newly_numbered
            is_settled = key in settled and parent in settled
            if parent and is_new and not is_settled and key not in outline.ancestors(parent):
                outline.parents[key] = parent
                result[key] = replace(functions[key], parent=parent)
    return result


def in_number_order(functions: Mapping[Key, Function], keys: Iterable[Key]) -> bool:
    """Whether the functions that have fixed numbers are listed in the order of those numbers."""
    numbers = [number_order(functions[key].number) for key in keys if not functions[key].automatic]
    return numbers == sorted(numbers)


def sort_by_number(functions: Mapping[Key, Function], siblings: list[Key]) -> None:
    """Sort the siblings that have fixed numbers among themselves; the others stay in place."""
    places = [index for index, key in enumerate(siblings) if not functions[key].automatic]
    fixed = sorted(
        (siblings[index] for index in places), key=lambda key: number_order(functions[key].number)
    )
    for index, key in zip(places, fixed, strict=True):
        siblings[index] = key
