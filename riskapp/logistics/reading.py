"""From inputs as they are written to the dataclass that a solver takes."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, assert_never

from riskapp.display.numbers import counted, listed, number
from riskapp.logistics.errors import (
    BrokenLinkError,
    ImpossibleTargetError,
    InputPath,
    StudyError,
    StudyTooLargeError,
    WrongUnitError,
)
from riskapp.logistics.inputs import (
    ChoiceInput,
    Input,
    NumberInput,
    NumberListInput,
    RowsInput,
    SectionInput,
    TextInput,
    Written,
    declared_inputs,
    taken_from,
)
from riskapp.logistics.paths import label_of, place_of, value_at
from riskapp.logistics.study_kind import AnyStudyKind, Inputs, StudyKind
from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity, parse_number

# Gives a linked input's value in its declared unit, or NaN to check the others without it.
LinkReader = Callable[[InputPath, NumberInput, Written], float]

_LONGEST_NAME = 200
_MOST_UNKNOWN_KEYS = 10  # To report of one table.
# Products and powers of inputs within these stay inside the range of a double.
_SMALLEST, _LARGEST = 1e-30, 1e30


@dataclass(slots=True)
class InputReading(Generic[Inputs]):
    """A study's inputs as its solver takes them, and what is wrong or doubtful in them."""

    inputs: Inputs | None = None  # None if there are errors.
    errors: list[StudyError] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def checked_inputs(self) -> Inputs:
        """Give the inputs, or raise the first error."""
        if self.inputs is None:
            raise self.errors[0]
        return self.inputs


def read_values(kind: StudyKind[Inputs], written: Written) -> Inputs:
    """Check and convert the inputs of a study that stands alone, or raise the first error."""
    return read_inputs(kind, written).checked_inputs()


def read_inputs(
    kind: StudyKind[Inputs],
    written: Written,
    project: Project | None = None,
    links: LinkReader | None = None,
) -> InputReading[Inputs]:
    """Check and convert a study's inputs, and collect all that is wrong with them."""
    reader = _InputReader(kind, written, project or Project(), links or _refuse_link)
    inputs, errors = reader.table(kind.inputs_class, written, ()), reader.errors
    if not errors:
        try:
            kind.check(inputs)
        except StudyError as error:
            errors.append(error)
    for found in errors:
        found.place = place_of(kind, written, found.at)
    return InputReading(None if errors else inputs, errors, reader.warnings)


def read_number(declared: NumberInput, written: object, at: InputPath = ()) -> float:
    """Convert one typed number to its declared unit, and check its range."""
    if isinstance(written, bool) or not isinstance(written, str | int | float):
        raise StudyError(f"{_quoted(written)} is not a number.", "Type a number.", at=at)
    if isinstance(written, int) and abs(written) > _LARGEST:
        raise StudyError("The number is too large.", "Check its digits.", at=at)
    try:
        if declared.dimension:
            value = Quantity.parse(str(written), declared.dimension).to(declared.unit)
        else:
            value = parse_number(str(written))
    except InputError as error:
        sort = WrongUnitError if declared.unit else StudyError
        raise sort(error.problem, error.remedy, at=at) from None
    if declared.whole and not value.is_integer():
        raise StudyError(f"{written} is not a whole number.", "Round it.", at=at)
    check_range(declared, value, str(written), at)
    return int(value) if declared.whole else value


def range_in_words(declared: NumberInput) -> str:
    """Write the legal range, such as 'above 0 and below 1'."""
    ends = {
        "at least": declared.least,
        "above": declared.above,
        "at most": declared.most,
        "below": declared.below,
    }
    return " and ".join(
        f"{words} {with_unit(end, declared)}" for words, end in ends.items() if end is not None
    )


def with_unit(value: float, declared: NumberInput) -> str:
    """Write a value of an input, such as '2160 h'."""
    digits = f"{int(value):,}" if declared.whole else number(value)
    return f"{digits} {declared.unit}".strip()


