import random
from contextlib import suppress
from dataclasses import replace

import pytest

from riskapp.formats.functions.function_list import looks_like_functions
from riskapp.formats.functions.matrix import add_matrix, looks_like_matrix, write_matrix
from riskapp.formats.sheets.reader import read_workbook
from riskapp.model.edits.components import insert_components, update_components
from riskapp.model.errors import InputError, RiskappError
from riskapp.model.functions import Component
from riskapp.model.project import Project
from tests.analysis.functions.samples import key, marks, pumping, shape, tree
from tests.formats.functions.spreadsheets import excel_file, mutations, text_file

EXPECTED = {
    ("Water", "Pump A", "Lift"): "redundant",
    ("Water", "Pump B", "Lift"): "redundant",
    ("Power", "Motor", "Lift"): "needed",
    ("Power", "Motor", "Stop"): "needed",
}
HEADER = "Subsystem,Component,Lift,Stop\n"
BODY = "Water,Pump A,R,\n,Pump B,R,\nPower,Motor,x,x"
LAYOUTS = {
    "plain": HEADER + BODY,
    "words": HEADER + "Water,Pump A,redundant,-\n,Pump B,(x),no\nPower,Motor,✓,Yes",
    "ones": HEADER + "Water,Pump A,r,0\nWater,Pump B,r,0\nPower,Motor,1,1",
    "names last": "Stop,Lift,Component,Subsystem\n,R,Pump A,Water\n,R,Pump B,\nx,x,Motor,Power",
    "N and R": HEADER + "Water,Pump A,R,\n,Pump B,R,\nPower,Motor,N,N",
    "title, legend, total": f"Matrix\nKey:,x,needed\n\n{HEADER}{BODY}\nTotal,,3,1\nx = needed",
    "numbers above": ",,1.1,1.2\n" + HEADER + BODY,
    "numbers below": HEADER + ",,1.1,1.2\n" + BODY,
    "groups above": "Subsystem,Component,Functions,\n,,1.1 Lift,1.2 Stop\n" + BODY,
    "section rows": HEADER + "Water,,,\n,Pump A,R,\n,Pump B,R,\nPower,,,\n,Motor,x,x",
    "one column": "Component / Function,Lift,Stop\nWater:\nPump A,R\nPump B,R\nPower:\nMotor,x,x",
    "transposed": ",,Water,,Power\nID,Function,Pump A,Pump B,Motor\n1.1,Lift,R,R,x\n1.2,Stop,,,x",
    "blank corner": ",Water,,Power\n,Pump A,Pump B,Motor\n1.1 Lift,R,R,x\n1.2 Stop,,,x",
    "pairs": "Function,Subsystem,Component,Role\nLift,Water,Pump A,R\n,Water,Pump B,R\n"
    ",Power,Motor,\nStop,Power,Motor,needed",
}


def imported(workbook, project=None):
    assert looks_like_matrix(workbook)
    assert not looks_like_functions(workbook)
    return add_matrix(project or Project(), workbook)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_marks(tmp_path, layout):
    result = imported(text_file(tmp_path, LAYOUTS[layout]))
    assert marks(result.project) == EXPECTED
    assert result.summary == "a matrix of 3 components and 2 functions"
    assert not result.warnings


def test_merged_rows_name_subsystems(tmp_path):
    rows = [["Component", "Lift", "Stop"], ["Water"], ["Pump A", "R"], ["Pump B", "R"], ["Heater"]]
    rows += [["Power"], ["Motor", "x", "x"]]
    workbook = excel_file(tmp_path, rows, lambda s: [s.merge_cells(r) for r in ("A2:C2", "A6:C6")])
    project = imported(workbook).project
    assert marks(project) == EXPECTED
    assert project.components[key(project, "Heater")].subsystem == "Water"


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (HEADER + "Water,Pump A,o,\n,Pump B,o,\nPower,Motor,x,x", "cell C2: The mark 'o'"),
        (HEADER + "Water,Pump A,R,\n,Pump B,R,\nPower,Motor,x,?", "cell D4: The mark '?'"),
        ("Component,Lift,Stop\nWater\nPump A,R\nPump B,R\nPower\nMotor,x,x", "Water and Power"),
        (",,Lift,Stop\n" + BODY, "rows were read as components"),
    ],
)
def test_a_guess_is_never_silent(tmp_path, text, warning):
    result = imported(text_file(tmp_path, text))
    assert marks(result.project) == EXPECTED
    assert [warning in line for line in result.warnings] == [True]


