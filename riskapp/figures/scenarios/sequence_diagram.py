"""An event tree as an event sequence diagram: each fork is drawn once, and paths may join.

A box's first exit goes right, and each other one goes down to a lane of its own.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

import networkx as nx

from riskapp.analysis.scenarios.results import Chance
from riskapp.display.numbers import probability
from riskapp.figures.diagram.shapes import (
    SMALL_SIZE,
    TEXT_SIZE,
    Box,
    Contour,
    Diagram,
    Ink,
    Line,
    Node,
    Point,
    Rect,
    Shape,
    Text,
    text_height,
)
from riskapp.figures.diagram.text import text_width
from riskapp.figures.scenarios import wording
from riskapp.figures.scenarios.spots import Drawing, Scene, Spot, SpotRole, is_unlinked
from riskapp.model.keys import Key
from riskapp.model.scenarios.event_trees import Fork, Path

_WIDTH, _HEIGHT = 122.0, 48.0  # Of a box.
_GAP, _LANE, _MARGIN, _POINT = 66.0, 62.0, 10.0, 9.0
_EXIT_HEIGHT = 28.0
_JOIN_TRACKS, _TRACK = 3, 4.0  # Joins to different boxes rise side by side.

Ranks = Mapping[Key, int]  # How far right the forks of one part stand. Its head comes first.


class SequenceDrawer:
    """Draws the whole diagram, or parts of it that each fit a sheet."""

    def __init__(self, scene: Scene) -> None:
        self._scene, self._project, self._tree = scene, scene.project, scene.tree
        self.numbers = wording.fork_numbers(self._tree)
        self._columns = {column.key: column for column in self._tree.functional_events}
        self._graph = self._tree.graph()
        # Unlike a topological sort, this also gives an order to an imported tree with a cycle.
        self._order = list(nx.dfs_postorder_nodes(self._graph, self._tree.key))[::-1]
        self._arrivals: dict[Key, list[Chance]] = defaultdict(list)
        for route, chance in scene.rows.items():
            self._arrivals[route[-1]].append(chance)
        for route in scene.rows:
            if not scene.unlinked.isdisjoint(route):
                self._arrivals.pop(route[-1], None)

    def parts(self, width: float = math.inf, height: float = math.inf) -> Sequence[Ranks]:
        """Share the forks out among parts. The tree's own key stands for the initiating event."""
        most_ranks = (width - 2 * _MARGIN + _GAP) / (_WIDTH + _GAP)
        most_lanes = (height - 2 * _MARGIN) / _LANE
        parts, waiting = [], self._order
        while waiting:
            head, *others = waiting
            ranks, lanes, waiting = {head: 0}, len(self._exits(head)), []
            for key in others:
                before = [ranks[own] for own in self._graph.predecessors(key) if own in ranks]
                more = len(self._exits(key)) - 1
                # The box, and whatever follows it, must both fit.
                if before and max(before) + 3 <= most_ranks and lanes + more <= most_lanes:
                    ranks[key], lanes = max(before) + 1, lanes + more
                else:
                    waiting.append(key)
            parts.append(ranks)
        return parts

    def draw(self, ranks: Ranks | None = None, sheets: Mapping[Key, int] | None = None) -> Drawing:
        """`sheets` says where the forks of the other parts are."""
        ranks = ranks or self.parts()[0]
        head = next(iter(ranks))
        places = {head: _place(0, 0)}
        cells, lines, lane = [self._box(head, places[head])], [], 0
        waiting = [(head, path) for path in reversed(self._exits(head))]
        while waiting:
            key, path = waiting.pop()
            box, target = places[key], path.target or ""
            is_first = path is self._exits(key)[0]
            if not is_first:
                lane += 1
            own = _place(ranks[key] + 1, lane)
            y = own.centre[1]
            points = (
                [(box.right, y)] if is_first else [(box.centre[0], box.bottom), (box.centre[0], y)]
            )
            if key != self._tree.key:
                cells.append(self._exit(self._tree.forks[key], path, points[-1], own))
            if ranks.get(target, -1) <= ranks[key]:
                cells.append(self._end(path, own, sheets or {}))
                points.append((own.x, y))
            elif target in places:
                points += self._joining(target, places[target], y)
            else:
                places[target] = _place(ranks[target], lane)
                cells.append(self._box(target, places[target]))
                points.append((places[target].x, y))
                waiting += [(target, onward) for onward in reversed(self._exits(target))]
            lines.append(Line(points, weight=1.2, arrow=True))
        nodes = [node for _, node in cells]
        width = max(node.rect.right for node in nodes) + _MARGIN
        diagram = Diagram(self._scene.title, width, _place(0, lane).bottom + _MARGIN, lines, nodes)
        return Drawing(diagram, {spot.id: spot for spot, _ in cells})

    def _exits(self, key: Key) -> Sequence[Path]:
        return [self._tree.start] if key == self._tree.key else self._tree.forks[key].paths

    def _joining(self, fork: Key, box: Rect, y: float) -> list[Point]:
        x = box.x - 11 - _TRACK * (self.numbers[fork] % _JOIN_TRACKS)
        return [(x, y), (x, box.bottom - 8), (box.x, box.bottom - 8)]

    def _box(self, key: Key, rect: Rect) -> tuple[Spot, Node]:
        if key == self._tree.key:
            return self._start(rect)
        fork, own = self._tree.forks[key], rect._replace(x=0, y=0)
        column = self._columns.get(fork.functional_event)
        name, remark, ink = column.name if column else "", "", Ink.ACCENT
        if fork.failure:
            remark = wording.instruction_text(self._project, fork.failure)
        elif is_unlinked(fork):
            remark, ink = wording.NOT_LINKED, Ink.WARNING
        tag = Rect(3, 1, 20, 11)
        shapes: list[Shape] = [
            Box(own, Ink.TINT, Ink.LINE, radius=0),
            Text(tag, [str(self.numbers[key])], 9, ink=Ink.MUTED, align="left"),
            *_texts(own, name, remark, ink),
        ]
        spot = Spot(SpotRole.FORK, fork.paths[0].key, fork.functional_event)
        return spot, Node(spot.id, key, rect, shapes, name, container=True)

    def _start(self, rect: Rect) -> tuple[Spot, Node]:
        item, own = self._scene.initiator or self._tree, rect._replace(x=0, y=0)
        shapes: list[Shape] = [
            Box(own, Ink.ACCENT_TINT, Ink.ACCENT, radius=_HEIGHT / 2),
            *_texts(own, item.name, wording.start_remark(self._scene), Ink.TEXT),
        ]
        spot = Spot(SpotRole.START, self._tree.start.key)
        return spot, Node(spot.id, item.key, rect, shapes, item.name)

    def _exit(self, fork: Fork, path: Path, start: Point, next_box: Rect) -> tuple[Spot, Node]:
        x, y = start
        room = next_box.x - x - 3 * _TRACK
        detail = wording.path_text(self._project, path, fork.failure)
        width = min(max(text_width(text, SMALL_SIZE) + 6 for text in (path.state, detail)), room)
        above = Rect(2, 0, width - 2, _EXIT_HEIGHT / 2)
        shapes = [
            wording.small_text(above, path.state, Ink.TEXT),
            wording.small_text(above._replace(y=above.bottom), detail, Ink.ACCENT),
        ]
        spot = Spot(SpotRole.BRANCH, path.key, fork.functional_event)
        rect = Rect(x + 2, y - _EXIT_HEIGHT / 2, width, _EXIT_HEIGHT)
        return spot, Node(spot.id, path.key, rect, shapes, path.state)

    def _end(self, path: Path, rect: Rect, sheets: Mapping[Key, int]) -> tuple[Spot, Node]:
        own, target = rect._replace(x=0, y=0), path.target or ""
        sequence = self._project.sequences.get(target)
        name, remark = wording.end_text(self._project, path), _total(self._arrivals[path.key])
        if target in self.numbers:
            name = f"→ Box {self.numbers[target]}"
            remark = f"on sheet {sheets[target]}" if target in sheets else ""
        goes_on = target in self.numbers or bool(sequence and sequence.transfer)
        shapes: list[Shape] = [
            end_shape(own, goes_on=goes_on, is_open=not target),
            *_texts(own, name, remark, Ink.TEXT),
        ]
        spot = Spot(SpotRole.END, path.key)
        key, text = (sequence.key, sequence.name) if sequence else ("", "")
        return spot, Node(spot.id, key, rect, shapes, text)


