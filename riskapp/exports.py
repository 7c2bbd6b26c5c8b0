"""Writes one part of a project to a file, for the window and the command line alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.figures.drawing_options import DrawingOptions
from riskapp.figures.preflight import require_drawing
from riskapp.formats.files import TABLE_EXTENSIONS, extension_of
from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.progress import Progress
from riskapp.model.project import Project

_PICTURES = (".pdf", ".svg", ".png")


@dataclass(frozen=True)
class ExportRequest:
    """What every writer is given. Each reads the options that apply to it."""

    project: Project
    path: Path
    name: str | None = None  # Of the worksheet, top event or study.
    blank: bool = False
    options: AnalysisOptions = field(default_factory=AnalysisOptions)
    progress: Progress | None = None
    drawing: DrawingOptions = field(default_factory=DrawingOptions)


@dataclass(frozen=True)
class ExportablePart:
    """A part of a project, and the writer that puts it in a file and gives warnings."""

    title: str
    extensions: tuple[str, ...]
    write: Callable[[ExportRequest], Sequence[str]]


def export(
    project: Project,
    what: str,
    path: Path,
    *,
    name: str | None = None,
    blank: bool = False,
    options: AnalysisOptions | None = None,
    progress: Progress | None = None,
    drawing: DrawingOptions | None = None,
) -> Sequence[str]:
    """Write a part in the format that the extension names. Gives warnings."""
    if what not in PARTS:
        remedy = f"{did_you_mean(what, PARTS)}Choose from {', '.join(PARTS)}."
        raise InputError(f"'{what}' cannot be exported.", remedy)
    extension_of(path, PARTS[what].extensions)
    options, drawing = options or AnalysisOptions(), drawing or DrawingOptions()
    return PARTS[what].write(ExportRequest(project, path, name, blank, options, progress, drawing))


# Each writer is imported when it is used: only the diagrams need Qt.


def _fmeca(request: ExportRequest) -> Sequence[str]:
    from riskapp.formats.fmeca.writer import write_fmeca

    return write_fmeca(request.project, request.path, request.name)


def _critical_items(request: ExportRequest) -> Sequence[str]:
    from riskapp.formats.fmeca.writer import write_cil

    return write_cil(request.project, request.path, request.name)


def _functions(request: ExportRequest) -> Sequence[str]:
    if request.path.suffix.lower() in TABLE_EXTENSIONS:
        from riskapp.formats.functions.function_list import write_function_list

        return write_function_list(request.project, request.path)
    require_drawing()
    from riskapp.figures.functions.export import write_functions

    return write_functions(request.project, request.path)


def _flow(request: ExportRequest) -> Sequence[str]:
    require_drawing()
    from riskapp.figures.functions.export import write_flow

    return write_flow(request.project, request.path)


def _matrix(request: ExportRequest) -> Sequence[str]:
    from riskapp.formats.functions.matrix import write_matrix

    return write_matrix(request.project, request.path)


def _parts(request: ExportRequest) -> Sequence[str]:
    from riskapp.formats.parts.table import write_parts

    return write_parts(request.project, request.path)


def _shared_data(request: ExportRequest) -> Sequence[str]:
    from riskapp.formats.parts.entries import write_entries

    return write_entries(request.project, request.path)


def _tree(request: ExportRequest) -> Sequence[str]:
    from riskapp.analysis.tops.choosing import find_top

    tops = [find_top(request.project, request.name)] if request.name else None
    if request.path.suffix.lower() == ".xml":
        from riskapp.formats.openpsa.writer import write_open_psa

        return write_open_psa(request.project, request.path, tops)
    if request.path.suffix.lower() == ".dft":
        from riskapp.formats.trees.galileo_writer import write_galileo

        return write_galileo(request.project, request.path, tops)
    if request.path.suffix.lower() in TABLE_EXTENSIONS:
        from riskapp.formats.trees.table_writer import write_gate_table

        return write_gate_table(request.project, request.path, tops)
    require_drawing()
    from riskapp.figures.faulttree.export import write_tree_diagrams

    return write_tree_diagrams(request.project, request.path, tops, request.drawing)


def _event_tree(request: ExportRequest) -> Sequence[str]:
    if request.path.suffix.lower() == ".xml":
        from riskapp.formats.openpsa.writer import write_open_psa

        warnings = write_open_psa(request.project, request.path)
        whole = "An Open-PSA file holds the whole model, since event trees share their events."
        return [*warnings, whole] if request.name else warnings
    require_drawing()
    from riskapp.figures.scenarios.sheets import write_scenario_diagrams

    paper = request.drawing.paper
    return write_scenario_diagrams(request.project, request.path, request.name, paper)


def _events(request: ExportRequest) -> Sequence[str]:
    from riskapp.formats.events.table import write_event_data

    return write_event_data(request.project, request.path)


def _phases(request: ExportRequest) -> Sequence[str]:
    from riskapp.formats.phases import write_phases

    return write_phases(request.project, request.path)


def _cut_sets(request: ExportRequest) -> Sequence[str]:
    from riskapp.formats.cut_sets import write_cut_sets

    return write_cut_sets(
        request.project, request.path, request.name, request.options, request.progress
    )


def _experts(request: ExportRequest) -> Sequence[str]:
    from riskapp.formats.panel.experts import write_experts

    return write_experts(request.project, request.path)


def _questionnaire(request: ExportRequest) -> Sequence[str]:
    from riskapp.formats.panel.questionnaire import write_questionnaire

    return write_questionnaire(request.project, request.path, blank=request.blank)


def _fixes(request: ExportRequest) -> Sequence[str]:
    from riskapp.formats.fixes import write_fixes

    return write_fixes(request.project, request.path)


def _study(request: ExportRequest) -> Sequence[str]:
    from riskapp.formats.study_file import write_study

    return write_study(request.project, request.path, request.name)


PARTS = {
    "functions": ExportablePart("Functions", TABLE_EXTENSIONS + _PICTURES, _functions),
    "flow": ExportablePart("Flow", _PICTURES, _flow),
    "matrix": ExportablePart("Matrix", TABLE_EXTENSIONS, _matrix),
    "parts": ExportablePart("Parts list", TABLE_EXTENSIONS, _parts),
    "shared-data": ExportablePart("Shared data", TABLE_EXTENSIONS, _shared_data),
    "fmeca": ExportablePart("FMECA", TABLE_EXTENSIONS, _fmeca),
    "cil": ExportablePart("Critical items", TABLE_EXTENSIONS, _critical_items),
    "tree": ExportablePart("Fault trees", (*_PICTURES, ".xml", *TABLE_EXTENSIONS, ".dft"), _tree),
    "event-tree": ExportablePart("Event trees", (*_PICTURES, ".xml"), _event_tree),
    "events": ExportablePart("Event data", TABLE_EXTENSIONS, _events),
    "phases": ExportablePart("Mission phases", TABLE_EXTENSIONS, _phases),
    "cut-sets": ExportablePart("Cut sets", TABLE_EXTENSIONS, _cut_sets),
    "experts": ExportablePart("Experts", TABLE_EXTENSIONS, _experts),
    "questionnaire": ExportablePart("Questionnaire", TABLE_EXTENSIONS, _questionnaire),
    "fixes": ExportablePart("Fixes", TABLE_EXTENSIONS, _fixes),
    "study": ExportablePart("Study", (".toml",), _study),
}
