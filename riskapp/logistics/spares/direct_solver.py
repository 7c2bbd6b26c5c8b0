"""The direct resupply study as an answer, a simulation and parameter studies."""

from collections.abc import Iterator, Sequence
from typing import Any

from riskapp.display.chart import Chart, GridChart
from riskapp.display.numbers import counted, number, percent
from riskapp.display.table import Cell, Column, KeyFigure, Table
from riskapp.logistics.answer import Output, ParameterStudies, SimulationCheck, StudyAnswer
from riskapp.logistics.arrays import Floats
from riskapp.logistics.errors import NoFeasibleDesignError
from riskapp.logistics.money import Money
from riskapp.logistics.runs import Runner
from riskapp.logistics.spares import tables_and_charts, time_steps
from riskapp.logistics.spares.constellation import Constellation, Policy
from riskapp.logistics.spares.costs import CostedPolicy, cheapest, cost_grid, costed
from riskapp.logistics.spares.direct import DirectStock, direct_stock
from riskapp.logistics.spares.inputs import (
    DirectInputs,
    PolicySearch,
)
from riskapp.logistics.spares.tables_and_charts import share_of_time
from riskapp.model.progress import Progress

_POLICY_COLUMNS = (Column("Reorder level", "integer"), Column("Order size", "integer"))
_LARGEST_LABELLED_GRID = 12, 8


def solve(inputs: DirectInputs, progress: Progress) -> StudyAnswer:
    """Evaluate the user's policy, find the cheapest, or do both. The user's is the one shown."""
    constellation = time_steps.constellation_of(inputs)
    own_stock = _own_stock(inputs, constellation)
    search = inputs.optimise
    if search is None:
        assert own_stock  # The study's check asks for a policy or for prices.
        return _policy_answer(constellation, own_stock)
    grid, limit = cost_grid(constellation, search, progress), search.shortage_limit
    best = cheapest(grid, limit)
    own = costed(constellation, own_stock, search) if own_stock else None
    shown, money = own or best, inputs.money
    answer = _policy_answer(constellation, shown.stock)
    policy = best.stock.policy
    yours = f"; yours costs {money.amount(own.total)}" if own else ""
    verdict = (
        f"The cheapest policy that is short at most {percent(limit)} of the time orders "
        f"{policy.order_size} at a stock of {policy.reorder_level}, "
        f"for {money.amount(best.total)} a year"
    )
    return StudyAnswer(
        sentence=f"{answer.sentence} {verdict}{yours}.",
        figures=[*answer.figures, *_cost_figures(best, own, money)],
        outputs=[*_cost_outputs(best, shown, money), *answer.outputs],
        headline="optimum.annual_cost",
        values={
            **answer.values,
            **_cost_values(shown),
            "optimum": _stock_values(best.stock) | _cost_values(best),
        },
        tables=[_grid_table(grid, best, own, limit, money), *answer.tables],
        charts=[_grid_chart(grid, best, limit, money), *answer.charts],
        warnings=[*answer.warnings, *_cost_warnings(search, constellation, best, own)],
        design=shown.stock,
    )


def simulate(inputs: DirectInputs, answer: StudyAnswer, runner: Runner) -> SimulationCheck:
    """Simulate the policy that the answer shows."""
    from riskapp.logistics.spares.simulation_check import check_direct_stock  # Loads numba.

    assert isinstance(answer.design, DirectStock)
    constellation = time_steps.constellation_of(inputs)
    return check_direct_stock(constellation, answer.design, inputs.simulation, runner)


def parameter_studies(inputs: DirectInputs, progress: Progress) -> ParameterStudies:
    """Keep the policy and vary the failure rate; with prices, also find each rate's best."""
    shown = solve(inputs, progress).design
    assert isinstance(shown, DirectStock)
    constellation = time_steps.constellation_of(inputs)
    cases = tables_and_charts.varied_rates(constellation)
    stocks = {rate: direct_stock(case, shown.policy) for rate, case in cases.items()}
    columns = [
        tables_and_charts.RATE_COLUMN,
        tables_and_charts.MEAN_COLUMN,
        tables_and_charts.SHORTAGE_COLUMN,
        Column("Order cycle (days)", "number", "From one order to the next."),
    ]
    rows = [[rate, s.mean, s.shortage_probability, s.cycle_days] for rate, s in stocks.items()]
    tables = [Table("This policy by failure rate", columns, rows)]
    if inputs.optimise:
        optima = [
            [rate, *_best_row(inputs.optimise, case, progress)] for rate, case in cases.items()
        ]
        columns = [tables_and_charts.RATE_COLUMN, *_cost_columns(inputs.money)]
        tables.append(Table("The cheapest policy by failure rate", columns, optima))
    charts = [
        tables_and_charts.levels_chart(
            f"Stock {moment.lower()}, by failure rate",
            tables_and_charts.PLANE_LEVEL,
            tables_and_charts.by_rate(
                {rate: _moments(stock)[moment] for rate, stock in stocks.items()}
            ),
            tables_and_charts.full_strength(constellation),
        )
        for moment in _moments(shown)
    ]
    return ParameterStudies(tables=tables, charts=charts)


