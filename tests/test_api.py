import json
import subprocess
import sys

import pytest

import riskapp

pytestmark = pytest.mark.filterwarnings("ignore::riskapp.RiskappWarning")


def test_the_public_names_stay():
    released = "Project RiskappError RiskappWarning analyze check example import_files load save"
    released += " compare export fmeca plan report scenarios solve"
    assert {*released.split(), "__version__"} == set(riskapp.__all__)
    assert dir(riskapp) == sorted(riskapp.__all__)
    assert all(hasattr(riskapp, name) for name in riskapp.__all__)


def test_a_script_gets_what_the_commands_print(data, tmp_path, run):
    files = [data / "panel" / name for name in ("tree.xml", "experts.csv", "judgements.csv")]
    riskapp.save(riskapp.import_files(riskapp.Project(), *files), tmp_path / "panel.risk")
    project = riskapp.load(str(tmp_path / "panel.risk"))
    printed = run("analyze", tmp_path / "panel.risk", "--onisawa", 5, "--json").json["results"]
    assert json.loads(json.dumps(riskapp.analyze(project, onisawa=5))) == printed
    assert riskapp.check(project) == []


def test_warnings_and_errors_reach_the_script(data):
    with pytest.warns(riskapp.RiskappWarning, match="is not defined"):
        project = riskapp.import_files(riskapp.Project(), data / "open-psa" / "split-logic.xml")
    with pytest.raises(riskapp.RiskappError, match="Did you mean 'ArmLost'"):
        riskapp.analyze(project, "ArmLot")


@pytest.fixture
def saved(tmp_path):
    """Import files, and give the project with the path of its saved copy."""

    def save(*files):
        project = riskapp.import_files(riskapp.Project(), *files)
        path = tmp_path / f"{files[0].stem}.risk"
        riskapp.save(project, path)
        return project, path

    return save


def test_fmeca_gives_the_modes_of_its_command(tmp_path, run):
    project = riskapp.example("space-tug")
    riskapp.save(project, tmp_path / "tug.risk")
    modes = riskapp.fmeca(project)
    assert any(mode["critical"] for mode in modes)
    assert modes == run("fmeca", tmp_path / "tug.risk", "--json").json["modes"]
    assert riskapp.fmeca(project, modes[0]["worksheet"].upper()) == modes
    with pytest.warns(riskapp.RiskappWarning, match="no FMECA worksheet"):
        assert riskapp.fmeca(riskapp.Project()) == []


def test_solve_gives_the_studies_of_its_command(data, saved, run):
    project, path = saved(data / "studies" / "habitat.toml", data / "studies" / "depot.toml")
    studies = riskapp.solve(project)
    assert len(studies) == 2
    assert studies == run("solve", path, "--json").json["results"]
    assert riskapp.solve(project, studies[1]["name"]) == studies[1:]


def test_plan_gives_the_object_of_its_command(tmp_path, saved, run):
    (tmp_path / "pumps.dft").write_text(
        'toplevel "Dry";\n"Dry" or "Pump" "Valve";\n"Pump" prob=0.1;\n"Valve" prob=0.01;\n'
    )
    (tmp_path / "fixes.csv").write_text(
        "Fix,Cost,Event,Added units\nSecond pump,5,Pump,1\nSecond valve,1,Valve,1\n"
    )
    project, path = saved(tmp_path / "pumps.dft", tmp_path / "fixes.csv")
    found = riskapp.plan(project, target=0.02)
    assert found["chosen"]["fixes"] == ["Second pump"]
    assert found["chosen"]["probability"] == pytest.approx(1 - 0.99 * 0.99)
    assert found == run("plan", path, "--target", 0.02, "--json").json
    assert riskapp.plan(project, budget=1)["chosen"]["fixes"] == ["Second valve"]
    assert riskapp.plan(project, target=1e-9) == run("plan", path, "--target=1e-9", "--json").json


@pytest.mark.parametrize("name", ["tug-mission.xml", "cooling-modes.xml"])
def test_scenarios_and_trees_together_are_what_analyze_prints(name, data, saved, run):
    project, path = saved(data / "event-trees" / name)
    printed = run("analyze", path, "--list", 3, "--json").json
    found = riskapp.scenarios(project, listed=3)
    assert found["initiating_events"]
    for key in ("initiating_events", "end_states", "risk_curves"):
        assert found[key] == printed[key]
    aligned = [top.get("alignment") for top in riskapp.analyze(project, listed=3)]
    assert aligned == [top.get("alignment") for top in printed["results"]]


def test_event_trees_alone_give_no_results_and_no_error(tmp_path, saved, run):
    (tmp_path / "upset.xml").write_text(
        '<opsa-mef><define-initiating-event name="Upset" event-tree="After"/>'
        '<define-event-tree name="After"><define-sequence name="Safe"/>'
        '<initial-state><sequence name="Safe"/></initial-state></define-event-tree></opsa-mef>'
    )
    project, path = saved(tmp_path / "upset.xml")
    assert riskapp.analyze(project) == run("analyze", path, "--json").json["results"] == []


def test_scenarios_of_one_initiating_event(data, saved):
    project, _ = saved(data / "event-trees" / "tug-mission.xml")
    *_, last = riskapp.scenarios(project, only_probability=True)["initiating_events"]
    found = riskapp.scenarios(project, last["name"], only_probability=True)
    assert [each["name"] for each in found["initiating_events"]] == [last["name"]]


