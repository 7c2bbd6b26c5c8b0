"""Finding, naming and changing one input among a study's nested inputs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from riskapp.logistics.errors import InputPath
from riskapp.logistics.inputs import (
    Input,
    RowsInput,
    SectionInput,
    TableInput,
    Written,
    is_price,
)
from riskapp.logistics.study_kind import AnyStudyKind


@dataclass(frozen=True, slots=True)
class InputEntry:
    """One input of one study that holds a value, not a section or a list of rows."""

    path: InputPath
    declared: Input
    written: Any  # None where it was left out.


def entries(inputs: Sequence[Input], written: object, at: InputPath = ()) -> Iterator[InputEntry]:
    """Go through a study's inputs in the form's order, past sections that are switched off."""
    if not isinstance(written, Mapping):
        return
    for declared in inputs:
        path, value = (*at, declared.key), written.get(declared.key)
        if isinstance(declared, SectionInput):
            if value is not None or not declared.optional:
                yield from entries(declared.inputs, value or {}, path)
        elif isinstance(declared, RowsInput):
            for index, row in enumerate(value if isinstance(value, list | tuple) else ()):
                yield from entries(declared.inputs, row, (*path, index))
        else:
            yield InputEntry(path, declared, value)


def has_prices(kind: AnyStudyKind, written: Written) -> bool:
    return any(is_price(entry.declared) for entry in entries(kind.inputs, written))


def abbreviations_in(kind: AnyStudyKind, written: Written) -> dict[str, str]:
    """Spell out the abbreviations that a study's inputs use."""
    texts = (f"{entry.declared.label} {entry.written}" for entry in entries(kind.inputs, written))
    words = {word for text in texts for word in text.split()}
    return {short: full for short, full in kind.abbreviations.items() if short in words}


def value_at(inputs: Any, path: InputPath) -> Any:
    """Look up a written input; None if it is not there."""
    for step in path:
        try:
            inputs = inputs[step]
        except (KeyError, IndexError, TypeError):
            return None
    return inputs


def with_value(inputs: Any, path: InputPath, value: Any) -> Any:
    """Copy written inputs with one of them changed. None removes a key."""
    if not path:
        return value
    step, rest = path[0], path[1:]
    changed = with_value(value_at(inputs, (step,)), rest, value)
    if isinstance(step, int):
        return [*inputs[:step], changed, *inputs[step + 1 :]]
    table = {**(inputs if isinstance(inputs, Mapping) else {}), step: changed}
    if changed is None:
        del table[step]
    return table


def field_at(inputs: Any, path: InputPath) -> Any:
    """Look up one value in a solver's dataclass of inputs."""
    for step in path:
        inputs = inputs[step] if isinstance(step, int) else getattr(inputs, step)
    return inputs


def with_field(inputs: Any, path: InputPath, value: object) -> Any:
    """Copy a solver's dataclass of inputs with one value changed."""
    if not path:
        return value
    step, rest = path[0], path[1:]
    changed = with_field(field_at(inputs, (step,)), rest, value)
    if isinstance(step, int):
        return (*inputs[:step], changed, *inputs[step + 1 :])
    return replace(inputs, **{step: changed})


def dotted(path: InputPath) -> str:
    """Write a path as the JSON and the command line do, with rows counted from 1."""
    return ".".join(str(step + 1) if isinstance(step, int) else step for step in path)


def labels_along(kind: AnyStudyKind, written: Written, path: InputPath) -> list[str]:
    """Name each section and row on the way to an input, and then the input itself."""
    labels: list[str] = []
    inputs: Sequence[Input] = kind.inputs
    declared: Input | None = None
    for depth, step in enumerate(path, 1):
        if isinstance(step, int) and isinstance(declared, RowsInput):
            labels[-1] = _row_name(declared, value_at(written, path[:depth]), step)
        elif declared := next((each for each in inputs if each.key == step), None):
            labels.append(declared.label)
            inputs = declared.inputs if isinstance(declared, TableInput) else ()
    return labels


def label_of(kind: AnyStudyKind, written: Written, path: InputPath) -> str:
    """Give the way to an input in the form, such as 'Water recovery > Pump > Mass'."""
    return " > ".join(labels_along(kind, written, path))


def caption_of(kind: AnyStudyKind, written: Written, path: InputPath) -> str:
    """Name an input in a table, a chart or a sentence, such as 'Water recovery, Pump: Mass'."""
    *owners, label = labels_along(kind, written, path)
    return f"{', '.join(owners)}: {label}" if owners else label


def is_in_a_row(path: InputPath) -> bool:
    return any(isinstance(step, int) for step in path)


def place_of(kind: AnyStudyKind, written: Written, path: InputPath) -> str:
    """Name an input for a message: as the form does, and as the study file does."""
    return f"{label_of(kind, written, path)} ({dotted(path)})" if path else ""


def _row_name(declared: RowsInput, row: object, index: int) -> str:
    name = value_at(row, ("name",))
    if isinstance(name, str) and name.strip():
        return name.strip()[:60]
    return f"{declared.noun.capitalize()} {index + 1}"
