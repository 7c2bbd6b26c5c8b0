"""A study's inputs as one table, for a report."""

from collections.abc import Iterator, Sequence

from riskapp.display.table import Column, Table
from riskapp.formats.study_text import input_in_words
from riskapp.logistics.errors import InputPath
from riskapp.logistics.paths import InputEntry, entries, is_in_a_row, labels_along
from riskapp.logistics.published_inputs import MARK, marked_inputs
from riskapp.logistics.solving import Solved
from riskapp.model.project import Project


def inputs_table(project: Project, solved: Solved) -> Table:
    """List the inputs as they were given, under the headings of the form."""
    marked = set(marked_inputs(solved.kind, solved.study))
    # By heading, the texts of each line. All the cells of one row of a list share a line.
    groups: dict[tuple[InputPath, str], dict[InputPath, list[str]]] = {}
    for entry, text in _given_inputs(project, solved):
        lines = groups.setdefault(_heading(solved, entry), {})
        if entry.path in marked:
            text += f" {MARK}"
        if is_in_a_row(entry.path):
            lines.setdefault(entry.path[:-1], []).append(f"{entry.declared.label}: {text}")
        else:
            lines[entry.path] = [text]
    rows: list[Sequence[str]] = []
    heading_rows = set()
    for (_, heading), lines in groups.items():
        if heading:
            heading_rows.add(len(rows))
            rows.append((heading, ""))
        rows += [(_labels(solved, path)[-1], "; ".join(texts)) for path, texts in lines.items()]
    legend = f"{MARK} marks a value that is still the published case's. " if marked else ""
    note = f"{legend}Method: {solved.kind.source}"
    return Table("Inputs", [Column("Input"), Column("Value")], rows, note=note, marked=heading_rows)


def _given_inputs(project: Project, solved: Solved) -> Iterator[tuple[InputEntry, str]]:
    """Leave out what is empty, what names a row, and the settings of a simulation not run."""
    for entry in entries(solved.kind.inputs, solved.study.inputs):
        is_unused = entry.path[0] == "simulation" and not solved.simulation
        text = input_in_words(project, entry.declared, entry.written)
        if text and entry.declared.key != "name" and not is_unused:
            yield entry, text


def _heading(solved: Solved, entry: InputEntry) -> tuple[InputPath, str]:
    """Give the path of an input's section or list, since two may share a name, and its heading."""
    owner = entry.path[:-2] if is_in_a_row(entry.path) else entry.path[:-1]
    if not owner:
        return owner, entry.declared.group
    labels = _labels(solved, owner)
    return owner, f"{labels[-1]} of {labels[-2]}" if is_in_a_row(owner) else labels[-1]


def _labels(solved: Solved, path: InputPath) -> list[str]:
    return labels_along(solved.kind, solved.study.inputs, path)