def test_compare_gives_the_object_of_its_command(data, saved, run):
    files = [data / "panel" / name for name in ("tree.xml", "experts.csv", "judgements.csv")]
    (old, old_path), (new, new_path) = saved(*files), saved(data / "open-psa" / "split-logic.xml")
    found = riskapp.compare(old, new)
    assert found["changes"]
    assert found == run("compare", old_path, new_path, "--json").json


def test_export_and_report_write_what_their_commands_do(tmp_path, run):
    project = riskapp.example("space-tug")
    riskapp.save(project, tmp_path / "tug.risk")
    table, page = tmp_path / "cil.csv", tmp_path / "cil.html"
    answer, written = riskapp.export(project, "cil", table), table.read_bytes()
    assert answer == run("export", tmp_path / "tug.risk", "cil", "-o", table, "--json").json
    assert table.read_bytes() == written

    answer = riskapp.report(project, str(page), only="cil", revision="Rev Q")
    assert "Rev Q" in page.read_text("utf-8")
    assert answer == run("report", tmp_path / "tug.risk", "-o", page, "--only=cil", "--json").json


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: riskapp.export(p, "trees", "a.svg"), "Did you mean 'tree'"),
        (lambda p: riskapp.export(p, "tree", "a.svg", paper="a5"), "'a5' is not a paper size"),
        (lambda p: riskapp.report(p, "a.txt"), "cannot be written as '.txt'"),
        (lambda p: riskapp.report(p, "a.pdf", only=["trees"], item_pages=True), "section 'cil'"),
        (lambda p: riskapp.report(p, "a.pdf", template="ours.dotx"), "Only a .docx report"),
        (lambda p: riskapp.plan(p, target=0.1, budget=5), "only one of them"),
        (lambda p: riskapp.plan(p, effort=0), "effort cannot be 0"),
        (lambda p: riskapp.solve(p, seed=-1), "seed cannot be -1"),
        (lambda p: riskapp.solve(p), "no study"),
        (lambda p: riskapp.scenarios(p), "no initiating event"),
        (lambda p: riskapp.analyze(p, convert="both"), "Give 'top' or 'events'"),
    ],
)
def test_a_wrong_argument_is_an_error_with_a_remedy(call, message):
    with pytest.raises(riskapp.RiskappError, match=message):
        call(riskapp.Project())


def test_a_warning_points_at_the_line_of_the_script(tmp_path):
    project = riskapp.example("space-tug")
    with pytest.warns(riskapp.RiskappWarning) as caught:
        riskapp.export(project, "study", tmp_path / "first.toml")
    with pytest.warns(riskapp.RiskappWarning) as also_caught:
        riskapp.fmeca(riskapp.Project())
    assert {each.filename for each in [*caught, *also_caught]} == {__file__}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: riskapp.analyze("tug.risk"), r"a project, not 'tug.risk'\. .*riskapp\.load"),
        (lambda p: riskapp.compare(p, "tug.risk"), "'new' must be a project"),
        (lambda p: riskapp.load(p), "'path' must be a file's path, not a Project"),
        (lambda p: riskapp.import_files(p, ["a.csv"]), "an argument of its own"),
        (lambda p: riskapp.analyze(p, mission_time=8760), "not 8760. Write it with its unit"),
        (lambda p: riskapp.analyze(p, ["A", "B"]), "'top' must be text"),
        (lambda p: riskapp.analyze(p, simulate=True), "'simulate' must be a whole number"),
        (lambda p: riskapp.analyze(p, listed=2.5), "'listed' must be a whole number"),
        (lambda p: riskapp.solve(p, simulate=1000), "'simulate' must be True or False"),
        (lambda p: riskapp.plan(p, target="0.1"), "'target' must be a number"),
        (lambda p: riskapp.report(p, "a.pdf", only=1), "'only' must be text or a list"),
    ],
)
def test_an_argument_of_the_wrong_type_is_named(call, message):
    with pytest.raises(riskapp.RiskappError, match=message):
        call(riskapp.Project())


def test_saving_what_is_no_project_leaves_the_file_whole(tmp_path):
    riskapp.save(riskapp.Project(), path := tmp_path / "kept.risk")
    with pytest.raises(riskapp.RiskappError, match="must be a project"):
        riskapp.save("other.risk", path)
    assert riskapp.load(path) == riskapp.Project()


def test_a_count_may_be_written_as_a_power_of_ten(data, saved):
    project, _ = saved(data / "event-trees" / "tug-mission.xml")
    first, *_ = riskapp.analyze(project, samples=1e1, only_probability=True)
    assert json.dumps(first["uncertainty"]["samples"]) == "10"


@pytest.mark.skipif(sys.platform == "darwin", reason="Only its main thread can start Qt")
def test_worker_threads_can_draw_first_and_the_script_ends_cleanly(tmp_path):
    script = (
        "import concurrent.futures, pathlib, sys, riskapp\n"
        "project = riskapp.example('cubesat')\n"
        "paths = [pathlib.Path(sys.argv[1], name) for name in ('a.png', 'b.svg')]\n"
        "with concurrent.futures.ThreadPoolExecutor(2) as pool:\n"
        "    list(pool.map(lambda path: riskapp.export(project, 'flow', path), paths))\n"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path], check=True, timeout=60)
    assert "</svg>" in (tmp_path / "b.svg").read_text("utf-8")
