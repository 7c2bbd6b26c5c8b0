"""The servicing depot: its 21 published rows, and the paper's whole validation by simulation."""

import csv
import math
import sys
import tempfile
from pathlib import Path

import numpy as np
from measure import report, seconds, whole_process

from riskapp.logistics.depot.inputs import ORDERING_RULES
from riskapp.logistics.depot.model import Depot
from riskapp.logistics.depot.solver import fleet_of
from riskapp.logistics.depot.study import DEPOT
from riskapp.logistics.reading import read_values
from riskapp.logistics.runs import Runner, mean_and_error

TABLE = Path(__file__).parents[1] / "tests" / "data" / "depot" / "simulation.csv"


def published_rows():
    with TABLE.open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["published_capacity"]]
    return [{key: float(text) for key, text in row.items()} for row in rows]


def fleet(**changes):
    return fleet_of(read_values(DEPOT, DEPOT.published | changes))


def fleet_in(row):
    return fleet(failure_rate=f"MTBF {row['mtbf_h']} h")


def size_every_row():
    for row in published_rows():
        Depot(fleet_in(row)).size_for(row["required_fill_rate"])


def validate():
    """Simulate 500 runs of 200,000 h for each row, under both ordering rules."""
    from riskapp.logistics.depot.simulation import DepotHistory

    runner, gaps, errors = Runner(1), [], []
    for row in published_rows():
        capacity, waits = int(row["published_capacity"]), {}
        for rule in ORDERING_RULES:
            runs = runner.repeat(DepotHistory(fleet_in(row), capacity, rule, 200_000), 500)
            waits[rule] = mean_and_error(np.array(runs)[:, 0])
        wait, error = waits["shelf"]
        spread = math.hypot(error, row["recomputed_shelf_rule_standard_error_h"])
        gaps.append(abs(wait - row["published_simulated_wait_h"]) / spread)
        wait, error = waits["backorder"]
        model = Depot(fleet_in(row)).evaluate(capacity).performance.mean_wait
        errors.append(100 * (abs(model - wait) - 2 * error) / wait)
    return max(gaps), max(errors)


def main():
    report("Depot: the 21 published rows", seconds(size_every_row), 1)
    large = fleet(modules_per_satellite=200)
    report("Depot: a fleet of 2,000 modules", seconds(lambda: Depot(large).size_for(0.95)), 1)
    with tempfile.TemporaryDirectory() as empty:
        elapsed, memory = whole_process(
            [sys.executable, __file__, "validate"], NUMBA_CACHE_DIR=empty
        )
    report("Depot: the whole validation, both rules, compiling included", elapsed, 30)
    report("Depot: peak memory of the validation", memory, 1024, "MB")
    gap, error = validate()
    report("Depot: shelf rule against the paper, in standard errors", gap, 4, "")
    report("Depot: model against the backorder rule, beyond chance", error, 9, "%")


if __name__ == "__main__":
    validate() if sys.argv[1:] == ["validate"] else main()
