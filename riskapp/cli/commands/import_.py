"""`riskapp import`: files added to a project."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from riskapp.cli.fmeca_options import (
    ColumnOption,
    HeaderRowsOption,
    MappingOption,
    RateUnitOption,
    ScaleTopOption,
    SchemeOption,
    SheetOption,
    WorstOption,
    import_options,
)
from riskapp.cli.output import JsonFlag, print_json, print_table, progress_line, warn
from riskapp.formats.changes import Choices, Side, change_json, changes_table, require_settled
from riskapp.formats.files import Imported
from riskapp.formats.importing import Content, preview_sources, recognise, with_confirmed
from riskapp.model.errors import InputError
from riskapp.model.project import Project


def command(
    project: Annotated[Path, typer.Argument(help="The project. It is created if need be.")],
    files: Annotated[list[Path], typer.Argument(help="The files to add, in any order.")],
    content: Annotated[
        Content | None, typer.Option("--as", help="What the files hold, if it is not recognised.")
    ] = None,
    sheet: SheetOption = None,
    header_rows: HeaderRowsOption = None,
    column: ColumnOption = None,
    scheme: SchemeOption = None,
    worst: WorstOption = None,
    scale_top: ScaleTopOption = None,
    rate_unit: RateUnitOption = None,
    mapping: MappingOption = None,
    confirm: Annotated[
        list[str] | None,
        typer.Option(
            metavar="EVENT",
            help="Take its answers though its description differs; may be repeated.",
        ),
    ] = None,
    confirm_all: Annotated[
        bool, typer.Option("--confirm-all", help="Take all answers, whatever their descriptions.")
    ] = False,
    prefer: Annotated[
        Side | None,
        typer.Option(help="Settle a merge's clashes for the project (ours) or the file (theirs)."),
    ] = None,
    take_order: Annotated[
        bool, typer.Option("--take-order", help="In a merge, take the file's order of rows too.")
    ] = False,
    no_merge: Annotated[
        bool, typer.Option("--no-merge", help="Add an exported FMECA as new worksheets.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would change, and write nothing.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Add files to a project: all of them or, if one is refused, none.

    An FMECA that was exported from the project is merged with it, cell by cell.
    """
    options = import_options(
        sheet, header_rows, column, scheme, worst, scale_top, rate_unit, mapping
    )
    # These options say that a table is an FMECA, whatever its headings.
    if_unrecognised = Content.FMECA if header_rows or column or mapping else None
    before = _opened_or_new(project)
    with progress_line() as progress:
        recognised = [recognise(path, progress, content) for path in files]
        sources = [
            replace(
                source,
                content=source.content or if_unrecognised,
                options=options,
                confirmed=tuple(confirm or ()),
                merge=not no_merge,
                choices=Choices(prefer=prefer, take_order=take_order),
            )
            for source in recognised
        ]
        imported = preview_sources(before, sources, progress)
        if confirm_all and imported.held:
            imported = preview_sources(before, with_confirmed(sources, imported.held), progress)
    _finish(project, before, imported, dry_run=dry_run, as_json=as_json)


def _opened_or_new(project: Path) -> Project:
    from riskapp.formats.project_file import load_project

    if project.exists():
        return load_project(project)
    if project.suffix.lower() not in ("", ".risk"):
        raise InputError(
            "A new project's name must end in .risk.",
            "Name the project first, then the files to import.",
            file=project,
        )
    return Project()


def _finish(
    project: Path, before: Project, imported: Imported, *, dry_run: bool, as_json: bool
) -> None:
    """Save the project, unless a clash is open, and say what was done."""
    from riskapp.formats.project_file import save_project

    is_settled = all(change.taken for change in imported.changes)
    # Saving an unchanged project would still rewrite a file of an older format.
    is_changed = not project.exists() or imported.project.differs_from(before)
    is_written = is_settled and is_changed and not dry_run
    if is_written:
        save_project(imported.project, project)
    warn(imported.warnings)
    if as_json:
        _print_json(project, imported, is_written)
    else:
        if imported.changes:
            print_table(changes_table(imported.changes))
        if is_settled:
            print(_closing_line(project, imported.summary, is_changed, dry_run))
    require_settled(imported.changes)


def _print_json(project: Path, imported: Imported, is_written: bool) -> None:
    changes = [change_json(change) for change in imported.changes]
    print_json({"file": str(project), "written": is_written, "changes": changes}, imported.warnings)


def _closing_line(project: Path, summary: str, is_changed: bool, dry_run: bool) -> str:
    if not is_changed:
        return f"Left {project} as it is: {summary}."
    return f"{'Would write' if dry_run else 'Wrote'} {project}, with {summary}."
