"""What a dynamic or a simulated tree adds to a result: figures, sentences and tables."""

import math
from collections.abc import Iterator

from riskapp.analysis.quantify.results import SimulatedEstimate, TopResult
from riskapp.display import numbers
from riskapp.display.chart import XYChart
from riskapp.display.table import Cell, Column, KeyFigure, Table
from riskapp.figures.results import repair

CRITICALITY = (
    "p × Birnbaum / Q: the per cent by which Q rises for each per cent that p rises. Under a "
    "dynamic gate it is not a share of Q, and can exceed 1."
)
IN_CLUSTERS = (
    "Under a dynamic gate, Birnbaum is (dQ / dλ) / (dp / dλ), which a priority gate can make "
    "negative, and RRW takes the rate λ to 0. Criticality is then p × Birnbaum / Q, the per cent "
    "by which Q rises for each per cent that p rises, and can exceed 1; the share of Q that goes "
    "with the event is 1 − 1 / RRW. RAW and Fussell-Vesely have no meaning there, so events rank "
    "by criticality. An event's probability is its own, at its full rate; the drawing also counts "
    "its dormancy and its triggers."
)
IN_CUT_SETS = (
    "A dynamic gate stands in a cut set as if it were an event. Gates that share a spare or an "
    "event are solved together, not multiplied."
)
_STATIC_READING = "spare and priority-AND gates as AND, dependencies as OR, and no dormancy"


def estimate(simulation: SimulatedEstimate) -> str:
    """Where no history failed, say only what the probability is below."""
    if simulation.estimate > simulation.low:
        return f"about {numbers.probability(simulation.estimate, 3)}"
    return f"below {numbers.probability(simulation.high)}"


def simulated_figures(simulation: SimulatedEstimate) -> list[KeyFigure]:
    """Give a simulated probability with its interval (Clopper and Pearson, 1934)."""
    span = _interval(simulation)
    return [
        KeyFigure("Simulated probability", estimate(simulation), f"From {_histories(simulation)}."),
        KeyFigure("95 % interval", span, "Clopper and Pearson's, for the error of sampling."),
    ]


def simulated_sentence(name: str, result: TopResult, simulation: SimulatedEstimate) -> str:
    span = _interval(simulation)
    return (
        f"{name} has a probability of {estimate(simulation)} at {result.settings.mission_time}. It "
        f"is simulated, from {_histories(simulation)}, and its 95 % interval is {span}."
    )


def figures(result: TopResult) -> Iterator[KeyFigure]:
    """Give the probability of the tree read as static, and the mean time to failure, if known."""
    if result.dynamic and result.dynamic.static_reading is not None:
        yield KeyFigure(
            "Read as static",
            numbers.probability(result.dynamic.static_reading),
            f"The same tree with {_STATIC_READING}. It is for comparison, and is no bound.",
        )
    if (hours := result.mttf_hours) is not None:
        if math.isfinite(hours):
            value = f"{numbers.number(hours)} h"
        else:
            value = "Unknown" if math.isnan(hours) else "Infinite"
        meaning = "Mean time to the first failure. It is infinite if the top may never occur."
        yield KeyFigure("MTTF", value, meaning)


def sentences(result: TopResult) -> Iterator[str]:
    """Compare a dynamic tree with the same tree read as static."""
    if result.dynamic and result.dynamic.static_reading is not None:
        static = numbers.probability(result.dynamic.static_reading)
        yield f"Read as a static tree, with {_STATIC_READING}, it would have {static}."


def probability_chart(result: TopResult) -> XYChart | None:
    """Plot a dynamic tree's probability over the mission."""
    return repair.time_chart(result, result.dynamic.curve) if result.dynamic else None


def order_table(result: TopResult) -> Table:
    """List the most probable orders in which each dynamic gate's events fail."""
    orders = result.dynamic.orders if result.dynamic else ()
    rows: list[list[Cell]] = [
        [order.gate_name, ", then ".join(order.events) or "From the start", order.probability]
        for order in orders
    ]
    meaning = "That these fail so within the mission, and nothing else that matters to the gate."
    return Table(
        "Leading orders of failure",
        [
            Column("Gate"),
            Column("Order of failures"),
            Column("Probability", "probability", meaning),
        ],
        rows,
        "A further failure in between can change the outcome, so these do not add up to the gate's "
        "probability.",
        keys=[(order.gate,) for order in orders],
    )


def cluster_table(result: TopResult) -> Table:
    """Say how each cluster of dynamic gates was solved."""
    clusters = result.dynamic.clusters if result.dynamic else ()
    rows: list[list[Cell]] = [
        [
            numbers.listed(cluster.gates, 8),
            cluster.events,
            "Simulation" if cluster.states is None else "Markov chain, exact",
            cluster.states,
        ]
        for cluster in clusters
    ]
    columns = [
        Column("Gates"),
        Column("Events", "integer"),
        Column("Solved by"),
        Column("States", "integer", "After like parts were counted once."),
    ]
    note = "A cluster is all that dynamic gates tie together. The rest of the tree is static."
    return Table("Clusters of dynamic gates", columns, rows, note)


def _histories(simulation: SimulatedEstimate) -> str:
    return f"{simulation.runs:,} histories with seed {simulation.seed}"


def _interval(simulation: SimulatedEstimate) -> str:
    return f"{numbers.probability(simulation.low)} to {numbers.probability(simulation.high)}"