def test_known_functions_show_which_way_round_the_matrix_is(tmp_path):
    result = imported(text_file(tmp_path, ",Pump,Motor\nLift water,x,x\nStop pump,,x"), tree())
    assert ("", "Motor", "Stop pump") in marks(result.project)
    assert shape(result.project) == shape(tree())


def test_marks_with_no_component_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"cell B3.*no name"):
        imported(text_file(tmp_path, HEADER + "Water,Pump,x,\n,,x,"))


def test_columns_may_be_headed_by_number_alone(tmp_path):
    result = imported(text_file(tmp_path, "Component,1.1,2.2\nMotor,x,x"), tree())
    assert [function for _, _, function in marks(result.project)] == ["Lift water", "Stop pump"]


def test_a_parts_list_is_no_matrix(tmp_path):
    assert not looks_like_matrix(text_file(tmp_path, "Component,Mass,Qty\nFan,2,1\nPump,3,1"))


def test_the_space_tug(data):
    result = imported(read_workbook(data / "space-tug" / "matrix.csv"))
    assert result.summary == "a matrix of 27 components and 18 functions"
    text = (data / "space-tug" / "matrix.csv").read_text()
    assert len(marks(result.project)) == text.count(",x")
    assert ("Power", "Batteries", "Produce or store energy") in marks(result.project)


def test_other_tables_are_not_taken_for_matrices(data):
    others = [*data.glob("spreadsheets/*"), *data.glob("panel/*.csv")]
    others += [data / "space-tug" / name for name in ("fmeca.csv", "functions.csv", "experts.csv")]
    assert [path.name for path in others if looks_like_matrix(read_workbook(path))] == []


@pytest.mark.parametrize("extension", [".csv", ".xlsx"])
def test_an_export_imports_with_nothing_lost(tmp_path, extension):
    project = insert_components(pumping(), [Component(name="=1+1", note="Spare")])
    pump = project.components[key(project, "Pump A")]
    project = update_components(project, replace(pump, subsystem="Water"))
    write_matrix(project, path := tmp_path / f"out{extension}")
    again = imported(read_workbook(path)).project
    assert marks(again) == marks(project)
    assert again.components[key(again, "=1+1")].note == "Spare"
    assert shape(again)[:2] == ["1.1 Lift water", "1.2 Filter water"]
    assert imported(read_workbook(path), project).project == project


def test_an_emptied_cell_clears_its_mark(tmp_path):
    project = imported(
        text_file(tmp_path, "Component,Stop pump\nMotor,\nRelay,x"), pumping()
    ).project
    assert set(marks(pumping())) - set(marks(project)) == {("", "Motor", "Stop pump")}


def test_damaged_matrices_give_marks_or_a_plain_error(tmp_path):
    chance, read = random.Random(2), 0
    for layout in LAYOUTS.values():
        for text in mutations(layout, chance, 40):
            with suppress(RiskappError):
                read += bool(marks(add_matrix(tree(), text_file(tmp_path, text)).project))
    assert read > 200


def test_n_alone_is_read_as_needed_with_a_warning(tmp_path):
    result = imported(text_file(tmp_path, "Component,Lift,Stop\nPump,N,\nMotor,N,N"))
    assert list(marks(result.project).values()) == ["needed"] * 3
    (warning,) = result.warnings
    assert "The mark 'N' was read as needed" in warning


def test_a_last_column_with_only_odd_marks_is_still_a_function(tmp_path):
    result = imported(text_file(tmp_path, "Component,Lift,Stop\nPump,x,\nMotor,x,S"))
    assert marks(result.project)["", "Motor", "Stop"] == "needed"
    (warning,) = result.warnings
    assert "The mark 'S'" in warning
