"""Left-to-right layout: pieces with a way in and a way out, in series, in parallel or looped."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import median

from riskapp.figures.diagram.shapes import Box, Diagram, Line, Node, Point, Rect

ARROW = 20.0  # The length of an arrow between neighbours.
TURN = 12.0  # Room for a line to go round the end of a row.
_ROW_GAP = 26.0
_BRANCH_GAP = 10.0
_MARGIN = 14.0


@dataclass(slots=True)
class Piece:
    """The flow enters at the left edge, `entry` below the top, and leaves at the right edge."""

    width: float
    height: float
    entry: float
    exit: float
    pointed: bool = True  # The line that arrives gets an arrowhead.
    shapes: list[Line | Box] = field(default_factory=list)
    nodes: list[Node] = field(default_factory=list)
    inner: list[tuple[float, float, Piece]] = field(default_factory=list)

    def join(self, *points: Point, arrow: bool = False) -> None:
        self.shapes.append(Line(points, weight=1.2, arrow=arrow))


def single(node: Node, *, pointed: bool = True) -> Piece:
    """Make a piece of one node, entered and left at half its height."""
    _, _, width, height = node.rect
    return Piece(width, height, height / 2, height / 2, pointed, nodes=[node])


def plain_line(width: float = 0, height: float = 12) -> Piece:
    """Make a piece that is only a line, as for an empty branch."""
    piece = Piece(width, height, height / 2, height / 2, pointed=False)
    piece.join((0, piece.entry), (width, piece.exit))
    return piece


def in_series(
    pieces: Sequence[Piece], room: float, *, entered: bool = True, left_again: bool = True
) -> Piece:
    """Put pieces one after another, going on in a new row where the room runs out."""
    if sum(piece.width + ARROW for piece in pieces) - ARROW <= room:
        return in_row(pieces)
    runs: list[list[Piece]] = []
    left = 0.0
    for piece in pieces:
        if piece.width > left:
            runs.append([])
            left = room - ARROW - 2 * TURN
        runs[-1].append(piece)
        left -= piece.width + ARROW
    if len(runs) == 1:
        return in_row(pieces)
    return _rows([in_row(run) for run in runs], entered, left_again)


def in_parallel(opening: Piece, branches: Sequence[tuple[Piece, bool]], closing: Piece) -> Piece:
    """Fork at one circle and meet at another. Each branch says whether it comes to the meeting."""
    left = opening.width + TURN + ARROW
    right = left + max(branch.width for branch, _ in branches) + TURN
    whole = Piece(right + ARROW + closing.width, 0, 0, 0, opening.pointed)
    entries, exits = [], []
    y = 0.0
    for branch, rejoins in branches:
        whole.inner.append((left, y, branch))
        entries.append(y + branch.entry)
        whole.join((left - ARROW, entries[-1]), (left, entries[-1]), arrow=branch.pointed)
        if rejoins:
            exits.append(y + branch.exit)
            whole.join((left + branch.width, exits[-1]), (right, exits[-1]))
        y += branch.height + _BRANCH_GAP
    whole.entry = median(entries)
    whole.exit = median(exits) if exits else whole.entry
    whole.join((opening.width, whole.entry), (left - ARROW, whole.entry))
    whole.join((left - ARROW, entries[0]), (left - ARROW, entries[-1]))
    if exits:
        whole.join((right, exits[0]), (right, exits[-1]))
        whole.join((right, whole.exit), (right + ARROW, whole.exit), arrow=True)
    whole.inner.insert(0, (0, whole.entry - opening.entry, opening))
    whole.inner.append((right + ARROW, whole.exit - closing.entry, closing))
    return _enclosed(whole)


def parallel_overhead(opening: Piece, closing: Piece) -> float:
    """Give the width that `in_parallel` adds to that of its widest branch."""
    return opening.width + closing.width + 2 * (TURN + ARROW)


def looped(opening: Piece, body: Piece, closing: Piece, label: Node | None) -> Piece:
    """Run from one circle through the body to another, and back over the top under a label."""
    row = in_row([opening, body, closing])
    back = label.rect.height + 1 if label else 1
    top = back + _BRANCH_GAP + 2
    whole = Piece(
        row.width, top + row.height, top + row.entry, top + row.exit, inner=[(0, top, row)]
    )
    start, end = row.width - closing.width / 2, opening.width / 2
    whole.join(
        (start, whole.exit - closing.exit),
        (start, back),
        (end, back),
        (end, whole.entry - opening.entry),
        arrow=True,
    )
    if label:
        whole.inner.append(((row.width - label.rect.width) / 2, 0, single(label)))
    return whole


def as_diagram(title: str, whole: Piece) -> Diagram:
    """Flatten the nested pieces into one diagram with a margin."""
    shapes: list[Line | Box] = []
    nodes: list[Node] = []
    waiting = [(_MARGIN, _MARGIN, whole)]
    while waiting:
        x, y, piece = waiting.pop()
        shapes.extend(moved(shape, x, y) for shape in piece.shapes)
        nodes.extend(node._replace(rect=shifted(node.rect, x, y)) for node in piece.nodes)
        waiting.extend((x + dx, y + dy, inner) for dx, dy, inner in reversed(piece.inner))
    return Diagram(title, whole.width + 2 * _MARGIN, whole.height + 2 * _MARGIN, shapes, nodes)


def room_within(width: float) -> float:
    """Give the width that is left inside a diagram's margins."""
    return width - 2 * _MARGIN


