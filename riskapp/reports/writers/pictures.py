"""A report's figures as image files, for the formats that embed them."""

from typing import NamedTuple

from riskapp.display.chart import Chart
from riskapp.figures.diagram.export import to_png, to_svg
from riskapp.figures.diagram.shapes import Diagram
from riskapp.figures.plots import chart_image
from riskapp.reports.paper import chart_size


class Image(NamedTuple):
    content: bytes
    width: float  # In pixels of 1/96 inch, at full size.
    height: float


def image_of(figure: Chart | Diagram, kind: str) -> Image:
    """Draw as 'svg', or as 'png' with two dots to the pixel."""
    if isinstance(figure, Diagram):
        content = to_svg(figure) if kind == "svg" else to_png(figure)
        return Image(content, figure.width, figure.height)
    size = chart_size(figure)
    return Image(chart_image(figure, kind, size, scale=2, titled=False), *size)
