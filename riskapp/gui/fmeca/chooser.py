"""Picks one of the project's worksheets."""

from riskapp.gui.session import Session
from riskapp.gui.widgets.chooser import Chooser
from riskapp.model.fmeca import Worksheet
from riskapp.model.keys import Key

_ALL = "*"


class _ChosenWorksheet:
    """Shared, so that the worksheet and its critical items are always of the same one."""

    def __init__(self, _: Session) -> None:
        self.key: Key | None = None


class WorksheetChooser(Chooser[Key]):
    """With `offers_all`, the list ends in an entry for all worksheets together."""

    def __init__(self, session: Session, *, offers_all: bool = False) -> None:
        super().__init__("Worksheet", 14)
        self._session, self._choice = session, session.service(_ChosenWorksheet)
        self._offers_all, self._wants_all = offers_all, False
        self.chosen.connect(self.choose)

    @property
    def worksheet(self) -> Worksheet | None:
        worksheets = self._session.project.worksheets
        return worksheets.get(self._choice.key or "") or next(iter(worksheets.values()), None)

    @property
    def worksheets(self) -> list[Worksheet]:
        """Give the chosen worksheet, or all of them."""
        if self._wants_all:
            return list(self._session.project.worksheets.values())
        return [self.worksheet] if self.worksheet else []

    def choose(self, key: Key) -> None:
        self._wants_all = key == _ALL
        if not self._wants_all:
            self._choice.key = key

    def refresh(self) -> None:
        names = {key: sheet.name for key, sheet in self._session.project.worksheets.items()}
        if self._offers_all and len(names) > 1:
            names[_ALL] = "All worksheets"
        self.show_choices(names, _ALL if self._wants_all else self._choice.key)
