"""Cutting a long flow diagram into pages, between its blocks. Lines run on across the cut."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise

from riskapp.figures.diagram.shapes import Box, Diagram, Line, Node, Rect, Shape, Text

_CLEARANCE = 3.0
_FULL_ENOUGH = 0.6  # A page may end this early, if fewer lines are cut there.


def cut_into_pages(diagram: Diagram, height: float) -> list[Diagram]:
    """Cut a diagram across into pages no higher than this, unless one block is."""
    if diagram.height <= height:
        return [diagram]
    shapes = list(_straight(diagram))
    cuts = _cuts(diagram, shapes, height)
    page_shapes: list[list[Shape]] = [[] for _ in cuts[1:]]
    page_nodes: list[list[Node]] = [[] for _ in cuts[1:]]
    for shape in shapes:
        top, bottom = _span(shape)
        first = bisect_right(cuts, top) - 1
        for page in range(first, max(first + 1, bisect_left(cuts, bottom))):
            page_shapes[page].append(_clipped(shape, cuts[page], cuts[page + 1]))
    for node in diagram.nodes:
        page = bisect_right(cuts, node.rect.y) - 1
        page_nodes[page].append(node._replace(rect=node.rect._replace(y=node.rect.y - cuts[page])))
    return [
        Diagram(
            f"{diagram.title}, part {page + 1} of {len(cuts) - 1}",
            diagram.width,
            bottom - top,
            page_shapes[page],
            page_nodes[page],
        )
        for page, (top, bottom) in enumerate(pairwise(cuts))
    ]


def _straight(diagram: Diagram) -> Iterator[Line | Box | Text]:
    for shape in diagram.shapes:
        if isinstance(shape, Line):
            stretches = list(pairwise(shape.points))
            for index, points in enumerate(stretches, 1):
                yield shape._replace(points=points, arrow=shape.arrow and index == len(stretches))
        elif isinstance(shape, Box | Text):
            yield shape


def _span(shape: Line | Box | Text) -> tuple[float, float]:
    if isinstance(shape, Line):
        heights = [y for _, y in shape.points]
        return min(heights), max(heights)
    return shape.rect.y, shape.rect.bottom


def _cuts(diagram: Diagram, shapes: list[Line | Box | Text], height: float) -> list[float]:
    """Choose where each page ends: late on the page, and through as few lines as can be."""
    spans = [_span(shape) for shape in shapes]
    tops, bottoms = sorted(top for top, _ in spans), sorted(bottom for _, bottom in spans)

    def lines_crossing(y: float) -> int:
        return bisect_left(tops, y) - bisect_left(bottoms, y)

    openings = _openings(diagram, shapes)
    cuts = [0.0]
    while cuts[-1] < diagram.height:
        first = bisect_right(openings, cuts[-1])
        fitting = openings[first : bisect_right(openings, cuts[-1] + height)] or [openings[first]]
        late = [y for y in fitting if y >= cuts[-1] + _FULL_ENOUGH * height] or fitting[-1:]
        cuts.append(min(reversed(late), key=lines_crossing))
    return cuts


def _openings(diagram: Diagram, shapes: list[Line | Box | Text]) -> list[float]:
    """List the heights at which a cut meets no node, text or level line, and last the bottom."""
    solid = [(node.rect.y, node.rect.bottom) for node in diagram.nodes]
    for shape in shapes:
        top, bottom = _span(shape)
        if top == bottom or isinstance(shape, Text):
            solid.append((top, bottom))
    openings, reached = [], 0.0
    for top, bottom in sorted(solid):
        if reached and top - reached > _CLEARANCE:
            openings.append((reached + top) / 2)
        reached = max(reached, bottom)
    return [*openings, diagram.height]


def _clipped(shape: Line | Box | Text, top: float, bottom: float) -> Shape:
    def within(y: float) -> float:
        return min(max(y, top), bottom) - top

    if isinstance(shape, Line):
        arrives = top <= shape.points[-1][1] <= bottom
        points = [(x, within(y)) for x, y in shape.points]
        return shape._replace(points=points, arrow=shape.arrow and arrives)
    x, y, width, _ = shape.rect
    return shape._replace(rect=Rect(x, within(y), width, within(shape.rect.bottom) - within(y)))
