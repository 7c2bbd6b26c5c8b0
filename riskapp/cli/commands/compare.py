"""`riskapp compare`: what changed between two versions."""

from pathlib import Path
from typing import Annotated

import typer

from riskapp.cli.output import JsonFlag, print_json, print_table, progress_line, warn


def command(
    old: Annotated[Path, typer.Argument(help="The earlier project.")],
    new: Annotated[Path, typer.Argument(help="The later project.")],
    as_json: JsonFlag = False,
) -> None:
    """Show what changed between two versions of a project, and what that did to the risk."""
    from riskapp.analysis.versions.comparison import compare_versions
    from riskapp.figures.versions import comparison_sentences, comparison_tables
    from riskapp.formats.comparison_json import comparison_json
    from riskapp.formats.importing import read_model

    with progress_line() as progress:
        before, after = read_model([old], progress), read_model([new], progress)
        comparison = compare_versions(before.project, after.project, progress)
    warnings = [*before.warnings, *after.warnings, *comparison.warnings]
    warn(warnings)
    if as_json:
        print_json(comparison_json(comparison), warnings)
        return
    print("\n".join(comparison_sentences(comparison)))
    for table in comparison_tables(comparison):
        print_table(table)
