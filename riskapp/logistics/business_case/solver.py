"""The business case as an answer: its cash flow, a simulation, and other rates."""

import math
from dataclasses import replace

import numpy as np

from riskapp.display.chart import Guide, Series, XYChart
from riskapp.display.numbers import counted, number, percent
from riskapp.display.table import Column, KeyFigure, Table
from riskapp.logistics.answer import (
    Output,
    ParameterStudies,
    SimulatedFigure,
    SimulationCheck,
    StudyAnswer,
)
from riskapp.logistics.business_case.inputs import BusinessInputs
from riskapp.logistics.business_case.model import Venture, best_drift_days, lost_days
from riskapp.logistics.durations import DAYS_PER_YEAR
from riskapp.logistics.errors import StudyError
from riskapp.logistics.money import Money
from riskapp.logistics.runs import Runner
from riskapp.model.progress import Progress

_OTHER_DISCOUNT_RATES = (0.05, 0.13, 0.2265)  # The last two are returns that the thesis quotes.
_RATE_TO_CHART = 0.1  # Per year, where the study itself has no failure rate to go by.
_MOST_ROWS = 100


def solve(inputs: BusinessInputs, _progress: Progress, /) -> StudyAnswer:
    """Value the services, and discount them with the chance that the servicer has failed."""
    years_gained, drift = _time_gained(inputs)
    money = inputs.money
    venture = Venture(
        cost=inputs.servicer_cost,
        value_per_service=inputs.client_revenue * years_gained,
        services=inputs.services,
        interval=inputs.interval,
        discount_rate=inputs.discount_rate,
        failure_rate=inputs.failure_rate,
    )
    if not 0 < venture.value_per_service * venture.services < math.inf:
        raise OverflowError  # `solving` words this for the user, as it does any other overflow.
    highest = venture.highest_failure_rate
    outputs = [
        Output("net_present_value", "Net present value", venture.net_present_value, money.unit),
        Output("break_even_cost", "Break-even cost", venture.break_even_cost, money.unit),
        Output("value_per_service", "Value of a service", venture.value_per_service, money.unit),
        Output("rate_of_return", "Rate of return", venture.rate_of_return),
        Output("loss_probability", "Chance of a loss", venture.loss_probability),
        Output(
            "highest_failure_rate_per_year",
            "Highest failure rate",
            math.nan if highest is None else highest,
            "/year",
        ),
    ]
    return StudyAnswer(
        sentence=_sentence(venture, money),
        figures=_figures(venture, money, drift),
        outputs=outputs,
        headline="net_present_value",
        more_is_better=True,
        values={output.key: output.value for output in outputs}
        | {"services_to_break_even": venture.services_to_break_even}
        | {"highest_failure_rate_per_year": highest}
        | drift,
        tables=[_services_table(venture, money)],
        charts=[_cash_flow(venture, money)],
        design=venture,
    )


def simulate(inputs: BusinessInputs, answer: StudyAnswer, runner: Runner, /) -> SimulationCheck:
    """Draw the servicer's life, and add up the services that it gives in it."""
    venture, runs = answer.design, inputs.simulation.runs
    assert isinstance(venture, Venture)
    hazards = np.array(runner.repeat(lambda random: random.standard_exponential(), runs))
    given = np.searchsorted(venture.failure_rate * venture.years, hazards, side="right")
    results = np.append(0.0, np.cumsum(venture.discounted))[given] - venture.cost
    loss = venture.loss_probability
    comparisons = [
        SimulatedFigure(
            key="net_present_value",
            label="Net present value",
            unit=inputs.money.unit,
            model=venture.net_present_value,
            simulated=float(results.mean()),
            standard_error=float(results.std(ddof=1)) / math.sqrt(runs),
            tolerance=float(venture.discounted.sum()) / runs,  # A failure too rare to be drawn.
        ),
        SimulatedFigure(
            key="loss_probability",
            label="Chance of a loss",
            model=loss,
            simulated=float(np.mean(results < -1e-12 * venture.cost)),
            standard_error=math.sqrt(loss * (1 - loss) / runs),
            tolerance=1 / runs,
        ),
    ]
    return SimulationCheck(comparisons=comparisons, description=f"{runs:,} lives of the servicer")


def parameter_studies(inputs: BusinessInputs, progress: Progress, /) -> ParameterStudies:
    """Plot the net present value against the failure rate, at several discount rates."""
    venture, money = solve(inputs, progress).design, inputs.money
    assert isinstance(venture, Venture)
    highest = max(venture.failure_rate, venture.highest_failure_rate or 0.0)
    most = 1.5 * highest if highest else _RATE_TO_CHART
    rates, series = np.linspace(0, most, 41).tolist(), []
    for discount in sorted({*_OTHER_DISCOUNT_RATES, venture.discount_rate}):
        cases = (replace(venture, discount_rate=discount, failure_rate=rate) for rate in rates)
        worths = [case.net_present_value for case in cases]
        series.append(Series(f"Discounted at {percent(discount, 4)}", rates, worths))
    series.append(Series("This study", [venture.failure_rate], [venture.net_present_value], "star"))
    chart = XYChart(
        "Net present value against the failure rate",
        "Failure rate of the servicer (/year)",
        money.heading("Net present value"),
        series,
        [Guide("Break-even", "y", 0.0)],
    )
    return ParameterStudies(charts=[chart])


