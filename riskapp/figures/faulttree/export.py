"""Fault trees on framed sheets, and as .svg, .png and .pdf files."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.quantify.solution_cache import SolutionCache
from riskapp.analysis.tops.node_values import node_values
from riskapp.figures.diagram.export import PICTURE_FORMATS, write_sheets
from riskapp.figures.diagram.shapes import Diagram
from riskapp.figures.diagram.sheets import DrawingSheet, SheetFrame
from riskapp.figures.drawing_options import DrawingOptions
from riskapp.figures.faulttree.marks import Marks
from riskapp.figures.faulttree.sheets import tree_sheets
from riskapp.figures.results.summary import MIXED_WARNING
from riskapp.formats.files import extension_of
from riskapp.model.errors import InputError
from riskapp.model.keys import Key
from riskapp.model.project import Project

_MEMORY = 2**29  # Bytes. A drawing does without its gates' values rather than wait for minutes.


def write_tree_diagrams(
    project: Project,
    path: Path,
    tops: Sequence[Key] | None = None,
    options: DrawingOptions | None = None,
) -> Sequence[str]:
    """Draw some gates' trees, or every tree, with each node's value. Gives warnings."""
    extension_of(path, PICTURE_FORMATS)
    options = options or DrawingOptions()
    tops = [tree.top for tree in project.trees.values()] if tops is None else tops
    marked = {
        top: marks_for(project, top)
        for top in tops
        if top in project.gates or top in project.events
    }
    if not marked:
        raise InputError("The project has no fault tree.", "Draw or import one first.")
    warnings = write_sheets(path, framed_trees(project, marked, options), options.paper)
    unvalued = [
        f"Some gates of {project.node(top).name} are drawn with no value: "
        "the tree is unfinished, has an error, or is very large."
        for top, marks in marked.items()
        if marks.values and top not in marks.values
    ]
    return [*warnings, *unvalued]


def marks_for(project: Project, top: Key, states: Mapping[Key, bool] | None = None) -> Marks:
    """Work out the values under a top, with some events taken as failed or as working."""
    model = prepare(project, top, states or {})
    return Marks(
        values=node_values(model, solutions=SolutionCache(_MEMORY)),
        states=states or {},
        caveat=MIXED_WARNING if model.is_fuzzy and model.is_mixed else "",
    )


def framed_trees(
    project: Project, marked: Mapping[Key, Marks], options: DrawingOptions
) -> list[Diagram]:
    """Draw the trees under some gates as one document, whose sheets are numbered through."""
    what_ifs = dict.fromkeys(marks.what_if(project) for marks in marked.values() if marks.states)
    conditions = {"Mission time": str(project.settings.mission_time)}
    frame = SheetFrame(options.paper, project.title, conditions, " ".join(what_ifs))
    sheets: list[DrawingSheet] = []
    for top, marks in marked.items():
        sheets += tree_sheets(
            project, top, frame.room, options.layout, marks, first_number=len(sheets) + 1
        )
    return frame.around(sheets)
