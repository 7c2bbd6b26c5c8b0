import csv
import json
import math

import pytest

from tests.analysis.quantified import DATA, sample_files

PANEL = sample_files("panel")
OPEN_PSA = DATA / "open-psa"


def assert_holds(found, expected):
    """Every expected key is there, to 1e-9 and to six digits."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_holds(found[key], value)
    else:
        assert found == pytest.approx(expected, abs=1e-9)
        if isinstance(expected, float):
            assert found == pytest.approx(expected, rel=1e-6, abs=0)


def by_events(result):
    listed = {" ".join(own["events"]): own for own in result["cut_sets"]["listed"]}
    return result | {"cut_sets": result["cut_sets"] | {"listed": listed}}


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


@pytest.mark.parametrize("name", ["panel", "space-tug"])
def test_the_judged_samples_match_their_answers(run, name):
    (result,) = run("analyze", *sample_files(name), "--json").json["results"]
    assert_holds(
        by_events(result), by_events(json.loads((DATA / name / "expected.json").read_text()))
    )
    fims = [own["fim"] for own in result["cut_sets"]["listed"]]
    assert fims == sorted(fims, reverse=True)
    assert "probability" not in result


@pytest.mark.parametrize("row", [row for row in table(OPEN_PSA / "expected.csv") if row["top"]])
def test_the_open_psa_samples_match_their_answers(run, row):
    files = [OPEN_PSA / name for name in row["files"].split()]
    (result,) = run("analyze", *files, "--top", row["top"], "--json").json["results"]
    assert result["cut_sets"]["count"] == int(row["cut_sets"])
    expected = pytest.approx(float(row["probability"]), rel=1e-5) if row["probability"] else None
    assert result.get("probability") == expected


@pytest.mark.parametrize("tree", ["chinese", "baobab2", "das9209", "das9601"])
def test_industrial_trees_match_their_answers(run, aralia, tree):
    row = next(row for row in table(aralia / "expected.csv") if row["tree"] == tree)
    (result,) = run("analyze", aralia / f"{tree}.xml", "--json").json["results"]
    by_order = {str(at): int(n) for at, n in enumerate(row["by_order"].split(), 1) if int(n)}
    assert result["probability"] == pytest.approx(float(row["probability"]), rel=1e-5, abs=0)
    assert result["cut_sets"]["by_order"] == by_order
    assert len(result["cut_sets"]["listed"]) == 100


def test_options_override_the_projects_assumptions(run):
    fuzzy = run("analyze", *sample_files("space-tug"), "--onisawa", 13.754, "--json").json
    assert fuzzy["results"][0]["fuzzy"]["probability"] == pytest.approx(0.024123, rel=1e-4)
    assert "0.99" in fuzzy["warnings"][0]
    satellite = DATA / "hand-off" / "satellite.xml"
    (result,) = run("analyze", satellite, "--mission-time", "5 years", "--json").json["results"]
    assert -math.log1p(-result["probability"]) / 5 == pytest.approx(0.19815456262089337)


def test_converting_per_event_gives_the_measured_keys(run):
    (result,) = run("analyze", *PANEL, "--convert", "events", "--json").json["results"]
    low, high = result["probability_range"]
    assert low < result["probability"] < high
    assert (result["onisawa_constant"], "fuzzy" in result) == (2.301, False)
    assert result["events"]["Bus"].keys() >= {"birnbaum", "fussell_vesely", "raw", "rrw"}


def test_only_probability_with_monte_carlo(run):
    words = ("--only", "probability", "--samples", 100, "--seed", 2, "--json")
    (result,) = run("analyze", *PANEL, *words).json["results"]
    assert not result.keys() & {"cut_sets", "events"}
    assert result["uncertainty"].keys() >= {"mean", "standard_error", "p05", "median", "p95"}


def test_bounds_never_pass_for_a_probability(run):
    words = ("analyze", OPEN_PSA / "common-cause.xml", "--quick")
    (result,) = run(*words, "--json").json["results"]
    assert "probability" not in result
    assert result["bounds"][0] <= 0.01024
    assert result["bounds"][1] >= 0.0102398
    assert "Upper bound" in run(*words).out


@pytest.mark.parametrize(
    ("name", "probability"),
    [("Lander.Leak", 0.002), ("Left.Fails", 0.01198), ("Lander.Right.Fails", 0.04192)],
)
def test_a_top_by_its_qualified_name(run, name, probability):
    (result,) = run("analyze", OPEN_PSA / "scoped.xml", "--top", name, "--json").json["results"]
    assert result["probability"] == pytest.approx(probability)


@pytest.mark.parametrize(
    ("name", "words"), [("NoThrst", "Did you mean 'NoThrust'"), ("Fails", "Lander.Left.Fails and")]
)
def test_an_unknown_or_ambiguous_top_is_an_error(run, name, words):
    outcome = run("analyze", OPEN_PSA / "scoped.xml", "--top", name, "--json")
    assert (outcome.status, outcome.out) == (1, "")
    assert words in outcome.err
    assert "scoped.xml" in outcome.err


@pytest.mark.parametrize(
    "words",
    [
        "--mission-time 8760",
        "--mission-time 5kg",
        "--mission-time -1h",
        "--onisawa 0",
        "--onisawa nan",
        "--convert both",
        "--list -1",
        "--only everything",
        "--samples 0",
        "--samples 99999999999",
        "--seed -1",
        "--memory lots",
        "--memory 0GB",
        "--cutoff nan",
        "--max-order 0",
    ],
)
def test_a_wrong_option_value_is_wrong_usage(run, words):
    outcome = run("analyze", *PANEL, *words.split())
    assert (outcome.status, outcome.out) == (2, "")


def test_the_readable_output_has_labels_and_assumptions(run):
    out = run("analyze", *PANEL).out
    for words in ("Cooling lost", "Power bus", "at the top", "C = 2.301", "8760 h", "0.003459"):
        assert words in out
