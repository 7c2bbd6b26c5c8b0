"""A fault tree as a diagram: one page for the screen, or several for paper."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from riskapp.analysis.quantify.results import NodeValue, TopResult
from riskapp.display import numbers
from riskapp.figures.diagram.shapes import SMALL_SIZE, Diagram, Ink, Node, Rect, Text, text_height
from riskapp.figures.diagram.text import wrap
from riskapp.figures.diagram.tree_layout import (
    Measure,
    Pose,
    TreeLayout,
    comfortable_width,
    lay_out_tree,
)
from riskapp.figures.diagram.tree_pages import SMALLEST_NODE_AREA, split_tree
from riskapp.figures.faulttree.describing import Describer
from riskapp.figures.faulttree.nodes import STYLE, Look, Wording, node_height, node_shapes
from riskapp.figures.faulttree.symbols import Sign
from riskapp.figures.faulttree.unfolding import (
    Appearance,
    Unfolded,
    page_tops,
    unfold,
    unfold_pages,
)
from riskapp.model.keys import Key
from riskapp.model.project import Project

_NARROWEST_NOTE, _NOTE_HEIGHT = 100, 42
_NOTES = {  # By whether the values are judged. A score must not pass for a probability.
    frozenset([False]): "Numbers are probabilities.",
    frozenset([True]): "Numbers are possibility scores.",
    frozenset([False, True]): "~ marks a possibility score; other numbers are probabilities.",
}
_LONGEST_VALUE = 7  # Letters.


@dataclass(frozen=True, slots=True, kw_only=True)
class Marks:
    """What is written on the nodes, besides the logic."""

    values: Mapping[Key, NodeValue] = field(default_factory=dict)
    ranks: Mapping[Key, int] = field(default_factory=dict)  # Of importance: 1 to 3 are coloured.
    states: Mapping[Key, bool] = field(default_factory=dict)  # Events taken as failed, or working.


NO_MARKS = Marks()


class Page(NamedTuple):
    """A laid-out page. Its marks can change without laying it out again."""

    title: str
    layout: TreeLayout
    appearances: Mapping[str, Appearance]
    wordings: Mapping[str, Wording]
    looks: Mapping[str, Look]

    @property
    def root(self) -> str:
        return next(iter(self.layout.places))

    def draw(self, marks: Marks = NO_MARKS) -> Diagram:
        values, ranks, states = marks.values, marks.ranks, marks.states
        keys = (self.appearances[name].key for name in self.layout.places)
        judged = frozenset(values[key].possibility is not None for key in keys if key in values)
        nodes = []
        for name, (rect, pose, parent) in self.layout.places.items():
            key, wording, look = self.appearances[name].key, self.wordings[name], self.looks[name]
            if key in values or key in ranks or key in states:
                value = look.value or (
                    _short(values[key], len(judged) > 1) if key in values else ""
                )
                look = Look(*look[:2], value, ranks.get(key), states.get(key), *look[5:])
            shapes = node_shapes(wording, look, rect.width, rect.height, pose)
            stacked = pose is not Pose.STANDING
            node = Node(name, key, rect, shapes, wording.label, parent, stacked, wording.is_gate)
            # A heading's symbol lies under its box.
            nodes.append(node._replace(skirt=STYLE.heading_gap) if pose is Pose.HEADING else node)
        layout = self.layout
        diagram = Diagram(self.title, layout.width, layout.height, layout.connectors, nodes)
        return _with_note(diagram, _NOTES[judged]) if judged else diagram


def ranks_of(result: TopResult) -> dict[Key, int]:
    """Rank each event by importance. A common-cause member takes the worst rank that it shares."""
    ranked = (event for event in result.events if event.fuzzy or event.classic)
    best_first = sorted(ranked, key=lambda event: -event.rank)
    return {key: event.rank for event in best_first for key in event.sources}


def screen_page(
    project: Project,
    top: Key,
    rooms: Sequence[tuple[float, float]] = ((math.inf, math.inf),),
    *,
    collapsed: Collection[Key] = (),
    names: bool = False,
) -> Page:
    """Lay out what lies under a gate, as far as the transfers to other pages.

    It takes the first of some growing widths and heights that it fits, or else the first width.
    """
    tree = unfold(project, top, page_tops(project), collapsed)
    return _whole_page(project, tree, Describer(project, names), rooms)


def whole_pages(project: Project, top: Key, width: float, marks: Marks = NO_MARKS) -> list[Diagram]:
    """Draw a gate's page and each page that it transfers to, however large they are."""
    describer = Describer(project, names=True)
    trees = unfold_pages(project, top)
    return [_whole_page(project, tree, describer, [(width, 0)]).draw(marks) for tree in trees]


