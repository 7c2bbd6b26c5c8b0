"""An exported workbook comes back edited. The content is invented, and model-labelled."""

import csv
from dataclasses import replace

import openpyxl
import pytest

from riskapp.analysis.fmeca.columns import all_columns
from riskapp.formats.changes import Choices, Side
from riskapp.formats.fmeca import exported
from riskapp.formats.fmeca.options import ImportOptions
from riskapp.formats.fmeca.writer import write_cil, write_fmeca
from riskapp.formats.importing import add_sources, preview_sources, recognise
from riskapp.formats.project_file import load_project, project_bytes
from riskapp.formats.shipped import example_path
from riskapp.model.edits import fmeca as edits
from riskapp.model.errors import InputError
from riskapp.model.faulttree import Event
from riskapp.model.fmeca_schemes import SchemeKind
from riskapp.model.keys import by_key
from riskapp.model.project import Project
from tests.formats.fmeca.colleague import Colleague
from tests.formats.fmeca.grids import Read
from tests.formats.fmeca.libreoffice import saved_by_libreoffice
from tests.formats.fmeca.test_forms import FORMS
from tests.formats.fmeca.test_writer import awkward  # noqa: F401 - A fixture.

COOLING = """
    ID|Function|Component|Failure mode|Causes|Severity|Occurrence|Detection|Supplier
    C1|Move air|Cabin fan|Stalls|Bearing wear|9|4|3|Acme
    C2|Move air|Cabin fan|Rattles|Loose blade|3|2|2|Acme
    C3|Guide air|Duct|Splits|Fatigue|5|2|5|
    C4|Clean air|Filter|Clogs|Lint|4|6|2|Bolt
    C5|Clean air|Filter|Tears|Handling|6|3|7|Bolt
"""
NAMES = ["Stalls", "Rattles", "Splits", "Clogs", "Tears"]


def cooling():
    """A project whose one event is linked to the row 'Stalls'."""
    read = Read(COOLING)
    event = Event(name="E1", failure_modes=(read.modes[0].key,))
    return replace(read.project, events=by_key(event))


@pytest.fixture
def project():
    return cooling()


@pytest.fixture
def path(tmp_path, project):
    write_fmeca(project, tmp_path / "out.xlsx")
    return tmp_path / "out.xlsx"


def worksheet_of(project):
    (worksheet,) = project.worksheets.values()
    return worksheet


def column(project, heading):
    worksheet = worksheet_of(project)
    (found,) = (c for c in all_columns(project, worksheet).values() if c.heading == heading)
    return [found.get(mode) for mode in worksheet.modes]


def typed(project, row, **cells):
    key = worksheet_of(project).key
    return edits.set_cells(project, key, [(row, *cell) for cell in cells.items()])


def merge(project, path, **choices):
    return preview_sources(project, [replace(recognise(path), choices=Choices(**choices))])


def clashes(imported):
    return [(c.row, c.subject, c.ours, c.theirs) for c in imported.changes if c.is_clash]


def edit_csv(path, edit):
    with path.open(encoding="utf-8-sig", newline="") as lines:
        rows = list(csv.DictReader(lines))
    edit(rows)
    with path.open("w", encoding="utf-8", newline="") as lines:
        writer = csv.DictWriter(lines, rows[0], delimiter=";")
        writer.writeheader()
        writer.writerows(rows)


@pytest.mark.parametrize("extension", [".xlsx", ".csv"])
def test_an_unchanged_file_changes_nothing(tmp_path, awkward, extension):  # noqa: F811
    forms = [Read(form.split("\n=>")[0]).project for form in list(FORMS.values())[::4]]
    for project in (awkward, load_project(example_path("space-tug")), *forms):
        write_fmeca(project, tmp_path / f"out{extension}")
        back = merge(project, tmp_path / f"out{extension}")
        assert (back.changes, back.warnings) == ((), ())
        assert project_bytes(back.project) == project_bytes(project)


