"""The delta-v network, with its lightest routes picked out."""

import math
from collections.abc import Iterator, Mapping, Sequence

import networkx as nx

from riskapp.display.numbers import number
from riskapp.figures.diagram.shapes import (
    SMALL_SIZE,
    Box,
    Diagram,
    Ink,
    Line,
    Node,
    Point,
    Rect,
    Shape,
    Text,
)
from riskapp.figures.diagram.text import text_width, wrap
from riskapp.logistics.habitat.inputs import (
    Arc,
    LaunchNetwork,
)
from riskapp.logistics.habitat.launch import Route, graph_of
from riskapp.logistics.habitat.published import PLACE_NAMES
from riskapp.logistics.habitat.tables_and_charts import tonnes

_MARGIN, _PLACE_WIDTH, _PLACE_HEIGHT, _LEGEND_ROW = 14, 58, 26, 18
_MOST_PLACES = 16  # A larger network shows only the places on its ranked routes.
# The ink, weight and dash of the lightest route, the second and the third.
_RANK_STYLES = ((Ink.ACCENT, 3.0, False), (Ink.GOOD, 2.0, True), (Ink.WARNING, 1.5, True))
_LABEL_STOPS = (0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82)


def network_diagram(network: LaunchNetwork, routes: Sequence[Route]) -> Diagram:
    """Put the places round an ellipse, where no straight arc can run through a third place."""
    ranked = routes[: len(_RANK_STYLES)]
    places = _in_order(network, ranked)
    half_width = max(270.0, 25.0 * len(places))
    half_height = max(140.0, 15.0 * len(places)) if len(places) > 2 else 0.0
    centre = (_MARGIN + _PLACE_WIDTH / 2 + half_width, _MARGIN + _PLACE_HEIGHT / 2 + half_height)
    angles = (math.pi + 2 * math.pi * step / len(places) for step in range(len(places)))
    spots = {
        place: (centre[0] + half_width * math.cos(angle), centre[1] + half_height * math.sin(angle))
        for place, angle in zip(places, angles, strict=True)
    }
    nodes = [_place(place, spot, place in routes[0].places) for place, spot in spots.items()]
    arcs = [arc for arc in network.arcs if arc.start in spots and arc.end in spots]
    left_out = len(network.arcs) - len(arcs)
    width, top = 2 * centre[0], 2 * centre[1]
    shapes = [
        *_arcs(arcs, ranked, spots, [node.rect for node in nodes]),
        *_legend(ranked, left_out, top, width),
    ]
    height = top + (len(ranked) + 1) * _LEGEND_ROW + _MARGIN
    return Diagram("Delta-v network", width, height, shapes, nodes)


def _in_order(network: LaunchNetwork, ranked: Sequence[Route]) -> list[str]:
    """Order the places by the delta-v that it takes to reach them."""
    graph = graph_of(network)
    reach = nx.single_source_dijkstra_path_length(
        graph, network.origin, weight=lambda _start, _end, edge: edge["arc"].delta_v
    )
    places = list(graph)
    if len(places) > _MOST_PLACES:
        places = list(dict.fromkeys(place for route in ranked for place in route.places))
    return sorted(places, key=lambda place: reach.get(place, math.inf))


def _place(name: str, spot: Point, on_best_route: bool) -> Node:
    box = Rect(0, 0, _PLACE_WIDTH, _PLACE_HEIGHT)
    lines = wrap(name, _PLACE_WIDTH - 4, SMALL_SIZE, bold=True, most_lines=2)
    colours = (Ink.ACCENT_TINT, Ink.ACCENT) if on_best_route else (Ink.BOX, Ink.LINE)
    return Node(
        name,
        "",
        box._replace(x=spot[0] - _PLACE_WIDTH / 2, y=spot[1] - _PLACE_HEIGHT / 2),
        [Box(box, *colours, radius=8), Text(box, lines, SMALL_SIZE, bold=True)],
        name,
        tooltip=f"{name}: {PLACE_NAMES[name]}" if name in PLACE_NAMES else name,
    )


def _arcs(
    arcs: Sequence[Arc], ranked: Sequence[Route], spots: Mapping[str, Point], taken: list[Rect]
) -> Iterator[Shape]:
    ranks = {
        arc: [
            rank
            for rank, route in enumerate(ranked)
            if any(s.burn.arc == arc for s in route.stages)
        ]
        for arc in arcs
    }
    pairs = {(arc.start, arc.end) for arc in arcs}
    lines: list[Shape] = []
    labels: list[Shape] = []
    for arc in sorted(arcs, key=lambda arc: min(ranks[arc], default=len(ranked))):
        start, end = _ends(spots[arc.start], spots[arc.end], (arc.end, arc.start) in pairs)
        style = _RANK_STYLES[ranks[arc][0]] if ranks[arc] else (Ink.BORDER, 1.0, False)
        lines.append(Line([start, end], *style, arrow=True))
        marks = " ".join(f"#{rank + 1}" for rank in ranks[arc])
        text = f"{number(arc.delta_v)} {marks}".strip()
        if rect := _free_spot(start, end, text_width(text, SMALL_SIZE, bool(marks)) + 4, taken):
            taken.append(rect)
            ink = Ink.TEXT if marks else Ink.MUTED
            labels += [
                Box(rect, Ink.BACKGROUND, None),
                Text(rect, [text], SMALL_SIZE, bool(marks), ink),
            ]
    yield from reversed(lines)
    yield from labels


def _ends(start: Point, end: Point, two_way: bool) -> tuple[Point, Point]:
    """Cut an arc off at the boxes of its places. Opposite arcs keep to their own sides."""
    across, down = end[0] - start[0], end[1] - start[1]
    inside = 1 / max(abs(across) / (_PLACE_WIDTH / 2 + 2), abs(down) / (_PLACE_HEIGHT / 2 + 2))
    aside = 5 / math.hypot(across, down) if two_way else 0.0
    first, last = (
        (start[0] + share * across - aside * down, start[1] + share * down + aside * across)
        for share in (inside, 1 - inside)
    )
    return first, last


def _free_spot(start: Point, end: Point, width: float, taken: Sequence[Rect]) -> Rect | None:
    for share in _LABEL_STOPS:
        x, y = (start[axis] + share * (end[axis] - start[axis]) for axis in (0, 1))
        rect = Rect(x - width / 2, y - 6, width, 12)
        if not any(
            rect.x < other.right
            and other.x < rect.right
            and rect.y < other.bottom
            and other.y < rect.bottom
            for other in taken
        ):
            return rect
    return None


def _legend(ranked: Sequence[Route], left_out: int, top: float, width: float) -> Iterator[Shape]:
    room = width - 2 * _MARGIN - 40
    for rank, route in enumerate(ranked):
        y = top + rank * _LEGEND_ROW
        middle = y + _LEGEND_ROW / 2
        yield Line([(_MARGIN, middle), (_MARGIN + 32, middle)], *_RANK_STYLES[rank])
        words = f"#{rank + 1}: {tonnes(route.launch_mass)} at launch, by {route}"
        lines = wrap(words, room, bold=not rank, most_lines=1)
        yield Text(Rect(_MARGIN + 40, y, room, _LEGEND_ROW), lines, bold=not rank, align="left")
    note = "Arcs show their delta-v in m/s."
    if left_out:
        note += f" {left_out:,} arcs to places off these routes are left out."
    rect = Rect(_MARGIN + 40, top + len(ranked) * _LEGEND_ROW, room, _LEGEND_ROW)
    yield Text(rect, [note], SMALL_SIZE, ink=Ink.MUTED, align="left")
