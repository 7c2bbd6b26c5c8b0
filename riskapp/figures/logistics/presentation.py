"""A solved study as words, figures, tables, charts and diagrams."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from riskapp.display.chart import BarChart, Chart, Guide
from riskapp.display.numbers import counted, listed, number, percent
from riskapp.display.table import Cell, Column, KeyFigure, Table
from riskapp.figures.diagram.shapes import Diagram
from riskapp.logistics.answer import SimulatedFigure, SimulationCheck
from riskapp.logistics.hand_off import LinkedInput
from riskapp.logistics.paths import abbreviations_in, caption_of
from riskapp.logistics.published_inputs import marked_in_words
from riskapp.logistics.solving import Case, Saving, Solved

ANSWER, LINKS = "Answer", "From the fault trees"
SIMULATION, PARAMETER_STUDIES = "Check by simulation", "Parameter studies"
_MOST_EXPLAINED = 3


@dataclass(frozen=True, slots=True, kw_only=True)
class StudyTopic:
    """One part of what is shown, with its contents in reading order."""

    title: str
    sentences: Sequence[str] = ()
    figures: Sequence[KeyFigure] = ()
    diagrams: Callable[[], Sequence[Diagram]] = tuple  # Made on demand, because they need Qt.
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()


def present(solved: Solved) -> list[StudyTopic]:
    """Give all that has been worked out, the answer first. Show `solved.warnings` beside it."""
    answer, marked = solved.answer, marked_in_words(solved.kind, solved.study)
    sentences = [solved.headline, *_band_sentence(solved)]
    if marked:
        sentences.append(marked)
    topics = [
        StudyTopic(
            title=ANSWER,
            sentences=sentences,
            figures=answer.figures,
            diagrams=partial(_diagrams, solved),
            charts=answer.charts,
            tables=[*answer.tables, *_abbreviations(solved)],
        )
    ]
    if solved.links:
        topics.append(_links(solved))
    if solved.simulation:
        topics.append(_simulation(solved.simulation, solved.inputs.simulation.seed))
    if studies := solved.parameter_studies:
        topics.append(
            StudyTopic(title=PARAMETER_STUDIES, charts=studies.charts, tables=studies.tables)
        )
    return topics


def _abbreviations(solved: Solved) -> Iterator[Table]:
    if used := abbreviations_in(solved.kind, solved.study.inputs):
        yield Table("Abbreviations", [Column("Short"), Column("In full")], list(used.items()))


def _diagrams(solved: Solved) -> Sequence[Diagram]:
    if solved.kind.name != "habitat":
        return ()
    from riskapp.figures.logistics.habitat import habitat_diagrams

    return habitat_diagrams(solved.answer.design)


def _band_sentence(solved: Solved) -> Iterator[str]:
    if solved.band:
        headline = solved.answer.headline_output
        low, high = (
            "no answer" if math.isnan(value) else f"{number(value)} {headline.unit}".strip()
            for value in (case.output(headline.key) for case in solved.band)
        )
        yield (
            f"That is at the middle of a judged rate. {headline.label}: {low} at the low rate, "
            f"and {high} at the high rate."
        )


def _links(solved: Solved) -> StudyTopic:
    labels = [caption_of(solved.kind, solved.study.inputs, linked.at) for linked in solved.links]
    tables = [_sources(solved.links, labels)]
    sentences = list(_assumptions(solved.links, labels))
    if solved.band:
        tables.append(_band(solved, solved.band))
    charts = []
    if solved.savings:
        sentences.insert(0, _best_saving(solved, solved.savings))
        tables.insert(0, _savings_table(solved, solved.savings))
        charts = list(_savings_chart(solved, solved.savings))
    return StudyTopic(title=LINKS, sentences=sentences, charts=charts, tables=tables)


def _assumptions(links: Sequence[LinkedInput], labels: Sequence[str]) -> Iterator[str]:
    """Explain a few links one by one, and many by what they assume."""
    if len(links) <= _MOST_EXPLAINED:
        for label, linked in zip(labels, links, strict=True):
            value = _linked_value(linked)
            yield f"The input '{label}' is {value}. {linked.finding} {linked.assumption}"
        return
    for assumption in dict.fromkeys(linked.assumption for linked in links):
        names = dict.fromkeys(linked.name for linked in links if linked.assumption == assumption)
        yield f"From {listed(list(names), most=20)}: {assumption}"


def _linked_value(linked: LinkedInput) -> str:
    if linked.declared.share_link:
        return percent(linked.value)
    return f"{number(linked.per_year(linked.value))} /year"


def _sources(links: Sequence[LinkedInput], labels: Sequence[str]) -> Table:
    judged = any(linked.ends for linked in links)
    columns = [
        Column("Input"),
        Column("Read from"),
        Column("Over (h)", "number", "The time that the probability is spread over."),
        Column("Value", "number", "A rate per year, or a share of 1."),
    ]
    if judged:
        columns.append(Column("Low", "number", "With every judgement at its low end."))
        columns.append(Column("High", "number", "With every judgement at its high end."))
    rows = []
    for label, linked in zip(labels, links, strict=True):
        is_share = linked.declared.share_link
        value = linked.value if is_share else linked.per_year(linked.value)
        row: list[Cell] = [label if is_share else f"{label} (/year)", linked.source, linked.hours]
        row.append(value)
        if linked.ends:
            row += [linked.per_year(end) for end in linked.ends]
        elif judged:
            row += [None, None]
        rows.append(row)
    return Table("Linked inputs", columns, rows, keys=[(linked.link.node,) for linked in links])


def _band(solved: Solved, band: tuple[Case, Case]) -> Table:
    low, high = band
    return Table(
        "At the low, middle and high judged rate",
        [Column("Figure"), *(Column(end, "probability") for end in ("Low", "Middle", "High"))],
        [
            (output.heading, low.output(output.key), output.value, high.output(output.key))
            for output in solved.answer.outputs
        ],
        note="The study is solved afresh at each rate, so its design may differ.",
    )


def _best_saving(solved: Solved, savings: Sequence[Saving]) -> str:
    headline, best = solved.answer.headline_output, savings[0]
    improve = "raise" if solved.answer.more_is_better else "lower"
    if not best.saved > 0:
        return f"Halving the rate of any one leading event would not {improve} '{headline.label}'."
    tied = (each.event for each in savings if math.isclose(each.saved, best.saved))
    names = " or ".join(f"'{event.label}'" if event.label else event.name for event in tied)
    by = percent(best.saved / abs(headline.value)) if headline.value else number(best.saved)
    after = f"{number(best.headline)} {headline.unit}".strip()
    return (
        f"Halving the rate of {names} would save the most. "
        f"It would {improve} '{headline.label}' by {by}, from "
        f"{number(headline.value)} to {after}."
    )


def _savings_table(solved: Solved, savings: Sequence[Saving]) -> Table:
    headline = solved.answer.headline_output
    held = [caption_of(solved.kind, {}, path) for path in solved.answer.held]
    return Table(
        "If one event failed half as often",
        [
            Column("Event"),
            Column("Description"),
            Column("Rate falls by (/year)", "number", "Summed over the study's linked rates."),
            Column(headline.heading, "number", "With the study solved again."),
            Column("Saved", "number", "In the same unit."),
            Column("Share saved", "percent"),
        ],
        [
            (
                saving.event.name,
                saving.event.label,
                saving.rate_drop,
                saving.headline,
                saving.saved,
                saving.saved / abs(headline.value) if headline.value else None,
            )
            for saving in savings
        ],
        note="These events lower the rate most. Each is halved on its own, so the savings do not "
        "add up. "
        + (f"Held as it is: {listed(held)}." if held else "Any search for a design is run again."),
        keys=[saving.event.sources for saving in savings],
    )


def _savings_chart(solved: Solved, savings: Sequence[Saving]) -> Iterator[Chart]:
    known = [saving for saving in savings if math.isfinite(saving.saved)]
    if any(saving.saved for saving in known):
        yield BarChart(
            "Saved by halving one event's rate",
            f"Saved: {solved.answer.headline_output.heading}",
            [saving.event.label or saving.event.name for saving in known],
            [saving.saved for saving in known],
        )


def _simulation(simulation: SimulationCheck, seed: int) -> StudyTopic:
    comparisons = simulation.comparisons
    apart = [f"'{each.label}'" for each in comparisons if not each.agrees]
    verdict = "The simulation agrees with the model, within chance and the model's usual error."
    if simulation.warnings:
        verdict = (
            f"The simulation gives {counted(len(simulation.warnings), 'warning')}, although the "
            "figures compared are within chance and the model's usual error."
        )
    if apart:
        verdict = (
            f"The simulation differs from the model on {listed(apart, 4)}, by more than chance "
            "and the model's usual error explain."
        )
    return StudyTopic(
        title=SIMULATION,
        sentences=[verdict, f"Simulated: {simulation.description.rstrip('.')}; seed {seed}."],
        charts=[_gaps(comparisons), *simulation.charts],
        tables=[_comparisons(comparisons), *simulation.tables],
    )


def _comparisons(comparisons: Sequence[SimulatedFigure]) -> Table:
    return Table(
        "Model and simulation",
        [
            Column("Figure"),
            Column("Model", "probability"),
            Column("Simulated", "probability", "The mean over the runs."),
            Column("Standard error", "number", "Of that mean."),
            Column("Agrees", help="Within four standard errors plus the model's usual error."),
        ],
        [
            (
                f"{each.label} ({each.unit})" if each.unit else each.label,
                each.model,
                each.simulated,
                each.standard_error,
                "yes" if each.agrees else "no",
            )
            for each in comparisons
        ],
        marked={index for index, each in enumerate(comparisons) if not each.agrees},
    )


def _gaps(comparisons: Sequence[SimulatedFigure]) -> Chart:
    shown = [each for each in comparisons if each.model and math.isfinite(each.simulated)]
    return BarChart(
        "Simulation against model",
        "Simulated, in per cent of the model (± 2 standard errors)",
        [each.label for each in shown],
        [100 * each.simulated / each.model for each in shown],
        errors=[200 * each.standard_error / abs(each.model) for each in shown],
        marked=[not each.agrees for each in shown],
        marked_label="Differs",
        guides=[Guide("Model", "x", 100)],
    )
