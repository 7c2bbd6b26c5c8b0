"""What a file that comes back would change, and how the user settles it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

from riskapp.display.numbers import counted
from riskapp.display.table import Column, Table
from riskapp.model.errors import InputError

WHOLE_ROW = "Whole row"
DELETED, MISSING = "Deleted", "Not in the file"

_HEADINGS = (
    "Outcome", "File", "Worksheet", "Row", "What", "As exported", "Ours (project)", "Theirs (file)",
    "Note",
)  # fmt: skip
_CLASHES_NAMED = 5
_LONGEST_QUOTE = 60


class Side(StrEnum):
    """Whose version of a cell is taken."""

    OURS = "ours"  # The project's.
    THEIRS = "theirs"  # The file's.


@dataclass(frozen=True, slots=True, kw_only=True)
class Change:
    """One difference between the file and the project."""

    file: Path
    identity: str  # The same each time that this file is merged.
    worksheet: str
    row: str  # Its ID and failure mode. Empty for a change to the whole worksheet.
    subject: str  # A column's heading, WHOLE_ROW or a setting.
    exported: str | None  # None where the file does not tell.
    ours: str
    theirs: str
    is_clash: bool  # Taking theirs would, or might, undo an edit of ours.
    taken: Side | None  # None for a clash that is not settled. Ours stands meanwhile.
    note: str = ""

    @property
    def deletes_row(self) -> bool:
        return self.subject == WHOLE_ROW and self.theirs in (DELETED, MISSING)

    @property
    def outcome(self) -> str:
        if self.taken is None:
            return "Clash: choose"
        action = "Keep ours" if self.taken is Side.OURS else "Take theirs"
        return f"Clash: {action.lower()}" if self.is_clash else action


@dataclass(frozen=True, slots=True, kw_only=True)
class Choices:
    """How the user settles a merge. By default the file's changes are taken, but not its order."""

    prefer: Side | None = None  # Settles every clash.
    take_order: bool = False
    chosen: Mapping[str, Side] = field(default_factory=dict)  # By a change's identity.


def require_settled(changes: Sequence[Change]) -> None:
    """Stop an import that has a clash, naming the first few."""
    clashes = [change for change in changes if change.taken is None]
    if not clashes:
        return
    named = [
        f"{clash.row or clash.worksheet}, {clash.subject}: "
        f"ours '{clash.ours[:_LONGEST_QUOTE]}', theirs '{clash.theirs[:_LONGEST_QUOTE]}'"
        for clash in clashes[:_CLASHES_NAMED]
    ]
    raise InputError(
        f"Nothing was imported, because of {counted(len(clashes), 'clash', 'clashes')} with the "
        f"project ({'; '.join(named)}{'; …' if len(clashes) > len(named) else ''}).",
        "Settle each by importing the file in the window, or all with "
        "'riskapp import --prefer ours' or '--prefer theirs'.",
        file=clashes[0].file,
    )


def clashes_first(changes: Sequence[Change]) -> list[Change]:
    return sorted(changes, key=lambda change: not change.is_clash)


def changes_table(changes: Sequence[Change]) -> Table:
    """List changes with the clashes first, leaving out the columns that would say nothing."""
    changes = clashes_first(changes)
    rows = [_cells(change) for change in changes]
    headings = [heading for heading in _HEADINGS if _is_telling(heading, rows)]
    return Table(
        "Changes",
        [Column(heading) for heading in headings],
        [tuple(row[heading] for heading in headings) for row in rows],
        marked={row for row, change in enumerate(changes) if change.taken is None},
    )


def _cells(change: Change) -> dict[str, str]:
    texts = (
        change.outcome,
        change.file.name,
        change.worksheet,
        change.row,
        change.subject,
        change.exported or "",
        change.ours,
        change.theirs,
        change.note,
    )
    return dict(zip(_HEADINGS, texts, strict=True))


def _is_telling(heading: str, rows: Sequence[Mapping[str, str]]) -> bool:
    texts = {row[heading] for row in rows}
    if heading in ("File", "Worksheet"):
        return len(texts) > 1
    return any(texts) or heading not in ("As exported", "Note")


def change_json(change: Change) -> dict[str, object]:
    """Give a change under the keys that scripts rely on."""
    return {
        "file": str(change.file),
        "worksheet": change.worksheet,
        "row": change.row,
        "subject": change.subject,
        "exported": change.exported,
        "ours": change.ours,
        "theirs": change.theirs,
        "clash": change.is_clash,
        "taken": change.taken,
        "note": change.note,
    }
