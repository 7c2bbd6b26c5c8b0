"""The layout and the paper that this user prefers. They are kept between runs, in no project."""

from PySide6.QtCore import QSettings

from riskapp.figures.drawing_options import DrawingLayout, DrawingOptions, Paper

_LAYOUT, _PAPER = "drawing/layout", "drawing/paper"


def drawing_options() -> DrawingOptions:
    """Give this user's preferences, with the defaults where there are none."""
    settings, usual = QSettings(), DrawingOptions()
    layout, paper = str(settings.value(_LAYOUT)), str(settings.value(_PAPER))
    return DrawingOptions(
        DrawingLayout(layout) if layout in list(DrawingLayout) else usual.layout,
        Paper(paper) if paper in list(Paper) else usual.paper,
    )


def prefer_layout(layout: DrawingLayout) -> None:
    QSettings().setValue(_LAYOUT, layout.value)


def prefer_paper(paper: Paper) -> None:
    QSettings().setValue(_PAPER, paper.value)
