"""A list of things to tick."""

from collections.abc import Collection, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

_STATES = {False: Qt.CheckState.Unchecked, True: Qt.CheckState.Checked}


class CheckList(QWidget):
    """`with_all` adds a box that ticks them all, and `searchable` a field that narrows the list."""

    def __init__(self, *, with_all: bool = False, searchable: bool = False) -> None:
        super().__init__()
        self.list = QListWidget()
        self.list.setUniformItemSizes(True)
        self._names: list[str] = []
        self._every = QCheckBox("All")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        if searchable:
            search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
            search.textChanged.connect(self._narrow)
            layout.addWidget(search)
        if with_all:
            self._every.clicked.connect(lambda ticked: self.tick(self._names if ticked else ()))
            layout.addWidget(self._every)
        layout.addWidget(self.list)
        self.setFocusProxy(self.list)

    def show_items(self, labels: Mapping[str, str], ticked: Collection[str]) -> None:
        """Show a label for each name."""
        self._names = list(labels)
        self.list.clear()
        for label in labels.values():
            QListWidgetItem(label, self.list)
        self.tick(ticked)

    def tick(self, names: Collection[str]) -> None:
        chosen = set(names)
        self._every.setChecked(chosen.issuperset(self._names))
        for at, name in enumerate(self._names):
            self.list.item(at).setCheckState(_STATES[name in chosen])

    def ticked(self) -> list[str]:
        return [
            name
            for at, name in enumerate(self._names)
            if self.list.item(at).checkState() == Qt.CheckState.Checked
        ]

    def _narrow(self, text: str) -> None:
        for at in range(self.list.count()):
            item = self.list.item(at)
            item.setHidden(text.casefold() not in item.text().casefold())
