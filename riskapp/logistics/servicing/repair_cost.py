"""What a repair costs its provider, against the mean time that it takes in weeks."""

import math
from typing import Any

import numpy as np

from riskapp.logistics.servicing.system import WEEKS_PER_YEAR, Service

LARGEST_EXPONENT = 100  # Keeps absurd inputs finite, so that they fail a constraint.

Figure = Any  # A number, or an array of them with one for each design.


def at_time(service: Service, repair_time: Figure) -> Figure:
    """Give least cost + scale / (repair time - ideal time)^exponent."""
    log_margin = np.log(np.maximum(repair_time - service.ideal_repair_time, 1e-300))
    steepness = np.minimum(-service.cost_exponent * log_margin, LARGEST_EXPONENT)
    return service.least_cost + service.cost_scale * np.exp(steepness)


def quickest_time(service: Service, price: float) -> float:
    """Give the shortest repair time whose cost the price covers."""
    if price <= service.least_cost:
        return math.inf
    exponent = math.log(service.cost_scale / (price - service.least_cost)) / service.cost_exponent
    return service.ideal_repair_time + math.exp(min(exponent, LARGEST_EXPONENT))


def cheapest_time(service: Service, holding_price: float) -> float:
    """Give the time at which waiting longer costs as much in holding as it saves."""
    if holding_price == 0:
        return math.inf
    ratio = service.cost_scale * service.cost_exponent * WEEKS_PER_YEAR / holding_price
    return service.ideal_repair_time + math.pow(ratio, 1 / (service.cost_exponent + 1))
