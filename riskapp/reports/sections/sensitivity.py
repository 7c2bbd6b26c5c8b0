"""Each top event's result, what drives it, and how firm it is."""

from collections.abc import Iterable

from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.quantify.results import TopResult
from riskapp.analysis.quantify.robustness import robustness
from riskapp.analysis.quantify.top_event import TopEvent
from riskapp.display.table import KeyFigure
from riskapp.figures import traceability
from riskapp.figures.results import charts, panel, repair, summary, tables
from riskapp.figures.results import robustness as firmness
from riskapp.model.event_data import Judgement
from riskapp.reports.document import Block, Bullets, Facts, Section
from riskapp.reports.findings import Findings
from riskapp.reports.sections.faulttrees import common_cause_table

_MOST_EVENTS, _MOST_CUT_SETS = 100, 50


def sensitivity_sections(findings: Findings) -> list[Section]:
    project, sections = findings.project, []
    for top in findings.tops:
        outcome = findings.outcome(top)
        if isinstance(outcome, str):
            name = next(tree.name for tree in project.trees.values() if tree.top == top)
            sections.append(Section(f"Results: {name}", [outcome]))
        else:
            sections.append(
                Section(f"Results: {summary.title(outcome)}", (), _parts(findings, outcome))
            )
    if any(isinstance(event.data, Judgement) for event in project.events.values()):
        blocks = [
            panel.panel_table(project),
            panel.scale_table(project),
            panel.pooled_table(project),
        ]
        sections.append(Section("The panel of experts", blocks))
    return sections


def _parts(findings: Findings, result: TopResult) -> list[Section]:
    project = findings.project
    opening = (
        summary.likelihood(result),
        *repair.sentences(result),
        Facts([*summary.key_figures(result), *repair.other_figures(result), *_assumptions(result)]),
        Bullets(result.warnings, "Warnings"),
        charts.membership_chart(result) or repair.unavailability_chart(result),
        common_cause_table(project),
    )
    cut_sets = (
        tables.order_table(result),
        tables.single_point_table(result),
        tables.cut_set_table(result, _MOST_CUT_SETS),
        *(_rankings(result, "cut sets")),
    )
    events = (tables.event_table(result, _MOST_EVENTS), *_rankings(result, "events"))
    spread = result.uncertainty
    trials = (
        (Facts(summary.monte_carlo_figures(spread)), charts.monte_carlo_chart(result))
        if spread
        else ()
    )
    agreement: Iterable[Block] = (
        *traceability.agreement_sentences(project, result),
        traceability.agreement_table(project, result),
    )
    parts: dict[str, Iterable[Block | None]] = {
        "The top event": opening,
        "Minimal cut sets": cut_sets,
        "Importance of events": events if result.has_importance else (),
        "How firm the answer is": _firmness(findings, result),
        "Monte Carlo": trials,
        "Comparison with the critical items list": agreement,
    }
    return [Section(title, [b for b in blocks if b is not None]) for title, blocks in parts.items()]


def _assumptions(result: TopResult) -> list[KeyFigure]:
    settings = result.settings
    judged = [
        KeyFigure("Conversion", f"Onisawa's, {summary.CONVERSIONS[result.conversion]}"),
        KeyFigure("Onisawa's constant C", f"{settings.onisawa_constant:.6g}"),
    ]
    time = KeyFigure("Mission time", str(settings.mission_time))
    return [*judged, time] if result.judged else [time]


def _rankings(result: TopResult, items: charts.Items) -> list[Block | None]:
    if not result.judged:
        return [charts.ranked_bars(result, items)]
    return [
        charts.ranked_bars(result, items),
        charts.ranked_bars(result, items, by_fuim=True),
        charts.fim_against_fuim(result, items),
    ]


def _firmness(findings: Findings, result: TopResult) -> list[Block | None]:
    if result.headline is None:
        return []
    project, progress = findings.project, findings.progress
    found = robustness(TopEvent(prepare(project, result.top), progress, findings.solutions))
    return [
        " ".join(firmness.sentences(result, found)),
        firmness.variant_table(result, found),
        firmness.constant_chart(result, found),
        None if result.is_repaired else firmness.time_chart(result, found),
    ]
