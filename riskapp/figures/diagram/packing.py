"""Putting several small diagrams on one sheet."""

from collections.abc import Iterable, Sequence

from riskapp.figures.diagram.shapes import Diagram, Node, Point, Rect

Size = tuple[float, float]

_ACROSS, _DOWN = 32.0, 20.0  # Between diagrams.


def shelves(sizes: Sequence[Size], room: Size) -> list[list[list[int]]]:
    """Fill sheets like lines of text. Gives each sheet's rows, and each row's indices."""
    rows: list[list[int]] = []
    sheets: list[list[list[int]]] = []
    x = top = bottom = 0.0
    for index, (width, height) in enumerate(sizes):
        if not rows or x + width > room[0] or top + height > room[1]:
            x, top = 0, bottom + _DOWN
            if not rows or top + height > room[1]:
                rows, top, bottom = [], 0, 0
                sheets.append(rows)
            rows.append([])
        rows[-1].append(index)
        x, bottom = x + width + _ACROSS, max(bottom, top + height)
    return sheets


def side_by_side(title: str, rows: Sequence[Sequence[Diagram]]) -> Diagram:
    """Join rows of diagrams into one, with each row centred."""
    widths = [sum(part.width + _ACROSS for part in row) - _ACROSS for row in rows]
    placed, y = [], 0.0
    for row, width in zip(rows, widths, strict=True):
        x = (max(widths) - width) / 2
        for part in row:
            placed.append((part, (x, y)))
            x += part.width + _ACROSS
        y += max(part.height for part in row) + _DOWN
    return Diagram(title, max(widths), y - _DOWN, (), placed_nodes(placed))


def placed_nodes(placed: Iterable[tuple[Diagram, Point]]) -> list[Node]:
    """Move diagrams to points. Each one's loose shapes become a node with no id or key."""
    nodes = []
    for diagram, (x, y) in placed:
        backdrop = Node("", "", Rect(0, 0, diagram.width, diagram.height), diagram.shapes)
        for node in (backdrop, *diagram.nodes):
            left, top, width, height = node.rect
            nodes.append(node._replace(rect=Rect(left + x, top + y, width, height)))
    return nodes
