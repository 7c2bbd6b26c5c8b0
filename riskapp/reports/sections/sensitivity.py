"""Each top event's result, what drives it, and how firm it is."""

from collections.abc import Iterable

from riskapp.analysis.phases.preparing import is_phased
from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.quantify.results import TopResult
from riskapp.analysis.tops.robustness import robustness
from riskapp.analysis.tops.top_event import TopEvent
from riskapp.display.numbers import listed, whole
from riskapp.display.table import Column, Table
from riskapp.figures import traceability
from riskapp.figures.results import charts, dynamic, panel, repair, summary, tables
from riskapp.figures.results import robustness as firmness
from riskapp.model.event_data import Judgement
from riskapp.reports.document import Block, Bullets, Facts, ReportSection, without_missing
from riskapp.reports.findings import ReportFindings
from riskapp.reports.sections.fixes import plan_blocks
from riskapp.reports.sections.phases import mission_section

_MOST_EVENTS, _MOST_CUT_SETS = 100, 50
_FEWEST_BARS, _FEWEST_POINTS = 3, 6


def sensitivity_sections(findings: ReportFindings) -> list[ReportSection]:
    """Give a section for each top event, then the phased mission and the panel."""
    project, sections = findings.project, []
    for top in findings.tops:
        outcome = findings.outcome(top)
        if isinstance(outcome, str):
            sections.append(ReportSection(f"Results: {findings.tree_name(top)}", [outcome]))
        else:
            sections.append(
                ReportSection(f"Results: {summary.title(outcome)}", (), _parts(findings, outcome))
            )
    if is_phased(project):
        sections.append(mission_section(findings))
    if any(isinstance(event.data, Judgement) for event in project.events.values()):
        blocks = [
            tables.without_empty_columns(panel.panel_table(project)),
            panel.scale_table(project),
        ]
        if len(project.experts) > 1:  # One expert's answers are in the event data.
            blocks.append(panel.pooled_table(project))
        sections.append(ReportSection("The panel of experts", blocks))
    return sections


def _parts(findings: ReportFindings, result: TopResult) -> list[ReportSection]:
    project = findings.project
    # Charts come before tables, which fill the rest of the page whatever comes next.
    opening = (
        " ".join([summary.likelihood(result), *summary.frequency(result)]),
        Bullets(summary.other_warnings(result), "Warnings"),
        charts.membership_chart(result) or repair.unavailability_chart(result),
        dynamic.probability_chart(result),
        _figures(result),
        dynamic.cluster_table(result) if result.dynamic else None,
    )
    cut_sets = (
        _orders(result),
        *_rankings(result, "cut sets"),
        tables.cut_set_table(result, _MOST_CUT_SETS),
        tables.further_single_points(result, _MOST_CUT_SETS),
        dynamic.order_table(result) if result.dynamic else None,
    )
    importance = tables.without_empty_columns(tables.event_table(result, _MOST_EVENTS))
    events = (*_rankings(result, "events"), importance)
    agreement: Iterable[Block] = (
        *traceability.agreement_sentences(project, result),
        traceability.agreement_table(project, result),
    )
    parts: dict[str, Iterable[Block | None]] = {
        "The top event": opening,
        "Minimal cut sets": cut_sets,
        "Importance of events": events if result.has_importance else (),
        "How firm the answer is": _firmness(findings, result),
        "Monte Carlo": _trials(result),
        "Plan of fixes": plan_blocks(findings, result.top),
        "Comparison with the critical items list": agreement,
    }
    return [ReportSection(title, without_missing(blocks)) for title, blocks in parts.items()]


def _figures(result: TopResult) -> Table:
    """Paper has no tooltips, so each figure's meaning stands beside it."""
    figures = [*summary.key_figures(result), *repair.other_figures(result)]
    return Table(
        "Figures of the top event",
        [Column("Figure"), Column("Value"), Column("Meaning")],
        [(figure.label.rstrip(":"), figure.value, figure.help) for figure in figures],
        summary.assumptions(result),
    )


def _orders(result: TopResult) -> str:
    by_order = result.cut_sets.by_order if result.cut_sets else {}
    counts = [f"{whole(count)} of order {order}" for order, count in by_order.items()]
    if not counts:
        return ""
    return (
        "A minimal cut set is a smallest combination of events that causes the top event. Its "
        f"order is its number of events. This tree has {listed(counts, len(counts))}."
    )


def _trials(result: TopResult) -> list[Block | None]:
    if result.uncertainty is None:
        return []
    figures = Facts(summary.monte_carlo_figures(result.uncertainty), "What the trials give")
    return [charts.monte_carlo_chart(result), figures, summary.caveat(result)]


def _rankings(result: TopResult, items: charts.Items) -> list[Block | None]:
    """Plot only what shows more than the table after it does."""
    leading = charts.ranked_bars(result, items)
    if leading is None or len(leading.names) < _FEWEST_BARS:
        return []
    if result.dynamic or not result.judged:
        return [leading]
    by_fuim = charts.ranked_bars(result, items, by_fuim=True)
    if len(leading.names) < _FEWEST_POINTS:
        return [leading, by_fuim]
    return [leading, by_fuim, charts.fim_against_fuim(result, items)]


def _firmness(findings: ReportFindings, result: TopResult) -> list[Block | None]:
    # With repair or dynamic gates, the curve over time stands with the top event.
    has_curve = result.is_repaired or result.dynamic is not None
    if result.headline is None or (has_curve and not result.judged):
        return []
    project, progress = findings.project, findings.progress
    found = robustness(TopEvent(prepare(project, result.top), progress, findings.solutions))
    return [
        " ".join(firmness.sentences(result, found)),
        firmness.constant_chart(result, found),
        None if has_curve else firmness.time_chart(result, found),
        firmness.variant_table(result, found),
    ]
