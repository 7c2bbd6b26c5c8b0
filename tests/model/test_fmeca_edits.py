from dataclasses import replace

import pytest

from riskapp.analysis.fmeca.columns import shown_columns
from riskapp.model.edits import fmeca as edits
from riskapp.model.edits.catalogue import Catalogue
from riskapp.model.edits.functions import set_function_number
from riskapp.model.errors import EditRefusedError, InputError
from riskapp.model.faulttree import Event
from riskapp.model.fmeca import FAILURE_PROMPTS, ExtraColumn, Worksheet
from riskapp.model.fmeca_fields import worksheet_fields
from riskapp.model.fmeca_schemes import SCHEMES, THESIS, SchemeKind
from riskapp.model.functions import Role
from riskapp.model.keys import by_key
from riskapp.model.project import Project

KEY = "sheet"


@pytest.fixture
def project():
    catalogue = Catalogue(Project())
    catalogue.function("1", "Keep the air fresh")
    catalogue.function("1.1", "Cool")
    catalogue.mark(catalogue.component("Filter"), catalogue.function("1.2", "Clean"), Role.NEEDED)
    empty = edits.put_worksheet(catalogue.project(), Worksheet(key=KEY, name="FMECA"))
    return edits.set_cells(empty, KEY, [(row, "name", name) for row, name in enumerate("abcd")])


def cells(project, heading):
    worksheet = project.worksheets[KEY]
    (column,) = (c for c in shown_columns(project, worksheet) if c.heading == heading)
    return [column.get(mode) for mode in worksheet.modes]


def test_a_rating_is_typed_as_its_value_or_its_meaning(project):
    texts = ["4", "major", "3 – Critical", "2,5"]
    edited = edits.set_cells(project, KEY, [(row, "severity", t) for row, t in enumerate(texts)])
    assert cells(edited, "Severity") == [4, 2, 3, 2.5]


def test_one_bad_value_refuses_the_paste_and_names_its_cell(project):
    with pytest.raises(InputError, match=r"Row 2, Occurrence: '5' is not on .* Give 1 to 4"):
        edits.set_cells(project, KEY, [(0, "occurrence", "1"), (1, "occurrence", "5")])


def test_an_edit_shares_the_other_rows_and_no_change_is_no_edit(project):
    edited = edits.set_cells(project, KEY, [(1, "causes", "Dust")])
    assert edited.worksheets[KEY].modes[0] is project.worksheets[KEY].modes[0]
    assert edits.set_cells(edited, KEY, [(1, "causes", "Dust "), (1, "rpn", "9")]) is edited


def test_a_function_is_found_by_name_number_or_both_or_else_added(project):
    texts = ["cool", "1.2", "1.1 Cool", "1.3 Dry"]
    edited = edits.set_cells(project, KEY, [(row, "function", t) for row, t in enumerate(texts)])
    assert cells(edited, "Function") == ["Cool", "Clean", "Cool", "Dry"]
    assert len(edited.functions) == 4


def test_ids_follow_their_function_unless_typed(project):
    typed = [(0, "function", "Cool"), (1, "function", "Cool"), (1, "number", "FM-7")]
    edited = edits.set_cells(project, KEY, typed)
    renumbered = set_function_number(edited, edited.worksheets[KEY].modes[0].function, "1.9")
    assert cells(renumbered, "ID")[:2] == ["1.9", "FM-7"]


def test_rates_and_times_are_converted_and_shares_are_checked(project):
    project = edits.set_scheme(project, KEY, SCHEMES[SchemeKind.MIL_STD_1629A])
    typed = [(0, "failure_rate", "50 FIT"), (0, "operating_time", "2 year"), (0, "severity", "ii")]
    mode = edits.set_cells(project, KEY, typed).worksheets[KEY].modes[0]
    assert (mode.failure_rate, mode.operating_time, mode.severity) == (0.05, 17520, "II")
    with pytest.raises(InputError, match="outside 0 to 1"):
        edits.set_cells(project, KEY, [(0, "mode_ratio", "40")])


@pytest.mark.parametrize(
    ("rows", "before", "order"), [([0], 3, "bcad"), ([1, 3], 0, "bdac"), ([0, 2], 4, "bdac")]
)
def test_rows_move(project, rows, before, order):
    assert "".join(cells(edits.move_modes(project, KEY, rows, before), "Failure mode")) == order