def _own_stock(inputs: DirectInputs, constellation: Constellation) -> DirectStock | None:
    if inputs.reorder_level is None or inputs.order_size is None:
        return None
    return direct_stock(constellation, Policy(inputs.reorder_level, inputs.order_size))


def _policy_answer(constellation: Constellation, stock: DirectStock) -> StudyAnswer:
    policy, shortage = stock.policy, stock.shortage_probability
    guides, level = tables_and_charts.full_strength(constellation), tables_and_charts.PLANE_LEVEL
    at_events = {"At an order": stock.at_order, "After a delivery": stock.after_delivery}
    charts: list[Chart] = [
        tables_and_charts.levels_chart(
            "Stock of a plane", level, {"Over time": stock.over_time}, guides
        ),
        tables_and_charts.levels_chart(
            "Stock at the ends of a lead time", level, at_events, guides
        ),
        tables_and_charts.sawtooth(constellation, policy),
    ]
    cycle = KeyFigure(
        "Order cycle",
        f"{number(stock.cycle_days)} days",
        f"From one order to the next. {number(stock.wait_days)} days are spent waiting for it.",
    )
    return StudyAnswer(
        sentence=f"Ordering {counted(policy.order_size, 'satellite')} at a stock of "
        f"{policy.reorder_level} leaves an orbital plane below strength "
        f"{share_of_time(shortage)} of the time.",
        figures=[*tables_and_charts.stock_figures(stock.mean, shortage, constellation), cycle],
        outputs=[
            Output("shortage_probability", "Share of time below strength", shortage),
            Output("mean_stock", "Mean stock of a plane", stock.mean),
            Output("cycle_days", "Order cycle", stock.cycle_days, "days"),
        ],
        headline="shortage_probability",
        values=_stock_values(stock)
        | {
            "distribution": stock.over_time.tolist(),
            "distribution_after_delivery": stock.after_delivery.tolist(),
            "distribution_at_order": stock.at_order.tolist(),
        },
        tables=[tables_and_charts.levels_table("Stock of a plane", "Satellites", _moments(stock))],
        charts=charts,
        warnings=list(tables_and_charts.plane_warnings(constellation, policy, shortage)),
        design=stock,
    )


def _moments(stock: DirectStock) -> dict[str, Floats]:
    """Give the stock's distribution over time and at both ends of a lead time."""
    return {
        "Over time": stock.over_time,
        "After a delivery": stock.after_delivery,
        "At an order": stock.at_order,
    }


def _stock_values(stock: DirectStock) -> dict[str, Any]:
    return {
        "reorder_level": stock.policy.reorder_level,
        "order_size": stock.policy.order_size,
        "mean_stock": stock.mean,
        "shortage_probability": stock.shortage_probability,
        "cycle_days": stock.cycle_days,
    }


def _cost_values(policy: CostedPolicy) -> dict[str, Any]:
    costs = {"build": policy.build, "launch": policy.launch, "holding": policy.holding}
    return {"annual_cost": policy.total, "costs": costs}


def _cost_figures(
    best: CostedPolicy, own: CostedPolicy | None, money: Money
) -> Iterator[KeyFigure]:
    if own:
        yield KeyFigure("Annual cost", money.amount(own.total), "Of your policy, for all planes.")
    policy = best.stock.policy
    yield KeyFigure(
        "Lowest annual cost",
        money.amount(best.total),
        f"Ordering {policy.order_size} at a stock of {policy.reorder_level}, which is below "
        f"strength {percent(best.stock.shortage_probability)} of the time.",
    )


def _cost_outputs(best: CostedPolicy, shown: CostedPolicy, money: Money) -> Iterator[Output]:
    yield Output("optimum.annual_cost", "Lowest annual cost", best.total, money.unit)
    yield Output("optimum.reorder_level", "Best reorder level", best.stock.policy.reorder_level)
    yield Output("optimum.order_size", "Best order size", best.stock.policy.order_size)
    yield Output("annual_cost", "Annual cost of this policy", shown.total, money.unit)


