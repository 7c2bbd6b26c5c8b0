"""`riskapp fmeca`: the RPNs and critical items of a project or a spreadsheet."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from riskapp.analysis.fmeca.tables import item_criticality_table, worksheet_table
from riskapp.cli import output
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
from riskapp.figures.fmeca.summary import key_figures
from riskapp.formats.files import is_project_file
from riskapp.formats.fmeca.options import ImportOptions
from riskapp.model.errors import located
from riskapp.model.project import Project
from riskapp.tasks.fmeca import ListedModes, list_modes

_PRINTED = (
    *("number", "function", "component", "name", "severity", "occurrence", "detection"),
    *("rpn", "action_priority", "criticality", "reason", "residual_rpn"),
)


def command(
    file: Annotated[Path, typer.Argument(help="A project, or a spreadsheet.")],
    sheet: SheetOption = None,
    header_rows: HeaderRowsOption = None,
    column: ColumnOption = None,
    scheme: SchemeOption = None,
    worst: WorstOption = None,
    scale_top: ScaleTopOption = None,
    rate_unit: RateUnitOption = None,
    mapping: MappingOption = None,
    save_mapping: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save how the sheet was read, for --mapping."),
    ] = None,
    as_json: output.JsonFlag = False,
) -> None:
    """List the failure modes of a project or a spreadsheet, with RPNs and critical items."""
    options = import_options(
        sheet, header_rows, column, scheme, worst, scale_top, rate_unit, mapping
    )
    if not is_project_file(file):
        listed = _read_spreadsheet(file, options, save_mapping)
    elif save_mapping or options != ImportOptions(sheet=sheet):
        raise typer.BadParameter("A project takes only --sheet and --json.")
    else:
        listed = _read_project(file, sheet)
    output.warn(listed.warnings)
    if as_json:
        output.print_json({"modes": listed.as_json()}, listed.warnings)
        return
    for worksheet in listed.worksheets:
        output.print_table(worksheet_table(listed.project, worksheet, _PRINTED))
        if (items := item_criticality_table(listed.project, worksheet)).rows:
            output.print_table(items)
        print()
        output.print_figures(key_figures(worksheet))


def _read_spreadsheet(file: Path, options: ImportOptions, mapping_file: Path | None) -> ListedModes:
    from riskapp.formats.fmeca.mappings import save_mapping
    from riskapp.formats.fmeca.reader import read_fmeca
    from riskapp.formats.sheets.reader import read_workbook

    if mapping_file and mapping_file.suffix.lower() != ".toml":
        raise typer.BadParameter("Its name must end in .toml.", param_hint="--save-mapping")
    with output.progress_line() as progress:
        reading = read_fmeca(Project(), read_workbook(file, progress), options, progress)
    if mapping_file:
        save_mapping(reading.mapping(options), mapping_file)
    return ListedModes(reading.imported.project, reading.worksheets, reading.imported.warnings)


def _read_project(file: Path, sheet: str | None) -> ListedModes:
    from riskapp.formats.project_file import load_project

    listed = list_modes(load_project(file), sheet)
    if not listed.worksheets:
        return replace(listed, warnings=[located(text, file) for text in listed.warnings])
    return listed