def test_deleting_rows_clears_the_links_to_them(project):
    keys = tuple(mode.key for mode in project.worksheets[KEY].modes)
    linked = replace(project, events=by_key(Event(key="e", name="E", failure_modes=keys[:2])))
    edited = edits.delete_modes(edits.duplicate_modes(linked, KEY, [0]), KEY, [0, 3])
    assert cells(edited, "Failure mode") == ["a", "b", "d"]
    assert edited.events["e"].failure_modes == keys[1:2]
    assert edits.delete_worksheet(linked, KEY).events["e"].failure_modes == ()


def test_uncovered_basic_functions_get_the_prompts(project):
    covered = edits.set_cells(project, KEY, [(0, "function", "Cool")])
    edited = edits.add_rows_for_uncovered(covered, KEY)
    assert cells(edited, "Failure mode")[4:] == list(FAILURE_PROMPTS)
    assert set(cells(edited, "Function")[4:]) == {"Clean"}
    assert set(cells(edited, "Component")[4:]) == {"Filter"}
    assert edits.add_rows_for_uncovered(edited, KEY) is edited


def test_a_column_is_added_renamed_and_deleted_with_its_content(project):
    added = edits.add_column(project, KEY, "Supplier")
    column = added.worksheets[KEY].extra_columns[0].key
    filled = edits.set_cells(added, KEY, [(1, column, "Acme")])
    assert cells(edits.rename_column(filled, KEY, column, "Maker"), "Maker") == ["", "Acme", "", ""]
    assert edits.delete_column(filled, KEY, column) == project
    with pytest.raises(EditRefusedError, match="already a column"):
        edits.add_column(project, KEY, "severity")


def test_a_limit_off_its_scale_is_refused(project):
    with pytest.raises(EditRefusedError, match="not on its scale"):
        edits.set_scheme(project, KEY, replace(THESIS, severity_limit=9))


def test_a_copy_has_its_own_name_and_keys(project):
    copy, first = edits.copied_worksheet(project, KEY), project.worksheets[KEY]
    assert copy.name == "FMECA 2"
    assert not {mode.key for mode in copy.modes} & {mode.key for mode in first.modes}


def test_automatic_ids_are_unique_and_stay_with_their_rows(project):
    edited = edits.set_cells(project, KEY, [(row, "function", "Cool") for row in range(3)])
    assert cells(edited, "ID") == ["1.1", "1.1-2", "1.1-3", "FM-4"]
    edited = edits.move_modes(edits.delete_modes(edited, KEY, [0]), KEY, [1], 0)
    assert cells(edited, "ID") == ["1.1-3", "1.1-2", "FM-4"]
    edited = edits.add_rows_for_uncovered(edits.duplicate_modes(edited, KEY, [0, 1, 2]), KEY)
    assert len(set(cells(edited, "ID")) - {""}) == 12


def test_repeated_ids_stay_as_typed_until_they_are_made_unique(project):
    typed = [(row, "number", text) for row, text in enumerate(["7", "7", "7-2", ""])]
    edited = edits.set_cells(project, KEY, typed)
    assert cells(edited, "ID") == ["7", "7", "7-2", ""]
    assert cells(edits.make_ids_unique(edited, KEY), "ID") == ["7", "7-3", "7-2", "FM-1"]


def test_an_added_column_keeps_a_heading_that_a_built_in_one_has_too(project):
    worksheet = replace(
        project.worksheets[KEY], extra_columns=(ExtraColumn(heading="Mission phase"),)
    )
    headings = [field.heading for field in worksheet_fields(worksheet).values()]
    assert (headings[-1], headings.count("Mission phase")) == ("Mission phase", 1)


@pytest.mark.parametrize(("keep_numbers", "per_million_hours"), [(True, 0.05), (False, 50)])
def test_a_new_unit_keeps_either_the_numbers_or_the_rates(project, keep_numbers, per_million_hours):
    rated = edits.set_cells(project, KEY, [(0, "failure_rate", "50")])
    worksheet = edits.set_rate_unit(rated, KEY, "FIT", keep_numbers=keep_numbers).worksheets[KEY]
    assert (worksheet.rate_unit, worksheet.modes[0].failure_rate) == ("FIT", per_million_hours)


def test_a_redundant_component_is_not_taken_for_the_only_provider(project):
    catalogue = Catalogue(project)
    catalogue.mark(catalogue.component("Fan"), catalogue.function("1.1", "Cool"), Role.REDUNDANT)
    edited = edits.add_rows_for_uncovered(catalogue.project(), KEY, prompts=())
    assert cells(edited, "Component")[4:] == ["", "Filter"]