def end_shape(rect: Rect, *, goes_on: bool = False, is_open: bool = False) -> Contour:
    """An end state is pointed at both ends, and a transfer only where it goes on."""
    point, middle = _POINT * rect.height / _HEIGHT, rect.centre[1]
    left = rect.x if goes_on else rect.x + point
    corners = [
        *((rect.x, middle), (left, rect.y), (rect.right - point, rect.y)),
        *((rect.right, middle), (rect.right - point, rect.bottom), (left, rect.bottom)),
    ]
    return Contour(corners, stroke=Ink.WARNING if is_open else Ink.LINE, dashed=is_open)


def _place(rank: int, lane: int) -> Rect:
    return Rect(_MARGIN + rank * (_WIDTH + _GAP), _MARGIN + lane * _LANE, _WIDTH, _HEIGHT)


def _total(chances: Collection[Chance]) -> str:
    """Add up the rows of the event tree that reach one end."""
    if not chances:
        return ""
    if all(chance.why_impossible for chance in chances):
        return "impossible"
    frequencies = [chance.frequency for chance in chances if chance.frequency is not None]
    if frequencies:
        return wording.per_year(math.fsum(frequencies))
    return f"probability {probability(math.fsum(chance.probability for chance in chances))}"


def _texts(box: Rect, name: str, remark: str, ink: Ink) -> Iterator[Text]:
    width = box.width - 2 * _POINT
    names = wording.wrap_name(name, width, TEXT_SIZE, True)
    remarks = wording.wrap_name(remark, width, SMALL_SIZE, most_lines=1) if remark else ()
    upper, lower = text_height(len(names)), text_height(len(remarks), SMALL_SIZE) + 2
    rect = Rect(_POINT, (box.height - upper - lower) / 2, width, upper)
    yield Text(rect, names, bold=True)
    if remark:
        yield Text(rect._replace(y=rect.bottom + 1, height=lower), remarks, SMALL_SIZE, ink=ink)
