"""What is wrong with the parts list and the shared data, or at odds with the worksheets."""

import math
from collections.abc import Iterator
from itertools import islice

from riskapp.analysis.events.checks import check_data
from riskapp.analysis.events.evaluator import Evaluator
from riskapp.analysis.parts.rates import FoundRate, Rates, rates_of
from riskapp.display.numbers import counted, number
from riskapp.model.errors import InputError
from riskapp.model.functions import Component
from riskapp.model.laws import Rate
from riskapp.model.problems import Problem
from riskapp.model.project import Project

MAX_QUANTITY = 1_000_000
SAME_RATE = 0.02  # Rates that differ by less are one rate, rounded.
_DOUBTS = "Parts whose rates are in doubt"
_MOST_LISTED = 100


def check_part(part: Component, evaluator: Evaluator) -> None:
    """Refuse a part's figures if one is out of range."""
    if not 0 <= part.quantity <= MAX_QUANTITY:
        raise InputError(
            f"The quantity {part.quantity:,} is out of range.", f"Give 0 to {MAX_QUANTITY:,}."
        )
    if not 0 <= part.duty_cycle <= 1:
        raise InputError(
            f"The duty cycle {part.duty_cycle:g} is outside 0 to 1.",
            "Give the share of the time in which it runs, such as 0.25 or 25 %.",
        )
    if part.mass and part.mass.to("kg") < 0:
        raise InputError(f"The mass {part.mass} is negative.", "Correct it.")
    if part.failure_rate and part.failure_rate.to("/h") < 0:
        raise InputError(f"The rate {part.failure_rate} is negative.", "Correct it.")
    if part.failure_rate and part.uncertainty:
        check_data(Rate(part.failure_rate, part.uncertainty), evaluator)


def part_problems(project: Project) -> Iterator[Problem]:
    """Check every shared entry and every part."""
    rates, evaluator = rates_of(project), Evaluator.of(project)
    for entry in project.data_entries.values():
        try:
            if entry.data:
                check_data(entry.data, evaluator)
        except InputError as error:
            place = f"Shared entry {entry.name}"
            yield Problem("error", place, error.problem, error.remedy, entry.key)
    sound = []
    for part in project.components.values():
        try:
            check_part(part, evaluator)
            sound.append(part)
        except InputError as error:
            yield Problem("error", f"Part {part.name}", error.problem, error.remedy, part.key)
    for key in rates.tree.adrift:
        place, message = (
            f"Part {project.components[key].name}",
            "Its assembly no longer exists, or is one of its own parts.",
        )
        yield Problem("error", place, message, "Choose its assembly again.", key)
    warnings = (problem for part in sound for problem in _doubts(rates, part))
    yield from islice(warnings, _MOST_LISTED)
    if rest := list(warnings):
        message = f"There are {counted(len(rest), 'more warning')} about parts' rates."
        keys = tuple(problem.key or "" for problem in rest)
        yield Problem("warning", "Parts list", message, key=keys[0], kind=_DOUBTS, about=keys)


def _doubts(rates: Rates, part: Component) -> Iterator[Problem]:
    def warning(message: str, remedy: str) -> Problem:
        return Problem("warning", f"Part {part.name}", message, remedy, part.key, kind=_DOUBTS)

    stated = rates.stated(part)
    if stated is None:
        if part.entry:
            yield warning(
                "Its shared entry has no failure rate.", "Give it one, or choose another."
            )
        return
    typed = (mode.failure_rate for mode in rates.modes_of(part.key))
    if others := [rate for rate in typed if rate is not None and _differ(rate, stated.fpmh)]:
        yield warning(
            f"Its rate is {number(stated.fpmh)} FPMH, but a worksheet row has "
            f"{number(others[0])} FPMH of its own, which that row uses.",
            "Clear the row's failure rate, so that it follows the part.",
        )
    total = rates.sum_of_parts(part.key)
    if isinstance(total, FoundRate) and _differ(total.fpmh, stated.fpmh * part.duty_cycle):
        yield warning(
            f"Its rate comes to {number(stated.fpmh * part.duty_cycle)} FPMH, but its parts add "
            f"up to {number(total.fpmh)} FPMH.",
            "Clear its rate, so that it follows its parts, or correct theirs.",
        )


def _differ(one: float, other: float) -> bool:
    return not math.isclose(one, other, rel_tol=SAME_RATE)
