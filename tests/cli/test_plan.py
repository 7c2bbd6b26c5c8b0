import json

import pytest

from riskapp.formats.project_file import load_project, save_project
from riskapp.model.edits.fixes import set_goal
from riskapp.model.fixes import Goal

HEADER = "Fix,Cost,Group,Event,Rate factor,Added units\n"


@pytest.fixture
def satellite(data):
    return data / "hand-off" / "satellite.xml", data / "decisions" / "satellite-fixes.csv"


def assert_case(run, files, expected):
    for goal in ("target", "budget"):
        found = run("plan", *files, f"--{goal}", expected[goal], "--json").json
        wanted = expected[f"for_{goal}"]
        assert found["chosen"] == wanted | {"probability": pytest.approx(wanted["probability"])}
        assert found["exact"]
    assert [[plan["cost"], plan["probability"]] for plan in found["front"]] == [
        pytest.approx(point, rel=1e-9) for point in expected["front"]
    ]


def test_the_satellite(run, data, satellite):
    assert_case(run, satellite, json.loads((data / "decisions/satellite-plan.json").read_text()))


def test_baobab2(run, data, aralia):
    files = aralia / "baobab2.xml", data / "decisions/baobab2-fixes.csv"
    assert_case(run, files, json.loads((data / "decisions/baobab2-plan.json").read_text()))


def test_a_target_out_of_reach_gives_the_safest_plan_and_what_then_leads(run, satellite):
    found = run("plan", *satellite, "--target", "1e-9", "--json").json
    assert (found["chosen"], found["meets_target"]) == (found["front"][-1], False)
    assert found["leading_cut_sets"]
    assert "No plan reaches 1e-9" in run("plan", *satellite, "--target", "1e-9").out
    assert run("plan", *satellite, "--target", "0.1", "--budget", "3").status == 2


def test_fixes_survive_export_and_reach_the_report_and_the_comparison(run, satellite, tmp_path):
    old, new, sheet = tmp_path / "old.risk", tmp_path / "new.risk", tmp_path / "fixes.xlsx"
    (with_unit := tmp_path / "kg.csv").write_text(HEADER.replace("Cost", "Cost (kg)"))
    run("import", old, satellite[0], with_unit)
    run("import", old, satellite[1])
    run("export", old, "fixes", "-o", sheet)
    assert run("plan", satellite[0], sheet, "--json").json == run("plan", old, "--json").json
    assert "It costs 45 kg" in run("plan", satellite[0], sheet, "--budget", 50).out
    project = load_project(old)
    (tree,) = project.trees.values()
    save_project(set_goal(project, tree.top, Goal(target=0.05)), new)
    run("report", new, "-o", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "The cheapest plan that reaches 0.05" in page
    assert "What each fix contributes" in page
    (change := tmp_path / "change.csv").write_text(HEADER + "fixed antenna,47.25,,Antenna,0,\n")
    run("import", new, change)
    assert len(load_project(new).fixes) == len(project.fixes)
    assert "47.25" in run("compare", old, new).out


def test_phases_are_refused_by_name_unless_one_gate_is_asked_for(run, satellite, tmp_path):
    (phases := tmp_path / "phases.csv").write_text(
        "Phase,Duration,Gate\nCruise,9 h,SatelliteLost\n"
    )
    assert "a mission in phases" in run("plan", *satellite, phases).err
    assert run("plan", *satellite, phases, "--top", "SatelliteLost").status == 0


def test_a_sheet_as_people_write_it(run, satellite, tmp_path):
    (path := tmp_path / "fixes.csv").write_text(
        "Options;;;\n\nEVENT;Fix name;Cost;Rate factor\n;;k$;-\n"
        "wheela;Bearings;1,5;40 %\nWheelB;;;0,4\n;Total;1,5;\n"
    )
    assert "takes 'Bearings'. It costs 1.5 k$" in run("plan", satellite[0], path, "--budget", 2).out
    assert len(run("plan", satellite[0], path, "--json").json["front"]) == 2


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,1,,Paylod,0.5,", "Did you mean 'Payload'?"),
        ("A,1,,SatelliteLost,0.5,", "is a gate"),
        ("A,-1,,Payload,0.5,", "cost cannot be -1"),
        ("A,1,,Payload,-0.5,", "factor cannot be -0.5"),
        ("A,1,,Payload,,1.5", "whole number"),
        ("A,1,,Payload,0.5,\nA,2,,Power,0.5,", "another cost"),
        ("A,1,x,Payload,0.5,\nA,1,y,Power,0.5,", "another group"),
        ("A,1,,Payload,0.5,\n,2,,Power,0.5,", "needs a name"),
    ],
)
def test_a_bad_row_is_named(run, satellite, tmp_path, rows, message):
    (path := tmp_path / "fixes.csv").write_text(HEADER + rows)
    outcome = run("plan", satellite[0], path)
    assert outcome.status == 1
    assert message in outcome.err
    assert "fixes.csv" in outcome.err
