"""All the data that the fault trees rest on, with its evidence."""

from collections import Counter

from riskapp.analysis.events.common_cause import factor_names
from riskapp.analysis.events.description import describe_data, describe_event
from riskapp.analysis.events.probability import groups_by_member
from riskapp.analysis.parts.live_data import resolved_event, resolved_group
from riskapp.display.numbers import counted
from riskapp.display.table import Column, Table
from riskapp.figures.results.tables import without_empty_columns
from riskapp.figures.scenarios.summary import titled
from riskapp.model.event_data import Judgement
from riskapp.model.faulttree import Event
from riskapp.model.formula_text import formula_text
from riskapp.model.project import Project
from riskapp.reports.document import ReportSection


def event_data_section(project: Project) -> ReportSection:
    """List the events, the common-cause groups and the shared parameters."""
    tables = (_events(project), _common_causes(project), _parameters(project))
    return ReportSection("Event data", [without_empty_columns(table) for table in tables])


def _events(project: Project) -> Table:
    events = project.events.values()
    sources = [resolved_event(project, event).source for event in events]  # Or else its part's.
    rows = [
        (event.name, event.label, _data(project, event), source, event.assumption, event.note)
        for event, source in zip(events, sources, strict=True)
    ]
    headings = ("Event", "Description", "Data", "Source", "Assumption", "Note")
    note = ""
    if unsourced := sources.count(""):
        note = f"No source is given for {unsourced:,} of {counted(len(events), 'event')}."
    return Table("Events", [Column(heading) for heading in headings], rows, note)


def _data(project: Project, event: Event) -> str:
    text = describe_event(project, event)
    if not isinstance(event.data, Judgement) or event.key in groups_by_member(project):
        return text
    answers = Counter(event.data.terms.values())
    terms = [
        term.name + (f" ({answers[key]})" if answers.total() > 1 else "")
        for key, term in project.terms.items()
        if key in answers
    ]
    judged, *rest = text.split("; ")
    return "; ".join([f"{judged}: {', '.join(terms)}" if terms else judged, *rest])


def _common_causes(project: Project) -> Table:
    rows = []
    for group in project.common_causes.values():
        members = [project.events[key].name for key in group.members if key in project.events]
        factors = zip(factor_names(group.model, len(members)), group.factors, strict=False)
        values = (f"{name} = {formula_text(value, project.parameters)}" for name, value in factors)
        data = describe_data(project, resolved_group(project, group).data)
        title = titled(group.name, group.label)
        rows.append((title, group.model.value, ", ".join(members), data, ", ".join(values)))
    headings = ("Group", "Model", "Members", "One member, all causes", "Factors")
    note = (
        "In the results, [A B] is the failure of A and B from one cause, and [A] that of A alone."
    )
    return Table("Common-cause groups", [Column(heading) for heading in headings], rows, note)


def _parameters(project: Project) -> Table:
    rows = [
        (item.name, formula_text(item.expression, project.parameters), item.label)
        for item in project.parameters.values()
    ]
    columns = [Column("Parameter"), Column("Value"), Column("Description")]
    return Table("Shared parameters", columns, rows, "Times are in hours and rates per hour.")
