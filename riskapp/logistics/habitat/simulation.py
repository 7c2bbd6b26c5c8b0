"""Simulates a design's missions and its years of repair, to check both downtime formulas.

The paper has no simulation. As the formulas assume, a part goes on ageing while another part of
its module is down.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from riskapp.display.numbers import counted, number, probability
from riskapp.logistics.answer import SimulatedFigure, SimulationCheck
from riskapp.logistics.arrays import Floats, Indices
from riskapp.logistics.habitat.inputs import (
    HabitatSimulation,
)
from riskapp.logistics.habitat.plan import HabitatPlan
from riskapp.logistics.habitat.system import module_loss
from riskapp.logistics.kernels import kernel
from riskapp.logistics.runs import Runner, mean_and_error
from riskapp.logistics.workload import check_workload

_MISSIONS_A_RUN = 500
# The textbook formula lets waiting parts go on making demands, which overstates the wait.
_TOLERANCE = 0.25


def simulate_plan(
    plan: HabitatPlan, settings: HabitatSimulation, runner: Runner
) -> SimulationCheck:
    """Compare the reliability, and the availability by the textbook formula, with simulation."""
    habitat, design = plan.habitat, plan.design
    runs, years = settings.runs, settings.duration
    modules = np.array([fit.modules for fit in design])
    owners = np.repeat(np.arange(len(design)), [len(fit.spares) for fit in design])
    rates = np.array(
        [part.failure_rate for subsystem in habitat.subsystems for part in subsystem.parts]
    )
    spares = np.concatenate([fit.spares for fit in design])
    module_rates = np.bincount(owners, rates)
    warm_up = 10 * (habitat.lead_time + habitat.replacement_time)
    failures = float(modules @ module_rates) * (warm_up + years)
    check_workload(failures + _MISSIONS_A_RUN * int(modules.sum()), runs)
    times = (habitat.lead_time, habitat.replacement_time, warm_up, warm_up + years)

    def run(random: np.random.Generator) -> Floats:
        lives = random.exponential(size=(_MISSIONS_A_RUN, modules.sum()))
        longest = np.maximum.reduceat(lives, np.cumsum(modules) - modules, axis=1) / module_rates
        lost = np.mean(longest.min(axis=1) < habitat.mission)
        return np.append(lost, _downtimes(random, modules, owners, rates, spares, *times) / years)

    outcomes = np.array(runner.repeat(run, runs))
    unavailability, error = mean_and_error(outcomes[:, -1])
    return SimulationCheck(
        comparisons=list(_comparisons(plan, outcomes, years)),
        description=f"{counted(runs, 'run')}, each of {_MISSIONS_A_RUN} missions with no repair "
        f"and {number(years)} years with repair, against the textbook formula",
        values={"availability": 1 - unavailability},
        warnings=list(_warnings(plan, unavailability, error)),
    )


def _comparisons(plan: HabitatPlan, outcomes: Floats, years: float) -> Iterator[SimulatedFigure]:
    textbook = replace(plan.habitat, textbook=True)
    lost, error = mean_and_error(outcomes[:, 0])
    yield SimulatedFigure(
        key="unreliability",
        label="Chance of losing the mission",
        model=-math.expm1(-plan.performance.reliability_loss),
        simulated=lost,
        standard_error=error,
        tolerance=3 / (len(outcomes) * _MISSIONS_A_RUN),  # What may go unseen by chance.
    )
    fitted = zip(textbook.subsystems, plan.design, strict=True)
    models = {
        f"module_unavailability_{position}": (
            f"{subsystem.name}: one module's unavailability",
            -math.expm1(-module_loss(textbook, subsystem, fit)),
        )
        for position, (subsystem, fit) in enumerate(fitted, 1)
    }
    models["unavailability"] = ("Unavailability, textbook", plan.textbook.unavailability)
    unseen = (textbook.lead_time + textbook.replacement_time) / (len(outcomes) * years)
    for samples, (key, (label, model)) in zip(outcomes.T[1:], models.items(), strict=True):
        simulated, error = mean_and_error(samples)
        yield SimulatedFigure(
            key=key,
            label=label,
            model=model,
            simulated=simulated,
            standard_error=error,
            tolerance=_TOLERANCE * model + unseen,
        )


def _warnings(plan: HabitatPlan, unavailability: float, error: float) -> Iterator[str]:
    target = plan.habitat.availability_target
    if unavailability - 2 * error > (1 + _TOLERANCE) * plan.textbook.unavailability:
        yield (
            "Even the textbook figure is optimistic here. Both formulas take the modules to be "
            "independent, but an empty shelf keeps several down at once. Trust the simulation."
        )
    if unavailability - 2 * error > 1 - target:
        yield (
            f"The simulated availability is {probability(1 - unavailability)}, short of the "
            f"target of {probability(target)}; the published formula gives "
            f"{probability(plan.published.availability)}."
        )


@kernel
def _downtimes(
    random: np.random.Generator,
    modules: Indices,
    owners: Indices,
    rates: Floats,
    spares: Indices,
    lead_time: float,
    fitting_time: float,
    start: float,
    end: float,
) -> Floats:
    """Give the time down of a mean module of each subsystem, and last of the whole system.

    Spares go to failures in order and take a fixed time to come, so the nth failure of a part
    gets the spare that failure n - stock ordered. Its downtime is known as soon as it fails.
    """
    hazards = np.cumsum(rates * modules[owners])
    part_back = np.zeros((len(rates), modules.max()))
    module_back = np.zeros((len(modules), modules.max()))
    arrivals = np.zeros((len(rates), spares.max() + 1))
    failures = np.zeros(len(rates), np.int64)
    down = np.zeros(len(modules) + 1)
    now, system_back = 0.0, 0.0
    while True:
        now -= math.log1p(-random.random()) / hazards[-1]
        if now >= end:
            return down
        part = np.searchsorted(hazards, random.random() * hazards[-1])
        owner = owners[part]
        module = int(random.random() * modules[owner])
        if part_back[part, module] > now:
            continue  # It is down already.
        slots = spares[part] + 1
        arrivals[part, (failures[part] + spares[part]) % slots] = now + lead_time
        back = max(now, arrivals[part, failures[part] % slots]) + fitting_time
        failures[part] += 1
        part_back[part, module] = back
        counted_from = max(now, start, module_back[owner, module])
        down[owner] += max(min(back, end) - counted_from, 0.0) / modules[owner]
        module_back[owner, module] = max(back, module_back[owner, module])
        first_back = module_back[owner, : modules[owner]].min()
        down[-1] += max(min(first_back, end) - max(now, start, system_back), 0.0)
        system_back = max(system_back, first_back)
