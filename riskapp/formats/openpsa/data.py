"""Reading Open-PSA's parameters, basic and house events, and common-cause groups."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from riskapp.display.numbers import counted
from riskapp.formats.events.fields import DataField, data_from
from riskapp.formats.openpsa.definitions import Definition, Definitions
from riskapp.formats.openpsa.document import Element
from riskapp.formats.openpsa.names import field_hint
from riskapp.formats.openpsa.portable_expressions import (
    binomial_tail,
    standard_form,
    without_limits,
)
from riskapp.formats.openpsa.values import plain_data, read_count, read_expression, read_truth
from riskapp.formats.trees.merging import Merger
from riskapp.model.dormancy import parse_dormancy
from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.event_data import EventData, HouseState, MeasuredData
from riskapp.model.expressions import (
    PARAMETER_UNITS,
    Expression,
    Parameter,
    Reference,
    parameters_in,
)
from riskapp.model.faulttree import MAX_UNITS, CommonCauseGroup, CommonCauseModel, Event, EventKind
from riskapp.model.formula_text import FormulaReader
from riskapp.model.keys import Key
from riskapp.model.project import Project

_MODELS = {model.lower(): model for model in CommonCauseModel}
_UNITS = re.compile(r"([0-9]{1,4}) of ([0-9]{1,4})")
_HINTED_FIELDS = {field_hint(field): field for field in DataField}


class DataReader:
    """Reads the definitions that hold numbers. Parameters must be read first."""

    def __init__(self, project: Project, definitions: Definitions, merger: Merger) -> None:
        self._definitions, self._merger = definitions, merger
        self._formulas = FormulaReader(project.parameters)
        self.group_errors: dict[Key, InputError] = {}

    def read_parameters(self) -> None:
        for definition in self._definitions.parameters:
            part = definition.only_part()
            if part is None:
                raise definition.error("It has no value.", "Give it one.")
            unit = definition.element.get("unit", "").strip().lower()
            if unit and unit not in PARAMETER_UNITS:
                message = f"Its unit '{unit}' is unknown. The number is taken as it stands."
                definition.warn("unknown units", message)
            self._merger.parameters[definition.key] = Parameter(
                key=definition.key,
                name=definition.name,
                label=definition.annotations.label,
                unit=unit if unit in PARAMETER_UNITS else "",
                expression=self.expression(part, definition),
                attributes=definition.annotations.attributes,
            )
        self._formulas = FormulaReader({**self._formulas.parameters, **self._merger.parameters})

    def read_event(self, definition: Definition) -> Event:
        annotations, part = definition.annotations, definition.only_part()
        data: EventData | None = None
        must_fail, units = _hinted_units(definition)
        kind = EventKind.BASIC
        if definition.noun == "house-event":
            kind = EventKind.HOUSE
            data = None if part is None else HouseState(read_truth(part, definition))
        elif part is not None:
            expression = self.expression(part, definition)
            one_unit = self._one_unit(expression, must_fail, units)
            if one_unit is None:
                one_unit, must_fail, units = expression, 1, 1
            data = self._data(one_unit, definition)
        flavor = annotations.hints.get("kind") or annotations.attributes.get("flavor")
        attributes = annotations.attributes
        if flavor == EventKind.UNDEVELOPED and kind is EventKind.BASIC:
            kind = EventKind.UNDEVELOPED
            attributes = {name: value for name, value in attributes.items() if name != "flavor"}
        return Event(
            key=definition.key,
            name=definition.name,
            label=annotations.label,
            kind=kind,
            data=data,
            units=units,
            must_fail=must_fail,
            dormancy=_hinted_dormancy(definition),
            note=annotations.hints.get("note", ""),
            source=annotations.hints.get("source", ""),
            assumption=annotations.hints.get("assumption", ""),
            attributes=attributes,
        )

    def read_group(self, definition: Definition, members: Sequence[Definition]) -> CommonCauseGroup:
        """Read a group as far as it goes, and keep any error in `group_errors`.

        Such a group has no factors, so the analysis refuses every top above one of its members.
        """
        group = CommonCauseGroup(
            key=definition.key,
            name=definition.name,
            label=definition.annotations.label,
            model=CommonCauseModel.BETA_FACTOR,
            members=tuple(member.key for member in members),
            factors=(),
            attributes=definition.annotations.attributes,
        )
        try:
            group = replace(group, model=_model(definition))
            factors = []
            for part in definition.body:
                if part.tag == "distribution" and group.data is None:
                    data = self._data(self._wrapped(part, definition), definition)
                    group = replace(group, data=data)
                elif part.tag in ("factors", "factor"):
                    factors += list(part) if part.tag == "factors" else [part]
                elif part.tag != "members":
                    raise definition.misplaced(part)
            values = self._factors(factors, group.model, len(members), definition)
        except InputError as error:
            self.group_errors[group.key] = error
            return group
        return replace(group, factors=values)

    def _factors(
        self, elements: list[Element], model: CommonCauseModel, members: int, group: Definition
    ) -> tuple[Expression, ...]:
        """Read a group's factors in the order of their levels, of which none may be skipped."""
        if model is CommonCauseModel.BETA_FACTOR:
            for element in elements:
                _check_beta_level(element, members, group)
            return tuple(self._wrapped(element, group) for element in elements)
        first = 2 if model is CommonCauseModel.MULTIPLE_GREEK_LETTER else 1
        by_level: dict[int, Expression] = {}
        level = first - 1
        for element in elements:
            level = read_count(element, "level", group) if element.get("level") else level + 1
            if level in by_level or not first <= level <= members:
                problem = f"The factor for level {level} is repeated or out of place."
                raise group.error(problem, f"Give one for each of {first} to {members}.", element)
            by_level[level] = self._wrapped(element, group)
        levels = range(first, first + len(by_level))
        if missing := [level for level in levels if level not in by_level]:
            raise group.error(f"The factor for level {missing[0]} is missing.", "Add it.")
        return tuple(by_level[level] for level in levels)

    def _wrapped(self, element: Element, owner: Definition) -> Expression:
        if len(element) != 1:
            raise owner.error(f"<{element.tag}> must hold one value.", "Correct it.", element)
        return self.expression(element[0], owner)

    def expression(self, element: Element, owner: Definition) -> Expression:
        histogram = next(element.iter("histogram"), None)
        if histogram is not None and owner.source not in self._definitions.own_exports:
            message = (
                "The second number of each bin of its histogram is read as the bin's weight, as "
                "SCRAM does. The Open-PSA specification takes it as the value, which gives "
                "another result. If these are values, put their mean in the histogram's place."
            )
            owner.warn("histograms", message, histogram)
        return without_limits(read_expression(element, owner, self.find_parameter))

    def find_parameter(self, element: Element, owner: Definition) -> Reference:
        """Find a parameter in the files, or else in the project."""
        name = owner.source.required(element, "name")
        namespace, keys = self._definitions.parameters, self._merger.parameter_keys
        if found := namespace.find(name, owner.scope):
            expected, unit = element.get("unit"), found.element.get("unit")
            if expected and unit and expected != unit:
                problem = f"It wants parameter '{name}' in {expected}, but that is in {unit}."
                raise owner.error(problem, "Convert the value and make the units agree.", element)
            return Reference(found.key)
        if name not in keys:
            remedy = namespace.suggestion(name, list(keys)) + "Give the file that defines it too."
            raise owner.error(f"Parameter '{name}' is not defined.", remedy, element)
        return Reference(keys[name])

    def _one_unit(self, expression: Expression, must_fail: int, units: int) -> Expression | None:
        """Undo our export of k-of-n units, unless the formula has been changed since."""
        keys = parameters_in(expression) if units > 1 else ()
        if not keys or keys[0] not in self._merger.parameters:
            return None
        if expression != binomial_tail(must_fail, units, Reference(keys[0])):
            return None
        return self._merger.parameters.pop(keys[0]).expression

    def _data(self, expression: Expression, definition: Definition) -> MeasuredData:
        """Prefer the data as it was typed before our export, if it still says the same."""
        hints = definition.annotations.hints
        fields = {_HINTED_FIELDS[name]: hints[name] for name in hints if name in _HINTED_FIELDS}
        if fields:
            with suppress(InputError):
                typed = data_from(fields, self._formulas)
                if isinstance(typed, MeasuredData):
                    written = standard_form(typed.as_expression(with_uncertainty=True))
                    if written == expression:
                        return typed
        return plain_data(expression)