def shifted(rect: Rect, dx: float, dy: float) -> Rect:
    return Rect(rect.x + dx, rect.y + dy, rect.width, rect.height)


def moved(shape: Line | Box, dx: float, dy: float) -> Line | Box:
    if isinstance(shape, Box):
        return shape._replace(rect=shifted(shape.rect, dx, dy))
    return shape._replace(points=[(x + dx, y + dy) for x, y in shape.points])


def in_row(pieces: Sequence[Piece]) -> Piece:
    """Put pieces one after another in one row, each entered where the last is left."""
    row = Piece(-ARROW, 0, 0, 0, pieces[0].pointed)
    for piece in pieces:
        x = row.width + ARROW
        if row.inner:
            row.join((row.width, row.exit), (x, row.exit), arrow=piece.pointed)
        row.inner.append((x, row.exit - piece.entry, piece))
        row.width = x + piece.width
        row.exit += piece.exit - piece.entry
    return _enclosed(row)


def _rows(rows: Sequence[Piece], entered: bool, left_again: bool) -> Piece:
    width = max(row.width for row in rows) + ARROW + 2 * TURN
    left = ARROW + TURN / 2
    whole = Piece(width, 0, rows[0].entry, 0, pointed=False)
    way: list[Point] = [(0, whole.entry)]
    y = 0.0
    for row in rows:
        whole.inner.append((left, y, row))
        if y or entered:
            whole.join(*way, (way[-1][0], y + row.entry), (left, y + row.entry), arrow=row.pointed)
        end, whole.exit, whole.height = left + row.width, y + row.exit, y + row.height
        y = whole.height + _ROW_GAP
        between = y - _ROW_GAP / 2
        way = [(end, whole.exit), (end + TURN, whole.exit), (end + TURN, between)]
        way.append((TURN / 2, between))
    if left_again:
        whole.join(way[0], (width, whole.exit))
    return whole


def _enclosed(piece: Piece) -> Piece:
    """Move a piece's content down until none is above its top, and find its height."""
    drop = -min(y for _, y, _ in piece.inner)
    piece.inner = [(x, y + drop, inner) for x, y, inner in piece.inner]
    piece.shapes = [moved(shape, 0, drop) for shape in piece.shapes]
    piece.entry += drop
    piece.exit += drop
    piece.height = max(y + inner.height for _, y, inner in piece.inner)
    return piece
