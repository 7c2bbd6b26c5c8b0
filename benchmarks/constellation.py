"""The three constellation solvers: their speed, and their agreement with full-size simulations."""

import sys

import numpy as np
from measure import report, seconds, whole_process

from riskapp.logistics.errors import StudyError
from riskapp.logistics.reading import read_values
from riskapp.logistics.runs import Runner
from riskapp.logistics.servicing.constraints import constraints_of
from riskapp.logistics.servicing.plan import own_outcome
from riskapp.logistics.servicing.study import SERVICING
from riskapp.logistics.spares.study import DIRECT_RESUPPLY, INDIRECT_RESUPPLY
from riskapp.model.progress import Progress

RATES = ("0.05 /year", "0.1 /year", "0.15 /year")
INSTANCES, RUNS = 100, 100  # For each required fill rate, as in the paper.


def solve(kind, **changes):
    inputs = read_values(kind, kind.published | changes)
    return inputs, kind.load().solve(inputs, Progress())


def time_solvers():
    for kind in (DIRECT_RESUPPLY, INDIRECT_RESUPPLY, SERVICING):
        kind.load()
    direct = seconds(lambda: solve(DIRECT_RESUPPLY, optimise=None), 21)
    report("Direct resupply: one policy", 1000 * direct, 10, "ms")
    indirect = seconds(lambda: solve(INDIRECT_RESUPPLY, failure_rate=RATES[-1]), 11)
    report("Indirect resupply: the slowest published rate", 1000 * indirect, 50, "ms")
    report("Direct resupply: the cost grid", seconds(lambda: solve(DIRECT_RESUPPLY)), 0.5)
    report("Servicing: the optimum with and without", seconds(lambda: solve(SERVICING), 1), 3)


def check_spares(kind, allowed, runs):
    gaps = []
    for rate in RATES:
        inputs, answer = solve(kind, failure_rate=rate, simulation={"runs": runs})
        comparisons = kind.load().simulate(inputs, answer, Runner(1)).comparisons
        gaps += [abs(each.model - each.simulated) for each in comparisons if "worst" in each.key]
    report(f"{kind.name}: largest gap to simulation at any level", max(gaps), allowed, "")


def random_instance(random, fill_rate):
    """Draw from the paper's ranges until a design meets its conditions."""

    def whole(low, high):
        return int(random.integers(low, high + 1))

    while True:
        design = {
            "reorder_level": whole(1, 20),
            "order_size": whole(1, 40),
            "parking_reorder_level": whole(1, 20),
            "parking_order_size": whole(1, 40),
            "parking_orbits": whole(1, 20),
            "parking_altitude": f"{random.uniform(400, 1000)} km",
            "repairs": whole(1, 4),
            "repair_time": f"{random.uniform(1, 12)} week",
            "price": 2,
        }
        share = random.uniform(0.1, 0.9)
        changes = {
            "launch_fixed_delay": f"{random.uniform(4, 16)} week",
            "launch_mean_wait": f"{random.uniform(4, 16)} week",
            "altitude": f"{random.uniform(500, 2000)} km",
            "inclination": f"{random.uniform(40, 80)} deg",
            "failure_rate": f"{random.uniform(0.01, 0.2)} /year",
            "planes": whole(20, 40),
            "satellites_per_plane": whole(20, 60),
            "plane_fill_rate": fill_rate,
            "parking_fill_rate": fill_rate,
            "service": SERVICING.published["service"]
            | {"serviceable_share": share, "ideal_repair_time": "0 week"},
            "design": design,
        }
        try:
            system = read_values(SERVICING, SERVICING.published | changes)
            outcome = own_outcome(system, system.design)
        except StudyError:
            continue
        unchecked = ("launcher_capacity", "price")
        if all(each.met or each.key in unchecked for each in constraints_of(system, outcome, None)):
            return system, outcome


def check_servicing(fill_rate):
    """Hold the mean errors against the paper's worst: 3.19 %, and 0.45 points of fill rate."""
    from riskapp.logistics.servicing import simulation_check
    from riskapp.logistics.servicing.simulation import RepairTimes, ServicingHistory

    random, runner = np.random.default_rng(1), Runner(1)
    errors = {}
    for _ in range(INSTANCES):
        system, outcome = random_instance(random, fill_rate)
        years = simulation_check.SETTLING_YEARS, simulation_check.COUNTED_YEARS
        history = ServicingHistory(system, outcome.design, RepairTimes("exponential", 1), *years)
        for each in simulation_check.compared(outcome, runner.repeat(history, RUNS)):
            scale = 1 if "fill_rate" in each.key else each.simulated
            errors.setdefault(each.key, []).append(100 * abs(each.simulated - each.model) / scale)
    means = {key: np.mean(found) for key, found in errors.items()}
    points = [means.pop(key) for key in ("plane_fill_rate", "parking_fill_rate")]
    worst = max(means, key=means.get)
    report(f"Servicing at {fill_rate}: worst mean error ({worst})", means[worst], 3.19, "%")
    report(f"Servicing at {fill_rate}: worst mean error of a fill rate", max(points), 0.45, "pt")


def main():
    time_solvers()
    _, memory = whole_process([sys.executable, __file__, "solve"])
    report("Peak memory of these solvers", memory, 1024, "MB")
    check_spares(DIRECT_RESUPPLY, 0.005, runs=200)
    check_spares(INDIRECT_RESUPPLY, 0.01, runs=100)
    for fill_rate in (0.98, 0.95, 0.9):
        check_servicing(fill_rate)


if __name__ == "__main__":
    time_solvers() if sys.argv[1:] == ["solve"] else main()
