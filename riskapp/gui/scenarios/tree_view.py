"""The canvas of an event tree, drawn as a tree or as an event sequence diagram."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QPoint, QPointF, Signal
from PySide6.QtGui import QKeyEvent, QPainter

from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.figures.diagram.painting import Artist
from riskapp.figures.diagram.shapes import Diagram, Node, Point, Rect
from riskapp.figures.drawing_options import Paper
from riskapp.figures.scenarios import sheets
from riskapp.figures.scenarios.event_tree import MARGIN, EventTreeDrawer
from riskapp.figures.scenarios.explaining import explanation
from riskapp.figures.scenarios.sequence_diagram import SequenceDrawer
from riskapp.figures.scenarios.spots import Drawing, Scene, Spot, SpotRole, Subject, subjects_of
from riskapp.gui.scenarios.results import ChosenAlignment, LiveResult
from riskapp.gui.session import Session
from riskapp.gui.widgets.canvas import Canvas
from riskapp.gui.widgets.canvas_actions import DrawSheets
from riskapp.gui.widgets.canvas_geometry import neighbour, node_at

_OPTIONS = AnalysisOptions(only_probability=True)
_HEADINGS = (SpotRole.START, SpotRole.COLUMN)


class EventTreeView(Canvas):
    """Asks for the figures of the initiating event on show, and draws again as they arrive."""

    redrawn = Signal()
    digit_typed = Signal(str)  # The start of a fraction.

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.live = LiveResult(session, self)
        self.as_sequence_diagram = False
        self.scene: Scene | None = None
        self.spots: Mapping[str, Spot] = {}
        self.drawer: EventTreeDrawer | None = None  # While it is drawn as a tree.
        self._subject: Subject | None = None
        self._wants_map = True
        self.show_map(True)
        self.setAccessibleName("Event tree")
        self.describe = self._explain
        self.live.changed.connect(self._follow_result)

    @property
    def spot(self) -> Spot | None:
        return self.spots.get(self.current.id) if self.current else None

    def go_to(self, subject: Subject) -> None:
        self._subject = subject
        self.redraw()

    def redraw(self) -> None:
        project, former = self.session.project, self.scene.subject if self.scene else None
        subject = self._subject = self._nearest_subject()
        self.drawer = self.scene = None
        drawing = Drawing(Diagram(), {})
        if subject:
            key = subject.initiator
            self.scene = Scene(project, subject, self.live.get(_OPTIONS, [key]) if key else None)
            if not self.as_sequence_diagram:
                self.drawer = EventTreeDrawer(self.scene, editing=True)
            drawing = (self.drawer or SequenceDrawer(self.scene)).draw()
        self.spots = drawing.spots
        self.set_diagram(drawing.diagram)
        if subject != former:
            self.select([])
            self.show_start()
        self.redrawn.emit()

    def show_as_sequence_diagram(self, wanted: bool) -> None:
        spot, self.as_sequence_diagram = self.spot, wanted
        self.show_map(self._wants_map)
        self.redraw()
        self.show_start()
        if spot:
            self.select_near(spot)

    def show_map(self, wanted: bool) -> None:
        """Over an event tree the map would hide the last rows' figures."""
        self._wants_map = wanted
        super().show_map(wanted and self.as_sequence_diagram)

    def select_where(self, wanted: Callable[[Spot], object], near: Spot | None = None) -> bool:
        """Select a node. Of several, take the one whose route is most like that of `near`."""
        found = [spot for spot in self.spots.values() if wanted(spot)]
        passed = set(near.route if near else ())
        if found:
            self.select([max(found, key=lambda spot: len(passed.intersection(spot.route))).id])
        return bool(found)

    def select_near(self, spot: Spot) -> None:
        """Select what is most like a spot of the other drawing, or of this one before an edit."""
        tests: list[Callable[[Spot], object]] = [
            lambda own: (own.role, own.path, own.column) == (spot.role, spot.path, spot.column),
            lambda own: spot.role is SpotRole.COLUMN and own.column == spot.column,
            lambda own: own.path == spot.path and own.column == spot.column,
            lambda own: own.path == spot.path,
        ]
        if not any(self.select_where(test, spot) for test in tests):
            self.select_where(lambda own: own.role is SpotRole.START)

    def sheet_drawer(self) -> DrawSheets:
        """The sheets wait for their own figures, so that none is printed blank in a hurry."""
        project, subject = self.session.project, self._subject
        alignment = self.session.service(ChosenAlignment).key
        chapter = sheets.sequence_sheets if self.as_sequence_diagram else sheets.event_tree_sheets

        def draw(paper: Paper) -> list[Diagram]:
            scenes = [sheets.quantified(project, subject, alignment)[0]] if subject else []
            return sheets.framed(project, [partial(chapter, scene) for scene in scenes], paper)

        return draw

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.text().isdigit():
            self.digit_typed.emit(event.text())
        else:
            super().keyPressEvent(event)

    def next_node(self, start: Node, direction: Point) -> Node | None:
        """In the tree, up and down keep to a column, however far its next cell is."""
        column = [node for node in self.diagram.nodes if node.rect.x == start.rect.x]
        if self.drawer and direction[1] and len(column) > 1:
            return neighbour(column, start, direction)
        return super().next_node(start, direction)

    def node_under(self, position: QPointF | QPoint) -> Node | None:
        """The headings cover the rows that have scrolled under them."""
        (x, y), top = self.to_diagram(position), self.visible_rect().y
        if self.drawer and top > MARGIN and y - top < self.drawer.heading_height:
            y += MARGIN - top
        return node_at(self.diagram.nodes, (x, y))

    def scroll_to(self, rect: Rect) -> None:
        covered = self.drawer.heading_height if self.drawer else 0
        super().scroll_to(rect._replace(y=rect.y - covered, height=rect.height + covered))

    def paint_over(self, painter: QPainter, artist: Artist) -> None:
        """Keep the headings in view while the rows scroll."""
        super().paint_over(painter, artist)
        hidden = self.visible_rect().y - MARGIN
        if self.drawer and hidden > 0:
            painter.translate(0, hidden)
            artist.draw(self.drawer.result_headings(range(self.drawer.column_count)))
            for node in self.diagram.nodes[: self.drawer.column_count + 1]:
                if self.spots[node.id].role in _HEADINGS:
                    artist.draw_node(node)

    def _nearest_subject(self) -> Subject | None:
        """Stay with the initiating event or else the tree, where an edit has parted the two."""
        subjects, wanted = subjects_of(self.session.project), self._subject or Subject("")
        same_start = [
            own for own in subjects if own.initiator and own.initiator == wanted.initiator
        ]
        same_tree = [own for own in subjects if own.tree == wanted.tree]
        return next(iter(same_start or same_tree or subjects), None)

    def _explain(self, node: Node) -> str:
        return "\n".join(explanation(self.scene, self.spots[node.id])) if self.scene else ""

    def _follow_result(self) -> None:
        if self.isVisible():
            self.redraw()
