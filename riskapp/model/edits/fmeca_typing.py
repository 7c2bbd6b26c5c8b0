"""Turns the text that is typed in a worksheet's cell into the values of a failure mode's fields."""

from collections import Counter
from functools import cached_property

from riskapp.model.edits.catalogue import Catalogue, split_title
from riskapp.model.fmeca import FailureMode
from riskapp.model.fmeca_fields import Field, check_input, parse_flag, parse_input, parse_screen
from riskapp.model.fmeca_scales import ecss_category, with_nasa_spelling, with_scale
from riskapp.model.fmeca_schemes import Scale, Scheme, SchemeKind
from riskapp.model.keys import Key
from riskapp.model.project import Project

FLAGS = ("single_point", "redundant", "safety_hazard")  # ECSS writes them as SP, R and SH.


def plain_value(field: Field, text: str) -> object:
    """Read a cell that is neither a rating nor a link. Raises InputError for a bad one."""
    if field.kind == "flag":
        return parse_flag(text)
    if field.kind == "screen":
        return parse_screen(text)
    if field.kind == "number":
        value = parse_input(field.name, text)
        check_input(field.name, value)
        return value
    return text


def scale_for(scheme: Scheme, field: Field, text: str) -> Scale:
    """Give the scale to read a rating on. NASA's gains a further spelling, such as 1R2."""
    if scheme.kind is SchemeKind.NASA and field.name.endswith("severity"):
        return with_nasa_spelling(scheme.severity, text)
    return scheme.scale_of(field.name) or scheme.severity


def split_suffixes(scheme: Scheme, field: Field, text: str) -> tuple[str, list[str]]:
    """Split an ECSS severity such as 2SP into its number and the flags that it names."""
    is_ecss = field.name == "severity" and scheme.kind is SchemeKind.ECSS
    category = ecss_category(text) if is_ecss else None
    return (str(category.category), ecss_suffixes(text)) if category else (text, [])


def ecss_suffixes(text: str) -> list[str]:
    """Name the flags that a category such as 2SP has."""
    category = ecss_category(text)
    return [flag for flag in FLAGS if category and getattr(category, flag)]


class CellTyping:
    """Turns typed text into values, and gathers the functions, components and levels it adds."""

    def __init__(self, project: Project, scheme: Scheme) -> None:
        self._project, self.scheme = project, scheme

    @cached_property
    def _catalogue(self) -> Catalogue:
        return Catalogue(self._project)

    @cached_property
    def _exact_functions(self) -> dict[str, Key]:
        """Index exact titles, numbers and unique names; the catalogue is slower to build."""
        functions = self._project.functions.values()
        names = Counter(function.name for function in functions)
        return (
            {function.number: function.key for function in functions}
            | {function.name: function.key for function in functions if names[function.name] == 1}
            | {function.title: function.key for function in functions}
        )

    @cached_property
    def _exact_components(self) -> dict[str, Key]:
        return {item.name: key for key, item in reversed([*self._project.components.items()])}

    def project(self) -> Project:
        """Give the project with the functions and components that were added."""
        is_catalogued = "_catalogue" in vars(self)  # It is only built when a name is unknown.
        return self._catalogue.project() if is_catalogued else self._project

    def values(self, mode: FailureMode, field: Field, text: str) -> dict[str, object]:
        """Give the fields that one cell sets. An ECSS category such as 2SP sets all the flags."""
        text, suffixes = split_suffixes(self.scheme, field, text)
        values = {field.name: self._value(mode, field, text)}
        if suffixes:
            values |= dict.fromkeys(FLAGS) | dict.fromkeys(suffixes, True)
        return values

    def _value(self, mode: FailureMode, field: Field, text: str) -> object:
        if field.kind == "link":
            find = self._function if field.name == "function" else self._component
            return find(mode, text) if text else None
        if field.kind == "rating":
            scale = scale_for(self.scheme, field, text)
            if field.name.endswith("severity") and scale is not self.scheme.severity:
                self.scheme = with_scale(self.scheme, "severity", scale)
            return scale.parse(text)
        if field.kind == "id" and not text and mode.function is None:
            return None  # The ID will follow the function, once the row has one.
        return plain_value(field, text)

    def _component(self, mode: FailureMode, text: str) -> Key | None:
        current = self._project.components.get(mode.component or "")
        if current and current.name == text:
            return current.key
        return self._exact_components.get(text) or self._catalogue.component(text)

    def _function(self, mode: FailureMode, text: str) -> Key | None:
        current = self._project.functions.get(mode.function or "")
        if current and current.name == text:
            return current.key
        return (
            self._exact_functions.get(text)
            or self._catalogue.find_function(name=text)
            or self._catalogue.function(*split_title(text))
        )
