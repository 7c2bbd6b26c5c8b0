import math
import random
from functools import partial
from itertools import combinations, pairwise

import pytest

from riskapp.figures.diagram.tree_layout import Pose, lay_out_tree, route, top_down
from riskapp.figures.diagram.tree_pages import split_tree


def random_children(count, seed):
    chance, children = random.Random(seed), {}
    reach = chance.choice([1, 3, 12])  # From bushy to deep.
    for node in range(1, count):
        children.setdefault(str(chance.randrange(max(1, node // reach))), []).append(str(node))
    return children


def measure(node, width, pose):
    return 18 + 14 * (int(node) % 3) + 27 * (pose is Pose.STANDING)


def crosses(first, second):
    across = min(first.right, second.right) - max(first.x, second.x)
    return across > 0.01 and min(first.bottom, second.bottom) - max(first.y, second.y) > 0.01


@pytest.mark.parametrize("width", [600, 1150, 3000, math.inf])
@pytest.mark.parametrize("seed", range(8))
def test_nothing_overlaps_or_leaves_the_width_and_children_keep_their_order(seed, width):
    children = random_children(90, seed)
    layout = lay_out_tree("0", children, measure, width)
    rects = {node: place.rect for node, place in layout.places.items()}
    assert len(rects) == 90
    assert layout.width <= width + 0.01
    assert all(
        r.x >= 0 and r.right <= layout.width and r.bottom <= layout.height for r in rects.values()
    )
    assert not any(crosses(*pair) for pair in combinations(rects.values(), 2))
    for below in children.values():
        for first, second in pairwise(rects[node] for node in below):
            assert first.right <= second.x or (first.x == second.x and first.bottom <= second.y)
    for line in layout.connectors:
        (x1, y1), (x2, y2) = line.points
        stroke = rects["0"]._make((x1, y1, x2 - x1, y2 - y1)).grown(0.1)
        assert not any(crosses(stroke, rect.grown(-0.5)) for rect in rects.values())


def test_a_small_tree_stands_in_rows_and_a_wide_one_stacks_its_leaves():
    children = {"0": [str(node) for node in range(1, 21)]}
    poses = [
        {
            place.pose
            for place in list(lay_out_tree("0", children, measure, width).places.values())[1:]
        }
        for width in (math.inf, 900)
    ]
    assert poses == [{Pose.STANDING}, {Pose.HANGING}]


def test_a_route_runs_along_the_connectors():
    layout = lay_out_tree("0", random_children(60, 1), measure, 900)
    for node in list(layout.places)[1:]:
        for x, y in route(layout, node):
            assert any(
                x1 - 0.01 <= x <= x2 + 0.01 and y1 - 0.01 <= y <= y2 + 0.01
                for (x1, y1), (x2, y2) in (line.points for line in layout.connectors)
            )


@pytest.mark.parametrize(
    "children",
    [
        *(random_children(400, seed) for seed in range(4)),
        {"0": [str(node) for node in range(1, 700)]},
        {str(node): [str(node + 1)] for node in range(1200)},
    ],
)
def test_pages_fit_and_show_every_link_once(children):
    pages = split_tree("0", children, partial(lay_out_tree, measure=measure, width=1100), 1100, 700)
    assert pages[0].root == "0"
    assert all(page.layout.width <= 1100.01 and page.layout.height <= 700 for page in pages)
    drawn = [node for page in pages for node, place in page.layout.places.items() if place.parent]
    assert sorted(drawn) == sorted(top_down("0", children)[1:])
    assert len(drawn) / len(pages) >= 8
