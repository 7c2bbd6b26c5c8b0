"""A mission of 10 phases over 300 events, with its cut sets and importance."""

import random
import tempfile
from dataclasses import replace
from pathlib import Path

from editor import generated
from measure import RISKAPP, report, seconds, whole_process

from riskapp.formats.project_file import save_project
from riskapp.model.faulttree import Event, FaultTree, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key
from riskapp.model.laws import Rate
from riskapp.model.phases import Phase
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity

PHASES, EVENTS, SUPPORTS = 10, 300, 3


def with_timeline(project, tops, chance):
    events = (
        replace(event, data=Rate(Quantity(10 ** chance.uniform(-8, -5), "/h")))
        for event in project.events.values()
    )
    phases = (
        Phase(
            name=f"Phase {number}",
            duration=Quantity(10 ** chance.uniform(0, 3.5), "h"),
            gate=top.key,
            rate_factor=chance.choice([0.1, 1.0, 5.0, 50.0]),
        )
        for number, top in enumerate(tops, 1)
    )
    return replace(
        project,
        events=by_key(*events),
        gates={**project.gates, **by_key(*tops)},
        trees=by_key(*(FaultTree(name=top.name, top=top.key) for top in tops)),
        phases=by_key(*phases),
    )


def any_of(name, inputs):
    return Gate(name=name, kind=GateKind.OR, inputs=tuple(node.key for node in inputs))


def subsystems(chance, *, supported):
    """Sets of three strings, of which each phase needs its own number. Supports tie the sets."""
    events = [Event(name=f"E{number}") for number in range(EVENTS)]
    supports, parts = (events[:SUPPORTS], events[SUPPORTS:]) if supported else ([], events)
    strings = [
        any_of(f"String{at}", [*parts[at : at + 3], *supports[at // 3 % 3 :][:1]])
        for at in range(0, len(parts), 3)
    ]
    gates, tops = list(strings), []
    for phase in range(PHASES):
        votes = [
            Gate(
                name=f"Set{at}In{phase}",
                kind=GateKind.AT_LEAST,
                at_least=min(chance.randint(1, 3), len(strings[at : at + 3])),
                inputs=tuple(string.key for string in strings[at : at + 3]),
            )
            for at in range(0, len(strings), 3)
            if chance.random() < 0.7
        ]
        gates += votes
        tops.append(any_of(f"Loss{phase}", votes))
    return with_timeline(Project(events=by_key(*events), gates=by_key(*gates)), tops, chance)


def branches(chance):
    """Each phase needs a dozen gates from anywhere in one random tree."""
    project = generated(EVENTS, 1)
    gates = list(project.gates.values())
    tops = [
        any_of(f"Loss{phase}", [gates[0], *chance.sample(gates, 12)]) for phase in range(PHASES)
    ]
    return with_timeline(project, tops, chance)


if __name__ == "__main__":
    missions = {
        "separate subsystems": subsystems(random.Random(1), supported=False),
        "subsystems on shared supports": subsystems(random.Random(1), supported=True),
        "branches of one tree": branches(random.Random(1)),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "mission.risk"
        for name, project in missions.items():
            save_project(project, path)
            command = [*RISKAPP, "analyze", path, "--top", "mission", "--json"]
            _, megabytes = whole_process(command)  # Fills the compiler's cache too.
            report(f"10 phases, {name}", seconds(lambda own=command: whole_process(own)), 2)
            report("Its memory", megabytes, 1000, "MB")
