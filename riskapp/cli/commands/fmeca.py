"""`riskapp fmeca`: the RPNs and critical items of a project or a spreadsheet."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from riskapp.analysis.fmeca import risk
from riskapp.analysis.fmeca.columns import component_name, function_name, mode_id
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
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.fmeca_schemes import SchemeKind
from riskapp.model.project import Project

_PRINTED = (
    *("number", "function", "component", "name", "severity", "occurrence", "detection"),
    *("rpn", "action_priority", "criticality", "reason", "residual_rpn"),
)
_Read = tuple[Project, Sequence[Worksheet], Sequence[str]]  # With the warnings.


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
        project, worksheets, warnings = _read_spreadsheet(file, options, save_mapping)
    elif save_mapping or options != ImportOptions(sheet=sheet):
        raise typer.BadParameter("A project takes only --sheet and --json.")
    else:
        project, worksheets, warnings = _read_project(file, sheet)
    output.warn(warnings)
    if as_json:
        modes = [_described(project, sheet, mode) for sheet in worksheets for mode in sheet.modes]
        output.print_json({"modes": modes}, warnings)
        return
    for worksheet in worksheets:
        output.print_table(worksheet_table(project, worksheet, _PRINTED))
        if (items := item_criticality_table(project, worksheet)).rows:
            output.print_table(items)
        print()
        output.print_figures(key_figures(worksheet))


def _read_spreadsheet(file: Path, options: ImportOptions, mapping_file: Path | None) -> _Read:
    from riskapp.formats.fmeca.mappings import save_mapping
    from riskapp.formats.fmeca.reader import read_fmeca
    from riskapp.formats.sheets.reader import read_workbook

    if mapping_file and mapping_file.suffix.lower() != ".toml":
        raise typer.BadParameter("Its name must end in .toml.", param_hint="--save-mapping")
    with output.progress_line() as progress:
        reading = read_fmeca(Project(), read_workbook(file, progress), options, progress)
    if mapping_file:
        save_mapping(reading.mapping(options), mapping_file)
    return reading.imported.project, reading.worksheets, reading.imported.warnings


def _read_project(file: Path, sheet: str | None) -> _Read:
    from riskapp.analysis.fmeca.checks import fmeca_problems
    from riskapp.analysis.fmeca.single_points import with_single_points
    from riskapp.formats.fmeca.writer import worksheets_named
    from riskapp.formats.project_file import load_project

    project = load_project(file)
    if not project.worksheets and sheet is None:
        return project, [], [f"{file}: The project has no FMECA worksheet."]
    worksheets = [with_single_points(project, each) for each in worksheets_named(project, sheet)]
    warnings = [str(problem) for problem in fmeca_problems(project) if problem.severity == "error"]
    warnings += [
        f"{w.name}: {risk.assumption(w.scheme)}" for w in worksheets if w.scheme.is_assumed
    ]
    return project, worksheets, warnings


def _described(project: Project, worksheet: Worksheet, mode: FailureMode) -> dict[str, object]:
    scheme = worksheet.scheme
    described: dict[str, object] = {
        "worksheet": worksheet.name,
        "id": mode_id(project, mode),
        "function": function_name(project, mode),
        "component": component_name(project, mode),
        "failure_mode": mode.name,
        "severity": mode.severity,
        "occurrence": mode.occurrence,
        "detection": mode.detection if scheme.detection else None,
        "rpn": risk.rpn(mode, scheme),
        "criticality": risk.criticality(mode, scheme),
        "critical": risk.is_critical(mode, scheme),
        "residual_rpn": risk.residual_rpn(mode, scheme),
        "undecided": risk.is_undecided(mode, scheme),
        "single_point": risk.is_single_point(mode, scheme),
        "phase": mode.phase,
    }
    if scheme.kind is SchemeKind.ACTION_PRIORITY:
        described["action_priority"] = risk.action_priority(mode, scheme)
    return described
