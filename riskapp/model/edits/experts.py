"""Edits to the panel, its scale, its answers and the settings of quantification."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace

from riskapp.model.errors import EditRefusedError, did_you_mean
from riskapp.model.event_data import Judgement
from riskapp.model.experts import PROFILE_SCORES, SEVEN_TERMS, Expert, Term
from riskapp.model.faulttree import EventKind
from riskapp.model.keys import Key, by_key, drop, put
from riskapp.model.project import Project, Settings
from riskapp.model.quantities import parse_number
from riskapp.model.spelling import loose_name


def put_expert(project: Project, expert: Expert) -> Project:
    """Add an expert, or replace the one with the same key."""
    _check_name("expert", expert, project.experts)
    if expert.years is not None and not 0 <= expert.years <= 100:
        raise EditRefusedError(f"{expert.years:g} years is out of range.", "Give 0 to 100.")
    if expert.weight is not None and expert.weight < 0:
        raise EditRefusedError("A weight cannot be negative.", "Give a share from 0 to 1.")
    return replace(project, experts=put(project.experts, expert))


def with_title(expert: Expert, title: str) -> Expert:
    """Change an expert's title. A score that was given to the old one is dropped."""
    return expert if title == expert.title else replace(expert, title=title, title_score=None)


def with_education(expert: Expert, education: str) -> Expert:
    """Change an expert's education. A score that was given to the old one is dropped."""
    if education == expert.education:
        return expert
    return replace(expert, education=education, education_score=None)


def parse_score(text: str) -> int | None:
    """Read the score given to a title or a degree. An empty text gives none."""
    if not text.strip():
        return None
    score = parse_number(text)
    if score not in PROFILE_SCORES:
        raise EditRefusedError(f"{score:g} is not a score.", "Give a whole number from 1 to 5.")
    return int(score)


def remove_experts(project: Project, keys: Collection[Key]) -> Project:
    """Remove experts with all their answers."""
    withdrawn: dict[tuple[Key, Key], Key | None] = {
        (event, expert): None for event, expert, _ in answers(project) if expert in keys
    }
    return replace(judge(project, withdrawn), experts=drop(project.experts, keys))


def put_term(project: Project, term: Term) -> Project:
    """Add or replace a term. The scale stays in order from the least likely to the most."""
    _check_name("term", term, project.terms)
    if not all(0 <= vertex <= 1 for vertex in term.triangle):
        raise EditRefusedError("A term's numbers lie between 0 and 1.", "Keep 0 ≤ a ≤ b ≤ c ≤ 1.")
    terms = put(project.terms, term)
    return replace(project, terms=by_key(*sorted(terms.values(), key=lambda t: t.triangle[1])))


def remove_terms(project: Project, keys: Collection[Key]) -> Project:
    """Remove terms that nobody has answered with."""
    for event, expert, term in answers(project):
        if term in keys and term in project.terms and expert in project.experts:
            raise EditRefusedError(
                f"{project.experts[expert].name} judged {project.events[event].name} as "
                f"'{project.terms[term].name}'.",
                "Change the answers that use this term first.",
            )
    return replace(project, terms=drop(project.terms, keys))


def restore_scale(project: Project) -> Project:
    """Go back to the seven published terms, provided that no added term is in use."""
    published = by_key(*SEVEN_TERMS)
    return replace(remove_terms(project, project.terms.keys() - published.keys()), terms=published)


def judge(project: Project, terms: Mapping[tuple[Key, Key], Key | None]) -> Project:
    """Record terms by (event, expert); None withdraws an answer.

    An answer replaces an event's other data. An event whose last answer goes has no data.
    """
    events = dict(project.events)
    for (key, expert), term in terms.items():
        event = events[key]
        if event.kind == EventKind.HOUSE:
            raise EditRefusedError(
                f"{event.name} is a house event, which is switched and not judged.",
                "Make it a basic event first.",
            )
        before = event.data.terms if isinstance(event.data, Judgement) else {}
        if before.get(expert) != term:
            after = {who: what for who, what in {**before, expert: term}.items() if what}
            events[key] = replace(event, data=Judgement(after) if after else None)
    return project if events == project.events else replace(project, events=events)


def term_named(project: Project, text: str) -> Term:
    """Find a term by its name, in any letter case, or by its place on the scale from 1."""
    terms = list(project.terms.values())
    known = {str(place): term for place, term in enumerate(terms, 1)}
    known |= {term.name.casefold(): term for term in terms}
    if term := known.get(loose_name(text)):
        return term
    names = [term.name for term in terms]
    raise EditRefusedError(
        f"'{text}' is not a term of the scale.",
        f"{did_you_mean(text, names)}Use 1 to {len(terms)}, or one of {', '.join(names)}.",
    )


def answers(project: Project) -> list[tuple[Key, Key, Key]]:
    """List every answer as (event, expert, term)."""
    return [
        (event.key, expert, term)
        for event in project.events.values()
        if isinstance(event.data, Judgement)
        for expert, term in event.data.terms.items()
    ]


def change_settings(project: Project, settings: Settings) -> Project:
    check_settings(settings)
    return replace(project, settings=settings)


def check_settings(settings: Settings) -> None:
    """Refuse a mission time or an Onisawa's constant that is out of range."""
    if not 0 <= settings.mission_time.to("h") < math.inf:
        raise EditRefusedError(
            f"The mission time cannot be {settings.mission_time}.", "Write it like '8760 h'."
        )
    if not 0 < settings.onisawa_constant < math.inf:
        raise EditRefusedError(
            f"Onisawa's constant C cannot be {settings.onisawa_constant:g}.",
            "Give a number above zero; the usual value is 2.301.",
        )


def _check_name(noun: str, item: Expert | Term, others: Mapping[Key, Expert | Term]) -> None:
    if not item.name.strip():
        raise EditRefusedError(f"Every {noun} needs a name.", "Type one.")
    if item.key in others and others[item.key].name == item.name:
        return
    if any(
        other.name.casefold() == item.name.casefold() for other in drop(others, [item.key]).values()
    ):
        raise EditRefusedError(f"Another {noun} is named '{item.name}'.", "Choose another name.")
