import json
import subprocess
import sys

import pytest

import riskapp
from riskapp.exports import PARTS
from riskapp.formats.shipped import EXAMPLES, example_path

TUG = example_path("space-tug")


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_is_listed_copied_and_free_of_errors(run, tmp_path, name):
    assert name in run("example").out
    assert run("example", name, "-o", tmp_path / "copy.risk").status == 0
    assert run("check", tmp_path / "copy.risk", "--json").json["errors"] == []


def test_the_space_tug_gives_the_sheets_figures(run):
    (result,) = run("analyze", TUG, "--json").json["results"]
    assert result["fuzzy"]["probability"] == pytest.approx(0.024123, abs=5e-7)
    modes = run("fmeca", TUG, "--json").json["modes"]
    assert (len(modes), sum(m["critical"] for m in modes), sum(m["rpn"] for m in modes)) == (
        56,
        51,
        569,
    )


def test_a_copy_of_an_example_does_not_replace_work_unasked(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "space-tug.risk").write_text("mine")
    assert run("example", "space-tug").status == 1
    assert (tmp_path / "space-tug.risk").read_text() == "mine"


def test_files_import_in_any_order_into_one_model(run, tmp_path, data):
    files = sorted(path for path in (data / "space-tug").iterdir() if path.suffix != ".json")
    for name, order in (("a.risk", files), ("b.risk", files[::-1])):
        assert run("import", tmp_path / name, *order).status == 0
    assert run("compare", tmp_path / "a.risk", tmp_path / "b.risk", "--json").json["changes"] == []
    project = riskapp.load(tmp_path / "a.risk")
    assert (len(project.functions), len(project.components), len(project.events)) == (83, 27, 58)


def test_a_failed_import_changes_nothing(run, tmp_path, data):
    project = tmp_path / "p.risk"
    bad = run("import", project, data / "panel" / "experts.csv", data / "open-psa" / "cycle.xml")
    assert (bad.status, project.exists()) == (1, False)
    run("import", project, data / "panel" / "tree.xml")
    before = project.read_bytes()
    (tmp_path / "notes.csv").write_text("Apples,Pears\n1,2\n")
    refused = run("import", project, data / "panel" / "experts.csv", tmp_path / "notes.csv")
    assert "notes.csv: This seems to be" in refused.err
    assert project.read_bytes() == before


@pytest.mark.parametrize(
    ("what", "extension"), [(what, part.extensions[0]) for what, part in PARTS.items()]
)
def test_every_part_exports(run, tmp_path, what, extension):
    path = tmp_path / f"part{extension}"
    project = example_path("tug-scenarios") if what == "event-tree" else TUG
    assert run("export", project, what, "-o", path, "--json").json["file"] == str(path)
    assert path.read_bytes().startswith({".xlsx": b"PK", ".pdf": b"%PDF", ".toml": b""}[extension])
    assert path.stat().st_size > 200


def test_check_lists_what_stops_a_file_from_being_read(run, data):
    outcome = run("check", data / "open-psa" / "cycle.xml", "--json")
    (problem,) = json.loads(outcome.out)["problems"]
    assert (outcome.status, problem["severity"]) == (1, "error")
    assert "Loop2" in problem["message"]
    assert "Loop2" in outcome.err


@pytest.mark.parametrize(
    ("table", "summary"),
    [
        (
            "Event,Description,Probability\nS,Power failure,1e-4\nValve,Valve stuck,1e-4\n",
            "2 events",
        ),
        (
            "ID,Function\n1,Manage failures\n1.1,Failure detection\n1.2,Rate severity\n",
            "3 functions",
        ),
        ("Component,Detect failure,Limit effects\nFDIR,x,x\nSensor,x,\n", "2 components"),
    ],
)
def test_talk_of_failures_does_not_make_a_table_an_fmeca(run, tmp_path, table, summary):
    (tmp_path / "table.csv").write_text(table)
    assert summary in run("import", tmp_path / "p.risk", tmp_path / "table.csv").out


def test_check_exits_with_1_only_for_errors(run, tmp_path):
    document = json.loads(TUG.read_text("utf-8"))
    next(iter(document["project"]["gates"].values()))["inputs"] = []
    (tmp_path / "p.risk").write_text(json.dumps(document))
    outcome = run("check", tmp_path / "p.risk")
    assert (outcome.status, run("check", TUG).status) == (1, 0)
    assert outcome.out.startswith("Error: ")


@pytest.mark.parametrize(
    "words",
    [
        ["analyse"],
        ["export", TUG, "fmea", "-o", "x.csv"],
        ["report", TUG, "-o", "x.pdf", "--only", "cl"],
    ],
)
def test_wrong_usage_exits_with_2(run, words):
    assert run(*words).status == 2


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_the_window_says_why_and_does_not_abort(run, monkeypatch):
    for name in ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    outcome = run(TUG)
    assert outcome.status == 1
    assert "no display" in outcome.err


def test_a_small_tree_loads_neither_qt_nor_the_compiler():
    code = (
        "import atexit, sys; from riskapp.cli.app import main;"
        "atexit.register(lambda: print(*sys.modules, file=sys.stderr)); main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, "analyze", TUG], capture_output=True, text=True
    )
    assert "Loss of mission" in done.stdout
    assert not {"PySide6", "matplotlib", "numba", "scipy"} & set(done.stderr.split())
