"""Decides for each change to one worksheet whether it is taken, and keeps the list of them."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from riskapp.formats.changes import Change, Choices, Side
from riskapp.model.fmeca import Worksheet


class Versions(NamedTuple):
    """One thing as text: in the export, in the project and in the file."""

    exported: str
    ours: str
    theirs: str


@dataclass(frozen=True, slots=True)
class Decisions:
    """Settles each change by the analyst's `choices`, and lists it in `changes`."""

    path: Path
    worksheet: Worksheet
    choices: Choices
    is_base_known: bool
    changes: list[Change] = field(default_factory=list)

    def takes(
        self,
        identity: str,
        subject: str,
        versions: Versions,
        *,
        row: str = "",
        is_clash: bool = False,
        note: str = "",
        usual: Side = Side.THEIRS,
    ) -> bool:
        """Record a change, and tell whether it is taken. `identity` is unique in the worksheet."""
        identity = f"{self.worksheet.key}/{identity}"
        taken = self.choices.chosen.get(identity, self.choices.prefer if is_clash else usual)
        self.changes.append(
            Change(
                file=self.path,
                identity=identity,
                worksheet=self.worksheet.name,
                row=row,
                subject=subject,
                exported=versions.exported if self.is_base_known else None,
                ours=versions.ours,
                theirs=versions.theirs,
                is_clash=is_clash,
                taken=taken,
                note=note,
            )
        )
        return taken is Side.THEIRS

    def takes_text(self, identity: str, subject: str, versions: Versions, note: str = "") -> bool:
        """Decide on something that its text describes in full, if they changed it."""
        if versions.theirs in (versions.exported, versions.ours):
            return False
        is_clash = versions.ours != versions.exported or not self.is_base_known
        return self.takes(identity, subject, versions, is_clash=is_clash, note=note)
