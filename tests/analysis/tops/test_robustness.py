from dataclasses import replace

import numpy as np
import pytest

from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.tops.assess import assess
from riskapp.analysis.tops.calibration import calibrate
from riskapp.analysis.tops.robustness import robustness
from riskapp.analysis.tops.top_event import TopEvent
from riskapp.model.edits.experts import remove_experts
from riskapp.model.errors import InputError
from riskapp.model.event_data import Judgement
from riskapp.model.experts import Expert
from riskapp.model.keys import put
from riskapp.model.laws import Rate
from riskapp.model.project import Conversion
from riskapp.model.quantities import Quantity
from tests.analysis.quantified import drawn, sample, with_settings


def test_each_variant_is_what_editing_the_project_would_give():
    project, top = sample("panel")
    found = robustness(TopEvent(prepare(project, top)))
    for key, (name, variant) in zip(project.experts, found.without_experts, strict=True):
        edited = assess(remove_experts(project, {key}), top)
        assert (name, variant.leading_event) == (project.experts[key].name, edited.events[0].name)
        assert variant.probability == pytest.approx(edited.headline, rel=1e-9, abs=0)
    for way in Conversion:
        edited, curve = with_settings(project, conversion=way), found.against_constant[way]
        expected = pytest.approx(assess(edited, top).headline, rel=1e-9, abs=0)
        assert found.conversions[way].probability == expected
        last = assess(with_settings(edited, onisawa_constant=curve.x[-1]), top)
        assert curve.probabilities[-1] == pytest.approx(last.headline, rel=1e-9, abs=0)


def test_a_variant_with_no_result_says_why():
    project = drawn({"Top": "xor A B"}, A="low", B=Judgement({"E": "low", "F": "high"}))
    project = replace(project, experts=put(project.experts, Expert(key="F", name="F")))
    found = robustness(
        TopEvent(prepare(with_settings(project, conversion=Conversion.EVENTS), "Top"))
    )
    assert "XOR" in found.conversions[Conversion.TOP].obstacle
    assert [own.obstacle for _, own in found.without_experts] == ["Nobody else judged A.", ""]


def test_the_probability_over_the_mission():
    found = robustness(
        TopEvent(prepare(drawn({"Top": "or A"}, A=Rate(Quantity(1e-4, "/h"))), "Top"))
    )
    hours = np.array(found.over_time.x)
    assert (hours[0], hours[-1]) == (0, 8760)
    assert found.over_time.probabilities == pytest.approx(-np.expm1(-1e-4 * hours))


@pytest.mark.parametrize("conversion", Conversion)
@pytest.mark.parametrize("other", ["low", 1e-6])
def test_the_calibrated_constant_gives_back_the_known_probability(conversion, other):
    project = with_settings(drawn({"Top": "or A B"}, A="high", B=other), conversion=conversion)
    constant = calibrate(TopEvent(prepare(project, "Top")), 2e-3)
    assert assess(
        with_settings(project, onisawa_constant=constant), "Top"
    ).headline == pytest.approx(2e-3)


@pytest.mark.parametrize(
    ("first", "known", "words"),
    [(0.1, 0.01, "C has no effect"), ("low", 1.0, "below 1"), ("low", 1e-3, "No C gives")],
)
def test_a_calibration_that_cannot_work_is_refused(first, known, words):
    with pytest.raises(InputError, match=words):
        calibrate(TopEvent(prepare(drawn({"Top": "or A B"}, A=first, B=0.1), "Top")), known)
