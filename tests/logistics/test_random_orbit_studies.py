"""Any legal input to the depot, spares and servicing studies gives sound figures or a message."""

import json
import math
import random
import warnings

import pytest

from riskapp.logistics.errors import StudyError
from riskapp.logistics.kinds import KINDS
from riskapp.logistics.paths import with_value
from riskapp.logistics.reading import read_values
from riskapp.logistics.runs import Runner
from riskapp.model.progress import Progress


class Draws(random.Random):
    def size(self, usual, unit="", zero=False):
        """Mostly near the usual value, and now and then absurdly far from it."""
        decades = self.choices([0.3, 1, 4, 25], [20, 6, 2, 1])[0]
        value = 0 if zero and self.random() < 0.1 else usual * 10 ** self.uniform(-decades, decades)
        return f"{value} {unit}" if unit else value

    def share(self):
        return self.choice([0.9, 0.95, 0.98, self.random(), 1 - 10 ** -self.uniform(1, 15), 1e-9])

    def maybe(self, value):
        return self.choice([value, None])


def depot(draw):
    return {
        "satellites": draw.choice([1, 2, 7, 10]),
        "modules_per_satellite": draw.choice([1, 5, 30]),
        "failure_rate": draw.size(1e-4, "/h"),
        "repair_time": draw.size(4, "h", zero=True),
        "lead_time": draw.size(2000, "h", zero=True),
        "launch_interval": draw.size(1000, "h"),
        "fill_rate": draw.share(),
        "capacity": draw.maybe(draw.choice([1, 5, 40, 3000])),
    }


def spares(draw):
    nominal, step = draw.choice([1, 3, 12, 40]), draw.size(1)
    return {
        "planes": draw.choice([1, 6, 40]),
        "satellites_per_plane": nominal,
        "failure_rate": draw.size(0.1, "/year"),
        "time_step": f"{step} day",
        "launch_fixed_delay": f"{step * draw.randint(0, 50)} day",
        "launch_mean_wait": draw.size(60, "day"),
        "reorder_level": max(0, nominal + draw.randint(-3, 5)),
        "order_size": draw.randint(1, 7),
    }


def direct(draw):
    prices = {
        key: draw.size(1, zero=True) for key in ("build_price", "launch_price", "holding_price")
    }
    search = {"launcher_capacity": draw.randint(1, 5), "shortage_limit": 1 - draw.share()}
    return spares(draw) | {"optimise": draw.maybe(prices | search)}


def indirect(draw):
    inputs, orbits = spares(draw), draw.randint(1, 5)
    step = float(inputs["time_step"].split()[0])
    period = {"contact_period": f"{step * orbits * draw.randint(1, 9)} day"}
    drift = {
        "altitude": draw.size(500, "km"),
        "plane_altitude": draw.size(1200, "km"),
        "inclination": f"{draw.uniform(0, 180)} deg",
    }
    policy = {"reorder_level": draw.randint(0, 9), "order_size": draw.randint(1, 9)}
    return inputs | {"parking": {"orbits": orbits} | policy | draw.choice([period, drift])}


def servicing(draw):
    usual = {
        "failure_rate": (0.2, "/year"),
        "life_limit": (40, "year"),
        "altitude": (1300, "km"),
        "dry_mass": (150, "kg"),
        "specific_impulse": (1200, "s"),
        "propellant_flow": (1.3e-6, "kg/s"),
        "launch_fixed_delay": (12, "week", True),
        "launch_mean_wait": (8, "week", True),
        "holding_price": (0.5, "", True),
        "launch_price": (67, "", True),
        "propellant_price_per_kg": (0.01, "", True),
    }
    service = {
        "serviceable_share": draw.choice([0, 1, draw.random(), draw.random()]),
        "least_cost": draw.size(0.5, zero=True),
        "ideal_repair_time": draw.size(2, "week", zero=True),
        "cost_scale": draw.size(1),
        "cost_exponent": draw.size(1),
    }
    design = {
        "reorder_level": draw.randint(0, 8),
        "order_size": draw.randint(1, 8),
        "parking_reorder_level": draw.randint(0, 8),
        "parking_order_size": draw.randint(1, 12),
        "parking_orbits": draw.randint(1, 8),
        "parking_altitude": draw.size(500, "km"),
        "repairs": draw.choice([0, 0, 3]),
        "repair_time": draw.size(10, "week"),
    }
    return {key: draw.size(*about) for key, about in usual.items()} | {
        "planes": draw.choice([1, 5, 12]),
        "satellites_per_plane": draw.choice([1, 10, 25]),
        "launcher_capacity": draw.choice([1, 12, 20]),
        "inclination": f"{draw.uniform(0, 180)} deg",
        "plane_fill_rate": draw.share(),
        "parking_fill_rate": draw.share(),
        "service": draw.choice([service, service, None]),
        "design": draw.maybe(design),
        "optimise": {"max_parking_orbits": 5, "max_reorder_level": 6, "max_repairs": 2},
    }


MAKERS = {
    "depot": depot,
    "direct-resupply": direct,
    "indirect-resupply": indirect,
    "servicing": servicing,
}


def random_inputs(name, seed):
    inputs = with_value(KINDS[name].published, ("simulation",), {"runs": 2})
    return {k: v for k, v in (inputs | MAKERS[name](Draws(seed))).items() if v is not None}


def is_answered(name, seed, *, in_full):
    solver = KINDS[name].load()
    try:
        with warnings.catch_warnings(action="error"):
            inputs = read_values(KINDS[name], random_inputs(name, seed))
            answer = solver.solve(inputs, Progress())
            json.dumps(answer.values, allow_nan=False)
            assert math.isfinite(answer.headline_output.value), seed
            assert answer.headline_output.value >= 0 or answer.warnings, seed
            if in_full:
                solver.parameter_studies(inputs, Progress())
                for each in solver.simulate(inputs, answer, Runner(seed, cores=1)).comparisons:
                    assert math.isfinite(each.simulated + each.standard_error), (seed, each)
    except StudyError:
        return False
    return True


@pytest.mark.parametrize("name", MAKERS)
def test_random_inputs_give_finite_figures_or_a_plain_message(name):
    answered = [is_answered(name, seed, in_full=seed < 8) for seed in range(40)]
    assert sum(answered) >= 10
