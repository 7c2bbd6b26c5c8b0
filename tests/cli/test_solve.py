import json
import subprocess
import sys

import pytest

from riskapp.logistics.kinds import KINDS


def assert_holds(actual, expected, tolerance):
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_holds(actual[key], value, tolerance)
    elif isinstance(expected, float):
        assert actual == pytest.approx(expected, rel=tolerance)
    else:
        assert actual == expected


@pytest.mark.parametrize("kind", sorted(KINDS.keys() - {"part-spares", "business-case"}))
def test_the_published_studies_give_their_answers(kind, data, run):
    (result,) = run("solve", data / "studies" / f"{kind}.toml", "--json").json["results"]
    assert (result["name"], result["kind"]) == (kind, kind)
    expected = json.loads((data / "studies" / f"{kind}.json").read_text())
    assert_holds(result, expected, 1e-3 if kind == "servicing" else 1e-6)


@pytest.mark.parametrize("kind", ["direct-resupply", "servicing"])
def test_a_study_imported_with_its_tree_takes_its_rate_from_it(kind, data, run, tmp_path):
    folder, project = data / "hand-off", tmp_path / "p.risk"
    assert run("import", project, folder / f"{kind}.toml", folder / "satellite.xml").status == 0
    (result,) = run("solve", project, "--json").json["results"]
    expected = json.loads((folder / f"{kind}.json").read_text())
    assert_holds(result["links"], expected["links"], 1e-6)
    assert_holds(result, expected, 1e-3 if kind == "servicing" else 1e-6)
    assert result["savings"]["events"][0]["event"] == "Payload"


def test_a_linked_study_on_its_own_says_how_to_solve_it(data, run):
    outcome = run("solve", data / "hand-off" / "servicing.toml", "--json")
    assert (outcome.status, outcome.out) == (1, "")
    assert "failure_rate" in outcome.err
    assert "riskapp import" in outcome.err


def test_the_answer_comes_first_and_warnings_go_to_both_places(data, run):
    outcome = run("solve", data / "studies" / "habitat.toml", "--parameter-studies")
    assert "weighs 12,290 kg" in outcome.out.splitlines()[2]
    assert "six cases" in outcome.out
    assert "optimistic" in outcome.err
    assert (
        "optimistic"
        in run("solve", data / "studies" / "habitat.toml", "--json").json["warnings"][0]
    )


def test_a_simulation_follows_its_seed(data, run):
    def simulated(*seed):
        outcome = run("solve", data / "studies" / "habitat.toml", "--simulate", "--json", *seed)
        return outcome.json["results"][0]["simulation"]

    assert simulated() == simulated("--seed", 1) != simulated("--seed", 2)
    assert simulated()["agrees"] is True


def test_no_solution_names_the_file_the_study_and_the_input(data, run, tmp_path):
    path = tmp_path / "moon.toml"
    path.write_text(
        (data / "studies" / "habitat.toml").read_text().replace("burns = 3", "burns = 1")
    )
    outcome = run("solve", path)
    assert outcome.status == 1
    assert (
        "moon.toml, study moon, Launch > Most burns, per route (launch.max_burns): "
        "There is no route" in outcome.err
    )


def test_an_unknown_study_suggests_the_nearest(data, run):
    outcome = run("solve", data / "studies" / "depot.toml", "--study", "depto")
    assert outcome.status == 1
    assert "Did you mean 'depot'" in outcome.err


def test_checking_studies_loads_no_solver():
    code = "import sys, riskapp.logistics.links; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