def _model(group: Definition) -> CommonCauseModel:
    name = group.source.required(group.element, "model")
    if name.lower() not in _MODELS:
        remedy = did_you_mean(name, CommonCauseModel) + f"Use {', '.join(CommonCauseModel)}."
        raise group.error(f"'{name}' is not a known model.", remedy)
    return _MODELS[name.lower()]


def _check_beta_level(factor: Element, members: int, group: Definition) -> None:
    """SCRAM puts beta at the level of all the members, and other tools at level 2."""
    if not factor.get("level"):
        return
    level, highest = read_count(factor, "level", group), max(members, 2)
    remedy = f"Give only beta, the share that fails all the members together, at level {highest}."
    if level == 1:
        problem = "Its factor is at level 1, which is the independent share and not beta."
        raise group.error(problem, remedy, factor)
    if not 2 <= level <= highest:
        problem = f"Its factor is at level {level}, but it has {counted(members, 'member')}."
        raise group.error(problem, remedy, factor)
    if level < members:
        message = f"Its factor at level {level} is read as beta, which fails all {members} members."
        group.warn("levels of beta", message, factor)


def _hinted_dormancy(definition: Definition) -> float:
    try:
        return parse_dormancy(definition.annotations.hints.get("dormancy", ""))
    except InputError as error:
        raise definition.error(error.problem, error.remedy) from None


def _hinted_units(definition: Definition) -> tuple[int, int]:
    """Give how many units must fail and how many there are, as our export noted them."""
    found = _UNITS.fullmatch(definition.annotations.hints.get("units", ""))
    if found and 1 <= int(found[1]) <= int(found[2]) <= MAX_UNITS:
        return int(found[1]), int(found[2])
    return 1, 1
