"""Models of the kinds that gave a wrong number, or none, in the field."""

import csv
import re
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[1] / "data" / "field-trees"
with (FOLDER / "expected.csv").open(encoding="utf-8") as table:
    CASES = list(csv.DictReader(table))
# A number with no unit meets one that has a unit, so these get a warning and no conversion.
ONLY_WARNED = ("YearsAsTime", "FitOverFixedTime")


def analyzed(run, files, *options):
    return run("analyze", *(FOLDER / name for name in files.split()), "--json", *options)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["top"] or case["files"])
def test_each_case_holds(run, case):
    if not case["top"]:
        refused = run("analyze", FOLDER / case["files"])
        assert refused.status == 1
        assert case["warning"] in refused.err
        return
    found = analyzed(run, case["files"], "--top", case["top"]).json
    if case["top"] not in ONLY_WARNED:
        expected = pytest.approx(float(case["probability"]), rel=1e-4)
        assert found["results"][0]["probability"] == expected
    said = " ".join(found["warnings"])
    assert re.search(case["warning"], said) if case["warning"] else not said


def test_a_proof_tested_pair_leads_with_its_mean(run):
    repair = analyzed(run, "proof-tested-pair.xml").json["results"][0]["repair"]
    assert repair["mean_unavailability"] == pytest.approx(4.407e-4, rel=1e-4)
    assert repair["peak_unavailability"] == pytest.approx(9.16e-4, rel=1e-3)
    lines = run("analyze", FOLDER / "proof-tested-pair.xml").out.splitlines()
    assert lines[1].split() == ["Mean", "unavailability", "4.407e-4"]
    assert "The mean lies in the band of SIL 3. It is a figure, and no certificate." in lines


def test_a_repaired_pair_is_not_given_odds(run):
    repair = analyzed(run, "repaired-pair.xml").json["results"][0]["repair"]
    assert repair["failure_frequency_per_hour"] == pytest.approx(1.9606e-5, rel=1e-4)
    assert repair["unreliability_bound"] > 0.156
    assert "1 in" not in run("analyze", FOLDER / "repaired-pair.xml").out


def test_the_flags_decide_what_is_averaged(run):
    bare = analyzed(run, "repaired-pair.xml", "--only", "probability").json["results"][0]
    assert (bare["quantity"], "repair" in bare) == ("unavailability", False)
    usual, averaged = (
        analyzed(run, "test-instant.xml", *flag).json["results"][0] for flag in ([], ["--average"])
    )
    assert usual["cut_sets"]["listed"][0]["probability"] == usual["probability"]
    mean = pytest.approx(averaged["repair"]["mean_unavailability"])
    assert (averaged["cut_sets"]["listed"][0]["probability"], averaged["averaged"]) == (mean, True)


def test_a_mixed_tree_keeps_the_keys_that_it_had(run):
    (result,) = analyzed(run, "mixed.xml mixed-judgements.csv").json["results"]
    (at_top,) = analyzed(run, "mixed.xml mixed-judgements.csv", "--convert", "top").json["results"]
    fuzzy = result["fuzzy"]
    assert fuzzy.keys() == at_top["fuzzy"].keys()
    assert fuzzy["probability"] == result["probability"]
    assert 10 ** (-2.301 * (1 / fuzzy["score"] - 1) ** (1 / 3)) == pytest.approx(3.218e-5, rel=1e-4)
    assert result["cut_sets"]["listed"][0].keys() >= at_top["cut_sets"]["listed"][0].keys()
    for name, event in at_top["events"].items():
        assert result["events"][name].keys() >= event.keys()
        assert result["events"][name]["possibility"] == pytest.approx(event["possibility"])
    # Crew's slope is the relief valve's probability, at each of the three vertices.
    assert result["events"]["Crew"]["fim"] == pytest.approx(0.002 * 3**0.5, rel=1e-3)


def test_a_depot_gets_the_failures_of_a_repaired_module(run, tmp_path):
    project = tmp_path / "depot.risk"
    run("import", project, FOLDER / "repair-by-parameter.xml", FOLDER / "repair-depot.toml")
    (study,) = run("solve", project, "--json").json["results"]
    assert study["links"]["failure_rate"]["per_year"] == pytest.approx(0.438)
    assert study["capacity"] == 17
