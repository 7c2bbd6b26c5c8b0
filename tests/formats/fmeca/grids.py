"""Sheets typed as text. All their content is invented, and the ratings are model-labelled.

Cells are parted by '|'. '^' is merged with the cell above, '<' with the one to the left, and '¶'
is a line break.
"""

from pathlib import Path
from textwrap import dedent

from riskapp.analysis.fmeca import risk
from riskapp.analysis.fmeca.columns import all_columns
from riskapp.formats.fmeca.options import ImportOptions
from riskapp.formats.fmeca.reader import read_fmeca
from riskapp.formats.sheets.reader import read_workbook
from riskapp.formats.sheets.workbook import Merge, Sheet, Workbook
from riskapp.model.project import Project


def sheet(text, name="FMEA", **properties):
    lines = dedent(text).removeprefix("\n").rstrip().split("\n")
    grid = [[cell.strip().replace("¶", "\n") for cell in line.split("|")] for line in lines]
    made = Sheet(name, **properties)
    for row, cells in enumerate(grid):
        for column, cell in enumerate(cells):
            if cell in ("", "^", "<"):
                continue
            made.rows.setdefault(row, {})[column] = cell
            bottom, right = row, column
            while cells[right + 1 : right + 2] == ["<"]:
                right += 1
            while bottom + 1 < len(grid) and grid[bottom + 1][column : column + 1] == ["^"]:
                bottom += 1
            if (bottom, right) != (row, column):
                made.merges.append(Merge(row, column, bottom, right))
    return made


def workbook(*sheets):
    return Workbook(Path("book.xlsx"), [sheet(s) if isinstance(s, str) else s for s in sheets])


class Read:
    """The import of some sheets."""

    def __init__(self, *sheets, project=None, **options):
        reading = read_fmeca(project or Project(), workbook(*sheets), ImportOptions(**options))
        self.project, self.worksheets = reading.imported.project, reading.worksheets
        self.layout, self.worksheet = reading.layouts[0], reading.worksheets[0]
        self.scheme, self.modes = self.worksheet.scheme, self.worksheet.modes
        self.warnings = "\n".join(reading.imported.warnings)
        self.rpns = [risk.rpn(mode, self.scheme) for mode in self.modes]

    @classmethod
    def from_file(cls, path):
        return cls(*read_workbook(path).sheets)

    def __getitem__(self, name):
        """A column's cells, by its name or its heading."""
        columns = all_columns(self.project, self.worksheet)
        column = columns.get(name) or next(c for c in columns.values() if c.heading == name)
        return [column.get(mode) for mode in self.modes]
