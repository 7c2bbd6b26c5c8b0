"""The one interactive canvas. It selects, searches and drags; its owner makes the edits."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from riskapp.figures.diagram.painting import Artist, nodes_in
from riskapp.figures.diagram.shapes import Box, Diagram, Ink, Node, Point, Shape
from riskapp.gui.widgets.canvas_geometry import neighbour
from riskapp.gui.widgets.canvas_inputs import FloatingField, SearchBar
from riskapp.gui.widgets.canvas_mouse import Drag, Gesture, Pan, RubberBand
from riskapp.gui.widgets.canvas_selection import SelectingView
from riskapp.gui.widgets.canvas_view import READABLE_ZOOM
from riskapp.gui.widgets.labels import tooltip
from riskapp.model.keys import Key

_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
_EXTENDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier


class Canvas(SelectingView):
    """Selection and scroll position outlast `set_diagram`, by node id.

    The owner may set:
    - `judge_drop`, to allow dragging. It says what a drop would do, or raises a `RiskappError`
      whose message appears at the pointer.
    - `describe`, to make tooltips on demand, in plain text.
    - `search` and `reveal`, to find and show items that the diagram leaves out at present.
    """

    activated = Signal(object)  # The Node that was double-clicked.
    renamed = Signal(object, str)  # A Node and its new text.
    tabbed = Signal()  # Renaming ended with the Tab key.
    menu_requested = Signal(QPoint)  # On the screen. The node there is already selected.

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.describe: Callable[[Node], str] = lambda node: node.tooltip
        self.search: Callable[[str], Sequence[Key]] = self._search_drawn
        self.reveal: Callable[[Key], object] = lambda key: self.select_keys([key])
        self.overlay: Sequence[Shape] = ()
        self._pressed: tuple[QPointF, Node | None] | None = None
        self._gesture: Gesture | None = None
        self._renaming: Node | None = None
        self.search_bar = SearchBar(self, lambda text: self.search(text))
        self.search_bar.chosen.connect(self._show_match)
        self.search_bar.changed.connect(self.viewport().update)
        self.editor = FloatingField(self.viewport())
        self.editor.setAccessibleName("New text")
        self.editor.hide()
        self.editor.ended.connect(self._on_editor_key)
        self.editor.left.connect(self.finish_rename)
        self.view_changed.connect(self._place_editor)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def set_diagram(self, diagram: Diagram) -> None:
        if self._renaming and all(node.id != self._renaming.id for node in diagram.nodes):
            self.finish_rename(keep=False)
        super().set_diagram(diagram)

    def set_overlay(self, shapes: Sequence[Shape]) -> None:
        """Paint some shapes over the diagram, on the screen only."""
        self.overlay = shapes
        self.viewport().update()

    def start_rename(self, text: str | None = None) -> None:
        """Edit the current node's text in place, or another text that belongs to it."""
        self.finish_rename()
        if node := self.current:
            self._make_readable(node)
            self._renaming = node if text is None else node._replace(text=text)
            self.editor.setText(self._renaming.text)
            self.editor.selectAll()
            self._place_editor()
            self.editor.show()
            self.editor.setFocus()

    def finish_rename(self, keep: bool = True) -> None:
        node, self._renaming = self._renaming, None
        if node:
            if self.editor.hasFocus():
                self.setFocus()
            self.editor.hide()
            if keep and self.editor.text() != node.text:
                self.renamed.emit(node, self.editor.text().strip())

    def _on_editor_key(self, event: QKeyEvent) -> None:
        self.finish_rename(keep=event.key() != Qt.Key.Key_Escape)
        if event.key() == Qt.Key.Key_Tab:
            self.tabbed.emit()

    def _place_editor(self) -> None:
        if self._renaming and (node := self.nodes.get(self._renaming.id)):
            box, height = self.to_view(node.rect), self.editor.sizeHint().height()
            width = max(int(box.width()), 200)
            x = min(int(box.center().x() - width / 2), self.viewport().width() - width)
            self.editor.setGeometry(max(0, x), int(box.top()) - 1, width, height)

    def _make_readable(self, node: Node) -> None:
        if self.zoom < 0.75 * READABLE_ZOOM:
            self.set_zoom(1.0, self.to_view(node.rect).center())
        self.scroll_to(node.rect)

    def _search_drawn(self, text: str) -> list[Key]:
        wanted, nodes = text.casefold(), self.diagram.nodes
        return list(dict.fromkeys(node.key for node in nodes if wanted in node.text.casefold()))

    def _show_match(self, key: Key) -> None:
        self.reveal(key)
        if self.current:
            self._make_readable(self.current)

    def paint_over(self, painter: QPainter, artist: Artist) -> None:
        artist.draw(self.overlay)
        selected, found = set(self._selected), set(self.search_bar.matches)
        keys = {node.key for node in self.selected if node.key}
        weight = max(2, 1.5 / self.zoom)
        for node in nodes_in(self.diagram.nodes, self.visible_rect()):
            if node.id in selected or node.key in keys:
                dashed = node.id not in selected
                artist.draw([Box(node.rect.grown(1.5), None, Ink.ACCENT, 4, weight, dashed)])
            elif node.key in found:
                artist.draw([Box(node.rect.grown(1.5), None, Ink.WARNING, 4, weight, True)])
        if self._gesture:
            self._gesture.paint(painter, artist)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        node = self.node_under(event.position())
        self.end_gesture()
        alt = event.modifiers() & Qt.KeyboardModifier.AltModifier
        if event.button() == Qt.MouseButton.MiddleButton or alt:
            self._gesture = Pan(self, event.position())
        elif event.button() != Qt.MouseButton.LeftButton:
            return
        elif event.modifiers() & _EXTENDING:
            if node and node.id in self._selected:
                self.select([other for other in self._selected if other != node.id], scroll=False)
            elif node:
                self.select([*self._selected, node.id], scroll=False)
            self._pressed = event.position(), None
        else:
            if not node or node.id not in self._selected:
                self.select([node.id] if node else [], scroll=False)
            self._pressed = event.position(), node

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed:
            start, node = self._pressed
            if (event.position() - start).manhattanLength() < QApplication.startDragDistance():
                return
            self._pressed = None
            if node is None:
                self._gesture = RubberBand(self, start)
            elif self.judge_drop:
                self.start_drag(self.selected, start)
        self.move_gesture(event.position())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked = self._pressed[1] if self._pressed else None
        self.finish_gesture()
        if clicked:
            self.select([clicked.id], scroll=False)

    def start_drag(self, nodes: Sequence[Node], position: QPointF) -> None:
        """Begin to drag some nodes, which need not be in the diagram."""
        self.end_gesture()
        self._gesture = Drag(self, position, nodes)

    def move_gesture(self, position: QPointF) -> None:
        if self._gesture:
            self._gesture.move(position)
            self.viewport().update()

    def finish_gesture(self) -> None:
        gesture = self._gesture
        self.end_gesture()
        if gesture:
            gesture.finish()

    def end_gesture(self) -> None:
        """Stop a gesture without carrying it out."""
        if self._gesture:
            self._gesture.stop()
            self.viewport().update()
        self._gesture = self._pressed = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        node = self.node_under(event.position())
        if node and event.button() == Qt.MouseButton.LeftButton and not event.modifiers():
            self.select([node.id], scroll=False)
            self.activated.emit(node)
        else:
            self.mousePressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        position = event.globalPos()
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            node = self.node_under(event.pos())
            if not node or node.id not in self._selected:
                self.select([node.id] if node else [], scroll=False)
        elif self.current:
            position = self.viewport().mapToGlobal(self.position_of(self.current.id))
        self.menu_requested.emit(position)

    def next_node(self, start: Node, direction: Point) -> Node | None:
        """Give the node to which an arrow key leads."""
        return neighbour(self.diagram.nodes, start, direction)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        nodes = self.diagram.nodes
        if event.key() in _ARROWS and nodes:
            step = _ARROWS[event.key()]
            if found := (self.next_node(self.current, step) if self.current else nodes[0]):
                shift = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
                kept = [other for other in self._selected if shift and other != found.id]
                self.select([*kept, found.id])
        elif event.key() == Qt.Key.Key_Home and nodes:
            self.select([nodes[0].id])
        elif event.key() == Qt.Key.Key_Escape:
            if not self._gesture:
                self.select([])
            self.end_gesture()
        else:
            super().keyPressEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            node = self.node_under(event.pos())
            text = tooltip(self.describe(node)) if node else ""
            QToolTip.showText(event.globalPos(), text, self.viewport())
            return True
        return super().viewportEvent(event)