def _time_gained(inputs: BusinessInputs) -> tuple[float, dict[str, float]]:
    """Give the years that a service gains and, for a relocation, the figures behind them."""
    relocation = inputs.relocation
    if relocation is None:
        assert inputs.time_gained is not None  # The study's check asks for one of the two.
        return inputs.time_gained, {}
    drift = best_drift_days(relocation)
    if drift is None:
        raise StudyError(
            "No drift time is best: the client would lose least by burning its whole mass.",
            "Check the units of its mass, its specific impulse and its station keeping.",
            at="relocation.station_keeping",
        )
    lost = lost_days(relocation, drift)
    return relocation.share_saved * lost / DAYS_PER_YEAR, {"drift_days": drift, "lost_days": lost}


def _sentence(venture: Venture, money: Money) -> str:
    worth = (
        f"Each service is worth {money.amount(venture.value_per_service)}, and the servicer's "
        f"expected net present value is {money.amount(venture.net_present_value)}."
    )
    needed, highest = venture.services_to_break_even, venture.highest_failure_rate
    if needed is None or highest is None:
        return f"{worth} It makes a loss even if it never fails."
    return (
        f"{worth} It breaks even after {counted(needed, 'service')}, and fails before that with a "
        f"probability of {percent(venture.loss_probability)}. On average it pays up to a failure "
        f"rate of {number(highest, 3)} /year."
    )


def _figures(venture: Venture, money: Money, drift: dict[str, float]) -> list[KeyFigure]:
    highest = venture.highest_failure_rate
    figures = [
        KeyFigure(
            "Net present value",
            money.amount(venture.net_present_value),
            "The expected discounted value of the services, less the servicer's cost.",
        ),
        KeyFigure(
            "Rate of return",
            percent(venture.rate_of_return),
            "The discount rate at which the net present value is 0.",
        ),
        KeyFigure(
            "Chance of a loss",
            percent(venture.loss_probability),
            "That the services it gives, discounted, do not cover its cost.",
        ),
        KeyFigure(
            "Highest failure rate",
            "None" if highest is None else f"{number(highest)} /year",
            "The rate at which the net present value is 0.",
        ),
        KeyFigure(
            "Break-even cost",
            money.amount(venture.break_even_cost),
            "The servicer's cost at which the net present value is 0.",
        ),
    ]
    if drift:
        how = (
            f"If the client moves itself, at its best drift of {number(drift['drift_days'])} days."
        )
        figures.append(KeyFigure("Days lost", number(drift["lost_days"]), how))
    return figures


def _balances(venture: Venture) -> tuple[list[float], list[float]]:
    """Give the discounted balance at the start and after each service: sure, and expected."""
    sure, expected = (
        np.cumsum([-venture.cost, *income]).tolist()
        for income in (venture.discounted, venture.discounted * venture.survival)
    )
    return sure, expected


def _cash_flow(venture: Venture, money: Money) -> XYChart:
    years, (sure, expected) = [0.0, *venture.years.tolist()], _balances(venture)
    # The balance steps up at each service.
    times = np.repeat(years, 2)[1:].tolist()
    return XYChart(
        "Discounted cash flow",
        "Years",
        money.heading("Balance"),
        [
            Series("Expected", times, np.repeat(expected, 2)[:-1].tolist()),
            Series("If it never fails", times, np.repeat(sure, 2)[:-1].tolist()),
        ],
        [Guide("Break-even", "y", 0.0)],
    )


def _services_table(venture: Venture, money: Money) -> Table:
    sure, expected = _balances(venture)
    figures = (venture.years, venture.survival, venture.discounted, sure[1:], expected[1:])
    rows = [(at, *row) for at, row in enumerate(np.column_stack(figures).tolist(), 1)]
    needed = venture.services_to_break_even
    return Table(
        "Services",
        [
            Column("Service", "integer"),
            Column("Year", "number"),
            Column("Still working", "percent"),
            Column(money.heading("Discounted value"), "number"),
            Column(money.heading("Balance"), "number", "If the servicer lasts until then."),
            Column(money.heading("Expected balance"), "number"),
        ],
        rows[:_MOST_ROWS],
        note=f"These are the first {_MOST_ROWS}." if len(rows) > _MOST_ROWS else "",
        marked={needed - 1} if needed else frozenset(),
    )
