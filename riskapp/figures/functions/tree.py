"""The functional tree as a diagram: whole, or in pages."""

import math
from collections.abc import Collection, Mapping
from functools import partial

from riskapp.figures.diagram.export import PAGE_HEIGHT, PAGE_WIDTH
from riskapp.figures.diagram.shapes import (
    SMALL_SIZE,
    Box,
    Diagram,
    Ellipse,
    Ink,
    Node,
    Rect,
    Shape,
    Text,
    text_height,
)
from riskapp.figures.diagram.text import text_width, wrap
from riskapp.figures.diagram.tree_layout import (
    NodePlace,
    Pose,
    TreeLayout,
    TreeStyle,
    comfortable_width,
    lay_out_tree,
)
from riskapp.figures.diagram.tree_pages import first_sheets, split_tree
from riskapp.model.functions import Outline
from riskapp.model.keys import Key
from riskapp.model.project import Project

SYSTEM = "system"  # The id of the node above the top-level functions.
TITLE = "Functional tree"
LEGEND = "A dot marks a basic function."

_STYLE = TreeStyle(node_width=116, column_width=206, indent=14, level_gap=20)
_PADDING, _DOT, _MARK_WIDTH = 4, 6, 10
_NUMBER_HEIGHT = text_height(1, SMALL_SIZE) + 1


def function_diagram(
    project: Project, width: float = PAGE_WIDTH, collapsed: Collection[Key] = ()
) -> Diagram:
    """Draw the whole tree, within `width` unless it is very large. A node's id is its key."""
    drawer = _FunctionTreeDrawer(project)
    children = {node: below for node, below in drawer.children.items() if node not in collapsed}
    room = comfortable_width(len(project.functions), width)
    layout = lay_out_tree(SYSTEM, children, drawer.height, room, _STYLE)
    hidden = {key: f"+{len(drawer.children[key])}" for key in collapsed if key in drawer.children}
    return drawer.diagram(TITLE, layout, hidden)


def function_pages(
    project: Project, width: float = PAGE_WIDTH, height: float = PAGE_HEIGHT
) -> list[Diagram]:
    """Draw the tree on pages of a size. A function that goes on elsewhere names its page."""
    drawer = _FunctionTreeDrawer(project)
    lay_out = partial(lay_out_tree, measure=drawer.height, width=width, style=_STYLE)
    pages = split_tree(SYSTEM, drawer.children, lay_out, width, height)
    sheets = first_sheets(pages)
    diagrams = []
    for sheet, (root, layout) in enumerate(pages, 1):
        title = TITLE if len(pages) == 1 else f"{TITLE}, sheet {sheet} of {len(pages)}"
        if root != SYSTEM:
            title += f": {project.functions[root].title}"
        onward = {
            node: f"sheet {sheets[node]}"
            for node in layout.places
            if node != root and node in sheets
        }
        diagrams.append(drawer.diagram(title, layout, onward))
    return diagrams


class _FunctionTreeDrawer:
    def __init__(self, project: Project) -> None:
        self._functions = project.functions
        self._system = project.title.name or "System"
        self.children = {
            key or SYSTEM: below
            for key, below in Outline(project.functions).children.items()
            if below
        }

    def height(self, node: str, width: float, pose: Pose) -> float:
        lines = self._name_lines(node, width, pose)
        number = _NUMBER_HEIGHT if self._number_above(node, pose) else 0
        return math.ceil(number + text_height(len(lines)) + 2 * _PADDING)

    def diagram(self, title: str, layout: TreeLayout, remarks: Mapping[str, str]) -> Diagram:
        nodes = [
            self._node(node, place, remarks.get(node, "")) for node, place in layout.places.items()
        ]
        return Diagram(title, layout.width, layout.height, layout.connectors, nodes)

    def _number_above(self, node: str, pose: Pose) -> bool:
        """In a column the number stands before the name, unless a remark may need its line."""
        continues = pose is Pose.HANGING and node in self.children
        return node != SYSTEM and (pose is Pose.STANDING or continues)

    def _name_lines(self, node: str, width: float, pose: Pose) -> tuple[str, ...]:
        if node == SYSTEM:
            return wrap(self._system, width - 2 * _PADDING, bold=True)
        function = self._functions[node]
        indent = _PADDING if self._number_above(node, pose) else self._name_indent(node, width)
        return wrap(function.name, width - indent - _PADDING, bold=node in self.children)

    def _name_indent(self, node: str, width: float) -> float:
        number = text_width(self._functions[node].number, SMALL_SIZE)
        mark = 0 if node in self.children else _MARK_WIDTH
        return _PADDING + mark + math.ceil(min(number, width / 2 - _MARK_WIDTH)) + 5

    def _node(self, node: str, place: NodePlace, remark: str) -> Node:
        box = Rect(0, 0, place.rect.width, place.rect.height)
        stacked = place.pose is not Pose.STANDING
        if node == SYSTEM:
            lines = self._name_lines(node, box.width, place.pose)
            heading: list[Shape] = [
                Box(box, Ink.ACCENT_TINT, Ink.ACCENT),
                Text(box, lines, bold=True),
            ]
            return Node(node, node, place.rect, heading, self._system, container=True)
        function, basic = self._functions[node], node not in self.children
        shapes = [Box(box, Ink.BOX if basic else Ink.TINT), *self._texts(node, place, remark)]
        tooltip = "\n".join(
            filter(None, [function.title, "Basic function" if basic else "", function.note])
        )
        return Node(
            node, node, place.rect, shapes, function.name, place.parent, stacked, True, tooltip
        )

    def _texts(self, node: str, place: NodePlace, remark: str) -> list[Shape]:
        _, _, width, height = place.rect
        basic = node not in self.children
        inner = Rect(_PADDING, _PADDING, width - 2 * _PADDING, height - 2 * _PADDING)
        lines = self._name_lines(node, width, place.pose)
        if self._number_above(node, place.pose):
            number = inner._replace(height=_NUMBER_HEIGHT)
            name = inner._replace(y=number.bottom, height=inner.height - number.height)
        else:
            indent = self._name_indent(node, width)
            number = inner._replace(width=indent - _PADDING)
            name = inner._replace(x=indent, width=inner.right - indent)
        standing = place.pose is Pose.STANDING
        shapes: list[Shape] = [
            Text(name, lines, bold=not basic, align="centre" if standing else "left")
        ]
        if basic:
            dot = Rect(number.x + 1, number.centre[1] - _DOT / 2, _DOT, _DOT)
            shapes.append(Ellipse(dot, Ink.ACCENT, None))
            number = number._replace(x=number.x + _MARK_WIDTH, width=number.width - _MARK_WIDTH)
        if remark:
            shapes.append(Text(number, [remark], SMALL_SIZE, True, Ink.ACCENT, "right"))
        room = number.width - text_width(remark, SMALL_SIZE, True)
        digits = wrap(self._functions[node].number, room, SMALL_SIZE, most_lines=1)
        return [*shapes, Text(number, digits, SMALL_SIZE, ink=Ink.MUTED, align="left")]