def tree_sheets(
    project: Project, top: Key, width: float, height: float, marks: Marks = NO_MARKS
) -> list[Diagram]:
    """Draw all that lies under a gate on sheets of a given size, joined by transfer symbols.

    Labels are 12 units high, so at 0.64 points to the unit they print at 7.7 points.
    """
    describer, title = Describer(project, names=True), page_title(project, top)
    height -= _NOTE_HEIGHT if marks.values else 0
    pages = []
    for tree in unfold_pages(project, top):
        wordings, looks = describer.describe(tree)
        parts = split_tree(tree.root, tree.children, _measure(wordings), width, height, STYLE)
        pages += [Page(title, part.layout, tree.appearances, wordings, looks) for part in parts]
    sheet_of: dict[Key, int] = {}  # Where each gate's inputs begin.
    for number, page in enumerate(pages, 1):
        for name, place in page.layout.places.items():
            sheet_of.setdefault(page.appearances[place.parent or name].key, number)
    sheets = []
    for number, (page, following) in enumerate(zip_longest(pages, pages[1:]), 1):
        page = page._replace(looks=_with_transfers(page, sheet_of, first=number == 1))
        key, wording = page.appearances[page.root].key, page.wordings[page.root]
        if following and following.root == page.root:  # It has more inputs than fit one sheet.
            more = wording._replace(badges=f"+ sheet {number + 1}")
            page = page._replace(wordings={**page.wordings, page.root: more})
        if len(pages) > 1:
            heading = "" if key == top else f": {wording.label}"
            heading += ", continued" if sheet_of[key] < number else ""
            page = page._replace(title=f"{title}, sheet {number} of {len(pages)}{heading}")
        sheets.append(page.draw(marks))
    return sheets


def page_title(project: Project, top: Key) -> str:
    name = next((tree.name for tree in project.trees.values() if tree.top == top), None)
    return name or project.node(top).label or project.node(top).name


def _whole_page(
    project: Project, tree: Unfolded, describer: Describer, rooms: Sequence[tuple[float, float]]
) -> Page:
    wordings, looks = describer.describe(tree)

    def laid_out(width: float) -> TreeLayout:
        return lay_out_tree(tree.root, tree.children, _measure(wordings), width, STYLE)

    def fits(layout: TreeLayout, room: tuple[float, float]) -> bool:
        return layout.width <= room[0] and layout.height <= room[1]

    possible = [room for room in rooms if len(wordings) * SMALLEST_NODE_AREA < math.prod(room)]
    # Plain rows are the classic form, so they are worth a smaller zoom.
    trials = [(math.inf, room) for room in possible[-1:]] + [(room[0], room) for room in possible]
    fitting = (layout for width, room in trials if fits(layout := laid_out(width), room))
    chosen = next(fitting, None) or laid_out(comfortable_width(len(wordings), rooms[0][0]))
    return Page(page_title(project, tree.root), chosen, tree.appearances, wordings, looks)


def _measure(wordings: Mapping[str, Wording]) -> Measure:
    return lambda name, width, pose: node_height(wordings[name], width, pose)


def _with_transfers(page: Page, sheet_of: Mapping[Key, int], first: bool) -> dict[str, Look]:
    """Turn the gates whose inputs are drawn elsewhere into transfers that name the sheet."""
    parents = {place.parent for place in page.layout.places.values()}
    looks = {}
    for name, place in page.layout.places.items():
        key, look = page.appearances[name].key, page.looks[name]
        if place.parent is None:
            look = look._replace(continues=not first)
        elif name not in parents and key in sheet_of:
            look = Look(Sign.TRANSFER, value=f"sheet {sheet_of[key]}")
        looks[name] = look
    return looks


def _with_note(diagram: Diagram, note: str) -> Diagram:
    """Write a note in the corner beside the top, or under a diagram too narrow for that."""
    margin = STYLE.margin
    room, y = diagram.nodes[0].rect.x - 2 * margin, margin
    if room < _NARROWEST_NOTE:
        room, y = diagram.width - 2 * margin, diagram.height
    lines = wrap(note, room, SMALL_SIZE)
    rect = Rect(margin, y, room, text_height(len(lines), SMALL_SIZE))
    shapes = [*diagram.shapes, Text(rect, lines, SMALL_SIZE, False, Ink.MUTED, "left")]
    return diagram._replace(shapes=shapes, height=max(diagram.height, rect.bottom + margin))


def _short(shown: NodeValue, mixed: bool) -> str:
    """Round to fit the room for a value, but never to 0 or 1."""
    value, mark = shown.value, "~" if mixed and shown.possibility else ""
    text = mark + numbers.probability(value, 3)
    if len(text) <= _LONGEST_VALUE:
        return text
    return mark + (f"1−{numbers.number(1 - value, 1)}" if value > 0.5 else numbers.number(value, 2))
