"""An entry of the problems list."""

from dataclasses import dataclass
from typing import Literal

from riskapp.model.errors import located
from riskapp.model.keys import Key


@dataclass(frozen=True, slots=True)
class Problem:
    """An error makes a result wrong or impossible; a warning marks unfinished work."""

    severity: Literal["error", "warning"]
    place: str  # In the analyst's words, such as "Gate NoFlow".
    message: str
    remedy: str = ""
    key: Key | None = None  # The item that the window jumps to.
    same_label: tuple[Key, ...] = ()  # The events that the window offers to merge.

    def as_json(self) -> dict[str, str]:
        return {name: getattr(self, name) for name in ("severity", "place", "message", "remedy")}

    def __str__(self) -> str:
        return located(f"{self.message} {self.remedy}".strip(), place=self.place)
