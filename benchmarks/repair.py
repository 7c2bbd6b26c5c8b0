"""The figures of a repairable tree of 2,000 events, a tenth of them tested."""

import random
import tempfile
from dataclasses import replace
from pathlib import Path

from editor import generated
from measure import RISKAPP, report, seconds, whole_process

from riskapp.formats.project_file import save_project
from riskapp.model.keys import by_key
from riskapp.model.laws import PeriodicTest, Repairable
from riskapp.model.quantities import Quantity

USUAL_INTERVALS = (168.0, 730.0, 2190.0, 4380.0)


def with_repair(project, *, staggered):
    """Staggered, each tested event has moments of its own, and the integral a piece for each."""
    chance, events = random.Random(1), []
    for number, event in enumerate(project.events.values()):
        rate = Quantity(chance.uniform(1e-5, 5e-4), "/h")
        if number % 10:
            data = Repairable(rate, Quantity(chance.uniform(2, 200), "MTBF h"))
        else:
            interval = chance.choice(USUAL_INTERVALS)
            first = Quantity(chance.uniform(0, interval), "h") if staggered else None
            data = PeriodicTest(rate, Quantity(interval, "h"), first)
        events.append(replace(event, data=data))
    return replace(project, events=by_key(*events))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plant.risk"
        for staggered, name in ((False, "tested together"), (True, "each test at its own time")):
            save_project(with_repair(generated(2000, 1), staggered=staggered), path)
            command = [*RISKAPP, "analyze", path]
            _, megabytes = whole_process(command)  # Fills the compiler's cache too.
            report(f"2,000 events, {name}", seconds(lambda own=command: whole_process(own)), 5)
            report("Its memory", megabytes, 1000, "MB")
