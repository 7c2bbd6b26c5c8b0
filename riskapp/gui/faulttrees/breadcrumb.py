"""The way from the top event down to the selection, in one line of links."""

import html

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLabel, QSizePolicy

from riskapp.gui import theme
from riskapp.gui.faulttrees.view import TreeView
from riskapp.model.keys import Key

_SEPARATOR = " › "
_WIDEST_STEP = 230  # Pixels.
_MOST_STEPS = 12


class Breadcrumb(QLabel):
    """Where it is too long, the steps just under the top give way to '…'."""

    def __init__(self, view: TreeView) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText)
        self._view = view
        self._keys: list[Key] = []
        self.setContentsMargins(8, 0, 8, 3)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(self.fontMetrics().height() + 4)
        self.setAccessibleName("Way from the top event")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.linkActivated.connect(self._go_to)
        view.redrawn.connect(self._refresh)
        view.selection_changed.connect(self._refresh)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        trail = self._view.trail()
        keys = self._keys = trail[:1] + trail[1:][-_MOST_STEPS:]
        titles = [self._title(key) for key in keys]
        metrics, room = self.fontMetrics(), self.contentsRect().width()
        while len(keys) > 2 and metrics.horizontalAdvance(_SEPARATOR.join([*titles, "…"])) > room:
            del keys[1], titles[1]
        style = f"color: {theme.colour('accent').name()}; text-decoration: none"
        steps = [
            f"<a href='{at}' style='{style}'>{html.escape(title)}</a>"
            for at, title in enumerate(titles[:-1])
        ]
        steps += map(html.escape, titles[-1:])
        if len(keys) < len(trail):
            steps.insert(1, "…")
        self.setText(_SEPARATOR.join(steps))

    def _title(self, key: Key) -> str:
        project = self._view.session.project
        node = project.gates.get(key) or project.events.get(key)
        words = " ".join((node.label or node.name).split()) if node else "Undefined input"
        return self.fontMetrics().elidedText(words, Qt.TextElideMode.ElideRight, _WIDEST_STEP)

    def _go_to(self, link: str) -> None:
        self._view.show_branch(self._keys[int(link)])
        self._view.setFocus()
