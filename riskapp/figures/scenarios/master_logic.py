"""The master logic diagram: the loss, split into causes down to the initiating events."""

import math
from collections import defaultdict
from collections.abc import Mapping
from functools import partial

from riskapp.figures.diagram.legend import SAMPLE_HEIGHT, LegendEntry
from riskapp.figures.diagram.packing import Size
from riskapp.figures.diagram.shapes import (
    SMALL_SIZE,
    Box,
    Diagram,
    Ink,
    Node,
    Rect,
    Shape,
    Text,
    text_height,
)
from riskapp.figures.diagram.text import wrap
from riskapp.figures.diagram.tree_layout import (
    NodePlace,
    Pose,
    TreeLayout,
    TreeStyle,
    comfortable_width,
    lay_out_tree,
)
from riskapp.figures.diagram.tree_pages import first_sheets, split_tree
from riskapp.figures.scenarios import wording
from riskapp.model.project import Project
from riskapp.model.scenarios.initiators import LossCause

TITLE = "Master logic diagram"

_ALL_LOSSES = "losses"  # The id of a box above the losses, where there are several.
_STYLE = TreeStyle(node_width=140, parent_width=190, column_width=220, level_gap=24, gap=10)
_PADDING, _SCREEN_WIDTH = 6, 1120
_SAMPLE = Rect(0, 0, 26, SAMPLE_HEIGHT)
_INITIATOR = Box(_SAMPLE, Ink.ACCENT_TINT, Ink.ACCENT, radius=7)
_SCREENED_OUT = Box(_SAMPLE, radius=0)
_UNSETTLED = Box(_SAMPLE, stroke=Ink.WARNING, dashed=True)
LEGEND = [
    LegendEntry("Initiating event", [_INITIATOR], _SAMPLE.width),
    LegendEntry("Screened out, with the reason", [_SCREENED_OUT], _SAMPLE.width),
    LegendEntry("Neither yet", [_UNSETTLED], _SAMPLE.width),
    LegendEntry("The diagram finds the initiating events. It has no logic to solve."),
]


def master_logic_diagram(project: Project) -> Diagram:
    """Draw the whole diagram. A node's id is its cause's key."""
    if not project.loss_causes:
        return Diagram(TITLE)
    drawer = _MasterLogicDrawer(project)
    width = comfortable_width(len(project.loss_causes), _SCREEN_WIDTH)
    layout = lay_out_tree(drawer.root, drawer.children, drawer.height, width, _STYLE)
    return drawer.diagram(TITLE, layout, {})


def master_logic_pages(project: Project, room: Size, first_number: int = 1) -> list[Diagram]:
    """Draw it on pages. A cause that goes on elsewhere names its sheet."""
    drawer = _MasterLogicDrawer(project)
    lay_out = partial(lay_out_tree, measure=drawer.height, width=room[0], style=_STYLE)
    pages = split_tree(drawer.root, drawer.children, lay_out, *room)
    sheets = first_sheets(pages, first_number)
    return [
        drawer.diagram(
            TITLE if root == drawer.root else f"{TITLE}: {project.loss_causes[root].label}",
            layout,
            {node: f"see sheet {sheet}" for node, sheet in sheets.items() if node != root},
        )
        for root, layout in pages
    ]


class _MasterLogicDrawer:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._causes = {**project.loss_causes, _ALL_LOSSES: LossCause(label="Losses")}
        children = defaultdict(list)
        for cause in project.loss_causes.values():
            parent = cause.parent if cause.parent in project.loss_causes else None
            children[parent or _ALL_LOSSES].append(cause.key)
        self.children = dict(children)
        losses = children[_ALL_LOSSES]
        self.root = losses[0] if len(losses) == 1 else _ALL_LOSSES

    def height(self, node: str, width: float, pose: Pose) -> float:
        label, remark = self._lines(node, width)
        remark_height = text_height(len(remark), SMALL_SIZE)
        return math.ceil(text_height(len(label)) + remark_height + 2 * _PADDING + 2)

    def diagram(self, title: str, layout: TreeLayout, onward: Mapping[str, str]) -> Diagram:
        nodes = [self._node(n, place, onward.get(n, "")) for n, place in layout.places.items()]
        return Diagram(title, layout.width, layout.height, layout.connectors, nodes)

    def _lines(self, node: str, width: float) -> tuple[tuple[str, ...], tuple[str, ...]]:
        cause, width = self._causes[node], width - 2 * _PADDING
        if node in self.children:
            remarks = [""]  # Room for the number of a sheet.
        elif initiator := self._project.initiators.get(cause.initiator or ""):
            remarks = [initiator.name] if initiator.name != cause.label else []
            remarks.append(wording.frequency_source(self._project, initiator))
        elif cause.screened_out:
            remarks = [f"Screened out: {cause.screened_out}"]
        else:
            remarks = ["Initiating event, or screened out?"]
        lines = (line for text in remarks for line in wrap(text, width, SMALL_SIZE, most_lines=12))
        return wrap(cause.label, width, bold=node in self.children), tuple(lines)

    def _node(self, node: str, place: NodePlace, onward: str) -> Node:
        cause, own = self._causes[node], place.rect._replace(x=0, y=0)
        if node in self.children:
            box, ink = Box(own, Ink.TINT), Ink.ACCENT
        elif cause.initiator in self._project.initiators:
            box, ink = _INITIATOR._replace(radius=12), Ink.TEXT
        elif cause.screened_out:
            box, ink = _SCREENED_OUT, Ink.MUTED
        else:
            box, ink = _UNSETTLED, Ink.WARNING
        label, remark = self._lines(node, own.width)
        remark = (onward,) if onward else tuple(filter(None, remark))
        upper, lower = text_height(len(label)), text_height(len(remark), SMALL_SIZE)
        rect = Rect(_PADDING, (own.height - upper - lower) / 2, own.width - 2 * _PADDING, upper)
        shapes: list[Shape] = [
            box._replace(rect=own),
            Text(rect, label, bold=node in self.children),
            Text(rect._replace(y=rect.bottom + 1, height=lower), remark, SMALL_SIZE, ink=ink),
        ]
        stacked = place.pose is not Pose.STANDING
        return Node(node, node, place.rect, shapes, cause.label, place.parent, stacked, True)
