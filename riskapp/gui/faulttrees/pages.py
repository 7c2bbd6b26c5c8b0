"""The pages of a project's fault trees."""

from typing import NamedTuple

from riskapp.figures.faulttree.drawing import TreePage, page_title
from riskapp.figures.faulttree.paths import path_down
from riskapp.figures.faulttree.unfolding import page_tops
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.tree_graph import keys_under, under_no_gate

_MOST_ENDS = 12  # About what a screen holds.


class Location(NamedTuple):
    """A tree's first page, or the page of one of its gates, or of a gate that is in no tree."""

    tree: Key | None = None
    gate: Key | None = None

    def top(self, project: Project) -> Key | None:
        """Give the top event whose results go with this page."""
        tree = project.trees.get(self.tree or "")
        key = tree.top if tree else self.gate
        return key if key in project.gates or key in project.events else None

    def head(self, project: Project) -> Key | None:
        """Give the node at the head of the page."""
        return self.gate or self.top(project)


def list_pages(project: Project) -> dict[Location, str]:
    """Give each page's title: the trees with their further pages, then gates in no tree."""
    tops = {tree.top for tree in project.trees.values()}
    own_pages = page_tops(project) - tops
    pages = {}
    for tree in project.trees.values():
        pages[Location(tree.key)] = tree.name
        for key in keys_under(project.gates, [tree.top]) if own_pages else ():
            if key in own_pages:
                pages[Location(tree.key, key)] = f"    △ {page_title(project, key)}"
    for key in under_no_gate(project.gates):
        pages[Location(None, key)] = f"{page_title(project, key)} ({project.gates[key].kind})"
    return pages


def nearest_page(project: Project, wanted: Location) -> Location:
    """Stay on a page if it still exists. If not, go to its tree, or else to the first tree."""
    if wanted.tree is None and wanted.gate in project.gates:
        return wanted
    if wanted in list_pages(project):
        return wanted
    return Location(
        wanted.tree if wanted.tree in project.trees else next(iter(project.trees), None)
    )


def page_with(project: Project, key: Key, near: Location) -> tuple[Location, list[Key]] | None:
    """Find a page that shows a node, with the way down to it. A gate's page shows its inputs."""
    heads = page_tops(project)
    head = near.head(project)
    heads_another_page = key != head and key in heads
    if head and not heads_another_page and (path := path_down(project, head, key, heads)):
        return near, path
    trees = sorted(project.trees.values(), key=lambda tree: tree.key != near.tree)
    for tree in trees:
        if path := path_down(project, tree.top, key):
            start = max((at for at, step in enumerate(path) if step in heads), default=0)
            owner = next((other for other in trees if other.top == path[start]), None)
            page = Location(owner.key) if owner else Location(tree.key, path[start])
            return page, path[start:]
    for loose in under_no_gate(project.gates):
        if path := path_down(project, loose, key, heads):
            return Location(None, loose), path
    return (Location(None, key), [key]) if key in project.gates else None


def page_titles(project: Project, current: Location) -> dict[Location, str]:
    """Give the pages to choose from, with the current one even if it is in no tree."""
    pages = list_pages(project)
    if current not in pages and current.gate:
        pages[current] = f"{page_title(project, current.gate)} (in no tree)"
    return pages


def gates_below_the_top(page: TreePage) -> set[Key]:
    """Find the gates to collapse, so that only as many levels are left as have few branches."""
    children: dict[str, list[str]] = {}
    for name, place in page.arranged.places.items():
        if place.parent:
            children.setdefault(place.parent, []).append(name)
    opened, level, ends = {page.root}, children[page.root], len(children[page.root])
    while gates := [name for name in level if name in children]:
        level = [child for name in gates for child in children[name]]
        ends += len(level) - len(gates)
        if ends > _MOST_ENDS:
            break
        opened.update(gates)
    return {page.described.appearances[name].key for name in children.keys() - opened}
