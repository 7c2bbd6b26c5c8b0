"""The scenarios' results as tables. A table with nothing to say has no rows."""

from collections.abc import Sequence

from riskapp.analysis.quantify.results import MonteCarlo, TopResult
from riskapp.analysis.scenarios.results import (
    EndStateResult,
    InitiatorResult,
    RiskCurve,
    ScenarioCutSet,
    ScenarioResult,
    SequenceResult,
)
from riskapp.display import numbers
from riskapp.display.table import Cell, Column, Table
from riskapp.figures.results.wording import cut_set_description
from riskapp.figures.scenarios.summary import measure_heading, measure_name, titled
from riskapp.model.scenarios.configurations import AlignmentPhase

Outcome = SequenceResult | EndStateResult

_PER_YEAR = Column("Per year", "number", "The initiating event's frequency times the probability.")
_GIVEN = Column("Probability", "probability", "Exact, given that the initiating event occurs.")
_SPREAD = [
    Column(heading, "number", "Over the Monte Carlo trials; per year if there is a frequency.")
    for heading in ("Mean", "5 %", "Median", "95 %")
]


def initiator_table(result: ScenarioResult) -> Table:
    columns = [
        Column("Initiating event"),
        Column("Event tree"),
        Column("Per year", "number", "How often it occurs."),
        Column("Sequences", "integer"),
        Column("Total probability", "number", "Of its sequences. It is 1 for a complete tree."),
    ]
    rows: list[list[Cell]] = [
        [
            titled(own.name, own.label),
            own.event_tree,
            own.frequency,
            len(own.sequences),
            own.total_probability,
        ]
        for own in result.initiators
    ]
    return Table("Initiating events", columns, rows, keys=[(own.key,) for own in result.initiators])


def sequence_table(initiator: InitiatorResult) -> Table:
    sequences = initiator.sequences
    phases = sequences[0].phases if sequences else ()
    columns = [
        Column("Sequence"),
        _GIVEN,
        _PER_YEAR,
        Column(
            "Product of branches",
            "probability",
            "What multiplying the branches' probabilities gives, where that is over 1 % off.",
        ),
        *(Column(f"In {phase.name}", "probability", "Not yet weighted.") for phase in phases),
        Column("Cut sets", "integer"),
        *_SPREAD,
    ]
    rows: list[list[Cell]] = [
        [
            titled(own.name, own.label),
            own.probability,
            own.frequency,
            own.product if own.product_differs else None,
            *(phase.probability for phase in own.phases),
            own.cut_sets.count if own.cut_sets else None,
            *_spread(own.uncertainty),
        ]
        for own in sequences
    ]
    title, keys = f"Sequences of {initiator.name}", [(own.key,) for own in sequences]
    return Table(title, *_filled(columns, rows), keys=keys)


def end_state_table(result: ScenarioResult) -> Table:
    states, curves = result.end_states, result.risk_curves
    columns = [
        Column("End state"),
        Column("Per year", "number", "The sum over the sequences that lead to it."),
        Column("Per mission", "number", "The expected number, which bounds its probability."),
        *(Column(measure_heading(curve), "number") for curve in curves),
        Column("Cut sets", "integer"),
        *_SPREAD,
    ]
    rows: list[list[Cell]] = []
    for state in states:
        values = {own.measure: own.value for own in state.consequences}
        rows.append(
            [
                titled(state.name, state.label),
                state.frequency,
                state.expected_per_mission,
                *(values.get(curve.measure) for curve in curves),
                state.cut_sets.count if state.cut_sets else None,
                *_spread(state.uncertainty),
            ]
        )
    return Table("End states", *_filled(columns, rows), keys=[(state.key,) for state in states])


def scenario_table(result: ScenarioResult, state: EndStateResult) -> Table:
    """List the sequences that lead to an end state, the most frequent first."""
    initiators = {own.key: own for own in result.initiators}
    pairs = [(initiators[key], result.sequence(key, end)) for key, end in state.scenarios]
    pairs.sort(key=lambda pair: (-(pair[1].frequency or 0.0), -pair[1].probability))
    columns = [
        Column("Initiating event"),
        Column("Sequence"),
        _GIVEN,
        _PER_YEAR,
        Column("Share", "percent", "Of the end state's frequency."),
    ]
    rows: list[list[Cell]] = [
        [
            initiator.name,
            own.name,
            own.probability,
            own.frequency,
            (own.frequency or 0.0) / state.frequency if state.frequency else None,
        ]
        for initiator, own in pairs
    ]
    keys = [(initiator.key, own.key) for initiator, own in pairs]
    return Table(f"Sequences that lead to {state.name}", *_filled(columns, rows), keys=keys)


