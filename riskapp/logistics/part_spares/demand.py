"""What the parts list says about spares: which parts are stocked, and how often each fails."""

from collections import Counter
from dataclasses import dataclass

from riskapp.analysis.events.evaluator import Evaluator
from riskapp.analysis.events.part_checks import check_part
from riskapp.analysis.parts.rates import FoundRate, rates_of
from riskapp.model.errors import InputError
from riskapp.model.keys import Key, unused_name
from riskapp.model.project import Project


@dataclass(frozen=True, slots=True)
class StockedPart:
    """A part, or a whole assembly, of which spares are kept."""

    key: Key
    name: str
    part_number: str
    fitted: int
    failures_per_hour: float  # Of all that are fitted, with their duty cycle.
    mass: float  # Of one, in kilograms; 0 if the list gives none.


@dataclass(frozen=True, slots=True)
class Demand:
    """What the parts list gives a study of spares, and what is lacking in it."""

    parts: tuple[StockedPart, ...]
    without_rate: tuple[str, ...]  # The parts that nothing in the stock covers.
    faults: tuple[str, ...]  # Figures of the list that are out of range.


def demand_of(project: Project) -> Demand:
    """Count each failure once.

    An assembly with a rate of its own is stocked whole, unless all of its parts have rates.
    """
    rates, evaluator = rates_of(project), Evaluator.of(project)
    names = Counter(part.name for part in project.components.values())
    parts, without_rate, faults = [], [], []
    covered: set[Key | None] = set()  # Stocked or not fitted, with all that is inside them.
    taken: set[str] = set()
    for key in rates.tree:
        part = project.components[key]
        is_ambiguous = names[part.name] > 1 and part.subsystem
        name = f"{part.subsystem} / {part.name}" if is_ambiguous else part.name
        name = unused_name(name, taken)  # The answer lists the spares by name.
        taken.add(name)
        try:
            check_part(part, evaluator)
        except InputError as error:
            faults.append(f"{name}: {error.problem}")
        own, of_its_parts = rates.own(part), rates.sum_of_parts(key)
        if rates.tree.parents[key] in covered or not rates.fitted[key]:
            covered.add(key)
        elif own and not isinstance(of_its_parts, FoundRate):
            covered.add(key)
            per_hour = rates.fitted[key] * own.fpmh * 1e-6 * part.duty_cycle
            mass = part.mass.to("kg") if part.mass else 0.0
            parts.append(
                StockedPart(key, name, part.part_number, rates.fitted[key], per_hour, mass)
            )
        elif of_its_parts is None:
            without_rate.append(name)
    return Demand(tuple(parts), tuple(without_rate), tuple(faults))
