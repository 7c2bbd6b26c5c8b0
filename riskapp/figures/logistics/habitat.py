"""The habitat's block diagram, and its delta-v network with the ranked routes."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from riskapp.display.numbers import counted, number, probability
from riskapp.figures.diagram.shapes import (
    SMALL_SIZE,
    Box,
    Diagram,
    Ellipse,
    Ink,
    Line,
    Node,
    Rect,
    Shape,
    Text,
)
from riskapp.figures.diagram.text import wrap
from riskapp.figures.logistics.network import network_diagram
from riskapp.logistics.habitat.inputs import (
    Subsystem,
)
from riskapp.logistics.habitat.plan import HabitatPlan
from riskapp.logistics.habitat.system import Fit, evaluate_subsystem

_WIDTH = 720  # Wider systems go on in a row below.
_MARGIN, _GAP, _RAIL = 14, 18, 10
_HEADING, _ROW, _BLOCK, _KEY_ROW = 46, 26, 20, 14
_PART, _LINK = 24, 5
_MOST_ROWS, _MOST_PARTS = 8, 12


def habitat_diagrams(plan: object) -> list[Diagram]:
    """Draw a habitat answer's design: its block diagram and, with a launch, its network."""
    assert isinstance(plan, HabitatPlan)
    network = [network_diagram(plan.network, plan.routes)] if plan.network else []
    return [block_diagram(plan), *network]


def block_diagram(plan: HabitatPlan) -> Diagram:
    """Draw the subsystems in series, each as its modules in parallel above its parts and spares."""
    rows = min(max(fit.modules for fit in plan.design), _MOST_ROWS)
    key_rows = min(max(len(fit.spares) for fit in plan.design), _MOST_PARTS)
    key_top = _HEADING + rows * _ROW + 4
    height = key_top + key_rows * _KEY_ROW + 6
    nodes: list[Node] = []
    x, y = float(_MARGIN + _GAP), float(_MARGIN)
    for index, subsystem in enumerate(plan.habitat.subsystems):
        width = max(_chain_width(subsystem) + 4 * _RAIL, 190)
        if nodes and x + width > _WIDTH:
            x, y = _MARGIN + _GAP, y + height + 2 * _GAP
        nodes.append(_subsystem(plan, index, Rect(x, y, width, height), key_top))
        x += width + _GAP
    width = max(node.rect.right for node in nodes) + _GAP + _MARGIN
    shapes = list(_series_lines([node.rect for node in nodes], _HEADING + rows * _ROW / 2))
    return Diagram("Block diagram", width, y + height + _MARGIN, shapes, nodes)


def _series_lines(rects: Sequence[Rect], level: float) -> Iterator[Shape]:
    first, last = rects[0], rects[-1]
    for x, edge, y in ((first.x - _GAP, first.x, first.y), (last.right + _GAP, last.right, last.y)):
        yield Line([(x, y + level), (edge, y + level)])
        yield Ellipse(Rect(x - 3, y + level - 3, 6, 6), Ink.LINE)
    for left, right in pairwise(rects):
        start, end = (left.right, left.y + level), (right.x, right.y + level)
        out, back, between = left.right + _GAP / 2, right.x - _GAP / 2, right.y - _GAP
        detour = [(out, start[1]), (out, between), (back, between), (back, end[1])]
        yield Line([start, *(detour if right.y > left.y else []), end])


def _subsystem(plan: HabitatPlan, index: int, rect: Rect, key_top: float) -> Node:
    subsystem, fit = plan.habitat.subsystems[index], plan.design[index]
    figures = evaluate_subsystem(plan.habitat, subsystem, fit)
    width, inner = rect.width, rect.width - 8
    details = [
        f"1 of {counted(fit.modules, 'module')}, {number(figures.mass)} kg",
        f"R = {probability(figures.reliability)}, A = {probability(figures.availability)}",
    ]
    shapes: list[Shape] = [
        Box(Rect(0, 0, width, rect.height), Ink.TINT),
        Text(
            Rect(4, 3, inner, 16), wrap(subsystem.name, inner, bold=True, most_lines=1), bold=True
        ),
        Text(Rect(4, 19, inner, 25), details, SMALL_SIZE, ink=Ink.MUTED),
        *_modules(subsystem, fit, width, (_HEADING + key_top - 4) / 2),
        *_key(subsystem, fit, width, key_top),
    ]
    parts = (
        f"{position}. {part.name}: {counted(spares, 'spare')}"
        for position, (part, spares) in enumerate(zip(subsystem.parts, fit.spares, strict=True), 1)
    )
    tooltip = "\n".join([subsystem.name, *details, *parts])
    return Node(str(index), "", rect, shapes, subsystem.name, tooltip=tooltip)


def _modules(subsystem: Subsystem, fit: Fit, width: float, middle: float) -> Iterator[Shape]:
    rows = min(fit.modules, _MOST_ROWS)
    levels = [middle + (row - (rows - 1) / 2) * _ROW for row in range(rows)]
    for edge, rail in ((0, _RAIL), (width, width - _RAIL)):
        yield Line([(edge, middle), (rail, middle)])
        yield Line([(rail, levels[0]), (rail, levels[-1])])
    for row, level in enumerate(levels):
        if fit.modules > rows and row == rows - 2:
            left_out = [f"{fit.modules - rows + 1} more modules"]
            yield Text(Rect(0, level - _BLOCK / 2, width, _BLOCK), left_out, SMALL_SIZE)
            continue
        yield Line([(_RAIL, level), (width - _RAIL, level)])
        for x, part in _columns(subsystem, width):
            block = Rect(x, level - _BLOCK / 2, _PART, _BLOCK)
            yield Box(block, stroke=Ink.LINE, radius=1)
            yield Text(block, ["…" if part is None else str(part + 1)], SMALL_SIZE)


def _key(subsystem: Subsystem, fit: Fit, width: float, top: float) -> Iterator[Shape]:
    for row, (_, part) in enumerate(_columns(subsystem, width)):
        if part is None:
            name, stock = "… the other parts", sum(fit.spares[_MOST_PARTS - 2 : -1])
        else:
            name, stock = f"{part + 1} {subsystem.parts[part].name}", fit.spares[part]
        line = Rect(_RAIL, top + row * _KEY_ROW, width - 2 * _RAIL, _KEY_ROW)
        yield Text(
            line, wrap(name, line.width - 55, SMALL_SIZE, most_lines=1), SMALL_SIZE, align="left"
        )
        spares, ink = (counted(stock, "spare"), Ink.ACCENT) if stock else ("no spare", Ink.MUTED)
        yield Text(line, [spares], SMALL_SIZE, bool(stock), ink, "right")


def _columns(subsystem: Subsystem, width: float) -> Iterator[tuple[float, int | None]]:
    """Give where each part's block starts. In a long module, None stands for several parts."""
    parts: list[int | None] = list(range(len(subsystem.parts)))
    if len(parts) > _MOST_PARTS:
        parts[_MOST_PARTS - 2 : -1] = [None]
    left = (width - _chain_width(subsystem)) / 2
    return ((left + column * (_PART + _LINK), part) for column, part in enumerate(parts))


def _chain_width(subsystem: Subsystem) -> float:
    return min(len(subsystem.parts), _MOST_PARTS) * (_PART + _LINK) - _LINK
