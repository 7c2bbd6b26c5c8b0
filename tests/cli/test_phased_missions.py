import json
from dataclasses import replace

import pytest
from openpyxl import Workbook, load_workbook

import riskapp
from riskapp.model.keys import put
from tests.analysis.phases.missions import case, case_files

ENGINES, TIMELINE = case_files("two-engines")
LOST = 0.19748120204


@pytest.mark.parametrize("name", ["tug", "two-engines"])
def test_the_worked_cases_match(run, name):
    model, phases = case_files(name)
    expected = json.loads(model.with_name("expected.json").read_text())
    (found,) = run("analyze", model, "--phases", phases, "--json").json["results"]
    for own, right in zip([found, *found["phases"]], [expected, *expected["phases"]], strict=True):
        right = {key: value for key, value in right.items() if key not in ("phases", "reference")}
        for key, value in right.items():
            is_text = isinstance(value, str)
            assert own[key] == (value if is_text else pytest.approx(value, rel=1e-9, abs=0))


def test_a_projects_own_phases_follow_its_trees(run, tmp_path):
    path = tmp_path / "engines.risk"
    assert "2 mission phases" in run("import", path, TIMELINE, ENGINES).out
    results = run("analyze", path, "--json").json["results"]
    assert [own["top"] for own in results] == ["BothLost", "EitherLost", "mission"]
    assert [own["top"] for own in riskapp.analyze(riskapp.load(path), "BothLost")] == ["BothLost"]
    (mission,) = riskapp.analyze(riskapp.load(path), "mission")
    assert mission["probability"] == results[-1]["probability"] == pytest.approx(LOST)
    assert "Landing is the riskiest" in run("analyze", path, "--top", "mission").out
    assert run("analyze", path, "--phases", TIMELINE, "--mission-time", "1 h").status == 2


@pytest.mark.parametrize(
    "text",
    [
        "Timeline\n\nMISSION PHASE;Duration (h);Loss gate;Factor\nCruise;100;bothlost;1\n"
        "Landing;1,0;EitherLost;x10\nTotal;101;;\n",
        "Top event,Name,Length,Unit,Multiplier\nBothLost,Cruise,6000,min,1\n"
        "EitherLost,Landing,1,hour,10\n",
        "phase,duration,gate,rate_factor\nCruise,100:00:00,BothLost,1\nLanding,1:00:00,EitherLost,10",
    ],
)
def test_a_timeline_is_recognised_as_people_write_it(run, tmp_path, text):
    (tmp_path / "t.csv").write_text(text)
    found = run("analyze", ENGINES, tmp_path / "t.csv", "--json").json
    assert (found["results"][-1]["probability"], found["warnings"]) == (pytest.approx(LOST), [])


def test_an_empty_factor_among_others_is_one_with_a_warning(run, tmp_path):
    (tmp_path / "t.csv").write_text(TIMELINE.read_text().replace("BothLost,1", "BothLost,"))
    found = run("analyze", ENGINES, "--phases", tmp_path / "t.csv", "--json").json
    assert found["results"][0]["probability"] == pytest.approx(LOST)
    assert "cell D2: The factor of Cruise is empty" in found["warnings"][0]


def test_a_function_list_with_phases_is_still_a_function_list(run, tmp_path):
    (tmp_path / "f.csv").write_text("Number,Function,Phase,Duration\n1,Climb,Launch,5 min\n")
    assert "1 function" in run("import", tmp_path / "p.risk", tmp_path / "f.csv").out


def test_a_duration_that_excel_holds_as_a_time_is_read_as_one(run, tmp_path):
    book = Workbook()
    book.active.append(["Phase", "Duration", "Gate", "Rate factor"])
    book.active.append(["Cruise", 100 / 24, "BothLost", 1])
    book.active.append(["Landing", 1 / 24, "EitherLost", 10])
    for cell in ("B2", "B3"):
        book.active[cell].number_format = "[h]:mm:ss"
    book.save(tmp_path / "t.xlsx")
    found = run("analyze", ENGINES, "--phases", tmp_path / "t.xlsx", "--json").json
    assert found["results"][0]["probability"] == pytest.approx(LOST)


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("Cruise,100,BothLost,1", "'100' has no unit"),
        ("Cruise,-1 h,BothLost,1", "cannot last -1 h"),
        ("Cruise,1 h,BothLots,1", "Did you mean 'BothLost'"),
        ("Cruise,1 h,BothLost,-2", "cannot be -2"),
        (",1 h,BothLost,1", "needs a name"),
        ("Cruise,1 h,,1", "Phase Cruise: It has no gate"),
        ("Cruise,0 h,BothLost,1", "take no time"),
    ],
)
def test_a_bad_row_is_refused_with_its_cause(run, tmp_path, row, said):
    (tmp_path / "t.csv").write_text(f"phase,duration,gate,rate_factor\n{row}\n")
    outcome = run("analyze", ENGINES, "--phases", tmp_path / "t.csv")
    assert outcome.status == 1
    assert said in outcome.err


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_an_exported_timeline_comes_back_the_same(run, tmp_path, extension):
    project, table = case("tug"), tmp_path / f"t.{extension}"
    riskapp.save(project, tmp_path / "tug.risk")
    assert run("export", tmp_path / "tug.risk", "phases", "-o", table).status == 0
    assert not riskapp.import_files(project, table).differs_from(project)


def test_compare_gives_the_mission_and_each_phase(run, tmp_path):
    old = case("two-engines")
    landing = replace(list(old.phases.values())[1], rate_factor=0.0)
    riskapp.save(old, tmp_path / "old.risk")
    riskapp.save(replace(old, phases=put(old.phases, landing)), tmp_path / "new.risk")
    found = run("compare", tmp_path / "old.risk", tmp_path / "new.risk", "--json").json
    assert [(c["item"], c["detail"]) for c in found["changes"]] == [
        ("Landing", "Rate factor: 10 → 0")
    ]
    assert (found["tops"][-1]["top"], found["tops"][-1]["old"]) == ("mission", pytest.approx(LOST))
    assert found["phases"][1]["new"] == pytest.approx(0.17221332992)


def test_the_report_has_the_mission(run, tmp_path):
    riskapp.save(case("two-engines"), tmp_path / "p.risk")
    assert run("report", tmp_path / "p.risk", "-o", tmp_path / "r.xlsx").status == 0

    cells = [c for sheet in load_workbook(tmp_path / "r.xlsx") for row in sheet.values for c in row]
    assert any("Landing is the riskiest" in str(cell) for cell in cells)
    assert any(cell == pytest.approx(0.17221332992) for cell in cells if isinstance(cell, float))
