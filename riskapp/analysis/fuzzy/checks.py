"""Problems of the panel, its scale, its answers and the project's settings."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

from riskapp.analysis.fuzzy.weights import weigh
from riskapp.display import numbers
from riskapp.model.edits.experts import check_settings
from riskapp.model.errors import RiskappError
from riskapp.model.event_data import Judgement
from riskapp.model.faulttree import Event
from riskapp.model.problems import Problem
from riskapp.model.project import Project, Settings


def quantification_problems(project: Project) -> Iterator[Problem]:
    """Check the settings, the panel, the scale and every judgement."""
    yield from settings_problems(project.settings)
    yield from panel_problems(project)
    yield from judgement_problems(project, project.events.values())


def settings_problems(settings: Settings) -> Iterator[Problem]:
    """Check the mission time and Onisawa's constant."""
    try:
        check_settings(settings)
    except RiskappError as error:
        yield Problem("error", "Settings", error.problem, error.remedy)


def panel_problems(project: Project) -> Iterator[Problem]:
    """Check the experts and the scale of terms."""
    yield from weigh(project.experts).problems
    for noun, items in (("expert", project.experts), ("term", project.terms)):
        uses = Counter(item.name.casefold() for item in items.values())
        for key, item in items.items():
            if uses.pop(item.name.casefold(), 1) > 1:
                message = (
                    f"Another {noun} has this name, so a questionnaire cannot tell them apart."
                )
                yield Problem("warning", f"{noun.title()} {item.name}", message, "Rename one.", key)
    yield from scale_problems(project)


def judgement_problems(project: Project, events: Iterable[Event]) -> Iterator[Problem]:
    """Find answers whose expert or term is gone, and events that nobody with a weight judged."""
    for event in events:
        if not isinstance(event.data, Judgement):
            continue
        given = event.data.terms
        if any(
            who not in project.experts or what not in project.terms for who, what in given.items()
        ):
            yield Problem(
                "error",
                f"Event {event.name}",
                "It has an answer by an expert, or in a term, that no longer exists.",
                "Clear its judgements and enter them again.",
                event.key,
            )
        elif given and all(project.experts[expert].weight == 0 for expert in given):
            yield Problem(
                "warning",
                f"Event {event.name}",
                "Only experts of weight 0 have judged it, so it has no data.",
                "Ask another expert, or raise a weight.",
                event.key,
            )


def scale_problems(project: Project) -> Iterator[Problem]:
    """Check that each term is a triangle between 0 and 1, and that the terms rise."""
    for term in project.terms.values():
        low, middle, high = term.triangle
        if not 0 <= low <= middle <= high <= 1:
            yield Problem(
                "error",
                f"Term {term.name}",
                f"{numbers.triangle(term.triangle)} is not a triangle between 0 and 1.",
                "Keep 0 ≤ a ≤ b ≤ c ≤ 1.",
                term.key,
            )
    for before, term in pairwise(project.terms.values()):
        if term.triangle[1] < before.triangle[1]:
            message = f"It stands after '{before.name}' on the scale but is less likely."
            yield Problem("warning", f"Term {term.name}", message, "Check its numbers.", term.key)
