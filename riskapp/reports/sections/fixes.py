"""The plan of fixes that was chosen for a top event."""

from dataclasses import replace

from riskapp.analysis.fixes.planning import LEADING
from riskapp.display.numbers import listed
from riskapp.figures.results import plans as shown
from riskapp.figures.results import tables
from riskapp.formats.fixes import fixes_table
from riskapp.model.keys import Key
from riskapp.reports.document import Block, Bullets
from riskapp.reports.findings import ReportFindings

_METHOD = (
    "A rate factor f turns a unit's probability p into 1 − (1 − p)^f or, with repair, scales its "
    "failure rate. Added units are identical, independent and in active redundancy. A plan takes "
    "at most one fix of a group. The search is by branch and bound, and exact unless it says not."
)


def plan_sentences(findings: ReportFindings, top: Key) -> list[str]:
    """Give the line for the summary, if the top has a goal."""
    found = findings.plan(top)
    if found is None or isinstance(found, str):
        return [found] if found else []
    plans, outcome = found
    return [f"Proposed: {shown.sentence(plans, outcome.plan, findings.project.fix_cost_unit)}"]


def plan_blocks(findings: ReportFindings, top: Key) -> list[Block]:
    """Give the plan for a top's goal with its chart and tables, or nothing if it has no goal."""
    project, found = findings.project, findings.plan(top)
    if found is None or isinstance(found, str):
        return [found] if found else []
    (plans, outcome), unit = found, project.fix_cost_unit
    text = [shown.sentence(plans, outcome.plan, unit), shown.what_leads(outcome)]
    text.append("The other results in this report are without this plan.")
    if applied := [fix.name for fix in project.fixes.values() if fix.applied]:
        text.append(f"They include the fixes that were applied: {listed(applied, len(applied))}.")
    after = tables.event_table(outcome.after, LEADING)
    return [
        " ".join(filter(None, text)),
        _METHOD,
        Bullets(plans.warnings, "Warnings"),
        shown.front_chart(plans, outcome.plan, unit),
        shown.contribution_table(plans, outcome, unit),
        replace(after, title="Leading events after the plan"),
        tables.without_empty_columns(replace(fixes_table(project), title="Candidate fixes")),
    ]
