"""The canvas that shows one page of a fault tree, with its values and what is marked on it."""

from collections.abc import Collection, Iterable, Sequence

from PySide6.QtCore import QRectF, QTimer, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QShowEvent

from riskapp.analysis.prepare.basis import Basis
from riskapp.analysis.prepare.failures import path_of_failures
from riskapp.analysis.quantify.results import TopResult
from riskapp.figures.diagram.painting import Artist, nodes_in
from riskapp.figures.diagram.shapes import Diagram, Ink, Line, Node
from riskapp.figures.diagram.tree_layout import route
from riskapp.figures.faulttree.drawing import Marks, Page, ranks_of, screen_page, tree_sheets
from riskapp.figures.faulttree.nodes import STYLE
from riskapp.figures.faulttree.unfolding import Showing, node_id
from riskapp.gui.answers import STOPPED
from riskapp.gui.faulttrees.pages import Location, nearest_page, page_with
from riskapp.gui.faulttrees.tooltips import describe_node
from riskapp.gui.results import results_of
from riskapp.gui.session import Session
from riskapp.gui.widgets.canvas import Canvas
from riskapp.gui.widgets.canvas_actions import Paginate
from riskapp.gui.widgets.canvas_view import READABLE_ZOOM
from riskapp.model.edits.faulttree import Use
from riskapp.model.keys import Key
from riskapp.model.tree_graph import keys_under

_ZOOMS = (1.0, 0.93, 0.86, READABLE_ZOOM)  # A page is laid out for the first that shows it whole.
_MESSAGE_HEIGHT = 45
_VEIL_OPACITY = 0.62
_LEAST_PAUSE, _MOST_PAUSE, _RESIZE_DELAY = 15, 400, 80  # Milliseconds.


