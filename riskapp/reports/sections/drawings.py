"""Sheets of a drawing as the figures of a report."""

from collections.abc import Sequence

from riskapp.figures.diagram.legend import with_legend
from riskapp.figures.diagram.packing import Size
from riskapp.figures.diagram.shapes import Diagram
from riskapp.figures.diagram.sheets import DrawingSheet


def as_figures(sheets: Sequence[DrawingSheet], room: Size) -> list[Diagram]:
    """Put each sheet's legend under it, and its number into its title if there are several."""
    figures = []
    for number, (drawing, legend) in enumerate(sheets, 1):
        numbering = f", sheet {number} of {len(sheets)}" if len(sheets) > 1 else ""
        figures.append(with_legend(drawing, legend, room)._replace(title=drawing.title + numbering))
    return figures
