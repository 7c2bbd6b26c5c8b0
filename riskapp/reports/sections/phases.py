"""The phased mission: its timeline, the loss in each phase, and what drives it."""

from riskapp.figures.results import charts, phases, summary, tables
from riskapp.figures.timeline import timeline_diagram
from riskapp.model.phases import MISSION
from riskapp.reports.document import Block, Bullets, Facts, ReportSection, without_missing
from riskapp.reports.findings import ReportFindings

METHOD = (
    "Mission phases. Each phase has a duration, a gate that means loss, and a factor on every "
    "failure rate. Failures persist, also of parts that a phase does not use, and the mission is "
    "lost in the first phase whose gate is true. Each event is split into independent pieces, one "
    "for each phase, after Esary and Ziehms (1975), so the result is exact; it is not a product of "
    "the phases' reliabilities. A fixed probability applies from the start and takes no factor. "
    "Events rank by criticality over the whole mission."
)

_MOST_EVENTS, _MOST_CUT_SETS = 100, 10
_WIDTH = 640


def mission_section(findings: ReportFindings) -> ReportSection:
    title, timeline = "Results: the mission by phase", timeline_diagram(findings.project, _WIDTH)
    result = findings.outcome(MISSION)
    if isinstance(result, str):
        return ReportSection(title, [result, timeline])
    parts: dict[str, list[Block | None]] = {
        "Loss of the mission": [
            " ".join([summary.likelihood(result), *phases.sentences(result)]),
            Bullets(result.warnings, "Warnings"),
            timeline,
            phases.phase_table(result),
            phases.loss_chart(result),
            phases.time_chart(result),
        ],
        "Cut sets by phase": [phases.cut_set_table(result, _MOST_CUT_SETS)],
        "Importance over the mission": [
            charts.ranked_bars(result),
            tables.event_table(result, _MOST_EVENTS),
        ],
    }
    if result.uncertainty:
        figures = Facts(summary.monte_carlo_figures(result.uncertainty), "What the trials give")
        parts["Monte Carlo"] = [charts.monte_carlo_chart(result), figures]
    sections = [ReportSection(name, without_missing(own)) for name, own in parts.items()]
    return ReportSection(title, (), sections)
