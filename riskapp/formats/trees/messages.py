"""The errors and warnings of a reader of fault trees, each with its file and place."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from riskapp.model.errors import InputError, located

_MOST_OF_A_KIND = 20
_LONGEST_QUOTE = 60


class Notes:
    """Warnings, of which each kind is listed up to a point and then only counted."""

    def __init__(self) -> None:
        self._by_kind: dict[str, list[str]] = {}
        self._counts: dict[str, int] = {}

    def has_room(self, kind: str) -> bool:
        return self._counts.get(kind, 0) < _MOST_OF_A_KIND

    def is_first(self, kind: str) -> bool:
        return kind not in self._counts

    def add(self, kind: str, message: str) -> None:
        if self.has_room(kind):
            self._by_kind.setdefault(kind, []).append(message)
        self._counts[kind] = self._counts.get(kind, 0) + 1

    def lines(self) -> Iterable[str]:
        for kind, messages in self._by_kind.items():
            yield from messages
            if more := self._counts[kind] - len(messages):
                yield f"There are {more:,} more warnings about {kind}."


class Origin(Protocol):
    """Where an item was defined, so that it can be blamed."""

    def error(self, problem: str, remedy: str) -> InputError: ...
    def warn(self, kind: str, message: str) -> None: ...


@dataclass(frozen=True, slots=True)
class FilePlace:
    """An origin in a text file or a table."""

    path: Path
    where: str  # Such as "line 3, gate NoFlow".
    notes: Notes

    def error(self, problem: str, remedy: str) -> InputError:
        return InputError(problem, remedy, file=self.path, place=self.where)

    def warn(self, kind: str, message: str) -> None:
        self.notes.add(kind, located(message, self.path, self.where))

    def check_limit(self, count: int, limit: int, what: str) -> None:
        if count > limit:
            problem = f"The file has more than the limit of {limit:,} {what}."
            raise self.error(problem, "Split it, or remove what is not needed.")

    def about(self, noun: str, name: str) -> "FilePlace":
        """Narrow the place to one gate or event."""
        item = f"{noun} {shortened(name)}".strip()
        where = f"{self.where}, {item}" if self.where else item
        return FilePlace(self.path, where, self.notes)


def shortened(text: str) -> str:
    """Cut a user's text to a length that a message can quote."""
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…"