def in_range(declared: NumberInput, value: float) -> bool:
    """Say whether a value is both legal and small enough to solve."""
    too_large = declared.limit is not None and value > declared.limit
    return not (_too_low(declared, value) or _too_high(declared, value) or too_large)


def _too_low(declared: NumberInput, value: float) -> bool:
    return (declared.least is not None and value < declared.least) or (
        declared.above is not None and value <= declared.above
    )


def _too_high(declared: NumberInput, value: float) -> bool:
    return (declared.most is not None and value > declared.most) or (
        declared.below is not None and value >= declared.below
    )


def check_range(declared: NumberInput, value: float, shown: str, at: InputPath = ()) -> None:
    """Raise the error that suits a value out of range. `shown` is the value in the message."""
    too_low, too_high = _too_low(declared, value), _too_high(declared, value)
    remedy = f"It must be {range_in_words(declared)}."
    if too_high and declared.target:
        if 1 < value < 100:
            remedy += f" For {number(value)} %, write {number(value / 100, 12)}."
        raise ImpossibleTargetError(f"No design can meet a target of {shown}.", remedy, at=at)
    if too_low or too_high:
        raise StudyError(f"{shown} is out of range.", remedy, at=at)
    if declared.limit is not None and value > declared.limit:
        remedy = f"The limit is {with_unit(declared.limit, declared)}."
        raise StudyTooLargeError(f"{shown} makes the problem too large to solve.", remedy, at=at)
    if not math.isfinite(value) or (value and not _SMALLEST <= abs(value) <= _LARGEST):
        raise StudyError(f"{shown} is too extreme to compute with.", "Check its exponent.", at=at)


def _refuse_link(at: InputPath, _declared: NumberInput, _link: Written) -> float:
    raise BrokenLinkError("It is linked, but there is no fault tree to read it from.", at=at)


def _quoted(written: object) -> str:
    if isinstance(written, Mapping):
        return "A table"
    return "A list" if isinstance(written, list | tuple) else f"'{str(written)[:60]}'"


