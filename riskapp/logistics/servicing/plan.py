"""Solving a servicing study: the user's design, and the cheapest with and without servicing."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from riskapp.display.numbers import listed, number, percent
from riskapp.logistics import orbits
from riskapp.logistics.errors import NoFeasibleDesignError, StudyError, StudyTooLargeError
from riskapp.logistics.money import Money
from riskapp.logistics.servicing import model, repair_cost
from riskapp.logistics.servicing.input_checks import check_below_planes
from riskapp.logistics.servicing.inputs import (
    OwnDesign,
    ServicingInputs,
)
from riskapp.logistics.servicing.model import ServicingDesign, ServicingOutcome
from riskapp.logistics.servicing.search import Ranges, ServicingSearch
from riskapp.logistics.servicing.shortage import MOST_FAILURES
from riskapp.logistics.servicing.system import System
from riskapp.model.progress import Progress

MOST_DESIGNS = 30_000_000
MOST_GROUPS = 20_000  # Reorder levels, times parking orbits, times limits on repairs.
_PRICE_RANGE = 5.0  # Above the least cost, as in the source.


@dataclass(frozen=True, slots=True)
class PriceFront:
    """The deals between operator and provider: one design, at a range of prices for a repair.

    At one end the price only covers the provider's cost. At the other it is the highest that the
    operator accepts.
    """

    at_cost: ServicingOutcome
    dearest: ServicingOutcome
    stopped_by_price: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class ServicingPlan:
    """All the designs of one study. At least one of `own`, `unserviced` and `serviced` is there."""

    system: System
    money: Money
    ranges: Ranges
    own: ServicingOutcome | None = None
    unserviced: ServicingOutcome | None = None
    serviced: ServicingOutcome | None = None
    most_cost: float | None = None  # That the operator accepts with servicing.
    front: PriceFront | None = None
    warnings: Sequence[str] = ()

    @property
    def allows_repairs(self) -> bool:
        """Whether there is a service, and the search may make use of it."""
        service = self.system.service
        return bool(service and service.serviceable_share and self.ranges.max_repairs)

    @property
    def optimum(self) -> ServicingOutcome | None:
        found = [each for each in (self.unserviced, self.serviced) if each]
        return min(found, key=lambda each: each.costs.total, default=None)

    @property
    def shown(self) -> ServicingOutcome:
        outcome = self.own or self.optimum
        assert outcome
        return outcome


def ranges_of(inputs: ServicingInputs) -> Ranges:
    """Fill in the highest price, and keep the parking orbits below the planes."""
    given = inputs.optimise
    low, high = given.parking_altitude
    least_cost = inputs.service.least_cost if inputs.service else 0
    return Ranges(
        max_reorder_level=given.max_reorder_level,
        max_parking_reorder_level=given.max_parking_reorder_level,
        max_parking_orbits=given.max_parking_orbits,
        parking_altitude=(low, min(high, inputs.altitude - orbits.LEAST_GAP)),
        max_repairs=given.max_repairs,
        max_repair_time=given.max_repair_time,
        max_price=given.max_price or least_cost + _PRICE_RANGE,
    )


def make_plan(inputs: ServicingInputs, progress: Progress) -> ServicingPlan:
    """Search for the cheapest designs. Beside an own design, a failed search is only a warning."""
    ranges = ranges_of(inputs)
    own = own_outcome(inputs, inputs.design) if inputs.design else None
    plan = ServicingPlan(
        system=inputs,
        ranges=ranges,
        own=own,
        most_cost=inputs.optimise.max_annual_cost,
        money=inputs.money,
    )
    try:
        plan = _with_optima(plan, progress)
    except StudyError as error:
        if not own:
            raise
        return replace(plan, warnings=[f"There is no optimum to compare your design with. {error}"])
    warnings = list(plan.warnings)
    if ranges.parking_altitude[1] < inputs.optimise.parking_altitude[1]:
        warnings.append(
            "Parking orbits must be below the planes, so they were tried only up to "
            f"{number(ranges.parking_altitude[1])} km."
        )
    return replace(plan, warnings=warnings)


def own_outcome(system: System, given: OwnDesign) -> ServicingOutcome:
    """Evaluate the user's design. With no price, a repair is priced at the provider's cost."""
    design = ServicingDesign(
        reorder_level=given.reorder_level,
        order_size=given.order_size,
        parking_reorder_level=given.parking_reorder_level,
        parking_order_size=given.parking_order_size,
        parking_orbits=given.parking_orbits,
        parking_altitude=given.parking_altitude,
        repairs=given.repairs,
    )
    if given.repairs and system.service:
        at_cost = repair_cost.at_time(system.service, given.repair_time)
        price = at_cost if given.price is None else given.price
        design = replace(design, repair_time=given.repair_time, price=price)
    if model.parking_fill_rate(system, design) <= 0:
        raise NoFeasibleDesignError(
            "The parking orbits of this design are nearly always empty: their fill rate is not "
            "above zero, and the model gives no figures for that.",
            "Raise the parking order size, the parking reorder level or the parking orbits.",
            at="design.parking_order_size",
        )
    outcome = model.evaluate(system, design)
    if system.plane_failures * outcome.supply.lead_time > MOST_FAILURES / 100:
        raise StudyTooLargeError(
            f"A plane would wait {number(outcome.supply.lead_time)} weeks for a batch, in which "
            f"more than {MOST_FAILURES / 100:,.0f} satellites would fail: too large to solve.",
            "Check the failure rate, the parking altitude and the propellant flow.",
            at="design.parking_altitude",
        )
    return outcome


def cheapest_serviced(
    system: System, ranges: Ranges, progress: Progress
) -> ServicingOutcome | None:
    """Find the cheapest design that has repairs, or None if none is feasible."""
    return ServicingSearch(system, ranges, progress).cheapest(range(1, ranges.max_repairs + 1))


def front_of(
    system: System, ranges: Ranges, best: ServicingOutcome, most_cost: float | None
) -> PriceFront | None:
    """Raise the price until the operator gains nothing, or the price reaches its limit."""
    saving = math.inf if most_cost is None else most_cost - best.costs.total
    repairs = best.supply.plane_repairs * system.planes
    if saving < 0 or not repairs:
        return None
    price = best.design.price + saving / repairs
    dearest = model.evaluate(system, replace(best.design, price=min(price, ranges.max_price)))
    return PriceFront(best, dearest, stopped_by_price=price > ranges.max_price)


def _with_optima(plan: ServicingPlan, progress: Progress) -> ServicingPlan:
    system, ranges = plan.system, plan.ranges
    check_below_planes(ranges.parking_altitude[0], system.altitude, "optimise.parking_altitude")
    offered = plan.allows_repairs
    repair_counts = range(1, ranges.max_repairs + 1) if offered else range(0)
    _check_size(system, ranges, len(repair_counts) + 1)
    progress.report(None, "Searching for the cheapest design")
    unserviced = ServicingSearch(system, ranges, progress).cheapest([0])
    serviced = cheapest_serviced(system, ranges, progress) if offered else None
    warnings = []
    if not unserviced:
        error = _why_none(system, ranges, [0], progress)
        if not serviced:
            raise error
        warnings.append(f"Servicing is needed. {error.problem}")
    elif offered and not serviced:
        warnings.append(
            f"Servicing is ruled out. {_why_none(system, ranges, repair_counts, progress)}"
        )
    elif system.service and not offered:
        warnings.append(
            "Servicing is ruled out, as the serviceable share or the most repairs is 0."
        )
    most_cost = plan.most_cost or (float(unserviced.costs.total) if unserviced else None)
    front = front_of(system, ranges, serviced, most_cost) if serviced else None
    plan = replace(plan, unserviced=unserviced, serviced=serviced, most_cost=most_cost, front=front)
    return replace(plan, warnings=[*warnings, *_search_warnings(plan)])


def _check_size(system: System, ranges: Ranges, repair_counts: int) -> None:
    capacity = system.launcher_capacity
    policies = sum(
        min(batch, ranges.max_reorder_level) * min(batches, ranges.max_parking_reorder_level)
        for batch in range(1, capacity + 1)
        for batches in range(1, capacity // batch + 1)
    )
    layouts = ranges.max_parking_orbits * repair_counts
    sizes = (
        (policies * layouts, MOST_DESIGNS, "designs"),
        (
            min(ranges.max_reorder_level, capacity) * layouts,
            MOST_GROUPS,
            "combinations of reorder level, parking orbits and repairs",
        ),
    )
    for size, limit, what in sizes:
        if size > limit:
            raise StudyTooLargeError(
                f"The ranges hold {size:,} {what}, which is too large a search: "
                f"the limit is {limit:,}.",
                "Lower the highest reorder levels, the most parking orbits or the most repairs.",
                at="optimise",
            )


def _why_none(
    system: System, ranges: Ranges, repair_counts: Sequence[int], progress: Progress
) -> NoFeasibleDesignError:
    """Name the binding constraint, by lifting the life limit and seeing what else is in the way."""
    fewest = min(repair_counts)
    none = f"No design {'with' if fewest else 'without'} servicing"
    quickest = (
        repair_cost.quickest_time(system.service, ranges.max_price)
        if fewest and system.service
        else 0
    )
    if quickest > ranges.max_repair_time:
        return NoFeasibleDesignError(
            f"{none} has a repair that takes at most {number(ranges.max_repair_time)} weeks "
            f"and costs at most the highest price of {number(ranges.max_price)}.",
            "Raise the highest price or the longest repair time.",
            at="optimise.max_price",
        )
    working = (fewest + 1) / system.failure_rate
    unlimited_life = ServicingSearch(replace(system, life_limit=1e100), ranges, progress)
    if working >= system.life_limit or unlimited_life.cheapest(repair_counts):
        return NoFeasibleDesignError(
            f"{none} meets the life limit of {number(system.life_limit)} years. A satellite"
            f"{' repaired once' if fewest else ''} works for {number(working)} years on average, "
            "and its time as a spare comes on top.",
            "Raise the life limit.",
            at="life_limit",
        )
    if not unlimited_life.parking_can_cope:
        return NoFeasibleDesignError(
            f"{none} meets the parking fill rate of {percent(system.parking_fill_rate)}.",
            "Lower it, or allow more parking orbits, a higher parking reorder level or a larger "
            "launcher.",
            at="parking_fill_rate",
        )
    return NoFeasibleDesignError(
        f"{none} that meets the parking fill rate also meets the plane fill rate of "
        f"{percent(system.plane_fill_rate)}.",
        "Lower it, or allow a higher reorder level, more or lower parking orbits or a larger "
        "launcher.",
        at="plane_fill_rate",
    )


def _search_warnings(plan: ServicingPlan) -> Iterator[str]:
    for name, best in (("without", plan.unserviced), ("with", plan.serviced)):
        if best and (edges := _edges(plan.system, plan.ranges, best.design)):
            yield (
                f"The cheapest design {name} servicing lies on the edge of the search range, at "
                f"{listed(edges)}. A wider range may hold a cheaper one."
            )
    if plan.serviced and plan.most_cost is not None and not plan.front:
        yield (
            f"Servicing does not pay: even at the provider's cost it comes to "
            f"{plan.money.amount(plan.serviced.costs.total)} a year, against the "
            f"{plan.money.amount(plan.most_cost)} that the operator accepts."
        )
    if plan.front and plan.front.stopped_by_price:
        yield (
            f"The front stops at the highest price of {plan.money.amount(plan.ranges.max_price)} "
            "a repair. Other designs may extend it."
        )


def _edges(system: System, ranges: Ranges, design: ServicingDesign) -> list[str]:
    low, high = ranges.parking_altitude
    ends: dict[str, tuple[float, float]] = {
        "the highest reorder level": (design.reorder_level, ranges.max_reorder_level),
        "the highest parking reorder level": (
            design.parking_reorder_level,
            ranges.max_parking_reorder_level,
        ),
        "the most parking orbits": (design.parking_orbits, ranges.max_parking_orbits),
    }
    if low < high:
        ends["the lowest parking altitude"] = design.parking_altitude, low
        ends["the highest parking altitude"] = design.parking_altitude, high
    if design.repairs:
        ends["the longest repair time"] = design.repair_time, ranges.max_repair_time
        ends["the highest price"] = design.price, ranges.max_price
        # Where one more repair would break the life limit anyway, the range is not what binds.
        if design.repairs + 2 < system.life_limit * system.failure_rate:
            ends["the most repairs"] = design.repairs, ranges.max_repairs
    return [name for name, (value, end) in ends.items() if math.isclose(value, end, rel_tol=1e-7)]
