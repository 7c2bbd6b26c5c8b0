"""Which of a study's inputs are still the published case's, and whether they suit the others.

A new study starts from a paper's case. Each value that is left of it is *marked* wherever it is
shown, until the analyst changes it or keeps it. A *misfit* is such a value that the analyst's
other changes have made unsuitable.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from riskapp.display.numbers import counted
from riskapp.logistics.errors import InputPath, StudyError
from riskapp.logistics.inputs import (
    Input,
    NumberInput,
    NumberListInput,
    SectionInput,
    StudyInputs,
    TextInput,
    Written,
    is_price,
)
from riskapp.logistics.paths import dotted, entries, field_at, is_in_a_row, label_of, value_at
from riskapp.logistics.reading import read_number, read_numbers
from riskapp.logistics.study_kind import AnyStudyKind, Misfit
from riskapp.model.studies import Study

MARK = "◆"
_ROW_NAMES = ("name", "from", "to")
_OTHER_UNIT = 100  # A price this many times off the published one is probably in another unit.


def marked_inputs(kind: AnyStudyKind, study: Study) -> list[InputPath]:
    """List the inputs that have the published case's value, unless the analyst has kept them."""
    origins = _origins(kind, study.inputs)
    return [path for path, origin in origins.items() if dotted(origin) not in study.kept]


def with_marked_kept(kind: AnyStudyKind, study: Study) -> Study:
    """Take the published values that are left as the analyst's own."""
    return replace(study, kept=tuple(map(dotted, _origins(kind, study.inputs).values())))


def marked_in_words(kind: AnyStudyKind, study: Study) -> str:
    """Say how many inputs are marked, or give ''."""
    if not (marked := marked_inputs(kind, study)):
        return ""
    given = [e for e in entries(kind.inputs, study.inputs) if e.written is not None]
    total = counted(sum(not _names_a_row(e.declared, e.path) for e in given), "input")
    verb = "is" if len(marked) == 1 else "are"
    sentence = f"{len(marked):,} of the {total} {verb} still the published case's."
    if kind.published_money and _marked_prices(kind, study):
        sentence += f" Its prices are in {kind.published_money}."
    return sentence


def misfits(
    kind: AnyStudyKind, study: Study, inputs: StudyInputs, money_unit: str
) -> dict[InputPath, str]:
    """Say of each published value that no longer suits the other inputs why it does not."""
    origins = _origins(kind, study.inputs)
    found = [
        *kind.misfits(inputs),
        *_price_misfits(kind, study.inputs, inputs, origins),
        *_unit_misfits(kind, study, money_unit),
    ]
    return {
        path: f"It is still the published case's, and no longer suits. {why}"
        for path, why in found
        if path in origins
    }


def misfit_warnings(
    kind: AnyStudyKind, inputs: Written, found: Mapping[InputPath, str]
) -> list[str]:
    return [f"{label_of(kind, inputs, path)}: {why}" for path, why in found.items()]


def _origins(kind: AnyStudyKind, inputs: Written) -> dict[InputPath, InputPath]:
    """Map each input that has its published value to its path in the published case."""
    if not kind.is_published:
        return {}
    case, origins = _whole_case(kind), {}
    for entry in entries(kind.inputs, inputs):
        origin = _path_in_case(case, inputs, entry.path)
        is_same = _is_same(entry.declared, entry.written, value_at(case, origin))
        if is_same and not _names_a_row(entry.declared, entry.path):
            origins[entry.path] = origin
    return origins


def _whole_case(kind: AnyStudyKind) -> Written:
    """Give the published case with its optional sections, but not the values that we assumed."""
    starts = {each.key: each.start for each in kind.inputs if isinstance(each, SectionInput)}
    return {**starts, **kind.published, **dict.fromkeys(kind.assumed)}


def _path_in_case(case: Written, inputs: Written, path: InputPath) -> InputPath:
    """Find a row by its name, since rows move; and a renamed one by its position."""
    origin: InputPath = ()
    for depth, step in enumerate(path, 1):
        if isinstance(step, int):
            name = _row_name(value_at(inputs, path[:depth]))
            rows = value_at(case, origin) or ()
            origin += (next((at for at, row in enumerate(rows) if _row_name(row) == name), step),)
        else:
            origin += (step,)
    return origin


def _row_name(row: object) -> list[object]:
    return [value_at(row, (key,)) for key in _ROW_NAMES]


def _names_a_row(declared: Input, path: InputPath) -> bool:
    return isinstance(declared, TextInput) and is_in_a_row(path)


def _is_same(declared: Input, written: object, published: object) -> bool:
    """Compare by value, so that '24 h' is '1 day'."""
    if written is None or published is None:
        return False
    try:
        if isinstance(declared, NumberInput):
            return math.isclose(read_number(declared, written), read_number(declared, published))
        if isinstance(declared, NumberListInput):
            return read_numbers(declared, written, ()) == read_numbers(declared, published, ())
    except StudyError:  # A link, or a mistake.
        return False
    return written == published


def _marked_prices(kind: AnyStudyKind, study: Study) -> list[InputPath]:
    marked = set(marked_inputs(kind, study))
    given = entries(kind.inputs, study.inputs)
    return [entry.path for entry in given if is_price(entry.declared) and entry.path in marked]


def _unit_misfits(kind: AnyStudyKind, study: Study, unit: str) -> Iterator[Misfit]:
    """Warn once if the paper's prices are read in another unit. Keeping them ends the warning."""
    if kind.published_money and unit not in ("", kind.published_money):
        why = f"The paper's prices are in {kind.published_money}, but are read here as {unit}."
        yield from ((path, why) for path in _marked_prices(kind, study)[:1])


def _price_misfits(
    kind: AnyStudyKind,
    written: Written,
    inputs: StudyInputs,
    origins: Mapping[InputPath, InputPath],
) -> Iterator[Misfit]:
    """Once one price is in another unit of money, the published ones that are left are wrong."""
    prices = [entry for entry in entries(kind.inputs, written) if is_price(entry.declared)]
    for changed in prices:
        own, published = field_at(inputs, changed.path), value_at(kind.published, changed.path)
        if own and published and not 1 / _OTHER_UNIT < own / published < _OTHER_UNIT:
            why = f"'{changed.declared.label}' seems to be in another unit of money."
            yield from ((price.path, why) for price in prices if price.path in origins)
            return
