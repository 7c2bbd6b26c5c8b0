"""Fault trees as .svg, .png and .pdf files."""

from collections.abc import Sequence
from pathlib import Path

from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.quantify.node_values import node_values
from riskapp.analysis.quantify.solution_cache import SolutionCache
from riskapp.figures.diagram.export import PAGE_HEIGHT, PAGE_WIDTH, PICTURE_FORMATS, write_diagrams
from riskapp.figures.diagram.shapes import Diagram
from riskapp.figures.faulttree.drawing import Marks, tree_sheets, whole_pages
from riskapp.formats.files import extension_of
from riskapp.model.errors import InputError
from riskapp.model.keys import Key
from riskapp.model.project import Project

_MEMORY = 2**29  # Bytes. A drawing does without its gates' values rather than wait for minutes.


def write_tree_diagrams(
    project: Project, path: Path, tops: Sequence[Key] | None = None
) -> Sequence[str]:
    """Draw some gates' trees, or every tree, with each node's value. Only a PDF is split up."""
    paged = extension_of(path, PICTURE_FORMATS) == ".pdf"
    tops = [tree.top for tree in project.trees.values()] if tops is None else tops
    diagrams: list[Diagram] = []
    warnings = []
    for top in tops:
        if top in project.gates or top in project.events:
            marks = Marks(
                values=node_values(prepare(project, top), solutions=SolutionCache(_MEMORY))
            )
            if marks.values and top not in marks.values:
                warnings.append(
                    f"Some gates of {project.node(top).name} are drawn with no value: "
                    "the tree is unfinished, has an error, or is very large."
                )
            if paged:
                diagrams += tree_sheets(project, top, PAGE_WIDTH, PAGE_HEIGHT, marks)
            else:
                diagrams += whole_pages(project, top, PAGE_WIDTH, marks)
    if not diagrams:
        raise InputError("The project has no fault tree.", "Draw or import one first.")
    write_diagrams(path, diagrams)
    return warnings