def _cost_warnings(
    search: PolicySearch, constellation: Constellation, best: CostedPolicy, own: CostedPolicy | None
) -> Iterator[str]:
    highest = search.highest_reorder_level(constellation.nominal)
    if best.stock.policy.reorder_level == highest:
        yield (
            f"The cheapest policy lies on the edge of the search range, at the highest reorder "
            f"level of {highest}. Raise that limit to see whether a cheaper one lies beyond."
        )
    if own and own.stock.policy.order_size > search.launcher_capacity:
        yield f"Your order size is more than the launcher's {search.launcher_capacity} places."
    if own and own.stock.shortage_probability > search.shortage_limit:
        yield (
            f"Your policy is below strength {percent(own.stock.shortage_probability)} of the "
            f"time, which breaks the limit of {percent(search.shortage_limit)}."
        )


def _cost_columns(money: Money) -> list[Column]:
    parts = ("Build", "Launch", "Holding")
    return [
        *_POLICY_COLUMNS,
        tables_and_charts.SHORTAGE_COLUMN,
        *(Column(money.heading(part), "number", "Per year, for all planes.") for part in parts),
        Column(money.heading("Annual cost"), "number", "Build, launch and holding together."),
    ]


def _cost_row(costs: CostedPolicy) -> list[Cell]:
    stock = costs.stock
    policy = [stock.policy.reorder_level, stock.policy.order_size, stock.shortage_probability]
    return [*policy, costs.build, costs.launch, costs.holding, costs.total]


def _best_row(search: PolicySearch, constellation: Constellation, progress: Progress) -> list[Cell]:
    grid = cost_grid(constellation, search, progress)
    try:
        return _cost_row(cheapest(grid, search.shortage_limit))
    except NoFeasibleDesignError:
        return ["None feasible", *[None] * (len(_cost_columns(Money())) - 1)]


def _grid_table(
    grid: Sequence[CostedPolicy],
    best: CostedPolicy,
    own: CostedPolicy | None,
    limit: float,
    money: Money,
) -> Table:
    """List each policy once: first the cheapest and the user's own, then the others searched."""
    named = [("Cheapest", best)]
    if own and own.stock.policy == best.stock.policy:
        named = [("Yours (cheapest)", best)]
    elif own:
        named.append(("Yours", own))
    listed_first = [each.stock.policy for _, each in named]
    others = [("", each) for each in grid if each.stock.policy not in listed_first]
    rows: list[list[Cell]] = [
        [
            name,
            each.stock.policy.reorder_level,
            each.stock.policy.order_size,
            each.total,
            each.stock.shortage_probability,
            "Yes" if each.stock.shortage_probability <= limit else "No",
            each.build,
            each.launch,
            each.holding,
        ]
        for name, each in [*named, *others]
    ]
    # What decides between policies comes first, because a small window cuts the table off.
    level, size, shortage, *parts, total = _cost_columns(money)
    columns = [Column("Policy"), level, size, total, shortage, Column("Within the limit"), *parts]
    return Table("Annual costs", columns, rows, marked=set(range(len(named))))


def _grid_chart(
    grid: Sequence[CostedPolicy], best: CostedPolicy, limit: float, money: Money
) -> GridChart:
    first, last = grid[0].stock.policy, grid[-1].stock.policy
    levels, sizes = range(first.reorder_level, last.reorder_level + 1), last.order_size
    totals = [[each.total for each in grid[row::sizes]] for row in range(sizes)]
    labelled = len(levels) <= _LARGEST_LABELLED_GRID[0] and sizes <= _LARGEST_LABELLED_GRID[1]

    def cell(costs: CostedPolicy) -> tuple[int, int]:
        return costs.stock.policy.order_size - 1, costs.stock.policy.reorder_level - levels[0]

    return GridChart(
        "Annual cost of each policy",
        "Reorder level",
        "Order size",
        money.heading("Annual cost"),
        columns=[str(level) for level in levels],
        rows=[str(size) for size in range(1, sizes + 1)],
        values=totals,
        texts=[[number(total) for total in row] for row in totals] if labelled else (),
        struck=[cell(each) for each in grid if each.stock.shortage_probability > limit],
        best=cell(best),
        note=f"Hatched policies are below strength more than {percent(limit)} of the time. The "
        "cheapest of the others is outlined.",
    )