class _InputReader:
    """Goes on past a mistake, so that the form can show all of them at once."""

    def __init__(
        self, kind: AnyStudyKind, written: Written, project: Project, links: LinkReader
    ) -> None:
        self._kind, self._written, self._project, self._links = kind, written, project, links
        self.errors: list[StudyError] = []
        self.warnings: list[str] = []

    def table(self, inputs_class: type, written: object, at: InputPath) -> Any:
        """Fill one dataclass of inputs. Once there is any error, give None."""
        by_field = declared_inputs(inputs_class)
        known = [declared.key for declared in by_field.values()]
        if not isinstance(written, Mapping):
            remedy = f"Write a table with the keys {listed(known)}."
            raise StudyError(f"{_quoted(written)} is not a table.", remedy, at=at)
        self.errors += self._unknown_keys(known, written, at)
        values = taken_from(self._project, inputs_class)
        for name, declared in by_field.items():
            given = written.get(declared.key, declared.default)
            try:
                values[name] = self._one(declared, given, (*at, declared.key))
            except StudyError as error:
                self.errors.append(error)
        return None if self.errors else inputs_class(**values)

    def _unknown_keys(
        self, known: Sequence[str], written: Written, at: InputPath
    ) -> Iterator[StudyError]:
        for key in [key for key in written if key not in known][:_MOST_UNKNOWN_KEYS]:
            remedy = self._where_it_belongs(key, at) or did_you_mean(key, known)
            remedy = remedy.strip() or f"The keys here are {listed(known, most=30)}."
            yield StudyError(f"{_quoted(key)} is not a known key.", remedy, at=at)

    def _where_it_belongs(self, key: str, at: InputPath) -> str:
        """In TOML, a key added at the end of the file falls into the last section."""
        for declared in self._kind.inputs:
            if declared.key == key and at:
                return "It belongs at the top, above the first [section]."
            if isinstance(declared, SectionInput) and key in (each.key for each in declared.inputs):
                return f"It belongs under [{declared.key}]."
        return ""

    def _one(self, declared: Input, written: Any, at: InputPath) -> Any:
        if written is None:
            if declared.optional:
                return None
            if not isinstance(declared, SectionInput):
                raise StudyError("It is missing.", self._how_to_give(declared, at), at=at)
            written = {}
        match declared:
            case NumberInput():
                return self._number(declared, written, at)
            case NumberListInput():
                return read_numbers(declared, written, at)
            case TextInput():
                return _name(written, at)
            case ChoiceInput():
                return _choice(declared, written, at)
            case SectionInput():
                return self.table(declared.inputs_class, written, at)
            case RowsInput():
                return self._rows(declared, written, at)
            case _:
                assert_never(declared)

    def _how_to_give(self, declared: Input, at: InputPath) -> str:
        if isinstance(declared, RowsInput):
            return f"Give at least one {declared.noun}."
        in_first_rows = tuple(0 if isinstance(step, int) else step for step in at)
        example = value_at(self._kind.published, in_first_rows)
        if isinstance(example, str | int | float):
            return f"Give it a value, such as {_quoted(example)}."
        return "Give it a value."

    def _number(self, declared: NumberInput, written: object, at: InputPath) -> float:
        if isinstance(written, Mapping) and declared.linkable:
            value = self._links(at, declared, written)
            if math.isnan(value):
                return value
            check_range(declared, value, f"The linked {with_unit(value, declared)}", at)
        else:
            value = read_number(declared, written, at)
        if declared.usual and not declared.usual[0] <= value <= declared.usual[1]:
            low, high = (with_unit(end, declared) for end in declared.usual)
            self.warnings.append(
                f"{label_of(self._kind, self._written, at)}: {with_unit(value, declared)} is "
                f"outside what this model is meant for ({low} to {high})."
            )
        return value

    def _rows(self, declared: RowsInput, written: object, at: InputPath) -> tuple[object, ...]:
        if not isinstance(written, list | tuple):
            remedy = f"Write one table for each {declared.noun}, in square brackets."
            raise StudyError(f"{_quoted(written)} is not a list.", remedy, at=at)
        if len(written) < declared.fewest:
            needed = counted(declared.fewest, declared.noun)
            raise StudyError(f"It needs at least {needed}.", "Add one.", at=at)
        if len(written) > declared.limit:
            problem = f"{counted(len(written), declared.noun)} are too many to solve."
            raise StudyTooLargeError(problem, f"The limit is {declared.limit:,}.", at=at)
        return tuple(
            self.table(declared.inputs_class, row, (*at, index))
            for index, row in enumerate(written)
        )


def read_numbers(declared: NumberListInput, written: object, at: InputPath) -> tuple[float, ...]:
    """Convert and check a list of numbers. A single number is a list of one."""
    items = written if isinstance(written, list | tuple) else [written]
    if not declared.fewest <= len(items) <= declared.most:
        wanted = " to ".join(map(str, sorted({declared.fewest, declared.most})))
        raise StudyError(f"It has {counted(len(items), 'value')}.", f"Give {wanted}.", at=at)
    return tuple(read_number(declared.item, item, at) for item in items)


def _name(written: object, at: InputPath) -> str:
    if isinstance(written, bool) or not isinstance(written, str | int):
        raise StudyError(f"{_quoted(written)} is not a name.", "Write it in quotes.", at=at)
    name = str(written).strip()
    if not 0 < len(name) <= _LONGEST_NAME:
        remedy = f"Give it 1 to {_LONGEST_NAME} characters."
        raise StudyError("The name is too long." if name else "The name is empty.", remedy, at=at)
    return name


def _choice(declared: ChoiceInput, written: object, at: InputPath) -> str:
    word = str(written).strip()
    for option in declared.options:
        if option.casefold() == word.casefold():
            return option
    choices = ", ".join(f"'{option}'" for option in declared.options)
    remedy = f"{did_you_mean(word, declared.options)}The choices are {choices}."
    raise StudyError(f"{_quoted(written)} is not one of the choices.", remedy, at=at)
