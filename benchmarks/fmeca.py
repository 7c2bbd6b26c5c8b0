"""Importing, merging and editing long FMECA worksheets. The rows are random."""

import os
import random
import shutil
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).parents[1]))

from measure import RISKAPP, report, seconds, whole_process

from riskapp.display.table import Column, Table
from riskapp.formats.sheets.writer import stream_table

SIZES = (2_000, 10_000, 100_000)
HEADINGS = (
    *("ID", "Function", "Component", "Failure mode", "Causes", "Occurrence", "Local effect"),
    *("End effect", "Severity", "Current controls", "Detection", "RPN", "Recommended actions"),
)


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float  # Says more than the wall time where the machine has other work.
    megabytes: float


def run_import(project, sheet):
    before = os.times()
    elapsed, memory = whole_process([*RISKAPP, "import", project, sheet])
    after = os.times()
    cpu = after.children_user + after.children_system
    return Run(elapsed, cpu - before.children_user - before.children_system, memory)


def rows(count):
    """Ten modes to a function and twenty to a component; every other text is used once."""
    generator = random.Random(count)
    for row in range(count):
        occurrence, severity, detection = (generator.randint(1, 10) for _ in range(3))
        function = row // 10
        yield (
            f"{function // 100 + 1}.{function % 100 + 1}",
            f"Provide service {function}",
            f"Unit {row // 20}",
            f"Output {row} is lost",
            f"Joint {row} cracks under thermal cycling",
            occurrence,
            f"Channel {row} is silent",
            f"Service {row} is degraded",
            severity,
            f"Inspection {row}",
            detection,
            occurrence * severity * detection,
            f"Qualify joint {row}",
        )


def import_sheet(folder, count, extension):
    """Give the median run of `riskapp import` into a new project."""
    sheet = folder / f"{count}{extension}"
    stream_table(sheet, Table("FMECA", [Column(heading) for heading in HEADINGS], ()), rows(count))
    project, runs = folder / f"{count}.risk", []
    for _ in range(3):
        project.unlink(missing_ok=True)
        runs.append(run_import(project, sheet))
    return sorted(runs)[1]


def merge_export(folder, original):
    """Give one run of a merge, with every tenth row edited there."""
    book, project = folder / "export.xlsx", folder / "merged.risk"
    edited = folder / "edited.xlsx"
    whole_process([*RISKAPP, "export", original, "fmeca", "-o", book])
    # The shared texts are edited in place, as a spreadsheet library would take minutes.
    with (
        zipfile.ZipFile(book) as source,
        zipfile.ZipFile(edited, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"0 is lost", b"0 is intermittent"))
    shutil.copy(original, project)
    run = run_import(project, edited)
    assert b"is intermittent" in project.read_bytes()
    return run


def report_sizes(what, figures):
    """Report the times and memory for 2,000, 10,000 and 100,000 rows."""
    small, medium, large = figures
    report(f"{what}, 2,000 rows (CPU {small.cpu_seconds:.2f} s)", small.seconds, 1.5)
    report(f"{what}, 10,000 rows (CPU {medium.cpu_seconds:.2f} s)", medium.seconds, 5)
    times = f"{large.seconds:.1f} s, CPU {large.cpu_seconds:.1f} s"
    report(f"100,000 rows ({times}), against 10,000", large.seconds / medium.seconds, 12, "x")
    report("100,000 rows, peak memory", large.megabytes, 2000, "MB")


def time_edits(path):
    from riskapp.formats.project_file import load_project
    from riskapp.model.edits import fmeca as edits

    project = load_project(path)
    (key,) = project.worksheets
    for what, edit in {
        "set a rating": lambda: edits.set_cells(project, key, [(50_000, "severity", "2")]),
        "link a function": lambda: edits.set_cells(project, key, [(9, "function", "1.7")]),
        "insert a row": lambda: edits.insert_modes(project, key, [edits.blank_mode()], 50_000),
        "delete a row": lambda: edits.delete_modes(project, key, [50_000]),
        "move a row": lambda: edits.move_modes(project, key, [50_000], 49_999),
    }.items():
        report(f"100,000 rows: {what}", 1000 * seconds(edit), 50, "ms")


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for extension in (".xlsx", ".csv"):
            figures = [import_sheet(folder, count, extension) for count in SIZES]
            report_sizes(f"riskapp import of {extension}", figures)
        projects = [folder / f"{count}.risk" for count in SIZES]
        report_sizes("Merging an exported workbook", [merge_export(folder, p) for p in projects])
        time_edits(projects[-1])


if __name__ == "__main__":
    main()
