"""Recognises files by their content, and adds them to a project: all of them or none."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING

from riskapp.formats.changes import Choices, require_settled
from riskapp.formats.files import HeldAnswers, Imported, is_project_file, read_bytes
from riskapp.formats.sheets.workbook import Workbook
from riskapp.model.errors import InputError
from riskapp.model.progress import Progress
from riskapp.model.project import Project

if TYPE_CHECKING:
    from riskapp.formats.fmeca.options import ImportOptions

_ZIP = b"PK\x03\x04"


class Content(StrEnum):
    """What a file holds, in the order of importing, so that each finds what it refers to."""

    OPEN_PSA = "open-psa"
    GALILEO = "galileo"
    FTAP = "ftap"
    GATES = "gates"
    FUNCTIONS = "functions"
    SHARED_DATA = "shared-data"
    PARTS = "parts"
    MATRIX = "matrix"
    FMECA = "fmeca"
    EXPERTS = "experts"
    EVENTS = "events"
    JUDGEMENTS = "judgements"
    PHASES = "phases"
    FIXES = "fixes"
    STUDY = "study"


@dataclass(frozen=True)
class Source:
    """A file that was recognised, with the user's choices on how to import it."""

    path: Path
    content: Content | None  # None for a table that was not recognised.
    workbook: Workbook | None = None
    options: ImportOptions | None = None  # For an FMECA.
    confirmed: tuple[str, ...] = ()  # For judgements: events whose descriptions may differ.
    merge: bool = True  # If not, an FMECA that was exported from the project is added again.
    choices: Choices = field(default_factory=Choices)  # For such a merge.


@contextmanager
def _collecting_no_garbage() -> Iterator[None]:
    """Pause the garbage collector: it would add a fifth to the time, and find nearly nothing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def read_model(paths: Sequence[Path], progress: Progress | None = None) -> Imported:
    """Read a project, files that can be imported, or a project with such files on top."""
    projects = [path for path in paths if is_project_file(path)]
    project = Project()
    if projects:
        from riskapp.formats.project_file import load_project

        project = load_project(projects[0])
    others = [path for path in paths if path not in projects[:1]]
    return add_sources(project, [recognise(path, progress) for path in others], progress)


def with_phases(model: Imported, path: Path) -> Imported:
    """Put the timeline of a table in the place of a model's own."""
    source = recognise(path, content=Content.PHASES)
    added = add_sources(replace(model.project, phases={}), [source])
    return replace(model, project=added.project, warnings=(*model.warnings, *added.warnings))


@_collecting_no_garbage()
def recognise(
    path: Path, progress: Progress | None = None, content: Content | None = None
) -> Source:
    """Find out what a file holds, unless `content` says."""
    if is_project_file(path):
        raise InputError(
            "One project cannot be imported into another.",
            "Export the parts that you need from it, and import those.",
            file=path,
        )
    if content is None:
        content = _document_content(path)
    if content in (Content.OPEN_PSA, Content.GALILEO, Content.FTAP, Content.STUDY):
        return Source(path, content)
    from riskapp.formats.sheets.reader import read_workbook

    try:
        workbook = read_workbook(path, progress)
    except InputError:
        _refuse_foreign_format(path)
        raise
    content = content or _table_content(workbook)
    if content is None:
        _refuse_foreign_format(path)
    return Source(path, content, workbook)


def add_sources(
    project: Project, sources: Sequence[Source], progress: Progress | None = None
) -> Imported:
    """Add or merge the files. A clash with the project that is not settled is an error."""
    imported = preview_sources(project, sources, progress)
    require_settled(imported.changes)
    return imported


@_collecting_no_garbage()
def preview_sources(
    project: Project, sources: Sequence[Source], progress: Progress | None = None
) -> Imported:
    """Like `add_sources`, but a clash that is not settled is only listed among the changes."""
    steps = []
    # The Open-PSA files of one model refer to each other, so they are read together.
    if models := [source.path for source in sources if source.content is Content.OPEN_PSA]:
        from riskapp.formats.openpsa.reader import add_open_psa

        steps.append(add_open_psa(project, list(dict.fromkeys(models))))
    for source in sorted(sources, key=_turn):
        if source.content is not Content.OPEN_PSA:
            steps.append(_add(steps[-1].project if steps else project, source, progress))
    return Imported(
        steps[-1].project if steps else project,
        "; ".join(step.summary for step in steps),
        tuple(dict.fromkeys(warning for step in steps for warning in step.warnings)),
        held=tuple(answers for step in steps for answers in step.held),
        changes=tuple(change for step in steps for change in step.changes),
    )


def is_returned(project: Project, source: Source, _progress: Progress | None = None) -> bool:
    """Tell an FMECA that was exported from this project, and so is merged with it."""
    if source.workbook is None or source.content is not Content.FMECA:
        return False
    from riskapp.formats.fmeca.round_trip.returned import find_returned

    return bool(find_returned(project, source.workbook))


def with_confirmed(sources: Sequence[Source], held: Sequence[HeldAnswers]) -> list[Source]:
    """Give the sources to import again, this time with these answers."""
    again = []
    for source in sources:
        events = [answers.event for answers in held if answers.file == source.path]
        again.append(replace(source, confirmed=(*source.confirmed, *events)))
    return again


def _refuse_foreign_format(path: Path) -> None:
    from riskapp.formats.unknown_files import foreign_format_error

    if error := foreign_format_error(path, read_bytes(path)):
        raise error from None


def _turn(source: Source) -> int:
    """Give a file's place in the order of importing. An unknown one is first, to fail early."""
    # Event data and judgements replace each other, so between them the later file wins.
    content = Content.EVENTS if source.content is Content.JUDGEMENTS else source.content
    return list(Content).index(content) if content else -1


