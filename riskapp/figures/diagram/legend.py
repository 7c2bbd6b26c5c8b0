"""The legend under a drawing: a sample of each mark that it uses, with its meaning."""

from collections.abc import Sequence
from typing import NamedTuple

from riskapp.figures.diagram.packing import placed_nodes
from riskapp.figures.diagram.shapes import SMALL_SIZE, Diagram, Ink, Line, Node, Rect, Shape, Text
from riskapp.figures.diagram.text import text_width, wrap

SAMPLE_HEIGHT = 14.0

_ROW_HEIGHT, _AFTER_SAMPLE, _BETWEEN = 18.0, 5.0, 18.0
_ABOVE = 10.0  # Room for the rule that sets it off from the drawing.
_NARROWEST = 640.0


class LegendEntry(NamedTuple):
    """A mark and its meaning or, with no sample, a sentence."""

    meaning: str
    sample: Sequence[Shape] = ()  # From (0, 0) to (width, SAMPLE_HEIGHT).
    width: float = 0
    bold: bool = False


def draw_legend(entries: Sequence[LegendEntry], width: float) -> Diagram:
    """Set the entries in rows. Leaving some out never makes it higher."""
    nodes: list[Node] = []
    x, y = 0.0, _ABOVE
    for meaning, sample, sample_width, bold in entries:
        indent = sample_width + _AFTER_SAMPLE if sample else 0
        lines = wrap(meaning, width - indent, SMALL_SIZE, bold, most_lines=1)
        words = Rect(indent, 0, text_width(lines[0], SMALL_SIZE, bold), SAMPLE_HEIGHT)
        if x and x + words.right > width:
            x, y = 0, y + _ROW_HEIGHT
        rect = Rect(x, y + (_ROW_HEIGHT - SAMPLE_HEIGHT) / 2, words.right, SAMPLE_HEIGHT)
        nodes.append(
            Node("", "", rect, [*sample, Text(words, lines, SMALL_SIZE, bold, align="left")])
        )
        x += words.right + _BETWEEN
    rule = Line(((0, _ABOVE - 2), (width, _ABOVE - 2)), Ink.BORDER, 0.7)
    return Diagram("Legend", width, y + _ROW_HEIGHT, [rule], nodes) if entries else Diagram()


def legend_height(entries: Sequence[LegendEntry], width: float) -> float:
    return draw_legend(entries, width).height


def with_legend(
    drawing: Diagram, entries: Sequence[LegendEntry], room: tuple[float, float]
) -> Diagram:
    """Put a legend under a drawing with no frame, as in a report. It stays narrow if it can."""
    sentences = (text_width(entry.meaning, SMALL_SIZE, entry.bold) + 1 for entry in entries)
    legend = draw_legend(entries, min(max(drawing.width, _NARROWEST, *sentences), room[0]))
    if drawing.height + legend.height > room[1]:
        legend = draw_legend(entries, room[0])
    width = max(drawing.width, legend.width)
    placed = [(drawing, ((width - drawing.width) / 2, 0.0)), (legend, (0.0, drawing.height))]
    return Diagram(drawing.title, width, drawing.height + legend.height, (), placed_nodes(placed))