def cut_set_table(outcome: Outcome, most: int | None = None) -> Table:
    listed = outcome.cut_sets.listed[:most] if outcome.cut_sets else ()
    columns = [
        Column("Initiating event"),
        Column("Failures"),
        Column("Description"),
        Column("Fractions"),
        Column("Phase"),
        Column("Per year", "number", "The frequency times its probabilities and fractions."),
        Column("Probability", "probability", "Given the initiating event, which has no frequency."),
    ]
    rows: list[list[Cell]] = [
        [
            own.initiator,
            ", ".join(own.names) or "(none)",
            cut_set_description(own) or None,
            _fractions(own) or None,
            own.phase or None,
            own.value if own.is_frequency else None,
            None if own.is_frequency else own.value,
        ]
        for own in listed
    ]
    count = (outcome.cut_sets.count if outcome.cut_sets else None) or 0
    some = f"These lead the {numbers.counted(count, 'cut set')}. " if len(listed) < count else ""
    note = (
        f"{some}A value counts the failures and not what must work beside them, so the values rank "
        "the cut sets and do not add up."
    )
    keys = [own.sources for own in listed]
    return Table(f"Cut sets of {outcome.name}", *_filled(columns, rows), note=note, keys=keys)


def event_table(outcome: Outcome, most: int | None = None) -> Table:
    """Give the signed importance of the events that change a sequence or an end state."""
    columns = [
        Column("Event"),
        Column("Probability", "probability"),
        Column("Fussell-Vesely", "number", "The share of the cut sets' value that holds it."),
        Column("Birnbaum", "number", "R1 - R0: with the event certain, less with it impossible."),
        Column("Criticality", "number", "p (R1 - R0) / R."),
        Column("RAW", "number", "R1 / R."),
        Column("RRW", "number", "R / R0."),
    ]
    events = [(event, event.classic) for event in outcome.events or () if event.classic][:most]
    rows: list[list[Cell]] = [
        [
            titled(event.name, event.label),
            own.probability,
            own.fussell_vesely,
            own.birnbaum,
            own.criticality,
            own.raw,
            own.rrw,
        ]
        for event, own in events
    ]
    note = "" if outcome.frequency is None else "Birnbaum is per year."
    if any(own.birnbaum < 0 for _, own in events):
        note += " A negative figure marks an event that leads the scenario to another end."
    return Table(
        f"Importance for {outcome.name}",
        columns,
        rows,
        note=note.strip(),
        marked={at for at, (_, own) in enumerate(events) if own.is_major},
        keys=[event.sources for event, _ in events],
    )


def risk_table(curve: RiskCurve) -> Table:
    columns = [
        Column(f"{measure_heading(curve)}, at least", "number"),
        Column("Per year", "number", "The sum over the end states that are this bad or worse."),
        *_SPREAD,
    ]
    rows: list[list[Cell]] = [
        [point.at_least, point.frequency, *_spread(point.uncertainty)] for point in curve.points
    ]
    return Table(f"Risk curve of {measure_name(curve)}", *_filled(columns, rows))


def alignment_table(phases: Sequence[tuple[AlignmentPhase, TopResult]]) -> Table:
    """Give a fault tree's top in each phase of an alignment."""
    tops = [top for _, top in phases]
    heading, figures = tops[0].quantity, [top.at_mission_time for top in tops]
    if any(top.simulation for top in tops):
        heading = "simulated probability"
        figures = [top.simulation.estimate if top.simulation else top.headline for top in tops]
    elif all(top.repair and top.repair.mean is not None for top in tops):
        heading, figures = tops[0].headline_name, [top.headline for top in tops]
    elif tops[0].is_repaired:
        heading += " at its end"
    meaning = "With its house events, over its share of the time."
    columns = [
        Column("Phase"),
        Column("Share of the time", "percent"),
        Column(heading.capitalize(), "probability", meaning),
        Column("Cut sets", "integer"),
    ]
    rows: list[list[Cell]] = [
        [
            phase.name,
            phase.time_fraction,
            figure,
            top.cut_sets.count if top.cut_sets else None,
        ]
        for (phase, top), figure in zip(phases, figures, strict=True)
    ]
    return Table(f"{phases[0][1].name} by phase", *_filled(columns, rows))


def _fractions(cut_set: ScenarioCutSet) -> str:
    return ", ".join(
        f"{own.functional_event} {own.state} {numbers.probability(own.value)}".strip()
        for own in cut_set.fractions
    )


def _spread(trials: MonteCarlo | None) -> list[Cell]:
    return [trials.mean, trials.p05, trials.median, trials.p95] if trials else [None] * len(_SPREAD)


def _filled(
    columns: Sequence[Column], rows: Sequence[Sequence[Cell]]
) -> tuple[list[Column], list[list[Cell]]]:
    """Leave out the columns that no row has a value for."""
    kept = [at for at in range(len(columns)) if not at or any(row[at] is not None for row in rows)]
    return [columns[at] for at in kept], [[row[at] for at in kept] for row in rows]
