"""The canvas that shows one page of a fault tree, with its values and what is marked on it."""

from collections.abc import Collection, Iterable, Sequence

from PySide6.QtCore import QPointF, QRectF, QTimer, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QResizeEvent, QShowEvent

from riskapp.analysis.prepare.basis import Basis
from riskapp.analysis.prepare.failures import path_of_failures
from riskapp.analysis.quantify.results import TopResult
from riskapp.figures.diagram.painting import Artist, nodes_in
from riskapp.figures.diagram.shapes import Diagram, Ink, Line, Node, Point
from riskapp.figures.diagram.tree_layout import route
from riskapp.figures.drawing_options import DrawingLayout, DrawingOptions, Paper
from riskapp.figures.faulttree.drawing import TreePage, screen_page
from riskapp.figures.faulttree.export import framed_trees, marks_for
from riskapp.figures.faulttree.marks import Marks, ranks_of
from riskapp.figures.faulttree.paths import path_down
from riskapp.figures.faulttree.unfolding import Showing, node_id
from riskapp.figures.results.summary import caveat
from riskapp.gui.answers import STOPPED
from riskapp.gui.drawing_settings import drawing_options, prefer_layout
from riskapp.gui.faulttrees.pages import Location, gates_below_the_top, nearest_page, page_with
from riskapp.gui.faulttrees.tooltips import describe_node
from riskapp.gui.results import results_of
from riskapp.gui.session import Session
from riskapp.gui.widgets.canvas import Canvas
from riskapp.gui.widgets.canvas_actions import DrawSheets
from riskapp.gui.widgets.canvas_geometry import relative
from riskapp.gui.widgets.canvas_view import READABLE_ZOOM
from riskapp.model.edits.faulttree import Use
from riskapp.model.keys import Key
from riskapp.model.tree_graph import keys_under, under_no_gate

_ZOOMS = (1.0, 0.93, 0.86, READABLE_ZOOM)  # A compact page takes the first that shows it whole.
_WIDEST_WHOLE = 5000  # A page that is wider opens with its lower levels collapsed.
_UP = (0, -1)
_HEADROOM = 110  # Pixels over a branch that is shown, which leave its parent's row in sight.
_VEIL_OPACITY = 0.62
_LEAST_PAUSE, _MOST_PAUSE = 15, 400  # Milliseconds.
_EVENTS_PER_MILLISECOND = 10  # A larger tree takes longer to draw, and so pauses longer.


