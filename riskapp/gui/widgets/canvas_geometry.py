"""Which node a point, an arrow key or a drop means."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from riskapp.figures.diagram.shapes import Box, Ink, Line, Node, Point, Rect, Shape

Side = Literal["onto", "before", "after"]

_DROP_REACH = 10
_EDGE_SHARE = 0.22  # Of a container, at each end: a drop there goes beside it.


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
        return next((node for node in nodes if node.id == start.parent), None)
    if direction == (0, 1):
        child = next((node for node in nodes if node.parent == start.id), None)
        if child:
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
        return next((node for node in nodes if node.id == start.parent), None)
    if down > 0 and (child := next((node for node in nodes if node.parent == start.id), None)):
        return child
    siblings = [node for node in nodes if node.parent == start.parent]
    at = siblings.index(start) + int(across + down)
    sibling = siblings[at] if 0 <= at < len(siblings) else None
    if down > 0:
        return sibling if sibling and sibling.rect.y > start.rect.y else None
    if sibling is None and start.parent:
        return neighbour([node for node in nodes if node.parent != start.parent], start, direction)
    return sibling


def _distance(start: Rect, other: Rect, direction: Point) -> float | None:
    """Measure how far ahead a rectangle is. Being off to one side counts for much more."""
    if direction[1]:
        start, other = (Rect(r.y, r.x, r.height, r.width) for r in (start, other))
    ahead = other.x - start.right if sum(direction) > 0 else start.x - other.right
    if ahead < -1:
        return None
    aside = max(0, other.y - start.bottom, start.y - other.bottom)
    return ahead + 4 * aside + abs(other.centre[1] - start.centre[1]) / 20
