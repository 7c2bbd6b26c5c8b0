"""A substitution is solved as a NOT gate, but the analyst hears of it by its own name."""

import math
from dataclasses import replace

import pytest

from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.tops.assess import assess
from riskapp.checking import check_project
from riskapp.model.errors import InputError
from riskapp.model.keys import by_key
from riskapp.model.laws import Rate, Repairable
from riskapp.model.quantities import Quantity
from riskapp.model.scenarios.configurations import Substitution
from tests.analysis.quantified import drawn

RATE = Rate(Quantity(1e-5, "/h"))
REPAIRED = Repairable(Quantity(1e-5, "/h"), Quantity(0.1, "/h"))


def never_b(top, **data):
    rule = Substitution(key="rule", name="Rule", hypothesis="B")
    return replace(drawn({"Top": top}, **data), substitutions=by_key(rule))


@pytest.mark.parametrize(
    ("project", "options"),
    [
        (never_b("spare A B", A=RATE, B=RATE), {}),
        (never_b("or A B", A="low", B="low"), {}),
        (never_b("or A B", A=RATE, B=RATE), {"runs": 10}),
    ],
)
def test_a_refusal_names_the_substitution(project, options):
    with pytest.raises(InputError, match="ubstitution Rule") as refusal:
        assess(project, "Top", AnalysisOptions(**options))
    assert "NOT" not in str(refusal.value)


def test_the_problems_list_leads_to_the_substitution():
    (error,) = (
        p for p in check_project(never_b("spare A B", A=RATE, B=RATE)) if p.severity == "error"
    )
    assert (error.place, error.key) == ("Substitution Rule", "rule")


@pytest.mark.parametrize(
    ("data", "missing"), [(REPAIRED, "no failure frequency"), (RATE, "no mean time to failure")]
)
def test_a_figure_that_is_lost_is_put_down_to_the_substitution(data, missing):
    result = assess(never_b("or A B", A=data, B=data), "Top", AnalysisOptions(mttf=True))
    (warning,) = (warning for warning in result.warnings if missing in warning)
    assert "the substitution Rule" in warning
    assert "NOT" not in warning


def test_a_substitution_on_a_fixed_event_keeps_the_frequency():
    repair = assess(never_b("or A B", A=REPAIRED, B=0.25), "Top").repair
    assert repair.expected_failures == pytest.approx(0.75 * 1e-5 * 8760, rel=1e-3)


def test_a_drawn_not_gate_is_still_named_beside_a_substitution():
    result = assess(never_b("xor A B", A=REPAIRED, B=0.25), "Top")
    assert math.isnan(result.repair.expected_failures)
    assert "a NOT or XOR gate" in result.repair.obstacle
