import json
import math
import random
from dataclasses import replace
from functools import reduce

import numpy as np
import pytest
from scipy.stats import poisson

from riskapp.logistics.errors import StudyError
from riskapp.logistics.links import study_basis
from riskapp.logistics.part_spares import stock
from riskapp.logistics.part_spares.stock import Steps, evaluate, lightest_stock
from riskapp.logistics.solving import solve_study
from riskapp.model.functions import Component
from riskapp.model.keys import by_key, put
from riskapp.model.progress import Progress
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity
from tests.analysis.parts.relay import fpmh
from tests.logistics.linked import with_study

KILO = Quantity(1.0, "kg")


def by_trying_every_stock(means, masses, confidence, most=17):
    counts = np.arange(most + 1)
    chances = reduce(np.multiply.outer, [poisson.cdf(counts, mean) for mean in means])
    weights = reduce(np.add.outer, [counts * mass for mass in masses])
    return weights[chances >= confidence].min()


def by_whole_grams(means, grams, confidence, most):
    """The best sufficiency at each mass, as in a knapsack."""
    best = np.ones(most + 1)
    for mean, each in zip(means, grams, strict=True):
        before, best = best, np.zeros(most + 1)
        for count, chance in enumerate(poisson.cdf(np.arange(min(most // each, 40) + 1), mean)):
            at = count * each
            best[at:] = np.maximum(best[at:], before[: most + 1 - at] * chance)
    return int(np.argmax(best >= confidence))


def answer_for(*parts):
    return solve_study(*with_study(Project(components=by_key(*parts)), "part-spares")).answer


def test_the_sample_gives_its_stock_and_a_simulation_agrees(data, run, tmp_path):
    folder, project = data / "parts", tmp_path / "p.risk"
    assert run("import", project, folder / "spares.toml", folder / "parts.csv").status == 0
    (result,) = run("solve", project, "--json", "--simulate", "--parameter-studies").json["results"]
    expected = json.loads((folder / "spares.json").read_text())
    assert result["spares"] == expected.pop("spares")
    assert {key: result[key] for key in expected} == pytest.approx(expected, rel=1e-12)
    assert result["exact"]
    assert result["simulation"]["agrees"]
    assert result["each_on_its_own"]["sufficiency"] < 0.99


def test_small_lists_agree_with_trying_every_stock():
    overshoots = 0
    for seed in range(200):
        rng = random.Random(seed)
        means = [
            rng.choice([0, 0.01, 1, 2, 3, 3]) * rng.random() for _ in range(min(seed % 8 + 1, 4))
        ]
        masses = [rng.choice([1.0, 2.0, 10 ** rng.uniform(-1, 1.5)]) for _ in means]
        confidence = rng.choice([0.05, 0.5, 0.9, 0.99, 0.9999])
        found = lightest_stock(means, masses, confidence, Progress())
        assert found.mass == pytest.approx(by_trying_every_stock(means, masses, confidence)), seed
        assert math.prod(poisson.cdf(found.spares, means)) >= confidence
        greedy = evaluate(Steps(means, masses, confidence).greedy(), means, masses)
        overshoots += greedy.mass > found.mass + 1e-9
    assert overshoots > 10


@pytest.mark.parametrize("seed", range(4))
def test_longer_lists_agree_with_a_knapsack(seed):
    rng = random.Random(seed)
    means = [10 ** rng.uniform(-3, 0.7) for _ in range(60)]
    grams = [round(10 ** rng.uniform(0, 2.7)) for _ in means]
    found = lightest_stock(means, [each / 1000 for each in grams], 0.97, Progress())
    assert found.is_proved
    assert round(found.mass * 1000) == by_whole_grams(means, grams, 0.97, round(found.mass * 1100))


def test_past_the_effort_limit_the_stock_suffices_and_its_gap_holds(monkeypatch):
    case = [1.0, 2.0, 0.3], [5.0, 1.3, 11.0], 0.95
    monkeypatch.setattr(stock, "_MOST_IN_ALL", 0)
    found = lightest_stock(*case, Progress())
    assert not found.is_proved
    assert found.sufficiency >= 0.95
    assert found.least_mass <= by_trying_every_stock(*case) <= found.mass


def test_each_failure_in_a_product_tree_counts_once():
    box = Component(key="box", name="Box", quantity=2, failure_rate=fpmh(300), mass=KILO)
    fan = Component(name="Fan", parent="box", quantity=3, failure_rate=fpmh(100), mass=KILO)
    assert answer_for(box, fan).values["expected_failures"] == pytest.approx({"Fan": 5.256})
    whole = answer_for(box, fan, Component(name="Lamp", parent="box"))
    assert whole.values["expected_failures"] == pytest.approx({"Box": 5.256})
    assert not whole.warnings


def test_a_part_with_no_rate_is_named_and_one_with_no_mass_is_refused():
    fan = Component(name="Fan", failure_rate=fpmh(100), mass=KILO)
    answer = answer_for(fan, Component(name="Lamp"))
    assert "leaves out 1 part" in answer.sentence
    assert "no spares for Lamp" in answer.warnings[0]
    with pytest.raises(StudyError, match="no mass for Fan"):
        answer_for(replace(fan, mass=None))
    with pytest.raises(StudyError, match="No part has a failure rate"):
        answer_for()


def test_the_answer_is_out_of_date_once_a_figure_of_a_part_changes():
    fan = Component(name="Fan", failure_rate=fpmh(100), mass=KILO)
    project, study = with_study(Project(components=by_key(fan)), "part-spares")

    def basis(**changes):
        parts = put(project.components, replace(fan, **changes))
        return study_basis(replace(project, components=parts), study)

    assert basis(note="Loud") == basis()
    for change in ({"quantity": 2}, {"duty_cycle": 0.5}, {"mass": None}, {"failure_rate": fpmh(1)}):
        assert basis(**change) != basis()


def test_two_parts_of_one_name_are_both_in_the_answer():
    boxes = [Component(key=name, name=name) for name in ("Left", "Right")]
    fans = [
        Component(name="Fan", parent=box.key, failure_rate=fpmh(100), mass=KILO) for box in boxes
    ]
    values = answer_for(*boxes, *fans).values
    assert list(values["spares"]) == ["Fan", "Fan 2"]
    assert sum(values["spares"].values()) == values["mass_kg"]