class TreeView(Canvas):
    """One page of a fault tree.

    What is collapsed, lit or taken as failed belongs to this view: it is never saved.
    """

    redrawn = Signal()
    page_changed = Signal()
    unlit = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.results = session, results_of(session)
        self.location = Location()
        self.page: TreePage | None = None
        self.result: TopResult | None = None  # Never out of date.
        self.marks = Marks()
        self.collapsed: frozenset[Key] = frozenset()
        self.states: dict[Key, bool] = {}
        self.lit: Collection[Key] = ()
        self._lit_gate: Key | None = None
        self.tree_layout = drawing_options().layout
        self.shows_names = False  # In the compact layout. The standard one always has them.
        self.shows_importance = True
        self.history: list[tuple[Location, list[str]]] = []
        self._laid_out_for: tuple[object, ...] = ()
        self._rooms: list[tuple[float, float]] = []
        self._fresh = True
        self._visited: set[Key] = set()
        self.describe = self._describe
        self.search = self._search
        self.reveal = self.show_node
        self.setAccessibleName("Fault tree diagram")
        self._basis: Basis | None = None
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._follow_results)
        self.results.changed.connect(self._follow_results)
        self.selection_changed.connect(self.clear_light)
        session.changed.connect(self.clear_light)
        session.opened.connect(self._start_afresh)

    @property
    def top(self) -> Key | None:
        return self.location.top(self.session.project)

    @property
    def has_results(self) -> bool:
        """Whether the page has a top event. That of a dependency under no gate has none."""
        gate = self.session.project.gates.get(self.top or "")
        return gate.kind.rule.has_output if gate else self.top is not None

    @property
    def is_pausing(self) -> bool:
        """Whether an edit was made so lately that no analysis should start yet."""
        return self._pause.isActive()

    def trail(self) -> list[Key]:
        """List the way from the tree's top to the selected node, or else to the page's head."""
        node, keys = self.current or next(iter(self.diagram.nodes), None), []
        while node:
            keys.append(node.key)
            node = self.nodes.get(node.parent or "")
        above = path_down(self.session.project, self.top, keys[-1]) if keys and self.top else []
        return above[:-1] + keys[::-1]

    def next_node(self, start: Node, direction: Point) -> Node | None:
        """Up is always the parent, even where that is on another page."""
        if direction == _UP and start.parent is None and len(trail := self.trail()) > 1:
            self.show_node(trail[-2])
            return self.current
        return relative(self.diagram.nodes, start, direction)

    def use_of(self, node: Node) -> Use:
        return Use(self.nodes[node.parent].key if node.parent else None, node.key)

    def showing(self, node: Node) -> Showing:
        return self.page.described.appearances[node.id].showing if self.page else Showing.WHOLE

    def redraw(self) -> None:
        """Bring the drawing up to date, doing only as much as has changed."""
        project, before = self.session.project, self.location
        self.location = nearest_page(project, before)
        self._fresh |= self.location != before
        self.states = {key: state for key, state in self.states.items() if key in project.events}
        head = self.location.head(project)
        if self._fresh:  # A later change of size rearranges nothing.
            self._rooms = self._present_rooms()
        parts = (project.gates, project.events, project.trees, project.common_causes)
        rooms = self._rooms if self.tree_layout is DrawingLayout.COMPACT else None
        inputs = (*parts, head, rooms, self.shows_names)
        marks = self._ask_for_results()
        if (*inputs, self.collapsed) != self._laid_out_for:
            self.page = self._open_page(head) if head else None
            self._laid_out_for = (*inputs, self.collapsed)
            self._draw(marks)
        elif marks != self.marks:
            self._draw(marks)
        if self._fresh:
            self._fresh = not self.isVisible()
            self.show_start()
        self.redrawn.emit()

    def set_tree_layout(self, layout: DrawingLayout) -> None:
        prefer_layout(layout)
        self.tree_layout, self._fresh = layout, True
        self.redraw()
        if self.current:
            self.scroll_to(self.current.rect)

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
            self.go_to(found[0])
            self.collapsed = self.collapsed.difference(found[1] if opened else found[1][:-1])
            self.redraw()
            nodes = [node for node in self.diagram.nodes if node.key == key]
            whole = [node for node in nodes if self.showing(node) is Showing.WHOLE]
            self.select([node.id for node in (whole or nodes)[:1]])
        return found is not None

    def show_branch(self, gate: Key) -> None:
        """Select a gate and bring it to the top of the window, with its inputs under it."""
        if self.show_node(gate, opened=True) and self.current:
            rect = self.current.rect
            self.move_to((rect.centre[0], rect.y), QPointF(self.viewport().width() / 2, _HEADROOM))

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

    def light(self, failed: Collection[Key], gate: Key | None = None) -> None:
        """Light the way from some events to a gate, or to the top, and dim all else."""
        project, gate = self.session.project, gate or self.top
        self.lit = path_of_failures(project, gate, failed) if failed and gate else ()
        self._lit_gate = gate
        if first := next((node for node in self._lit_nodes() if node.key in failed), None):
            self.scroll_to(first.rect)
        self.viewport().update()

    def clear_light(self) -> None:
        if self.lit:
            self.light(())
            self.unlit.emit()

    def sheet_drawer(self) -> DrawSheets:
        """Give a function that draws this page and all under it on sheets, with what it shows."""
        project, layout = self.session.project, self.tree_layout
        head, shown = self.diagram.nodes[0].key, self.marks
        top = self.top or head

        def draw(paper: Paper) -> list[Diagram]:
            # Just after an edit, the window has no values yet.
            marks = shown if shown.values else marks_for(project, top, shown.states)
            return framed_trees(project, {head: marks}, DrawingOptions(layout, paper))

        return draw

    def paint_over(self, painter: QPainter, artist: Artist) -> None:
        if self.lit and self.page:
            veil = QColor(self.theme[Ink.BACKGROUND])
            veil.setAlphaF(_VEIL_OPACITY)
            painter.fillRect(QRectF(*self.visible_rect()), veil)
            nodes, page = self._lit_nodes(), self.page
            routes = (
                route(page.arranged, node.id, page.style)
                for node in nodes
                if node.key != self._lit_gate
            )
            artist.draw(Line(points, Ink.ERROR, 2.5) for points in routes if points)
            for node in nodes_in(nodes, self.visible_rect()):
                artist.draw_node(node)
        super().paint_over(painter, artist)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.clear_light()
        super().mousePressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Keep in the middle what was in the middle, and a selected node in sight if it was."""
        left, node = self.horizontalScrollBar().value(), self.current
        was_seen = node and self.to_view(node.rect).intersects(
            QRectF(QPointF(), event.oldSize().toSizeF())
        )
        super().resizeEvent(event)
        if event.oldSize().isValid():
            grown = event.size().width() - event.oldSize().width()
            self.horizontalScrollBar().setValue(left - int(grown / 2))
        if node and was_seen:
            self.scroll_to(node.rect)

    def showEvent(self, event: QShowEvent) -> None:
        self.redraw()

    def _present_rooms(self) -> list[tuple[float, float]]:
        width = self.width() - self.verticalScrollBar().sizeHint().width() - 2
        return [(width / zoom, (self.height() - 2) / zoom) for zoom in _ZOOMS]

    def _open_page(self, head: Key) -> TreePage:
        """At first sight, a very wide page shows only its top levels."""
        page = self._lay_out(head)
        if head not in self._visited and self.tree_layout is DrawingLayout.STANDARD:
            self._visited.add(head)
            if page.arranged.width > _WIDEST_WHOLE:
                self.collapsed |= gates_below_the_top(page)
                return self._lay_out(head)
        return page

    def _lay_out(self, head: Key) -> TreePage:
        """A shared gate's inputs stay where the last drawing of this page had them."""
        drawn = self.page.described.appearances.values() if self.page and not self._fresh else ()
        gates = self.session.project.gates
        homes = {key: gate for key, gate, shown in drawn if shown is Showing.WHOLE and key in gates}
        return screen_page(
            self.session.project,
            head,
            self.tree_layout,
            rooms=self._rooms,
            collapsed=self.collapsed,
            homes=homes,
            names=self.shows_names or self.tree_layout is DrawingLayout.STANDARD,
        )

    def _lit_nodes(self) -> list[Node]:
        return [
            node
            for node in (self.diagram.nodes if self.lit else ())
            if node.key == self._lit_gate
            or (
                node.key in self.lit
                and (not node.parent or self.nodes[node.parent].key in self.lit)
            )
        ]

    def _ask_for_results(self) -> Marks:
        """After an edit, pause first: an analysis would compete with the drawing for Python."""
        top = self.top if self.has_results else None
        before, self._basis = self._basis, self.results.bases.of(top) if top else None
        if self._basis and self._basis is not before and not self.results.is_known(self._basis.top):
            events = len(self._basis.project.events)
            self._pause.start(_LEAST_PAUSE + min(events // _EVENTS_PER_MILLISECOND, _MOST_PAUSE))
        if top is None or self._pause.isActive():
            self.result = None
            return Marks(states=self.states)
        result = self.result = self.results.get(top)
        if result is None and self.results.error(top) in ("", STOPPED):
            return Marks(states=self.states)  # A hard tree is not solved twice at once.
        return Marks(
            values=self.results.values(top, self.states) or {},
            ranks=ranks_of(result) if result and self.shows_importance and not self.states else {},
            states=self.states,
            caveat=caveat(result) if result else "",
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
        self.states, self.history, self._visited = {}, [], set()
        self.select([])

    def _describe(self, node: Node) -> str:
        return describe_node(self.session.project, node.key, self.showing(node), self.marks)

    def _search(self, text: str) -> list[Key]:
        """Look through names and labels: this tree first, then the others."""
        project, wanted = self.session.project, text.casefold()
        tops = [self.top or "", *(tree.top for tree in project.trees.values())]
        keys = keys_under(project.gates, [*tops, *under_no_gate(project.gates)])
        nodes = filter(None, (project.gates.get(key) or project.events.get(key) for key in keys))
        return [node.key for node in nodes if wanted in f"{node.name}\n{node.label}".casefold()]
