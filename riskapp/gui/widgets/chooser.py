"""The drop-down list that picks what a workspace shows: a worksheet, a level, a study."""

from collections.abc import Hashable, Mapping
from typing import Generic, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox

from riskapp.gui.widgets.labels import tooltip

Choice = TypeVar("Choice", bound=Hashable)

_WIDEST_LIST = 600


class Chooser(QComboBox, Generic[Choice]):
    """`chosen` gives the choice itself, and only when the user has made it."""

    chosen = Signal(object)

    def __init__(self, name: str, characters: int, help: str = "") -> None:
        super().__init__(minimumContentsLength=characters, maxVisibleItems=24)
        self._titles: dict[Choice, str] = {}
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setAccessibleName(name)
        self.setToolTip(tooltip(f"{help or name} (F4)"))
        self.activated.connect(lambda: self.chosen.emit(self.current))

    @property
    def current(self) -> Choice | None:
        return list(self._titles)[self.currentIndex()] if self._titles else None

    def offer(self) -> None:
        if self.isVisible():
            self.showPopup()

    def show_choices(self, titles: Mapping[Choice, str], current: Choice | None) -> None:
        """List the choices. If `current` is not among them, the first is shown."""
        if list(titles.items()) != list(self._titles.items()):
            self._titles = dict(titles)
            self.clear()
            self.addItems([" ".join(title.splitlines()) for title in titles.values()])
            self.view().setMinimumWidth(min(_WIDEST_LIST, self.view().sizeHintForColumn(0) + 30))
        self.setEnabled(bool(titles))
        self.setCurrentIndex(next((at for at, key in enumerate(titles) if key == current), 0))