def test_both_sides_keep_their_edits_and_a_reworded_row_its_link(project, path):
    project = typed(typed(project, 0, occurrence="5"), 2, causes="Vibration")
    Colleague(path).edit("Stalls", Failure_mode="Seizes", Causes="Dry bearing", Severity=8).save()
    back = merge(project, path)
    assert column(back.project, "Failure mode")[0] == "Seizes"
    assert column(back.project, "RPN")[0] == 8 * 5 * 3
    assert column(back.project, "Causes")[:3] == ["Dry bearing", "Loose blade", "Vibration"]
    assert back.project.events == project.events
    assert (len(back.changes), clashes(back), back.warnings) == (3, [], ())


def test_a_clash_stops_the_import_until_it_is_settled(project, path):
    project = typed(project, 1, severity="7", causes="Imbalance")
    Colleague(path).edit("Rattles", Severity=2, Causes="Imbalance", Detection=9).save()
    assert clashes(merge(project, path)) == [("C2 Rattles", "Severity", "7", "2")]
    with pytest.raises(InputError, match=r"1 clash .*ours '7', theirs '2'"):
        add_sources(project, [recognise(path)])
    assert column(merge(project, path, prefer=Side.OURS).project, "RPN")[1] == 7 * 2 * 9
    assert column(merge(project, path, prefer=Side.THEIRS).project, "RPN")[1] == 2 * 2 * 9


@pytest.mark.parametrize("with_hidden", [True, False])
def test_sorting_moves_no_value_and_the_order_is_taken_if_asked(project, path, with_hidden):
    colleague = Colleague(path).edit("Stalls", Severity=10).edit("Tears", Failure_mode="Torn")
    colleague.sort(lambda row: row["Failure mode"], with_hidden=with_hidden).save()
    back = merge(project, path)
    assert back.project == typed(typed(project, 0, severity="10"), 4, name="Torn")
    assert bool(back.warnings) is not with_hidden
    taken = merge(project, path, take_order=True).project
    assert column(taken, "ID") == ["C4", "C2", "C3", "C1", "C5"]


def test_a_row_added_to_a_sorted_sheet_joins_the_rows_of_its_function(project, path):
    colleague = Colleague(path)
    colleague.rows.append({"Function": "Move air", "Failure mode": "Overheats"})
    colleague.rows.append({"Function": "Warm air", "Failure mode": "Burns out"})
    merged = merge(project, colleague.sort(lambda row: row["Failure mode"]).save()).project
    assert column(merged, "Failure mode") == [*NAMES[:2], "Overheats", *NAMES[2:], "Burns out"]


def test_a_copy_above_its_source_is_the_new_row_and_comes_only_once(project, path):
    colleague = Colleague(path)
    colleague.rows.insert(0, colleague.row("Stalls") | {"Failure mode": "Reverses"})
    colleague.rows.append({"Component": "Heater", "Failure mode": "Open", "Severity": 9})
    once = merge(project, colleague.save()).project
    assert column(once, "Failure mode") == ["Reverses", *NAMES, "Open"]
    assert column(once, "Critical")[-1] == "Yes"
    assert worksheet_of(once).modes[1].key == worksheet_of(project).modes[0].key
    assert merge(once, path).changes == ()
    # The colleague carries on in the same copy.
    again = merge(once, colleague.edit("Open", Occurrence=2).save())
    assert column(again.project, "Occurrence") == [*column(once, "Occurrence")[:-1], 2]


def test_deleting_names_what_goes_and_clashes_with_an_edit(project, path):
    project = edits.delete_modes(typed(project, 2, severity="6"), worksheet_of(project).key, [4])
    Colleague(path).delete("Stalls").delete("Splits").edit("Tears", Occurrence=1).save()
    back = merge(project, path, prefer=Side.OURS)
    assert clashes(back) == [
        ("C3 Splits", "Whole row", "Edited. Severity: 6", "Deleted"),
        ("C5 Tears", "Whole row", "Deleted", "Edited. Occurrence: 1"),
    ]
    assert back.changes[0].note == (
        "It is on the critical items list. Deleting it clears the links from E1."
    )
    assert column(back.project, "ID") == ["C2", "C3", "C4"]
    assert [event.failure_modes for event in back.project.events.values()] == [()]
    assert column(merge(project, path, prefer=Side.THEIRS).project, "ID") == ["C2", "C4", "C5"]


def test_an_emptied_sheet_deletes_nothing_unasked(project, path):
    colleague = Colleague(path)
    colleague.rows.clear()
    back = merge(project, colleague.save())
    assert (len(clashes(back)), back.project) == (5, project)


