"""The standard top-down layout of a tree: a row of equal boxes for each level.

Each branch has a strip of its own, and nothing depends on the room available. So a new node moves
its neighbours aside by about its own width, and never rearranges them.
"""

from collections.abc import Callable, Container, Mapping, Sequence
from functools import partial
from itertools import accumulate

from riskapp.figures.diagram.shapes import Line, Rect, Wiring
from riskapp.figures.diagram.tree_layout import (
    Children,
    NodePlace,
    Pose,
    TreeLayout,
    TreeStyle,
    joint_height,
    route,
    top_down,
)

# Where a branch begins: how far to the right of its parent's, how many rows down, and its pose.
_Offset = tuple[float, int, Pose]


def lay_out_rows(
    root: str,
    children: Children,
    height_of: Callable[[str], float],
    style: TreeStyle,
    stacking: Mapping[str, int],
    beside: Container[str],
) -> TreeLayout:
    """Place a tree. Children keep their order: left to right, then top to bottom.

    Neighbouring leaves that are in `stacking` share a column, no longer than any of them allows.
    A last child that is in `beside` stands to the right of its parent, in the same row.
    """
    order = top_down(root, children)
    strips = _Strips(children, style, stacking, beside)
    for node in reversed(order):
        if children.get(node):
            strips.arrange_under(node)

    starts: dict[str, tuple[float, int, Pose, str | None]] = {
        root: (style.margin, 0, Pose.STANDING, None)
    }
    heights: dict[int, float] = {}
    for node in order:
        left, level, _, _ = starts[node]
        if (height := height_of(node)) > heights.get(level, 0):
            heights[level] = height
        for child in children.get(node, ()):
            x, levels, pose = strips.offsets[child]
            starts[child] = left + x, level + levels, pose, node
    pitches = (heights[level] + style.level_gap for level in range(len(heights)))
    tops = list(accumulate(pitches, initial=style.margin))

    places, box_offsets, box_width = {}, strips.box_offsets, style.node_width
    for node, (left, level, pose, parent) in starts.items():
        rect = Rect(left + box_offsets.get(node, 0), tops[level], box_width, heights[level])
        places[node] = NodePlace(rect, pose, parent)
    connectors: list[Line | Wiring] = []
    width = strips.widths.get(root, box_width) + 2 * style.margin
    layout = TreeLayout(width, tops[-1] - style.level_gap + style.margin, places, connectors)
    for parent, columns in strips.columns.items():
        left, level, _, _ = starts[parent]
        strip = Rect(left, tops[level], strips.widths[parent], layout.height - tops[level])
        connectors.append(Wiring(strip, partial(_connectors, places, parent, columns, style)))
    for node in strips.at_the_side:
        connectors.append(Line(route(layout, node, style)))
    return layout


class _Strips:
    """The width of each branch, and where its children and its own box stand in it."""

    def __init__(
        self,
        children: Children,
        style: TreeStyle,
        stacking: Mapping[str, int],
        beside: Container[str],
    ) -> None:
        self._children, self._style = children, style
        self._stacking, self._beside = stacking, beside
        self.widths: dict[str, float] = {}  # Leaves are left out.
        self.box_offsets: dict[str, float] = {}
        self.offsets: dict[str, _Offset] = {}
        self.columns: dict[str, list[list[str]]] = {}
        self.at_the_side: list[str] = []

    def arrange_under(self, node: str) -> None:
        style, below = self._style, self._children[node]
        side = below[-1] if below[-1] in self._beside else None
        x, boxes = 0.0, []
        for column in self._columns(node, below[:-1] if side else below):
            pose = Pose.STANDING
            if len(column) > 1:
                pose, x = Pose.HANGING, x + style.stub
            for levels, child in enumerate(column, 1):
                self.offsets[child] = x, levels, pose
            boxes.append(x + self.box_offsets.get(column[0], 0))
            x += self.widths.get(column[0], style.node_width) + style.gap
        width = max(x - style.gap, style.node_width)
        box = (width - style.node_width) / 2
        for left in boxes:
            if abs(left - box) < style.node_width / 4:
                box = left  # A straight line down, in place of a small step.
                break
        self.box_offsets[node] = box
        if side:
            # A leaf can stand over its parent's other children; a branch has to clear them.
            left = (width if side in self.widths else box + style.node_width) + 2 * style.gap
            self.offsets[side] = left, 0, Pose.BESIDE
            self.at_the_side.append(side)
            width = max(width, left + self.widths.get(side, style.node_width))
        self.widths[node] = width

    def _columns(self, parent: str, nodes: Sequence[str]) -> list[list[str]]:
        columns: list[list[str]] = []
        longest = 0  # That the last column may grow to.
        for node in nodes:
            allowed = 0 if node in self.widths else self._stacking.get(node, 0)
            longest = min(longest, allowed)
            if columns and len(columns[-1]) < longest:
                columns[-1].append(node)
            else:
                columns.append([node])
                longest = allowed
        if columns:
            self.columns[parent] = columns
        return columns


def _connectors(
    places: Mapping[str, NodePlace], parent: str, columns: Sequence[Sequence[str]], style: TreeStyle
) -> list[Line]:
    """Join a parent to a bar under it, and the bar to each child or column."""
    half = style.node_width / 2
    left, top, _, height = places[parent].rect
    middle, bar = left + half, top + height + style.level_gap / 2
    lines, drops = [Line(((middle, top + height), (middle, bar)))], [middle]
    for column in columns:
        left, y, _, _ = places[column[0]].rect
        x = left + half
        if len(column) > 1:
            x = left - style.stub
            for node in column:
                y = joint_height(places[node].rect, style)
                lines.append(Line(((x, y), (left, y))))
        lines.append(Line(((x, bar), (x, y))))
        drops.append(x)
    lines.append(Line(((min(drops), bar), (max(drops), bar))))
    return lines
