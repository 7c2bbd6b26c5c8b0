"""How much each expert's answer counts."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from riskapp.analysis.fuzzy import profiles
from riskapp.display.numbers import listed
from riskapp.model.experts import PROFILE_SCORES, Expert
from riskapp.model.keys import Key
from riskapp.model.problems import Problem

ASSUMED_SCORE = 3  # The middle of the scale, for a title or a degree that has no score yet.

_PARTS = ("title", "years of experience", "education")
_ROUNDING = 1e-9
_GREATEST_WEIGHT = 1e12  # Weights may be in any scale, as long as their sum does not overflow.


@dataclass(frozen=True, slots=True)
class Weighing:
    """Shares that add up to 1, by expert's key. There are none if a problem is an error."""

    weights: Mapping[Key, float]
    problems: tuple[Problem, ...]


@dataclass(frozen=True, slots=True)
class Qualification:
    """An expert's title or education, with all that can give it a score."""

    part: Literal["title", "education"]
    text: str
    table: Mapping[str, int]
    match: profiles.Match | None
    given_score: int | None

    @property
    def is_assumed(self) -> bool:
        return bool(self.text) and self.match is None and self.given_score is None

    @property
    def score(self) -> int | None:
        if self.given_score is not None:
            return self.given_score
        if self.match:
            return self.match.score
        return ASSUMED_SCORE if self.text else None


def title_of(expert: Expert) -> Qualification:
    """Look an expert's title up in the table of scores."""
    text = expert.title.strip()
    match = profiles.match_title(text)
    return Qualification("title", text, profiles.TITLES, match, expert.title_score)


def education_of(expert: Expert) -> Qualification:
    """Look an expert's education up in the table of scores."""
    text = expert.education.strip()
    match = profiles.match_education(text)
    return Qualification("education", text, profiles.EDUCATION, match, expert.education_score)


def profile_scores(expert: Expert) -> tuple[int | None, int | None, int | None]:
    """Score title, years and education. What is empty has no score."""
    years = expert.years
    experience = None if years is None or years < 0 else profiles.experience_score(years)
    return title_of(expert).score, experience, education_of(expert).score


def weigh(experts: Mapping[Key, Expert]) -> Weighing:
    """Weigh a panel by its profiles (Pansini, 2021).

    A weight set directly is that expert's share, and the others divide the rest by their
    profiles' scores, or equally if none has a profile. Where everyone's weight is set, they
    are scaled to add up to 1.
    """
    direct = {key: expert.weight for key, expert in experts.items() if expert.weight is not None}
    scored = [expert for expert in experts.values() if expert.weight is None]
    problems = (*_direct_problems(experts, direct), *_profile_problems(scored))
    if any(problem.severity == "error" for problem in problems):
        return Weighing({}, problems)
    points = {expert.key: sum(filter(None, profile_scores(expert))) or 1 for expert in scored}
    rest, all_points = max(0.0, 1 - math.fsum(direct.values())), sum(points.values())
    shares = direct | {key: rest * score / all_points for key, score in points.items()}
    total = math.fsum(shares.values())
    return Weighing({key: shares[key] / total for key in experts}, problems)


def _direct_problems(
    experts: Mapping[Key, Expert], direct: Mapping[Key, float]
) -> Iterator[Problem]:
    for key, weight in direct.items():
        if not 0 <= weight <= _GREATEST_WEIGHT:
            remedy = "Give a share from 0 to 1, or clear it."
            yield _about(experts[key], f"The weight {weight:g} is out of range.", remedy)
    total, first = sum(direct.values()), next(iter(direct), None)
    others = [expert.name for expert in experts.values() if expert.weight is None]
    if direct and not others and total == 0:
        yield Problem("error", "Panel", "Every weight is zero.", "Raise at least one.", first)
    if others and total > 1 - _ROUNDING:
        yield Problem(
            "error",
            "Panel",
            f"The weights that are set add up to {total:g}, leaving nothing for {listed(others)}.",
            "Set a weight for every expert, or keep the sum below 1.",
            first,
        )


def _profile_problems(experts: Sequence[Expert]) -> Iterator[Problem]:
    given = {
        expert.key: (
            title_of(expert).score is not None,
            expert.years is not None,
            education_of(expert).score is not None,
        )
        for expert in experts
    }
    in_use = [any(column) for column in zip(*given.values(), strict=True)]
    for expert in experts:
        yield from _wording_problems(expert)
        parts = zip(_PARTS, in_use, given[expert.key], strict=True)
        if missing := [part for part, used, filled in parts if used and not filled]:
            yield _about(
                expert,
                f"The profile lacks the {listed(missing)} that others are weighed by.",
                "Fill it in, or set this expert's weight directly.",
            )
    if len(experts) > 1 and any(in_use) and not all(in_use):
        unused = [part for part, used in zip(_PARTS, in_use, strict=True) if not used]
        yield Problem(
            "warning",
            "Panel",
            f"No expert has {listed(unused)} filled in, so the weights rest on the other scores.",
            "Complete the profiles.",
            experts[0].key,
            about=tuple(expert.key for expert in experts),
        )


def _wording_problems(expert: Expert) -> Iterator[Problem]:
    if expert.years is not None and not 0 <= expert.years <= 100:
        yield _about(
            expert, f"{expert.years:g} years of experience is out of range.", "Give 0 to 100."
        )
    yield from _score_problems(expert, title_of(expert))
    yield from _score_problems(expert, education_of(expert))


def _score_problems(expert: Expert, held: Qualification) -> Iterator[Problem]:
    place, kind = f"Expert {expert.name}", "Experts' scores that were assumed"
    subject = f"The {held.part} '{held.text}'"
    where = f"a score from 1 to 5 in the experts' column '{held.part.capitalize()} score'"
    if held.given_score is not None:
        if held.given_score not in PROFILE_SCORES:
            yield _about(expert, f"{subject} cannot score {held.given_score}.", f"Give {where}.")
    elif held.is_assumed:
        message = f"{subject} has no score, so {ASSUMED_SCORE} of 5 is assumed."
        yield Problem("warning", place, message, f"Give it {where}.", expert.key, kind=kind)
    elif held.match and not held.match.exact:
        message = f"{subject} is scored as '{held.match.entry}' ({held.match.score} of 5)."
        remedy = f"If that is wrong, give it {where}."
        yield Problem("warning", place, message, remedy, expert.key, kind=kind)


def _about(expert: Expert, message: str, remedy: str) -> Problem:
    return Problem("error", f"Expert {expert.name}", message, remedy, expert.key)
