"""An entry of the problems list, and the acceptance of a warning."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from riskapp.model.errors import located
from riskapp.model.keys import Key


@dataclass(frozen=True, slots=True, kw_only=True)
class Acceptance:
    """The analyst's reason to live with one warning. It holds only while `digest` fits."""

    item: Key | None  # The warning's `key`.
    heading: str  # The warning's `heading`.
    digest: str  # Of the warning's words and all that it was about.
    reason: str
    date: str


@dataclass(frozen=True, slots=True)
class Problem:
    """An error makes a result wrong or impossible; a warning marks unfinished work."""

    severity: Literal["error", "warning"]
    place: str  # In the analyst's words, such as "Gate NoFlow".
    message: str
    remedy: str = ""
    key: Key | None = None  # The item that the window jumps to.
    same_label: tuple[Key, ...] = ()  # The events that the window offers to merge.
    kind: str = ""  # What it has in common with others, where their messages differ.
    about: tuple[Key, ...] = ()  # The items that it is about, where that is not just `key`.
    accepted: Acceptance | None = None
    lapsed: Acceptance | None = None  # It was accepted, but what it is about has changed since.

    @property
    def heading(self) -> str:
        """Problems with one heading are listed together."""
        return self.kind or self.message

    @property
    def lapse_note(self) -> str:
        if not self.lapsed:
            return ""
        return f"Its acceptance of {self.lapsed.date} has lapsed: what it is about has changed."

    def as_json(self) -> dict[str, str]:
        found = {name: getattr(self, name) for name in ("severity", "place", "message", "remedy")}
        if self.accepted:
            found |= {"reason": self.accepted.reason, "date": self.accepted.date}
        return found

    def __str__(self) -> str:
        words = " ".join(filter(None, (self.message, self.remedy, self.lapse_note)))
        return located(words, place=self.place)


@dataclass(frozen=True, slots=True)
class Review:
    """All that the checks found in a project."""

    open: tuple[Problem, ...] = ()  # Errors first.
    accepted: tuple[Problem, ...] = ()

    @property
    def errors(self) -> list[Problem]:
        return [problem for problem in self.open if problem.severity == "error"]

    @property
    def warnings(self) -> list[Problem]:
        return [problem for problem in self.open if problem.severity == "warning"]


def by_kind(problems: Iterable[Problem]) -> list[list[Problem]]:
    """Group problems of one severity and heading, in the order in which each kind first comes."""
    groups: dict[tuple[str, str], list[Problem]] = {}
    for problem in problems:
        groups.setdefault((problem.severity, problem.heading), []).append(problem)
    return list(groups.values())
