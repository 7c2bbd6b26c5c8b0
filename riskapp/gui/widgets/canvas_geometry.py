"""Which node a point, an arrow key or a drop means."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from riskapp.figures.diagram.shapes import Box, Ink, Line, Node, Point, Rect, Shape

Side = Literal["onto", "before", "after"]

_DROP_REACH = 10
_EDGE_SHARE = 0.22  # Of a container, at each end: a drop there goes beside it.
# Against a unit of distance ahead: keep to the row, and on a tie take the best-centred node.
_ASIDE_COST, _OFF_CENTRE_COST = 4, 0.05


class Drop(NamedTuple):
    """Dragged nodes, and where they would go."""

    nodes: Sequence[Node]
    target: Node
    side: Side


def node_at(nodes: Sequence[Node], point: Point) -> Node | None:
    """Find the node painted last at a point, which is the innermost where nodes nest."""
    x, y = point
    for node in reversed(nodes):
        left, top, width, height = node.rect
        if left <= x <= left + width and top <= y <= top + height + node.skirt:
            return node
    return None


def drop_at(nodes: Sequence[Node], dragged: Sequence[Node], point: Point) -> Drop | None:
    """Find where dragged nodes would go from a point on or near another node."""
    x, y = point
    steps = ((0, 0), (0, -_DROP_REACH), (0, _DROP_REACH), (-_DROP_REACH, 0), (_DROP_REACH, 0))
    target = next(filter(None, (node_at(nodes, (x + dx, y + dy)) for dx, dy in steps)), None)
    if target is None or any(node.id == target.id for node in dragged):
        return None
    rect = target.rect
    along = (y - rect.y) / rect.height if target.stacked else (x - rect.x) / rect.width
    inside = _EDGE_SHARE < along < 1 - _EDGE_SHARE or 0 < y - rect.bottom <= target.skirt
    if target.container and inside:
        return Drop(dragged, target, "onto")
    return Drop(dragged, target, "before" if along < 0.5 else "after")


def drop_marker(drop: Drop, ink: Ink) -> Shape:
    """Give the box around a drop's target, or the line on the side where the drop goes."""
    if drop.side == "onto":
        return Box(drop.target.rect.grown(2), None, ink, radius=5, weight=2.5)
    rect = drop.target.rect.grown(2)
    if drop.target.stacked:
        y = rect.y if drop.side == "before" else rect.bottom
        return Line(((rect.x, y), (rect.right, y)), ink, weight=3)
    x = rect.x - 1 if drop.side == "before" else rect.right + 1
    return Line(((x, rect.y), (x, rect.bottom)), ink, weight=3)


def neighbour(nodes: Sequence[Node], start: Node, direction: Point) -> Node | None:
    """Find the next node in a direction. In a tree, up and down prefer parent and first child."""
    if direction == (0, -1) and start.parent and not start.stacked:
        return _parent(nodes, start)
    if direction == (0, 1) and (child := _first_child(nodes, start)):
        return child
    distances = ((_distance(start.rect, node.rect, direction), node) for node in nodes)
    ahead = [(distance, node) for distance, node in distances if distance is not None]
    return min(ahead, key=lambda pair: pair[0])[1] if ahead else None


def relative(nodes: Sequence[Node], start: Node, direction: Point) -> Node | None:
    """Walk a tree by its logic: up to the parent, down to a child, and sideways among siblings.

    Down from a leaf goes down its column, and sideways from the last sibling to the next branch.
    """
    across, down = direction
    if down < 0:
        return _parent(nodes, start)
    if down > 0:
        below = _sibling(nodes, start, 1)
        in_column = below if below and below.rect.y > start.rect.y else None
        return _first_child(nodes, start) or in_column
    sibling = _sibling(nodes, start, int(across))
    if sibling is None and start.parent:
        return neighbour([node for node in nodes if node.parent != start.parent], start, direction)
    return sibling


def _parent(nodes: Sequence[Node], start: Node) -> Node | None:
    return next((node for node in nodes if node.id == start.parent), None)


def _first_child(nodes: Sequence[Node], start: Node) -> Node | None:
    return next((node for node in nodes if node.parent == start.id), None)


def _sibling(nodes: Sequence[Node], start: Node, step: int) -> Node | None:
    siblings = [node for node in nodes if node.parent == start.parent]
    at = siblings.index(start) + step
    return siblings[at] if 0 <= at < len(siblings) else None


def _distance(start: Rect, other: Rect, direction: Point) -> float | None:
    """Measure how far ahead a rectangle is. Being off to one side counts for much more."""
    if direction[1]:
        start, other = (Rect(r.y, r.x, r.height, r.width) for r in (start, other))
    ahead = other.x - start.right if sum(direction) > 0 else start.x - other.right
    if ahead < -1:
        return None
    aside = max(0, other.y - start.bottom, start.y - other.bottom)
    return ahead + _ASIDE_COST * aside + _OFF_CENTRE_COST * abs(other.centre[1] - start.centre[1])