def _document_content(path: Path) -> Content | None:
    """Recognise a file that is no table, by its content or its extension. Else give None."""
    start = read_bytes(path)
    if not start.strip():
        raise InputError(
            "The file is empty.", "Check that it was saved or copied whole.", file=path
        )
    if start.startswith(_ZIP) and path.suffix.lower() in (".xlsx", ".xlsm", ".ods"):
        return None  # A workbook need not wait for the other readers to load.
    from riskapp.formats.openpsa.document import looks_like_open_psa

    if looks_like_open_psa(start) or path.suffix.lower() in (".xml", ".mef", ".opsa"):
        return Content.OPEN_PSA
    from riskapp.formats.trees.galileo_syntax import looks_like_galileo

    if looks_like_galileo(start) or path.suffix.lower() == ".dft":
        return Content.GALILEO
    from riskapp.formats.trees.ftap import looks_like_ftap

    if looks_like_ftap(start) or path.suffix.lower() in (".ftp", ".ftap"):
        return Content.FTAP
    if path.suffix.lower() in (".csv", ".tsv"):
        return None  # A table need not wait for the solvers to load.
    from riskapp.formats.study_file import looks_like_study

    return Content.STUDY if path.suffix.lower() == ".toml" or looks_like_study(start) else None


def _add(project: Project, source: Source, progress: Progress | None) -> Imported:
    """Hand a file to its reader."""
    if source.content is None:
        from riskapp.formats.unknown_files import unknown_table_error

        raise unknown_table_error(source.workbook or Workbook(source.path, []))
    if source.content is Content.FTAP:
        from riskapp.formats.trees.ftap import add_ftap

        return add_ftap(project, source.path)
    if source.content is Content.GALILEO:
        from riskapp.formats.trees.galileo import add_galileo

        return add_galileo(project, source.path)
    if source.workbook is None:  # The last kind of file that is no table.
        from riskapp.formats.study_file import add_study_file

        return add_study_file(project, source.path)
    if source.content is Content.FMECA:
        return _add_or_merge_fmeca(project, source, source.workbook, progress or Progress())
    if source.content is Content.GATES:
        from riskapp.formats.trees.gate_table import add_gate_table

        return add_gate_table(project, source.workbook)
    if source.content is Content.JUDGEMENTS:
        from riskapp.formats.panel.judgements import add_judgements

        return add_judgements(project, source.workbook, source.confirmed)
    _, add = _table_readers()[source.content]
    return add(project, source.workbook)


def _add_or_merge_fmeca(
    project: Project, source: Source, workbook: Workbook, progress: Progress
) -> Imported:
    from riskapp.formats.fmeca.options import AUTOMATIC
    from riskapp.formats.fmeca.reader import add_fmeca

    options = source.options or AUTOMATIC
    if source.merge and project.worksheets:
        from riskapp.formats.fmeca.round_trip.merge import merge_workbook

        if merged := merge_workbook(project, workbook, options, source.choices, progress):
            return merged
    return add_fmeca(project, workbook, options, progress)


def _table_content(workbook: Workbook) -> Content | None:
    from riskapp.formats.trees.table_layout import find_layouts

    if gate_sheets := {layout.sheet.name for layout in find_layouts(workbook)}:
        others = [sheet for sheet in workbook.sheets if sheet.name not in gate_sheets]
        has_fmeca = others and _is_fmeca(replace(workbook, sheets=others))
        return Content.FMECA if has_fmeca else Content.GATES
    # Next, as an FMECA has a function column too, and the other readers take a while to load.
    if _is_fmeca(workbook):
        return Content.FMECA
    found = (kind for kind, (looks_like, _) in _table_readers().items() if looks_like(workbook))
    return next(found, None)


def _is_fmeca(workbook: Workbook) -> bool:
    from riskapp.formats.events.matching import without_event_tables
    from riskapp.formats.fmeca.exported import base_sheet
    from riskapp.formats.fmeca.reader import looks_like_fmeca

    return base_sheet(workbook) is not None or looks_like_fmeca(without_event_tables(workbook))


def _table_readers() -> dict[
    Content, tuple[Callable[[Workbook], bool], Callable[[Project, Workbook], Imported]]
]:
    """The readers of other tables than an FMECA. The most telling layouts come first."""
    from riskapp.formats.events.table import add_event_data, looks_like_event_data
    from riskapp.formats.fixes import add_fixes, looks_like_fixes
    from riskapp.formats.functions.function_list import add_functions, looks_like_functions
    from riskapp.formats.functions.matrix import add_matrix, looks_like_matrix
    from riskapp.formats.panel.experts import add_experts, looks_like_experts
    from riskapp.formats.panel.judgements import add_judgements, looks_like_judgements
    from riskapp.formats.parts.entries import add_entries, looks_like_entries
    from riskapp.formats.parts.headings import looks_like_parts
    from riskapp.formats.parts.table import add_parts
    from riskapp.formats.phases import add_phases, looks_like_phases

    return {
        Content.PHASES: (looks_like_phases, add_phases),
        Content.FIXES: (looks_like_fixes, add_fixes),
        Content.PARTS: (looks_like_parts, add_parts),
        Content.SHARED_DATA: (looks_like_entries, add_entries),
        Content.JUDGEMENTS: (looks_like_judgements, add_judgements),
        Content.EXPERTS: (looks_like_experts, add_experts),
        Content.EVENTS: (looks_like_event_data, add_event_data),
        Content.MATRIX: (looks_like_matrix, add_matrix),
        Content.FUNCTIONS: (looks_like_functions, add_functions),
    }
