"""Random edits on both sides, against a plain record of who did what. None may be lost."""

import os
import random
from dataclasses import replace

import pytest

from riskapp.analysis.fmeca.columns import all_columns
from riskapp.formats.changes import Choices, Side
from riskapp.formats.fmeca import exported
from riskapp.formats.fmeca.writer import write_fmeca
from riskapp.formats.importing import preview_sources, recognise
from riskapp.model.edits import fmeca as edits
from riskapp.model.faulttree import Event
from riskapp.model.fmeca_schemes import SchemeKind
from riskapp.model.keys import by_key
from riskapp.model.project import Project
from tests.formats.fmeca.colleague import Colleague

SEEDS = range(*map(int, os.environ.get("RISKAPP_MERGE_SEEDS", "0 20").split()))
COLUMNS = {
    "name": "Failure mode",
    "component": "Component",
    "causes": "Causes",
    "end_effect": "End effect",
    "severity": "Severity",
    "occurrence": "Occurrence",
    "detection": "Detection",
    "actions": "Recommended actions",
}
RATINGS = ("severity", "occurrence", "detection")
COMPONENTS = ("Pump", "Valve", "Tank", "Heater")


def random_cell(chance, name):
    if name == "component":
        return chance.choice(COMPONENTS)
    if name != "name" and chance.random() < 0.1:
        return ""
    if name in RATINGS:
        return str(chance.randint(1, 10))
    if name == "end_effect":
        return chance.choice(("Loss of mission", "Degraded", "None"))
    start = chance.choice(("Leaks", "Sticks; λ", "Two\nlines"))
    return f"{start} {chance.getrandbits(40):x}"


def random_row(chance):
    return {name: random_cell(chance, name) for name in COLUMNS}


def random_edits(chance, keys, most_in_a_row):
    """Give the cells that one side sets, by row, and the rows that it deletes."""
    typed = {
        key: {
            name: random_cell(chance, name)
            for name in chance.sample(list(COLUMNS), chance.randint(1, most_in_a_row))
        }
        for key in chance.sample(keys, chance.randint(0, len(keys) // 2))
    }
    return typed, set(chance.sample(keys, chance.randint(0, 2)))


def with_cells(project, rows):
    """Type into rows, given by their index."""
    (key,) = project.worksheets
    cells = [(at, name, text) for at, row in rows.items() for name, text in row.items()]
    return edits.set_cells(project, key, cells)


def rows_of(project):
    (worksheet,) = project.worksheets.values()
    columns = all_columns(project, worksheet)
    return {m.key: {name: columns[name].text(m) for name in COLUMNS} for m in worksheet.modes}


def as_typed(cells):
    return {
        COLUMNS[name]: int(text) if name in RATINGS and text else text or None
        for name, text in cells.items()
    }


def our_side(chance, project):
    (key,) = project.worksheets
    keys = list(rows_of(project))
    typed, deleted = random_edits(chance, keys, 4)
    rows = {keys.index(row): cells for row, cells in typed.items()}
    rows |= {len(keys) + at: random_row(chance) for at in range(chance.randint(0, 2))}
    project = edits.delete_modes(with_cells(project, rows), key, [*map(keys.index, deleted)])
    return edits.move_modes(project, key, [chance.randrange(3)], chance.randrange(4))


def their_side(chance, path, base):
    """Edit the workbook. Gives the exported rows as they are left, and the added ones."""
    sorting = chance.choice(("none", "whole rows", "visible cells"))
    # A row that has lost its key is known by its content, so most of that has to stay.
    typed, deleted = random_edits(chance, list(base), 2 if sorting == "visible cells" else 5)
    theirs = {key: row | typed.get(key, {}) for key, row in base.items() if key not in deleted}
    colleague, added = Colleague(path), []
    kept = [row for row in colleague.rows if row[exported.ROW_KEY] in theirs]
    colleague.rows = [row | as_typed(theirs[row[exported.ROW_KEY]]) for row in kept]
    for _ in range(chance.randint(0, 3)):
        if chance.random() < 0.5:
            cells, source = random_row(chance), {}
        else:  # A copy of a row has its ID and its hidden key.
            source = chance.choice(kept)
            own = {name: f"Copied {chance.getrandbits(40):x}" for name in ("name", "causes")}
            cells = base[source[exported.ROW_KEY]] | own
            if theirs[source[exported.ROW_KEY]] != base[source[exported.ROW_KEY]]:
                continue  # Nothing tells which of two edited copies is the original.
        added.append(cells)
        colleague.rows.insert(chance.randint(0, len(colleague.rows)), source | as_typed(cells))
    if sorting != "none":
        colleague.sort(lambda _: chance.random(), with_hidden=sorting == "whole rows")
    colleague.save()
    return theirs, added


def expected_merge(base, ours, theirs, prefer):
    """Give the rows that were exported or are ours, and the number of clashes."""
    rows, clashes = {key: row for key, row in ours.items() if key not in base}, 0
    for key, old in base.items():
        here, there = ours.get(key), theirs.get(key)
        if here is None or there is None:
            is_clash = (here or there or old) != old
            clashes += is_clash
            if is_clash and (row := here if prefer is Side.OURS else there):
                rows[key] = row
            continue
        rows[key] = dict(here)
        for name in COLUMNS:
            if there[name] not in (old[name], here[name]):
                clashes += here[name] != old[name]
                if here[name] == old[name] or prefer is Side.THEIRS:
                    rows[key][name] = there[name]
    return rows, clashes


@pytest.mark.parametrize("seed", SEEDS)
def test_no_edit_of_either_side_is_lost(tmp_path, seed):
    chance, path = random.Random(seed), tmp_path / "out.xlsx"
    project = Project()
    project = edits.put_worksheet(project, edits.new_worksheet(project, "A", SchemeKind.TEN_POINT))
    rows = {at: random_row(chance) for at in range(chance.randint(6, 16))}
    for row, component in zip(rows.values(), COMPONENTS, strict=False):
        row["component"] = component
    project = with_cells(project, rows)
    base = rows_of(project)
    events = [Event(name=f"E{at}", failure_modes=(key,)) for at, key in enumerate(base)]
    project = replace(project, events=by_key(*events))
    write_fmeca(project, path)
    project = our_side(chance, project)
    theirs, added = their_side(chance, path, base)
    source = recognise(path)

    for prefer in Side:
        chosen = [replace(source, choices=Choices(prefer=prefer))]
        imported = preview_sources(project, chosen)
        merged = rows_of(imported.project)
        expected, clashes = expected_merge(base, rows_of(project), theirs, prefer)
        assert {key: merged.get(key) for key in expected} == expected
        new = [row for key, row in merged.items() if key not in expected]
        assert sorted(new, key=str) == sorted(added, key=str)
        assert sum(change.is_clash for change in imported.changes) == clashes
        for key, event in project.events.items():
            links = tuple(row for row in event.failure_modes if row in merged)
            assert imported.project.events[key].failure_modes == links
        (worksheet,) = imported.project.worksheets.values()
        ids = [*map(all_columns(imported.project, worksheet)["number"].text, worksheet.modes)]
        assert len(set(ids)) == len(ids)
        assert preview_sources(imported.project, chosen).project == imported.project
