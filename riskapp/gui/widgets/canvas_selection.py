"""A diagram whose nodes can be selected, with passing notes beside them."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QPoint, QPointF, Qt, QTimer, Signal
from PySide6.QtWidgets import QLabel, QWidget

from riskapp.figures.diagram.shapes import Diagram, Ink, Node
from riskapp.gui.widgets.canvas_geometry import Drop, node_at
from riskapp.gui.widgets.canvas_view import DiagramView
from riskapp.model.errors import RiskappError
from riskapp.model.keys import Key

_NOTE_MILLISECONDS = 6000


class SelectingView(DiagramView):
    """What the mouse's gestures act on. `Canvas` adds those, the keys, renaming and searching."""

    selection_changed = Signal()
    dropped = Signal(object)  # A Drop that `judge_drop` allowed.

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.judge_drop: Callable[[Drop], str] | None = None
        self.nodes: dict[str, Node] = {}
        self._selected: list[str] = []
        self.note = QLabel(self.viewport(), textFormat=Qt.TextFormat.PlainText, margin=5)
        self.note.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.note.hide()
        self._note_timer = QTimer(self, singleShot=True, interval=_NOTE_MILLISECONDS)
        self._note_timer.timeout.connect(self.note.hide)

    def set_diagram(self, diagram: Diagram) -> None:
        """Keep the selected node, or else the first, where it is on the screen."""
        before = self.current or next(iter(self.diagram.nodes), None)
        position = self.to_view(before.rect).center() if before else QPointF()
        self.nodes = {node.id: node for node in diagram.nodes}
        super().set_diagram(diagram)
        if before and (after := self.nodes.get(before.id)) and after.rect != before.rect:
            self.move_to(after.rect.centre, position)
        if any(selected not in self.nodes for selected in self._selected):
            self.select(self._selected, scroll=False)

    @property
    def selected(self) -> list[Node]:
        """The selected nodes, in the order in which they were chosen."""
        return [self.nodes[selected] for selected in self._selected if selected in self.nodes]

    @property
    def current(self) -> Node | None:
        """The node that was selected last."""
        return self.nodes.get(self._selected[-1]) if self._selected else None

    def select(self, ids: Iterable[str], scroll: bool = True) -> None:
        chosen = [wanted for wanted in dict.fromkeys(ids) if wanted in self.nodes]
        changed, self._selected = chosen != self._selected, chosen
        if scroll and self.current:
            self.scroll_to(self.current.rect)
        if changed:
            self.note.hide()
            self.setAccessibleDescription(self.current.text if self.current else "")
            self.viewport().update()
            self.selection_changed.emit()

    def select_keys(self, keys: Iterable[Key]) -> None:
        """Select the first node of each of the model's items."""
        first = {node.key: node.id for node in reversed(self.diagram.nodes)}
        self.select(first[key] for key in keys if key in first)

    def position_of(self, node_id: str) -> QPoint:
        """Give the middle of a node, in the viewport."""
        return self.to_view(self.nodes[node_id].rect).center().toPoint()

    def node_under(self, position: QPointF | QPoint) -> Node | None:
        return node_at(self.diagram.nodes, self.to_diagram(position))

    def say(self, message: str, position: QPointF | None = None, *, refusal: bool = False) -> None:
        """Show a passing note at a position, or else under the current node."""
        note, view, theme = self.note, self.viewport().rect(), self.theme
        note.setText(message)
        note.setVisible(bool(message))
        if not message:
            return
        edge, fill = (Ink.ERROR, Ink.ERROR_TINT) if refusal else (Ink.BORDER, Ink.BOX)
        note.setStyleSheet(
            f"color: {theme[Ink.TEXT]}; background: {theme[fill]};"
            f"border: 1px solid {theme[edge]}; border-radius: 4px"
        )
        note.setWordWrap(len(message) > 50)
        note.adjustSize()
        if position is None:
            position = self.to_view(self.current.rect).bottomLeft() if self.current else QPointF()
        x, y = int(position.x()) + 14, int(position.y()) + 18
        y = y if y + note.height() < view.height() else y - note.height() - 50
        note.move(max(0, min(x, view.width() - note.width())), max(0, y))
        self._note_timer.start()

    def attempt(self, run: Callable[[], object]) -> bool:
        """Run an edit, and show a refusal at the current node. Tells whether it went through."""
        try:
            run()
        except RiskappError as refusal:
            self.say(str(refusal), refusal=True)
            return False
        return True
