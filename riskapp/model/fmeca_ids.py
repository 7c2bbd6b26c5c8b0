"""Automatic IDs: a function's number, and from its second failure mode on a serial, as in 3.2-2."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from riskapp.model.fmeca import FailureMode
from riskapp.model.project import Project

_NO_FUNCTION = "FM"
_LONGEST_SERIAL = 9


def mode_id(project: Project, mode: FailureMode) -> str:
    """Give a row's ID: the one that was typed, or the automatic one."""
    if mode.number is not None:
        return mode.number
    return _written(_function_number(project, mode), mode.serial)


def following_function(project: Project, mode: FailureMode) -> FailureMode:
    """Let a typed ID that has the automatic form follow its function when that is renumbered."""
    number = _function_number(project, mode)
    if not (number and mode.number):
        return mode
    digits = mode.number.removeprefix(f"{number}-")
    serial = int(digits) if digits.isdecimal() and len(digits) <= _LONGEST_SERIAL else 0
    if mode.number == number:
        return replace(mode, number=None, serial=0)
    is_automatic = _written(number, serial) == mode.number
    return replace(mode, number=None, serial=serial) if is_automatic else mode


def with_free_ids(
    project: Project, modes: Sequence[FailureMode], rows: Collection[int]
) -> tuple[FailureMode, ...]:
    """Give each of `rows` an ID that no other row has. A typed ID may gain a serial."""
    numbered, chosen = list(modes), set(rows)
    if not chosen:
        return tuple(numbered)
    taken = {mode_id(project, mode) for row, mode in enumerate(modes) if row not in chosen} | {""}
    last_serials: dict[str, int] = {}
    for row in sorted(chosen):
        mode = modes[row]
        stem = mode.number or _function_number(project, mode)
        serial = last_serials.get(stem, 0)
        while _written(stem, serial) in taken:
            serial = max(serial + 1, 2 if stem else 1)
        last_serials[stem] = serial
        taken.add(_written(stem, serial))
        if mode.number:
            numbered[row] = replace(mode, number=_written(stem, serial))
        else:
            numbered[row] = replace(mode, number=None, serial=serial)
    return tuple(numbered)


def repeated_rows(project: Project, modes: Sequence[FailureMode]) -> list[int]:
    """List the rows whose ID an earlier row has too."""
    first_rows: dict[str, int] = {}
    return [
        row
        for row, mode in enumerate(modes)
        if (text := mode_id(project, mode)) and first_rows.setdefault(text, row) != row
    ]


def _function_number(project: Project, mode: FailureMode) -> str:
    function = project.functions.get(mode.function or "")
    return function.number if function else ""


def _written(stem: str, serial: int) -> str:
    return f"{stem or _NO_FUNCTION}-{serial}" if serial else stem
