"""The cheapest design, by a deterministic search.

The price of a repair only moves money from the operator to the provider, so the search sets it to
the provider's cost. Whole-number choices are enumerated, in groups that share a reorder level, a
number of parking orbits and a number of repairs, and the groups are visited in the order of a
lower bound on their cost. The repair time has a closed form. The altitude is scanned and then
refined, since the plane's fill rate does not rise or fall steadily with it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.typing import NDArray

from riskapp.logistics.arrays import Floats, Indices
from riskapp.logistics.servicing import model, repair_cost
from riskapp.logistics.servicing.model import ServicingDesign, ServicingOutcome
from riskapp.logistics.servicing.repair_cost import Figure
from riskapp.logistics.servicing.system import WEEKS_PER_YEAR, System
from riskapp.model.progress import Progress

_SCANNED_ALTITUDES = 51
_ZOOMED_ALTITUDES = 65
_ZOOMS = 5
_WORTH_HAVING = 1e-9  # The least relative saving that is followed up.
_YEARS_PER_BREACH = 100  # A year past the life limit weighs as much as 1 % short of a fill rate.
_CHUNK = 2000  # Designs scanned at a time, to bound the memory.


@dataclass(frozen=True, slots=True, kw_only=True)
class Ranges:
    """The ranges of the search, with every default filled in."""

    max_reorder_level: int
    max_parking_reorder_level: int
    max_parking_orbits: int
    parking_altitude: tuple[float, float]
    max_repairs: int
    max_repair_time: float
    max_price: float


@dataclass(frozen=True, slots=True)
class _DesignGroup:
    """Many designs, one to each row of the arrays, with their parking fill rates."""

    designs: ServicingDesign
    parking_fill: Floats

    def only(self, rows: Indices) -> "_DesignGroup":
        designs = replace(
            self.designs,
            order_size=self.designs.order_size[rows],
            parking_reorder_level=self.designs.parking_reorder_level[rows],
            parking_order_size=self.designs.parking_order_size[rows],
        )
        return _DesignGroup(designs, self.parking_fill[rows])


class ServicingSearch:
    """Searches one system's ranges, by branch and bound."""

    def __init__(self, system: System, ranges: Ranges, progress: Progress) -> None:
        self._system, self._ranges, self._progress = system, ranges, progress
        self._altitudes = np.linspace(*ranges.parking_altitude, _SCANNED_ALTITUDES)
        self._best: ServicingOutcome | None = None
        self._to_beat = math.inf
        self._quickest = self._ideal_time = 0.0
        if system.service:
            self._quickest = repair_cost.quickest_time(system.service, ranges.max_price)
            ideal = repair_cost.cheapest_time(system.service, system.holding_price)
            self._ideal_time = min(max(ideal, self._quickest), ranges.max_repair_time)
        self.parking_can_cope = False  # Whether any design met the parking fill rate.

    def cheapest(self, repair_counts: Sequence[int]) -> ServicingOutcome | None:
        """Find the best design with one of these limits on repairs, or None if none is feasible."""
        self._best, self._to_beat = None, math.inf
        groups = list(self._groups(repair_counts))
        visits = []
        for index, group in enumerate(groups):
            for level in range(1, self._ranges.max_reorder_level + 1):
                bounds = self._lower_bounds(group, level)
                if np.isfinite(bounds).any():
                    visits.append((float(bounds.min()), index, level))
        for bound, index, level in sorted(visits):
            if bound >= self._to_beat:
                break
            group = groups[index]
            rows = np.flatnonzero(self._lower_bounds(group, level) < self._to_beat)
            group = replace(group, designs=replace(group.designs, reorder_level=level))
            for start in range(0, len(rows), _CHUNK):
                self._scan(group.only(rows[start : start + _CHUNK]))
        return self._best

    def _groups(self, repair_counts: Sequence[int]) -> Iterator[_DesignGroup]:
        """Give the parking policies that meet their fill rate, which no later choice affects."""
        system, ranges = self._system, self._ranges
        policies = np.array(list(self._stock_policies()))[:, :, None]
        for repairs, orbits in product(repair_counts, range(1, ranges.max_parking_orbits + 1)):
            self._progress.check()
            too_old = repairs + 1 > system.life_limit * system.failure_rate
            if too_old or (repairs and self._quickest > ranges.max_repair_time):
                continue
            designs = ServicingDesign(
                reorder_level=1,
                order_size=policies[:, 0],
                parking_reorder_level=policies[:, 1],
                parking_order_size=policies[:, 2],
                parking_orbits=orbits,
                parking_altitude=self._altitudes,
                repairs=repairs,
            )
            fill = model.parking_fill_rate(system, designs)
            if (rows := np.flatnonzero(fill >= system.parking_fill_rate)).size:
                self.parking_can_cope = True
                yield _DesignGroup(designs, fill).only(rows)

    def _stock_policies(self) -> Iterator[tuple[int, int, int]]:
        """Give each batch size, parking reorder level and launch size that fit the launcher."""
        capacity, highest = self._system.launcher_capacity, self._ranges.max_parking_reorder_level
        for batch in range(1, capacity + 1):
            for batches in range(1, capacity // batch + 1):
                for level in range(1, min(batches, highest) + 1):
                    yield batch, level, batches

    def _lower_bounds(self, group: _DesignGroup, reorder_level: int) -> Floats:
        """Bound each design's cost over all altitudes. Infinity marks the surely infeasible."""
        self._progress.check()
        system, designs = self._system, group.designs
        batch, new_share = designs.order_size, system.new_share(designs.repairs)
        transfer = model.transfer_of(system, designs)
        periods = 1 / group.parking_fill - 0.5
        longest = transfer.climb_time[0] + transfer.alignment_period[-1] * periods
        shortest = np.min(transfer.climb_time + transfer.alignment_period / 2)
        # The mean shortage is at least the mean net drop less the reorder level.
        allowed = (1 - system.plane_fill_rate) * batch
        net_drop = system.plane_failures * new_share
        spares = (batch + 1) / 2 + np.maximum(reorder_level - net_drop * longest, -allowed)
        repairs = system.plane_failures * (1 - new_share) * system.planes
        demand = model.parking_demand(system, designs) * designs.parking_orbits
        parked = model.parking_stock(system, designs) * batch * designs.parking_orbits
        costs = model.costs_of(
            system,
            self._at_cost(replace(designs, parking_altitude=self._altitudes[-1]), self._ideal_time),
            launches=demand * WEEKS_PER_YEAR / designs.parking_order_size,
            repairs=repairs * WEEKS_PER_YEAR,
            held=parked + spares * system.planes + repairs * self._ideal_time,
        )
        possible = (reorder_level <= batch) & (net_drop * shortest - reorder_level <= 2 * allowed)
        return np.where(possible, costs.total, np.inf)

    def _scan(self, group: _DesignGroup) -> None:
        costs, breaches = self._try(group, self._altitudes)[1:]
        # Between two scanned altitudes a design may be cheaper, or feasible where neither is.
        least_costs = _least_nearby(costs)
        worth_a_look = (least_costs < self._to_beat) & (_least_nearby(breaches) <= 0)
        rows, columns = np.nonzero(worth_a_look & _is_local_best(costs, breaches))
        for pick in np.argsort(least_costs[rows, columns], kind="stable"):
            if least_costs[rows[pick], columns[pick]] >= self._to_beat:
                break
            self._refine(group.only(rows[pick : pick + 1]), int(columns[pick]))

    def _refine(self, group: _DesignGroup, place: int) -> None:
        """Zoom in on the best altitude of one design, near a scanned one."""
        altitudes = self._altitudes
        for _ in range(_ZOOMS):
            low, high = altitudes[max(place - 1, 0)], altitudes[min(place + 1, len(altitudes) - 1)]
            altitudes = np.linspace(low, high, _ZOOMED_ALTITUDES)
            designs, costs, breaches = self._try(group, altitudes)
            place = int(np.lexsort((costs[0], np.maximum(breaches[0], 0)))[0])
            hopeless = _least_nearby(costs)[0, place] >= self._to_beat
            if hopeless or _least_nearby(breaches)[0, place] > 0:
                return
        if breaches[0, place] <= 0 and costs[0, place] < self._to_beat:
            self._best = model.evaluate(self._system, _single(designs, place))
            self._to_beat = costs[0, place] - _WORTH_HAVING * abs(costs[0, place])

    def _try(
        self, group: _DesignGroup, altitudes: Floats
    ) -> tuple[ServicingDesign, Floats, Floats]:
        """Give each design's cost at each altitude, and its worst breach of a constraint."""
        self._progress.check()
        system, designs = self._system, replace(group.designs, parking_altitude=altitudes)
        supply = model.supply_of(system, designs, group.parking_fill)
        life_left = system.life_limit * WEEKS_PER_YEAR - supply.age_without_repair_time
        if designs.repairs:
            times = np.clip(life_left / designs.repairs, self._quickest, self._ideal_time)
            designs = self._at_cost(designs, times)
        least_in_repair = designs.repairs * self._quickest if designs.repairs else 0
        too_old = least_in_repair - life_left
        breaches = np.maximum(
            system.plane_fill_rate - supply.plane_fill_rate,
            too_old / WEEKS_PER_YEAR / _YEARS_PER_BREACH,
        )
        return designs, model.evaluate(system, designs, supply).costs.total, breaches

    def _at_cost(self, designs: ServicingDesign, repair_time: Figure) -> ServicingDesign:
        service = self._system.service
        if not (service and designs.repairs):
            return designs
        return replace(
            designs, repair_time=repair_time, price=repair_cost.at_time(service, repair_time)
        )


def _least_nearby(values: Floats) -> Floats:
    """Estimate how low a sampled curve can go between each point's neighbours."""
    padded = np.pad(values, ((0, 0), (1, 1)), mode="edge")
    least = np.minimum(values, np.minimum(padded[:, :-2], padded[:, 2:]))
    bends = np.pad(np.diff(values, 2), ((0, 0), (1, 1)), mode="edge")
    rises = np.minimum(padded[:, :-2], padded[:, 2:]) - values
    rises[:, 0], rises[:, -1] = values[:, 1] - values[:, 0], values[:, -2] - values[:, -1]
    # A dip can hide beside a low point only if the curve bends more there than it rises.
    return np.asarray(least - np.where(rises >= 0, np.maximum(bends - rises, 0), 0))


def _is_local_best(costs: Floats, breaches: Floats) -> NDArray[np.bool_]:
    """Mark the altitudes that beat both neighbours: by a smaller breach, or else by cost."""
    breach_steps = np.diff(np.maximum(breaches, 0))
    improves = np.where(breach_steps == 0, np.diff(costs) <= 0, breach_steps < 0)
    reached = np.pad(improves, ((0, 0), (1, 0)), constant_values=True)
    passed = np.pad(improves, ((0, 0), (0, 1)), constant_values=False)
    return np.asarray(reached & ~passed)


def _single(designs: ServicingDesign, place: int) -> ServicingDesign:
    """Take one design, at one altitude, out of its arrays."""
    return replace(
        designs,
        order_size=designs.order_size.item(),
        parking_reorder_level=designs.parking_reorder_level.item(),
        parking_order_size=designs.parking_order_size.item(),
        parking_altitude=float(designs.parking_altitude[place]),
        repair_time=float(designs.repair_time[0, place]) if designs.repairs else 0.0,
        price=float(designs.price[0, place]) if designs.repairs else 0.0,
    )
