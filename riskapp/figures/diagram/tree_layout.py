"""A compact top-down layout for any tree.

Children stand in a row under their parent for as long as the width allows. Where it does not,
neighbours share a column and hang from a line at its left, each with its own descendants
indented beneath it. Children always keep their order: left to right, then top to bottom.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

from riskapp.figures.diagram.shapes import Line, Point, Rect, Wiring

Children = Mapping[str, Sequence[str]]  # By node id. A leaf may be left out.


class Pose(IntEnum):
    """How a node is joined to its parent and its children."""

    STANDING = 0  # In a row: joined at the middle of its top, and of its bottom.
    HANGING = 1  # In a column: joined at the middle of its left side.
    HEADING = 2  # The same, with children that hang from the left of its bottom.
    BESIDE = 3  # To the right of its parent, and joined to the side of the parent's foot.


Measure = Callable[[str, float, Pose], float]  # A node's height, at a width and in a pose.


@dataclass(frozen=True, slots=True, kw_only=True)
class TreeStyle:
    """The widths and gaps of a tree's layout, in pixels."""

    node_width: float = 108  # Of a standing node...
    parent_width: float = 168  # ...which widens up to this where its children leave room.
    column_width: float = 212
    indent: float = 17
    stub: float = 7  # From a column's line to a node that hangs from it.
    gap: float = 7  # Between neighbours in a row.
    level_gap: float = 16
    stack_gap: float = 3
    heading_gap: float = 3  # Under a heading, where a fault tree puts the gate's symbol.
    margin: float = 8
    foot: float = 0  # The part of every node that lies under its box, for a symbol.

    def filling(self, width: float) -> "TreeStyle":
        """Stretch or squeeze the columns a little, so that a whole number fills a width."""
        room = width - 2 * self.margin + self.gap
        if not 2 * self.column_width < room < 8 * self.column_width:
            return self
        columns = int(room / (self.column_width + self.gap) + 0.25)
        return replace(self, column_width=room // columns - self.gap)


DEFAULT_STYLE = TreeStyle()
_SIDE_PER_NODE = 200  # Of the square that a node takes, with its share of the gaps.


class NodePlace(NamedTuple):
    """Where a layout put one node."""

    rect: Rect
    pose: Pose
    parent: str | None


class TreeLayout(NamedTuple):
    """A tree with all its nodes placed, but not yet drawn."""

    width: float
    height: float
    places: Mapping[str, NodePlace]  # Parents come before their children.
    connectors: Sequence[Line | Wiring]


def lay_out_tree(
    root: str,
    children: Children,
    measure: Measure,
    width: float = math.inf,
    style: TreeStyle = DEFAULT_STYLE,
) -> TreeLayout:
    """Place a tree in the least height within `width`, which only a very deep tree exceeds."""
    arranger = _Arranger(root, children, measure, style.filling(width))
    return arranger.arrange(width - 2 * style.margin)


def comfortable_width(node_count: int, screen_width: float) -> float:
    """Keep to the screen's width, unless that would make a strip many screens long."""
    square = math.sqrt(node_count) * _SIDE_PER_NODE
    return square if square > 3 * screen_width else screen_width


def route(layout: TreeLayout, node: str, style: TreeStyle = DEFAULT_STYLE) -> list[Point]:
    """Follow the connectors from a node's parent to the node."""
    rect, pose, parent = layout.places[node]
    if parent is None:
        return []
    above, parent_pose, _ = layout.places[parent]
    if pose is Pose.BESIDE:
        y = above.bottom - style.foot / 2
        return [(above.centre[0], y), (rect.x - style.stub, y)]
    if pose is Pose.STANDING:
        arrival = [(rect.centre[0], rect.y)]
    else:
        y = joint_height(rect, style)
        arrival = [(rect.x - style.stub, y), (rect.x, y)]
    if parent_pose is Pose.HEADING:
        return [(arrival[0][0], above.bottom), *arrival]
    middle, bus = above.centre[0], above.bottom + style.level_gap / 2
    return [(middle, above.bottom), (middle, bus), (arrival[0][0], bus), *arrival]


def joint_height(rect: Rect, style: TreeStyle) -> float:
    """Give the height at which a line from the left meets a node's box."""
    return rect.y + (rect.height - style.foot) / 2


def top_down(root: str, children: Children) -> list[str]:
    """List a tree's nodes level by level."""
    order = [root]
    for node in order:
        order.extend(children.get(node, ()))
    return order


class _RowItem(NamedTuple):
    """What takes one place in a row: a standing child, or a column of hanging ones."""

    nodes: Sequence[str]
    width: float
    standing: bool


_ALIGNED_LEVELS = 3  # So many levels of a column end at the same right edge.
_CLOSE_ENOUGH = 1.01  # The search for the least height stops at this ratio.


class _Arranger:
    """Measures each subtree, shares the width out from the top down, then places the nodes."""

    def __init__(self, root: str, children: Children, measure: Measure, style: TreeStyle) -> None:
        self.root, self.children, self.measure, self.style = root, children, measure, style
        self.places: dict[str, NodePlace] = {}
        self.connectors: list[Line] = []
        self.bottom = 0.0
        self.level_widths = [
            style.column_width - style.stub - level * style.indent
            for level in range(_ALIGNED_LEVELS)
        ]
        # Of each subtree: its width all in rows, and its height and levels all in a column.
        self.spread: dict[str, float] = {}
        self.length: dict[str, float] = {}
        self.levels: dict[str, int] = {}
        for node in reversed(top_down(root, children)):
            self._size_up(node)

    def _size_up(self, node: str) -> None:
        style, below = self.style, self.children.get(node)
        if not below:
            self.spread[node], self.levels[node] = style.node_width, 1
            height = self.measure(node, self.level_widths[-1], Pose.HANGING)
            self.length[node] = height + style.stack_gap
            return
        self.spread[node] = sum(map(self.spread.__getitem__, below)) + style.gap * (len(below) - 1)
        self.levels[node] = 1 + max(map(self.levels.__getitem__, below))
        height = self.measure(node, self.level_widths[-1], Pose.HEADING)
        self.length[node] = height + style.heading_gap + sum(map(self.length.__getitem__, below))

    def _column_width(self, levels: int) -> float:
        return self.style.column_width + self.style.indent * max(0, levels - _ALIGNED_LEVELS)

    def arrange(self, width: float) -> TreeLayout:
        rows, widths = self._plan(width)
        margin = self.style.margin
        self._row(None, [_RowItem([self.root], 0, True)], margin, margin, widths)
        for node, groups in rows.items():
            if groups:
                rect = self.places[node].rect
                left = rect.centre[0] - widths[node] / 2
                self._row(node, groups, left, rect.bottom + self.style.level_gap, widths)
        return TreeLayout(
            widths[self.root] + 2 * margin, self.bottom + margin, self.places, self.connectors
        )

    def _plan(self, width: float) -> tuple[dict[str, list[_RowItem]], dict[str, float]]:
        """Group the children of each standing node, and find the width that it then takes."""
        rows: dict[str, list[_RowItem]] = {}
        waiting = [(self.root, width)]
        for node, allowed in waiting:
            rows[node] = self._groups(node, allowed)
            waiting.extend((g.nodes[0], g.width) for g in rows[node] if g.standing)
        widths: dict[str, float] = {}
        for node, groups in reversed(rows.items()):
            taken = sum(widths[g.nodes[0]] if g.standing else g.width for g in groups)
            widths[node] = max(self.style.node_width, taken + self.style.gap * (len(groups) - 1))
        return rows, widths

    def _groups(self, node: str, allowed: float) -> list[_RowItem]:
        below = self.children.get(node, ())
        if not below or self.spread[node] <= allowed:
            return [_RowItem([child], self.spread[child], True) for child in below]
        best = [_RowItem(below, self._column_width(self.levels[node] - 1), False)]
        too_low, enough = 10.0, self.length[node]
        while enough > too_low * _CLOSE_ENOUGH:
            height = math.sqrt(too_low * enough)
            groups = self._groups_within(below, height)
            if sum(group.width + self.style.gap for group in groups) - self.style.gap <= allowed:
                best, enough = groups, height
            else:
                too_low = height
        return self._share_out(best, allowed)

    def _groups_within(self, nodes: Sequence[str], height: float) -> list[_RowItem]:
        """Fill columns up to a height. A subtree longer than that gets the width of several."""
        runs: list[list[str]] = []
        room = 0.0
        for node in nodes:
            if self.length[node] > room:
                runs.append([])
                room = height
            runs[-1].append(node)
            room -= self.length[node]
        groups = []
        for run in runs:
            levels = max(map(self.levels.__getitem__, run))
            if len(run) > 1:
                groups.append(_RowItem(run, self._column_width(levels), False))
                continue
            columns = math.ceil(self.length[run[0]] / height)
            width = columns * (self.style.column_width + self.style.gap) - self.style.gap
            width += self._column_width(levels - 1) - self.style.column_width
            groups.append(_RowItem(run, min(width, self.spread[run[0]]), True))
        return groups

    def _share_out(self, groups: list[_RowItem], allowed: float) -> list[_RowItem]:
        """Give spare width to the standing subtrees, the longest first."""
        spare = allowed + self.style.gap - sum(group.width + self.style.gap for group in groups)
        standing = [index for index, group in enumerate(groups) if group.standing]
        for index in sorted(standing, key=lambda index: -self.length[groups[index].nodes[0]]):
            nodes, width, _ = groups[index]
            extra = max(0.0, min(spare, self.spread[nodes[0]] - width))
            groups[index] = _RowItem(nodes, width + extra, True)
            spare -= extra
        if len(standing) < len(groups):
            return [self._like_its_neighbours(group) for group in groups]
        return groups

    def _like_its_neighbours(self, group: _RowItem) -> _RowItem:
        """Among columns, hang a subtree that has room for only one column itself."""
        node = group.nodes[0]
        needed = self._column_width(self.levels[node])
        if group.standing and needed <= group.width < min(self.spread[node], 1.5 * needed):
            return _RowItem(group.nodes, needed, False)
        return group

    def _row(
        self,
        parent: str | None,
        groups: Sequence[_RowItem],
        x: float,
        y: float,
        widths: Mapping[str, float],
    ) -> None:
        style = self.style
        boxes = {
            g.nodes[0]: min(widths[g.nodes[0]], style.parent_width) for g in groups if g.standing
        }
        height = max((self.measure(*box, Pose.STANDING) for box in boxes.items()), default=0)
        bus, drops = y - style.level_gap / 2, []
        for nodes, width, standing in groups:
            if standing:
                width, box = widths[nodes[0]], boxes[nodes[0]]
                rect = Rect(x + (width - box) / 2, y, box, height)
                self.places[nodes[0]] = NodePlace(rect, Pose.STANDING, parent)
                self.bottom = max(self.bottom, rect.bottom)
                drops.append((x + width / 2, y))
            else:
                drops.append((x, self._column(parent, nodes, x + style.stub, y)))
            x += width + style.gap
        if parent is not None:
            above = self.places[parent].rect
            middle = above.centre[0]
            ends = min(middle, drops[0][0]), max(middle, drops[-1][0])
            self.connectors.append(Line(((middle, above.bottom), (middle, bus))))
            self.connectors.append(Line(((ends[0], bus), (ends[1], bus))))
            self.connectors.extend(Line(((drop[0], bus), drop)) for drop in drops)

    def _column(self, owner: str | None, nodes: Sequence[str], left: float, y: float) -> float:
        """Hang subtrees one under another, and give the height at which the last one joins."""
        style, places, connectors = self.style, self.places, self.connectors
        last_joint: dict[str | None, float] = {}
        waiting = [(node, owner, 0) for node in reversed(nodes)]
        while waiting:
            node, parent, level = waiting.pop()
            below = self.children.get(node)
            pose = Pose.HEADING if below else Pose.HANGING
            x = left + level * style.indent
            width = self.level_widths[level if level < _ALIGNED_LEVELS else -1]
            height = self.measure(node, width, pose)
            places[node] = NodePlace(Rect(x, y, width, height), pose, parent)
            joint = last_joint[parent] = y + height / 2
            connectors.append(Line(((x - style.stub, joint), (x, joint))))
            y += height + (style.heading_gap if below else style.stack_gap)
            if below:
                waiting.extend([(child, node, level + 1) for child in reversed(below)])
        self.bottom = max(self.bottom, y - style.stack_gap)
        for heading, joint in last_joint.items():
            if heading is not None and heading != owner:
                rect = places[heading].rect
                x = rect.x + style.indent - style.stub
                connectors.append(Line(((x, rect.bottom), (x, joint))))
        return last_joint[owner]
