"""Pareto fronts: points of which none is both heavier and lossier than another."""

import numpy as np

from riskapp.logistics.arrays import Floats, Indices


def front(mass: Floats, loss: Floats) -> Indices:
    """Pick the points on the front, in order of rising mass and falling loss."""
    order = np.argsort(mass, kind="stable")
    losses = loss[order]
    lower = np.ones(len(order), dtype=bool)
    lower[1:] = losses[1:] < np.minimum.accumulate(losses)[:-1]
    kept = order[lower]
    last_of_its_mass = np.ones(len(kept), dtype=bool)
    last_of_its_mass[:-1] = np.diff(mass[kept]) > 0
    return kept[last_of_its_mass]
