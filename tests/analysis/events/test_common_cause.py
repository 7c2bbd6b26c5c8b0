import numpy as np
import pytest

from riskapp.analysis.events.common_cause import (
    expand_common_causes,
    level_probabilities,
    members_behind,
)
from riskapp.analysis.events.probability import sample_probabilities
from riskapp.model.faulttree import CommonCauseModel as Model
from riskapp.model.laws import Probability
from riskapp.model.uncertainty import Distribution, Uncertainty
from tests.analysis.events.models import event, gate, group, model, top_probability

TOTAL = Probability(0.01)


def three_units(kind, *factors, data=TOTAL):
    units = group("Units", kind, "ABC", data, *factors)
    return model(gate("Top", "and", *"ABC"), *map(event, "ABC"), units)


@pytest.mark.parametrize(
    ("kind", "factors", "expected"),
    [
        (Model.BETA_FACTOR, [0.1], {1: 0.009, 3: 0.001}),
        (Model.MULTIPLE_GREEK_LETTER, [0.1, 0.3], {1: 0.009, 2: 0.00035, 3: 0.0003}),
        (Model.MULTIPLE_GREEK_LETTER, [0.1], {1: 0.009, 2: 0.0005}),
        (Model.ALPHA_FACTOR, [0.8, 0.15, 0.05], {1: 0.0064, 2: 0.0012, 3: 0.0012}),
        (Model.PHI_FACTOR, [0.8, 0.15, 0.05], {1: 0.008, 2: 0.0015, 3: 0.0005}),
    ],
)
def test_each_combination_gets_its_share(kind, factors, expected):
    project = three_units(kind, *factors)
    assert level_probabilities(project, project.common_causes["Units"]) == pytest.approx(expected)


def test_a_beta_factor_adds_one_cause_that_fails_all():
    project = three_units(Model.BETA_FACTOR, 0.1)
    expanded = expand_common_causes(project)
    behind = {cause.name: members_behind(key) for key, cause in expanded.events.items()}
    assert behind == {"[A]": ("A",), "[B]": ("B",), "[C]": ("C",), "[A B C]": ("A", "B", "C")}
    assert top_probability(project, "Top") == pytest.approx(0.001 + 0.999 * 0.009**3)
    assert expand_common_causes(project) == expanded == expand_common_causes(expanded)


def test_the_groups_data_is_drawn_once_for_all_its_causes():
    spread = Probability(0.01, Uncertainty(Distribution.LOGNORMAL, (3.0, 0.95)))
    expanded = expand_common_causes(three_units(Model.BETA_FACTOR, 0.1, data=spread))
    drawn = sample_probabilities(expanded, list(expanded.events), 1, 50, np.random.default_rng(1))
    assert drawn[:, 0].std() > 0
    assert drawn[:, 0] == pytest.approx(9 * drawn[:, 3])


def test_a_group_with_no_members_does_not_stop_other_results():
    empty = group("Units", Model.BETA_FACTOR, "", TOTAL, 0.1)
    project = model(gate("Top", "or", "A"), event("A", TOTAL), empty)
    assert top_probability(project, "Top") == pytest.approx(0.01)
