"""Splitting a tree into pages, so that it can be printed without shrinking it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from riskapp.figures.diagram.tree_layout import Children, TreeLayout, top_down

LayOut = Callable[[str, Children], TreeLayout]  # Places what lies under a root.

SMALLEST_NODE_AREA = 2000  # Spares laying out what could never fit.
_MANY_BRANCHES = 20
_TWIG_SHARE = 1 / 30  # A branch with less than this share of a page's nodes is a twig.


class SplitPage(NamedTuple):
    """A node that has children in the tree but none here is the root of a later page.

    A node with too many children for one page is the root of several pages in a row.
    """

    root: str
    layout: TreeLayout


def split_tree(
    root: str,
    children: Children,
    lay_out: LayOut,
    width: float,
    height: float,
    *,
    evenly: bool = False,
) -> list[SplitPage]:
    """Work upwards, moving the largest branches to pages of their own until the rest fits.

    With `evenly`, a node that loses most of its branches loses all, and becomes an overview.
    """
    splitter = _Splitter(children, lay_out, width, height)
    for node in reversed(top_down(root, children)):
        splitter.make_fit(node)
        if evenly:
            splitter.even_out(node)
    if root not in splitter.pages:
        splitter.cut(root)
    pages: list[SplitPage] = []
    waiting = [root]
    while waiting:
        node = waiting.pop()
        pages.extend(splitter.pages.get(node, ()))
        waiting.extend(reversed(children.get(node, ())))
    return pages


def first_sheets(pages: Sequence[SplitPage], first_number: int = 1) -> dict[str, int]:
    """Give the number of the first page that each root heads."""
    numbers: dict[str, int] = {}
    for number, page in enumerate(pages, first_number):
        numbers.setdefault(page.root, number)
    return numbers


class _Splitter:
    """Cuts branches off a tree. `kept` is what is left of it, and `pages` what was cut off."""

    def __init__(self, children: Children, lay_out: LayOut, width: float, height: float) -> None:
        self.lay_out, self.width, self.height = lay_out, width, height
        self.kept = dict(children)
        self.sizes: dict[str, int] = {}  # The nodes that each subtree still has.
        self.pages: dict[str, list[SplitPage]] = {}
        self.most_nodes = max(2, int(width * height / SMALLEST_NODE_AREA))

    def make_fit(self, node: str) -> None:
        below = self.kept.get(node, ())
        self.sizes[node] = 1 + sum(self.sizes[child] for child in below)
        if len(below) > self.most_nodes / 2 and not self._fits(node):
            self._continue_over_pages(node, below)
            return
        branches = sorted(
            (child for child in below if self.kept.get(child)), key=self.sizes.__getitem__
        )
        folded = []
        while below and not self._fits(node):
            # A page for each twig would waste more paper than carrying the parent over.
            if not branches or (
                len(branches) > _MANY_BRANCHES
                and self.sizes[branches[-1]] < self.most_nodes * _TWIG_SHARE
            ):
                self._continue_over_pages(node, below)
                return
            largest = branches.pop()
            folded.append((largest, self.kept[largest], self.sizes[largest]))
            self.sizes[node] -= self.sizes[largest] - 1
            self.cut(largest)
        for branch in reversed(folded[:-1]):
            self._bring_back(node, *branch)

    def even_out(self, node: str) -> None:
        below = self.kept.get(node, ())
        left = [child for child in below if self.kept.get(child)]
        if left and len(left) < sum(child in self.pages for child in below):
            for branch in left:
                self.cut(branch)
            self.make_fit(node)

    def _bring_back(self, node: str, branch: str, below: Sequence[str], size: int) -> None:
        """Undo a cut that was not needed: the trouble may have been a smaller, deeper branch."""
        self.kept[branch] = below
        self.sizes[node] += size - 1
        if self._fits(node):
            self.sizes[branch] = size
            del self.pages[branch]
        else:
            self.kept[branch] = ()
            self.sizes[node] -= size - 1

    def cut(self, node: str) -> None:
        self.pages.setdefault(node, []).append(SplitPage(node, self.lay_out(node, self.kept)))
        self.kept[node], self.sizes[node] = (), 1

    def _continue_over_pages(self, node: str, below: Sequence[str]) -> None:
        start = 0
        while start < len(below):
            fitting, too_many = 0, min(len(below) - start, self.most_nodes) + 1
            while too_many - fitting > 1:
                count = (fitting + too_many) // 2
                self._keep(node, below[start : start + count])
                if self._fits(node):
                    fitting = count
                else:
                    too_many = count
            if not fitting and self.kept.get(below[start]):
                self.cut(below[start])
                continue
            self._keep(node, below[start : start + max(fitting, 1)])
            start += max(fitting, 1)
            self.cut(node)

    def _keep(self, node: str, below: Sequence[str]) -> None:
        self.kept[node], self.sizes[node] = below, 1 + sum(self.sizes[child] for child in below)

    def _fits(self, node: str) -> bool:
        if self.sizes[node] > self.most_nodes:
            return False
        layout = self.lay_out(node, self.kept)
        return layout.width <= self.width + 0.01 and layout.height <= self.height
