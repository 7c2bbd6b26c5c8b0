"""A page of a fault tree as a diagram, in either layout."""

import math
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import NamedTuple, assert_never

from riskapp.figures.diagram.packing import Size
from riskapp.figures.diagram.row_layout import lay_out_rows
from riskapp.figures.diagram.shapes import SMALL_SIZE, Diagram, Ink, Node, Rect, Text, text_height
from riskapp.figures.diagram.text import wrap
from riskapp.figures.diagram.tree_layout import (
    Children,
    Pose,
    TreeLayout,
    TreeStyle,
    comfortable_width,
    lay_out_tree,
)
from riskapp.figures.diagram.tree_pages import SMALLEST_NODE_AREA
from riskapp.figures.drawing_options import DrawingLayout
from riskapp.figures.faulttree.describing import Described, NodeDescriber
from riskapp.figures.faulttree.marks import NO_MARKS, Marks, ValueText
from riskapp.figures.faulttree.nodes import (
    COMPACT_STYLE,
    STANDARD_STYLE,
    Look,
    NodeShapes,
    node_height,
    standard_height,
)
from riskapp.figures.faulttree.unfolding import UnfoldedTree, page_tops, unfold
from riskapp.model.keys import Key
from riskapp.model.project import Project

_NARROWEST_NOTE, _WIDEST_NOTE = 100, 320
_IN_A_COLUMN = (Pose.HANGING, Pose.HEADING)
_WHAT_IF = "This is a what-if, not the project's own figures."


class TreePage(NamedTuple):
    """A laid-out page. Its marks can change without laying it out again."""

    title: str
    layout: DrawingLayout
    arranged: TreeLayout
    described: Described

    @property
    def root(self) -> str:
        return next(iter(self.arranged.places))

    @property
    def style(self) -> TreeStyle:
        return STANDARD_STYLE if self.layout is DrawingLayout.STANDARD else COMPACT_STYLE

    def draw(self, marks: Marks = NO_MARKS) -> Diagram:
        """Draw it for the screen, with a note on what its numbers are."""
        diagram = self.draw_with(self.looks(marks, marks.value_texts()))
        notes = _WHAT_IF if marks.states else "", marks.value_note(self.layout), marks.caveat
        note = " ".join(filter(None, notes))
        return _with_note(diagram, note) if note else diagram

    def looks(self, marks: Marks, values: Mapping[Key, ValueText]) -> dict[str, Look]:
        """Give each node's look with its marks. `values` is `marks.value_texts()`."""
        appearances, ranks, states = self.described.appearances, marks.ranks, marks.states
        looks = {}
        for name in self.arranged.places:
            key, look = appearances[name].key, self.described.looks[name]
            if key in values or key in ranks or key in states:
                value, is_score = values.get(key, ("", False))
                look = look._replace(
                    value=look.value or value,
                    is_score=is_score,
                    rank=ranks.get(key),
                    failed=states.get(key),
                )
            looks[name] = look
        return looks

    def draw_with(self, looks: Mapping[str, Look]) -> Diagram:
        appearances, wordings = self.described.appearances, self.described.wordings
        is_standard, arranged, nodes = self.layout is DrawingLayout.STANDARD, self.arranged, []
        for name, (rect, pose, parent) in arranged.places.items():
            key, wording = appearances[name].key, wordings[name]
            stacked = pose in _IN_A_COLUMN
            if stacked and is_standard:
                pose = Pose.STANDING  # It keeps its box and symbol, wherever its line joins it.
            shapes = NodeShapes(wording, looks[name], rect, pose)
            node = Node(name, key, rect, shapes, wording.label, parent, stacked, wording.is_gate)
            if pose is Pose.HEADING:  # Its symbol lies under its box.
                node = node._replace(skirt=COMPACT_STYLE.heading_gap)
            nodes.append(node)
        return Diagram(self.title, arranged.width, arranged.height, arranged.connectors, nodes)


def screen_page(
    project: Project,
    top: Key,
    layout: DrawingLayout = DrawingLayout.STANDARD,
    *,
    rooms: Sequence[Size] = ((math.inf, math.inf),),
    collapsed: Collection[Key] = (),
    homes: Mapping[Key, Key | None] | None = None,
    names: bool = True,
) -> TreePage:
    """Lay out what lies under a gate, as far as the transfers to other pages.

    The compact layout takes the first of some growing `rooms` that it fits, or else the first
    width. `homes` keeps shared gates where they were, as in `unfold`.
    """
    tree = unfold(project, top, page_tops(project), collapsed, homes=homes)
    described = NodeDescriber(project, layout, names).describe(tree)
    if layout is DrawingLayout.COMPACT:
        arranged = _fitted(tree, described, rooms)
    else:
        arranged = lay_out(layout, described, math.inf, tree.root, tree.children)
    return TreePage(page_title(project, top), layout, arranged, described)


def lay_out(
    layout: DrawingLayout, described: Described, width: float, root: str, children: Children
) -> TreeLayout:
    """Place some described nodes. Only the compact layout heeds the width."""
    wordings = described.wordings
    match layout:
        case DrawingLayout.STANDARD:
            return lay_out_rows(
                root,
                children,
                lambda name: standard_height(wordings[name]),
                STANDARD_STYLE,
                described.stacking,
                described.conditions,
            )
        case DrawingLayout.COMPACT:
            return lay_out_tree(
                root,
                children,
                lambda name, width, pose: node_height(wordings[name], width, pose),
                width,
                COMPACT_STYLE,
            )
        case _:
            assert_never(layout)


def page_title(project: Project, top: Key) -> str:
    """Give the name of the tree that has this top, or else the gate's own label or name."""
    name = next((tree.name for tree in project.trees.values() if tree.top == top), None)
    return name or project.node(top).label or project.node(top).name


def _fitted(tree: UnfoldedTree, described: Described, rooms: Sequence[Size]) -> TreeLayout:
    laid_out = partial(
        lay_out, DrawingLayout.COMPACT, described, root=tree.root, children=tree.children
    )
    count = len(tree.appearances)
    possible = [room for room in rooms if count * SMALLEST_NODE_AREA < math.prod(room)]
    # Plain rows are the classic form, so they are worth a smaller zoom.
    trials = [(math.inf, room) for room in possible[-1:]] + [(room[0], room) for room in possible]
    for width, room in trials:
        arranged = laid_out(width)
        if arranged.width <= room[0] and arranged.height <= room[1]:
            return arranged
    return laid_out(comfortable_width(count, rooms[0][0]))


def _with_note(diagram: Diagram, note: str) -> Diagram:
    """Write a note to the left of the top, or under a diagram too narrow for that."""
    margin, top = COMPACT_STYLE.margin, diagram.nodes[0].rect
    x, y, room = margin, margin, top.x - 3 * margin
    if room > _WIDEST_NOTE:  # It stays in sight of the top.
        x, room = x + room - _WIDEST_NOTE, _WIDEST_NOTE
    lines = wrap(note, max(room, _NARROWEST_NOTE), SMALL_SIZE)
    is_beside = room >= _NARROWEST_NOTE and text_height(len(lines), SMALL_SIZE) <= top.height
    if not is_beside:
        room, y = diagram.width - 2 * margin, diagram.height
        lines = wrap(note, room, SMALL_SIZE)
    rect = Rect(x, y, room, text_height(len(lines), SMALL_SIZE))
    text = Text(rect, lines, SMALL_SIZE, False, Ink.MUTED, "right" if is_beside else "left")
    height = max(diagram.height, rect.bottom + margin)
    return diagram._replace(shapes=[*diagram.shapes, text], height=height)