@pytest.mark.parametrize("write", [write_fmeca, write_cil])
def test_a_rationale_typed_on_the_cil_comes_back(project, path, write):
    write(project, path)
    project = typed(project, 0, severity="10")
    Colleague(path, "CIL").edit("Stalls", Retention_rationale="Life tested").save()
    assert merge(project, path).project == typed(project, 0, rationale="Life tested")


def test_an_exported_list_brings_no_keys_into_another_project(project, path):
    write_cil(project, path)
    worksheet = worksheet_of(add_sources(Project(), [recognise(path)]).project)
    assert exported.LISTED_KEY not in [extra.heading for extra in worksheet.extra_columns]


def test_a_component_that_is_reworded_on_all_its_rows_stays_one_component(project, path):
    colleague = Colleague(path).edit("Stalls", Component="Blower")
    moved = merge(project, colleague.save()).project
    assert len(moved.components) == len(project.components) + 1
    reworded = merge(project, colleague.edit("Rattles", Component="Blower").save()).project
    assert reworded.components.keys() == project.components.keys()
    assert column(reworded, "Component")[:2] == ["Blower", "Blower"]


def test_columns_are_moved_added_renamed_and_deleted_on_a_renamed_sheet(project, path):
    colleague = Colleague(path).edit("Splits", Comment="See test 4")
    for row in colleague.rows:
        row["Maker"] = row["Supplier"]
    kept = [heading for heading in colleague.headings if heading not in ("Causes", "Supplier")]
    colleague.headings = ["Comment", "Maker", *reversed(kept)]
    colleague.sheet.title = "Reviewed"
    back = merge(project, colleague.save())
    assert column(back.project, "Comment") == ["", "", "See test 4", "", ""]
    assert column(back.project, "Maker") == column(project, "Supplier")
    assert column(back.project, "Causes") == column(project, "Causes")
    assert "no column 'Causes'" in back.warnings[0]


def test_a_rating_that_cannot_be_read_clears_no_row(project, path):
    Colleague(path).edit("Rattles", Severity="TBD").edit("Stalls", Severity="=4+4").save()
    back = merge(project, path)
    assert column(back.project, "Critical")[:2] == ["Yes", "Undecided"]
    assert len(back.warnings) == 2


def test_a_change_that_clears_a_row_says_so(project, path):
    (change,) = merge(project, Colleague(path).edit("Stalls", Severity=2).save()).changes
    assert change.note == "The row leaves the critical items list."


def test_a_rating_on_a_scale_that_was_changed_since_is_a_clash(project, path):
    two_ratings = edits.new_worksheet(project, kind=SchemeKind.THESIS).scheme
    project = edits.set_scheme(project, worksheet_of(project).key, two_ratings)
    back = merge(project, Colleague(path).edit("Rattles", Severity=2).save())
    assert clashes(back) == [("C2 Rattles", "Severity", "3", "2")]


def test_a_new_row_rated_on_a_scale_that_was_changed_since_is_a_clash(project, path):
    four_points = edits.new_worksheet(project, kind=SchemeKind.THESIS).scheme
    project = edits.set_scheme(project, worksheet_of(project).key, four_points)
    colleague = Colleague(path)
    colleague.rows.append({"Failure mode": "Whistles", "Severity": 4})
    back = merge(project, colleague.save())
    assert [subject for _, subject, _, _ in clashes(back)] == ["Whole row"]
    assert column(back.project, "Failure mode") == NAMES


def test_deleting_a_row_that_was_linked_here_since_is_a_clash(project, path):
    event = Event(name="E2", failure_modes=(worksheet_of(project).modes[1].key,))
    project = replace(project, events=project.events | by_key(event))
    back = merge(project, Colleague(path).delete("Rattles").save())
    assert clashes(back) == [("C2 Rattles", "Whole row", "In the worksheet", "Deleted")]


def test_a_limit_is_edited_on_the_scales_sheet(project, path):
    book = openpyxl.load_workbook(path)
    (limit,) = (row[3] for row in book["Scales"].rows if row[1].value == "RPN limit")
    limit.value = 50
    book.save(path)
    assert column(merge(project, path).project, "Critical") == ["Yes", "", "Yes", "", "Yes"]


