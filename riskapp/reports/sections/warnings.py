"""What is still open in a project, and the warnings that the analyst has accepted."""

from collections.abc import Sequence

from riskapp.display.numbers import listed
from riskapp.display.table import Column, Table
from riskapp.model.problems import Problem
from riskapp.reports.document import Bullets, ReportSection

_MOST_PROBLEMS, _MOST_PLACES = 150, 4


def warnings_section(problems: Sequence[Problem], warnings: Sequence[str]) -> ReportSection:
    """List the results' warnings, and the model's open problems with like ones joined."""
    places: dict[tuple[str, str], list[str]] = {}
    for problem in problems:
        words = f"{problem.message} {problem.lapse_note}".strip()
        places.setdefault((problem.severity.capitalize(), words), []).append(problem.place)
    rows = [(*kind, len(found), listed(found, _MOST_PLACES)) for kind, found in places.items()]
    cut = len(rows) > _MOST_PROBLEMS or any(len(found) > _MOST_PLACES for found in places.values())
    table = Table(
        "Open problems of the model",
        [Column("Kind"), Column("Problem"), Column("Times", "integer"), Column("Where")],
        rows[:_MOST_PROBLEMS],
        "The problems list in the window, or 'riskapp check', gives them all." if cut else "",
        {at for at, row in enumerate(rows) if row[0] == "Error"},
    )
    return ReportSection(
        "Open warnings", [Bullets(warnings), table] if problems or warnings else ["None."]
    )


def accepted_sections(warnings: Sequence[Problem]) -> list[ReportSection]:
    """List every accepted warning with its reason. None is left out, however many there are."""
    rows = [
        (warning.place, warning.message, warning.accepted.reason, warning.accepted.date)
        for warning in warnings
        if warning.accepted
    ]
    table = Table(
        "Warnings that the analyst has accepted",
        [Column("Where"), Column("Warning"), Column("Reason"), Column("Accepted on")],
        rows,
        "An acceptance changes no result, and lapses when what it is about changes.",
    )
    return [ReportSection("Accepted warnings", [table])] if rows else []
