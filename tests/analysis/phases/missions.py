"""Phased projects for tests, and their losses by plain enumeration."""

import itertools
import math
from dataclasses import replace

from riskapp.formats.importing import read_model
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key
from riskapp.model.laws import Probability, Rate, Weibull
from riskapp.model.phases import Phase
from riskapp.model.quantities import Quantity
from tests.analysis.quantified import DATA, drawn


def case_files(name):
    return [DATA / "phases" / name / file for file in ("model.xml", "phases.csv")]


def case(name):
    return read_model(case_files(name)).project


def hours(value):
    return Quantity(float(value), "h")


def rate(value, **more):
    return Rate(Quantity(value, "/h"), **more)


def phased(project, *rows):
    """Each row is a gate, its hours and its factor."""
    phases = (
        Phase(name=f"P{at}", gate=gate, duration=hours(length), rate_factor=float(factor))
        for at, (gate, length, factor) in enumerate(rows, 1)
    )
    return replace(project, phases=by_key(*phases))


def random_mission(chance, events=5, phases=3):
    names = [f"E{at}" for at in range(events)]
    data = {
        name: chance.choice(
            [
                chance.uniform(0, 0.3),
                Weibull(hours(chance.uniform(100, 900)), chance.uniform(0.5, 3), hours(20)),
                *[rate(10 ** chance.uniform(-4, -2))] * 3,
            ]
        )
        for name in names
    }
    gates, free, share = {}, list(names), chance.choice([0.1, 0.6])
    for at in range(chance.randint(2, 6)):
        # Taking mostly unused inputs makes subtrees that share nothing.
        pool = names if len(free) < 2 or chance.random() < share else free
        inputs = chance.sample(pool, chance.randint(2, min(3, len(pool))))
        gates[f"G{at}"] = f"{chance.choice(['and', 'or', '2'])} {' '.join(inputs)}"
        free = [*(name for name in free if name not in inputs), f"G{at}"]
        names = [*names, f"G{at}"]
    rows = [
        (chance.choice(list(gates)), chance.uniform(1, 100), chance.choice([0, 0.1, 1, 1, 7]))
        for _ in range(phases)
    ]
    return phased(drawn(gates, **data), *rows)


def occurs(project, key, failed):
    if key in project.events:
        return key in failed
    gate = project.gates[key]
    needed = {GateKind.OR: 1, GateKind.AND: len(gate.inputs)}.get(gate.kind, gate.at_least)
    return sum(occurs(project, part, failed) for part in gate.inputs) >= needed


def enumerated(project):
    """Go through every choice of when each event fails. Gives the losses, and those at a start."""
    phases = list(project.phases.values())
    laws = [_when_it_fails(event.data, phases) for event in project.events.values()]
    lost, at_start = [0.0] * len(phases), [0.0] * len(phases)
    for choice in itertools.product(*laws):
        weight = math.prod(chance for _, chance in choice)
        moments = [(key, moment) for key, (moment, _) in zip(project.events, choice, strict=True)]
        for at, phase in enumerate(phases):
            if occurs(project, phase.gate, {key for key, moment in moments if moment <= at + 1}):
                lost[at] += weight
                if occurs(project, phase.gate, {key for key, moment in moments if moment <= at}):
                    at_start[at] += weight
                break
    return lost, at_start


def _when_it_fails(data, phases):
    if isinstance(data, Probability):
        return [(0, data.value), (math.inf, 1 - data.value)]

    def hazard(time):
        if isinstance(data, Rate):
            return data.rate.value * time
        return (max(time - data.onset.value, 0) / data.scale.value) ** data.shape

    found, working, start = [], 1.0, 0.0
    for at, phase in enumerate(phases, 1):
        rise = phase.rate_factor * (hazard(start + phase.hours) - hazard(start))
        found.append((at, -working * math.expm1(-rise)))
        working, start = working * math.exp(-rise), start + phase.hours
    return [*found, (math.inf, working)]