def test_a_csv_file_is_merged_unasked_while_the_worksheet_is_as_exported(project, tmp_path):
    write_fmeca(project, path := tmp_path / "out.csv")
    edit_csv(path, lambda rows: (rows[0].update({"Failure mode": "Seizes"}), rows.pop()))
    back = merge(project, path)
    assert column(back.project, "Failure mode") == ["Seizes", *NAMES[1:-1]]
    assert back.project.events == project.events
    assert not clashes(back)
    assert merge(back.project, path).changes == ()


@pytest.mark.parametrize("kind", ["csv", "older export"])
def test_with_no_base_rows_go_by_id_and_all_that_would_be_lost_is_a_clash(project, path, kind):
    if kind == "csv":
        write_fmeca(project, path := path.with_suffix(".csv"))
        edit_csv(path, lambda rows: rows[2].update({"Failure mode": "Bursts", "Supplier": "Cox"}))
    else:
        colleague = Colleague(path).edit("Splits", Failure_mode="Bursts", Supplier="Cox")
        colleague.headings.remove(exported.ROW_KEY)
        del colleague.book[exported.BASE_SHEET]
        colleague.sort(lambda row: row["Failure mode"]).save()
    project = typed(typed(project, 1, severity="7"), 5, number="C6", name="Hums")
    back = merge(project, path)
    assert clashes(back) == [
        ("C2 Rattles", "Severity", "7", "3"),
        ("C3 Splits", "Failure mode", "Splits", "Bursts"),
        ("C6 Hums", "Whole row", "In the worksheet", "Not in the file"),
    ]
    assert back.project == typed(project, 2, **{worksheet_of(project).extra_columns[0].key: "Cox"})
    assert "matched by ID" in back.warnings[0]


def test_a_damaged_base_counts_as_none(project, path):
    colleague = Colleague(path).edit("Rattles", Severity=4)
    cell = colleague.book[exported.BASE_SHEET]["A2"]
    cell.value = cell.value.replace("a", "b")
    assert clashes(merge(project, colleague.save())) == [("C2 Rattles", "Severity", "3", "4")]


def test_two_colleagues_clash_with_each_other(project, path):
    write_fmeca(project, other := path.with_name("other.xlsx"))
    Colleague(path).edit("Clogs", Severity=5, Causes="Dust").save()
    Colleague(other).edit("Clogs", Severity=6, Detection=3).save()
    back = preview_sources(project, [recognise(path), recognise(other)])
    assert clashes(back) == [("C4 Clogs", "Severity", "5", "6")]
    assert back.project == typed(project, 3, severity="5", causes="Dust", detection="3")


def test_a_sheet_added_to_the_workbook_is_named_and_can_be_chosen(project, path):
    book = openpyxl.load_workbook(path)
    added = book.create_sheet("Power")
    for line in (["Failure mode", "Severity", "Occurrence"], ["Shorts", 9, 2]):
        added.append(line)
    book.save(path)
    assert "'Power'" in merge(project, path).warnings[0]
    source = replace(recognise(path), options=ImportOptions(sheet="Power"))
    assert len(add_sources(project, [source]).project.worksheets) == 2


def test_files_saved_by_libreoffice_merge_alike(project, path, awkward):  # noqa: F811
    untouched = {"awkward": awkward, "tug": load_project(example_path("space-tug"))}
    paths = [path.with_name(f"{name}.xlsx") for name in untouched]
    for other, other_path in zip(untouched.values(), paths, strict=True):
        write_fmeca(other, other_path)
    colleague = Colleague(path).delete("Splits").edit("Stalls", Failure_mode="Seizes")
    colleague.rows.append(colleague.row("Clogs") | {"ID": "C6", "Failure mode": "Ices up"})
    colleague.sort(lambda row: row["Failure mode"], with_hidden=False).save()
    edited, *saved = saved_by_libreoffice([path, *paths])
    for other, other_path in zip(untouched.values(), saved, strict=True):
        back = merge(other, other_path)
        assert (back.changes, back.warnings) == ((), ())
    back = merge(project, edited)
    assert column(back.project, "Failure mode") == [
        "Seizes",
        "Rattles",
        "Clogs",
        "Tears",
        "Ices up",
    ]
    assert back.project == merge(project, path).project
