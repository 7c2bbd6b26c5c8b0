"""What a report can hold, and the three usual choices. Light, so that commands can list them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.project import Project

EXTENSIONS = (".pdf", ".html", ".docx", ".xlsx")


@dataclass(frozen=True)
class ReportTopic:
    """A part of a report that can be chosen, and how to tell if a project has data for it."""

    title: str
    has_data: Callable[[Project], object]


def _has_modes(project: Project) -> bool:
    return any(worksheet.modes for worksheet in project.worksheets.values())


TOPICS = {
    "functions": ReportTopic("Functional tree", lambda project: project.functions),
    "flow": ReportTopic(
        "Functional flow", lambda p: any(f.sequence.steps for f in p.flows.values())
    ),
    "matrix": ReportTopic(
        "Function/component matrix", lambda p: any(c.functions for c in p.components.values())
    ),
    "parts": ReportTopic(
        "Parts list", lambda p: any(c.failure_rate or c.entry for c in p.components.values())
    ),
    "fmeca": ReportTopic("FMECA worksheet", _has_modes),
    "cil": ReportTopic("Critical items", _has_modes),
    "trees": ReportTopic("Fault trees", lambda project: project.trees),
    "sensitivity": ReportTopic("Results and sensitivity", lambda project: project.trees),
    "scenarios": ReportTopic("Scenarios", lambda p: p.initiators or p.event_trees or p.loss_causes),
    "logistics": ReportTopic("Logistics studies", lambda project: project.studies),
}
PRESETS = {
    "Full assessment": tuple(TOPICS),
    "Critical items list": ("cil",),
    "Sensitivity analysis": ("sensitivity",),
}


def topics_named(words: Iterable[str]) -> tuple[str, ...]:
    """Read names such as 'cil' or 'cil,trees'. None at all, or 'full', means everything."""
    names = {name.strip().lower() for word in words for name in word.split(",")} - {""}
    if unknown := names - {*TOPICS, "full"}:
        name = min(unknown)
        remedy = f"{did_you_mean(name, TOPICS)}Choose from full, {', '.join(TOPICS)}."
        raise InputError(f"A report has no section '{name}'.", remedy)
    return tuple(name for name in TOPICS if not names or names & {name, "full"})


def report_title(topics: Iterable[str]) -> str:
    """Give the name of the preset that has exactly these topics, or a general one."""
    chosen = set(topics)
    return next(
        (title for title, names in PRESETS.items() if chosen == set(names)), "Risk assessment"
    )