class TreeView(Canvas):
    """What is collapsed, lit or taken as failed belongs to this view: it is never saved."""

    redrawn = Signal()
    page_changed = Signal()
    unlit = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.results = session, results_of(session)
        self.location = Location()
        self.page: Page | None = None
        self.result: TopResult | None = None  # Never out of date.
        self.marks = Marks()
        self.collapsed: frozenset[Key] = frozenset()
        self.states: dict[Key, bool] = {}
        self.lit: Collection[Key] = ()
        self.names = False
        self.coloured = True
        self.history: list[tuple[Location, list[str]]] = []
        self._laid_out_for: tuple[object, ...] = ()
        self._room = 0, 0
        self._fresh = True
        self.describe = self._describe
        self.search = self._search
        self.reveal = self.show_node
        self.setAccessibleName("Fault tree diagram")
        self._resize_timer = QTimer(self, singleShot=True, interval=_RESIZE_DELAY)
        self._resize_timer.timeout.connect(self.redraw)
        self.resized.connect(self._resize_timer.start)
        self._basis: Basis | None = None
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._follow_results)
        self.results.changed.connect(self._follow_results)
        self.selection_changed.connect(self.put_out)
        session.changed.connect(self.put_out)
        session.opened.connect(self._start_afresh)

    @property
    def top(self) -> Key | None:
        return self.location.top(self.session.project)

    def use_of(self, node: Node) -> Use:
        return Use(self.nodes[node.parent].key if node.parent else None, node.key)

    def showing(self, node: Node) -> Showing:
        return self.page.appearances[node.id].showing if self.page else Showing.WHOLE

    def redraw(self) -> None:
        """Bring the drawing up to date, doing only as much as has changed."""
        project, before = self.session.project, self.location
        self.location = nearest_page(project, before)
        self._fresh |= self.location != before
        self.states = {key: state for key, state in self.states.items() if key in project.events}
        head = self.location.head(project)
        rooms = self._rooms()
        parts = (project.gates, project.events, project.trees, project.common_causes)
        inputs = (*parts, head, rooms, self.collapsed, self.names)
        marks = self._ask_for_results()
        if inputs != self._laid_out_for:
            self._laid_out_for = inputs
            self.page = None
            if head:
                self.page = screen_page(
                    project, head, rooms, collapsed=self.collapsed, names=self.names
                )
            self._draw(marks)
        elif marks != self.marks:
            self._draw(marks)
        if self._fresh:
            self._fresh = not self.isVisible()
            self.show_start()
        self.redrawn.emit()

    def go_to(self, location: Location) -> None:
        if location != self.location:
            self.history.append((self.location, [node.id for node in self.selected]))
            self._turn_to(location)

    def go_back(self) -> None:
        if self.history:
            location, selected = self.history.pop()
            self._turn_to(location)
            self.select(selected)

    def show_node(self, key: Key, *, opened: bool = False) -> bool:
        """Select a node, on another page or inside collapsed gates if need be."""
        found = page_with(self.session.project, key, self.location)
        if found:
            self.collapsed = self.collapsed.difference(found[1] if opened else found[1][:-1])
            self.go_to(found[0])
            self.redraw()
            self.select_keys([key])
        return found is not None

    def show_inputs(self, gate: Key, keys: Sequence[Key]) -> None:
        """Select some inputs of one gate, rather than their appearances elsewhere."""
        ids = [node_id(gate, key) for key in keys]
        if ids and ids[0] not in self.nodes:
            self.show_node(gate, opened=True)
        self.select(ids)

    def set_collapsed(self, keys: Iterable[Key]) -> None:
        self.collapsed = frozenset(keys)
        self.redraw()

    def suppose(self, keys: Iterable[Key], failed: bool) -> None:
        """Take events as failed or as working, or stop doing so if they all are already."""
        wanted = dict.fromkeys((key for key in keys if key in self.session.project.events), failed)
        if wanted.items() <= self.states.items():
            self.states = {key: state for key, state in self.states.items() if key not in wanted}
        else:
            self.states = self.states | wanted
        self.redraw()

    def clear_what_if(self) -> None:
        self.states = {}
        self.redraw()

    def light(self, failed: Collection[Key]) -> None:
        """Light the way from some events to the top, and dim all else."""
        project, top = self.session.project, self.top
        self.lit = path_of_failures(project, top, failed) if failed and top else ()
        if first := next((node for node in self._lit_nodes() if node.key in failed), None):
            self.scroll_to(first.rect)
        self.viewport().update()

    def put_out(self) -> None:
        if self.lit:
            self.light(())
            self.unlit.emit()

    def paginator(self) -> Paginate:
        project, head, marks = self.session.project, self.diagram.nodes[0].key, self.marks
        return lambda width, height: tree_sheets(project, head, width, height, marks)

    def paint_over(self, painter: QPainter, artist: Artist) -> None:
        if self.lit and self.page:
            veil = QColor(self.theme[Ink.BACKGROUND])
            veil.setAlphaF(_VEIL_OPACITY)
            painter.fillRect(QRectF(*self.visible_rect()), veil)
            nodes, layout = self._lit_nodes(), self.page.layout
            artist.draw(Line(route(layout, node.id, STYLE), Ink.ERROR, 2.5) for node in nodes[1:])
            for node in nodes_in(nodes, self.visible_rect()):
                artist.draw_node(node)
        super().paint_over(painter, artist)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.put_out()
        super().mousePressEvent(event)

    def showEvent(self, event: QShowEvent) -> None:
        self.redraw()

    def _rooms(self) -> list[tuple[float, float]]:
        """Give the room at each zoom. A scroll bar or a passing message rearranges nothing."""
        width = self.width() - self.verticalScrollBar().sizeHint().width() - 2
        height = self.height() - 2
        if width != self._room[0] or not 0 <= self._room[1] - height <= _MESSAGE_HEIGHT:
            self._room = width, height
        return [(width / zoom, self._room[1] / zoom) for zoom in _ZOOMS]

    def _lit_nodes(self) -> list[Node]:
        return [
            node
            for node in (self.diagram.nodes if self.lit else ())
            if node.key in self.lit and (not node.parent or self.nodes[node.parent].key in self.lit)
        ]

    def _ask_for_results(self) -> Marks:
        """After an edit, pause first: an analysis would compete with the drawing for Python."""
        before, self._basis = self._basis, self.results.bases.of(self.top) if self.top else None
        if self._basis and self._basis is not before and not self.results.is_known(self._basis.top):
            events = len(self._basis.project.events)
            self._pause.start(_LEAST_PAUSE + min(events // 10, _MOST_PAUSE))
        if self.top is None or self._pause.isActive():
            self.result = None
            return Marks(states=self.states)
        result = self.result = self.results.get(self.top)
        if result is None and self.results.error(self.top) in ("", STOPPED):
            return Marks(states=self.states)  # A hard tree is not solved twice at once.
        return Marks(
            values=self.results.values(self.top, self.states) or {},
            ranks=ranks_of(result) if result and self.coloured and not self.states else {},
            states=self.states,
        )

    def _draw(self, marks: Marks) -> None:
        """Where the selected node has gone, select the nearest above it that is left."""
        node, old_nodes, self.marks = self.current, self.nodes, marks
        self.set_diagram(self.page.draw(marks) if self.page else Diagram())
        if node and not self.current and not self._fresh:
            while node.id not in self.nodes and node.parent:
                node = old_nodes[node.parent]
            self.select([node.id])

    def _turn_to(self, location: Location) -> None:
        self.finish_rename()
        self.location, self._fresh = location, True
        self.select([])
        self.redraw()
        self.page_changed.emit()

    def _follow_results(self) -> None:
        if self.isVisible():
            self.redraw()

    def _start_afresh(self) -> None:
        self.finish_rename(keep=False)
        self.location, self.collapsed, self._fresh = Location(), frozenset(), True
        self.states, self.history = {}, []
        self.select([])

    def _describe(self, node: Node) -> str:
        return describe_node(self.session.project, node.key, self.showing(node), self.marks)

    def _search(self, text: str) -> list[Key]:
        """Look through names and labels: this tree first, then the others."""
        project, wanted = self.session.project, text.casefold()
        tops = [self.top or "", *(tree.top for tree in project.trees.values())]
        keys = keys_under(project.gates, tops)
        nodes = filter(None, (project.gates.get(key) or project.events.get(key) for key in keys))
        return [node.key for node in nodes if wanted in f"{node.name}\n{node.label}".casefold()]
