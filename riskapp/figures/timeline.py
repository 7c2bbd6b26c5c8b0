"""The mission's timeline as a picture: a box for each phase, under a bar for its stress."""

import math
from collections.abc import Sequence

from riskapp.display.numbers import number, rounded_quantity
from riskapp.figures.diagram.shapes import (
    SMALL_SIZE,
    Box,
    Diagram,
    Ink,
    Line,
    Node,
    Rect,
    Shape,
    Text,
)
from riskapp.figures.diagram.text import wrap
from riskapp.model.phases import Phase, total_hours
from riskapp.model.project import Project

_MARGIN, _NARROWEST, _PADDING = 10, 104, 4
_BARS, _BOX, _AXIS = 50, 62, 22  # Heights.
_ROW = _BARS + _BOX + _AXIS
_LABEL, _LOWEST_BAR = 14, 3
_CAPTION = "Longer phases are wider, though not to scale. A bar shows the factor on the rates."


def timeline_diagram(project: Project, width: float) -> Diagram:
    """Fill a width, in several rows if need be."""
    phases, room = list(project.phases.values()), max(width - 2 * _MARGIN, _NARROWEST)
    if not phases:
        return Diagram()
    row_count = math.ceil(len(phases) / int(room // _NARROWEST))
    per_row = math.ceil(len(phases) / row_count)
    rows = [phases[start : start + per_row] for start in range(0, len(phases), per_row)]
    per_hour = min(
        ((room - _NARROWEST * len(row)) / total_hours(row) for row in rows if total_hours(row) > 0),
        default=0.0,
    )
    highest = max(1.0, *(phase.rate_factor for phase in phases))
    nodes: list[Node] = []
    shapes: list[Shape] = []
    for line, row in enumerate(rows):
        x, y = float(_MARGIN), _MARGIN + line * _ROW
        for phase in row:
            rect = Rect(x, y + _BARS, _NARROWEST + per_hour * max(phase.hours, 0), _BOX)
            nodes.append(_box(project, phase, rect))
            shapes += _bar(phase, rect, highest)
            shapes += _end(phases[: len(nodes)], rect)
            x = rect.right
    bottom = _MARGIN + len(rows) * _ROW
    lines = wrap(_CAPTION, room, SMALL_SIZE)
    caption = Rect(_MARGIN, bottom, room, _LABEL * len(lines))
    shapes.append(Text(caption, lines, SMALL_SIZE, ink=Ink.MUTED, align="left"))
    return Diagram("The mission's timeline", room + 2 * _MARGIN, caption.bottom + 4, shapes, nodes)


def _box(project: Project, phase: Phase, rect: Rect) -> Node:
    gate = project.gates.get(phase.gate or "") or project.events.get(phase.gate or "")
    room = rect.width - 2 * _PADDING
    shapes: list[Shape] = [
        Box(Rect(0, 0, rect.width, rect.height), Ink.TINT, dashed=not (gate and phase.duration)),
        Text(
            Rect(_PADDING, 2, room, 30), wrap(phase.name, room, bold=True, most_lines=2), bold=True
        ),
    ]
    duration = rounded_quantity(phase.duration) if phase.duration else ""
    facts = ((duration, "no duration"), (gate.name if gate else "", "no gate"))
    for line, (text, missing) in enumerate(facts):
        place = Rect(_PADDING, 31 + line * _LABEL, room, _LABEL)
        words = wrap(text or missing, room, SMALL_SIZE, most_lines=1)
        shapes.append(Text(place, words, SMALL_SIZE, ink=Ink.MUTED if text else Ink.WARNING))
    return Node(phase.key, phase.key, rect, shapes, phase.name)


def _bar(phase: Phase, box: Rect, highest: float) -> list[Shape]:
    """Factors span powers of ten, so the height is logarithmic."""
    share = math.log1p(max(phase.rate_factor, 0)) / math.log1p(max(highest, 10))
    height = _LOWEST_BAR + share * (_BARS - _LABEL - _LOWEST_BAR - 2)
    bar = Rect(box.x + 1, box.y - height - 2, box.width - 2, height)
    label = Rect(box.x, bar.y - _LABEL, box.width, _LABEL)
    return [
        Box(bar, Ink.HEAT_MIDDLE if phase.rate_factor > 1 else Ink.ACCENT_TINT, None, radius=1),
        Text(label, [f"× {number(phase.rate_factor)}"], SMALL_SIZE, ink=Ink.MUTED),
    ]


def _end(so_far: Sequence[Phase], box: Rect) -> list[Shape]:
    """Mark the time at a phase's end, if all durations so far are known."""
    if not all(phase.duration for phase in so_far):
        return []
    label = Rect(box.x, box.bottom + 2, box.width - _PADDING, _LABEL)
    text = f"{number(total_hours(so_far), 6)} h"
    return [
        Line([(box.right, box.bottom), (box.right, label.bottom)], Ink.BORDER),
        Text(label, [text], SMALL_SIZE, ink=Ink.MUTED, align="right"),
    ]
