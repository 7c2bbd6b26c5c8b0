"""A colleague who edits an exported workbook, with openpyxl for a spreadsheet program."""

import openpyxl

from riskapp.formats.fmeca import exported


class Colleague:
    """`rows` holds the cells of one sheet by heading. Edit them, and `save`."""

    def __init__(self, path, sheet=None):
        self.path, self.book = path, openpyxl.load_workbook(path)
        self.sheet = self.book[sheet] if sheet else self.book.worksheets[0]
        lines = list(self.sheet.iter_rows(values_only=True))
        self._header = next(at for at, line in enumerate(lines) if "Failure mode" in line)
        self.headings = list(lines[self._header])
        below = lines[self._header + 1 :]
        self.rows = [dict(zip(self.headings, line, strict=True)) for line in below]

    def row(self, failure_mode):
        (row,) = (row for row in self.rows if row.get("Failure mode") == failure_mode)
        return row

    def edit(self, failure_mode, **cells):
        """An underscore in a heading stands for a space."""
        self.row(failure_mode).update({h.replace("_", " "): cell for h, cell in cells.items()})
        return self

    def delete(self, failure_mode):
        self.rows.remove(self.row(failure_mode))
        return self

    def sort(self, key, *, with_hidden=True):
        row_keys = [row.get(exported.ROW_KEY) for row in self.rows]
        self.rows.sort(key=key)
        if not with_hidden:
            for row, row_key in zip(self.rows, row_keys, strict=True):
                row[exported.ROW_KEY] = row_key
        return self

    def save(self):
        self.sheet.delete_rows(self._header + 1, self.sheet.max_row)
        lines = [self.headings, *([row.get(h) for h in self.headings] for row in self.rows)]
        for row, line in enumerate(lines, self._header + 1):
            for column, value in enumerate(line, 1):
                self.sheet.cell(row, column, value)
        self.book.save(self.path)
        return self.path
