"""A warning reaches the user by every way: standard error, the JSON, and a script's `warnings`."""

import warnings

import pytest

import riskapp

PUMPS = "Name,Type,Input 1,Input 2,Probability\nDry,OR,Pump,Valve,\nPump,,,,0.1\nValve,,,,0.01\n"
FILES = {
    "pumps.csv": PUMPS,
    "no data.csv": PUMPS.replace("0.01", ""),
    "fixes.csv": "Fix,Cost,Event,Added units\nSecond pump,5,Pump,1\nSecond valve,,Valve,1\n",
    "hoist.csv": "Failure mode,Effect,Severity\nBrake slips,Load falls,1\nLamp fails,Dim deck,4\n",
}
# The command, the function, the files of the project, and words of the warning.
CASES = [
    ("analyze", riskapp.analyze, ["no data.csv"], "no data"),
    ("analyze", riskapp.analyze, ["event-trees/wheel-failure.xml"], "0.01267 from NoThrusters"),
    ("analyze", riskapp.scenarios, ["event-trees/wheel-failure.xml"], "It has no frequency"),
    ("fmeca", riskapp.fmeca, ["hoist.csv"], "assumed"),
    ("plan", riskapp.plan, ["pumps.csv", "fixes.csv"], "Second valve"),
    ("solve", riskapp.solve, ["studies/habitat.toml"], "textbook"),
]


@pytest.fixture
def project_of(data, tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, "utf-8")

    def imported(*names):
        paths = [(tmp_path if name in FILES else data) / name for name in names]
        with warnings.catch_warnings(action="ignore"):
            return riskapp.import_files(riskapp.Project(), *paths)

    return imported


@pytest.mark.parametrize(("command", "function", "files", "words"), CASES)
def test_a_result_comes_with_its_warning(
    command, function, files, words, project_of, tmp_path, run
):
    project = project_of(*files)
    riskapp.save(project, tmp_path / "saved.risk")
    printed = run(command, tmp_path / "saved.risk", "--json")
    assert words in printed.err
    assert any(words in text for text in printed.json["warnings"])
    assert words in run(command, tmp_path / "saved.risk").err
    with pytest.warns(riskapp.RiskappWarning) as caught:
        function(project)
    assert any(words in str(each.message) for each in caught)


def test_several_alignments_leave_the_trees_their_results_and_ask_for_a_choice(data, tmp_path, run):
    second = '<define-alignment name="Season"><define-phase name="All" time-fraction="1"/>'
    model = (data / "event-trees" / "cooling-modes.xml").read_text("utf-8")
    path = tmp_path / "two.xml"
    path.write_text(model.replace("</opsa-mef>", f"{second}</define-alignment></opsa-mef>"))

    unchosen = run("analyze", path, "--json").json
    assert unchosen["results"]
    assert "initiating_events" not in unchosen
    assert any("the scenarios are not analysed" in text for text in unchosen["warnings"])
    assert any("an alignment are not analysed" in text for text in unchosen["warnings"])

    chosen = run("analyze", path, "--alignment", "Season", "--json").json
    assert [phase["name"] for phase in chosen["results"][0]["alignment"]] == ["All"]
    assert chosen["initiating_events"]


def test_the_modes_know_a_single_point_that_only_the_matrix_shows(tmp_path):
    (tmp_path / "matrix.csv").write_text("Component,Lift,Light\nBrake,x,\nLamp,,R\nTorch,,R\n")
    (tmp_path / "fmeca.csv").write_text(
        "Function,Component,Failure mode,Severity,Occurrence,Detection\n"
        "Lift,Brake,Slips,9,2,3\nLight,Lamp,Is dark,2,5,1\n"
    )
    with warnings.catch_warnings(action="ignore"):
        project = riskapp.import_files(riskapp.Project(), *tmp_path.glob("*.csv"))
        assert [mode["single_point"] for mode in riskapp.fmeca(project)] == [True, False]
