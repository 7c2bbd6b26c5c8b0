from dataclasses import replace

import pytest

from riskapp.analysis.fuzzy.checks import quantification_problems
from riskapp.analysis.fuzzy.pooling import pool
from riskapp.analysis.fuzzy.profiles import experience_score, match_education, match_title
from riskapp.analysis.fuzzy.weights import weigh
from riskapp.model.event_data import Judgement
from riskapp.model.experts import Expert, Term
from riskapp.model.keys import by_key, put
from riskapp.model.project import Project
from tests.analysis.quantified import drawn, sample, with_settings

PROFESSOR = Expert(key="P", name="P", title="Professor", years=25, education="PhD")
OPERATOR = Expert(key="O", name="O", title="Operator", years=3, education="Technical diploma")


@pytest.mark.parametrize(
    ("title", "score"),
    {
        "PROFESSOR": 5,
        "Full Prof.": 5,
        "Asst. professor": 4,
        " sr. engineer ": 4,
        "Sr.Engineer": 4,
        "Engineer, junior": 3,
        "Project manager": 4,
        "3": 3,
        "Associate professor": None,
        "Deputy director": None,
        "Engineer": None,
        "Manager and director": None,
        "6": None,
    }.items(),
)
def test_titles_as_people_write_them(title, score):
    assert getattr(match_title(title), "score", None) == score


@pytest.mark.parametrize(
    ("education", "score"),
    {
        "Ph.D.": 5,
        "Ph. D": 5,
        "Doctorate": 5,
        "M.Sc.": 4,
        "Master’s degree": 4,
        "BEng": 3,
        "B.Tech.": 3,
        "technical diploma": 2,
        "High school diploma": 1,
        "PhD student": None,
    }.items(),
)
def test_education_as_people_write_it(education, score):
    assert getattr(match_education(education), "score", None) == score


def test_experience_bands_include_their_lower_edge():
    years = [0, 1.9, 2, 4.9, 5, 10, 19.9, 20]
    assert [experience_score(own) for own in years] == [1, 1, 2, 2, 3, 4, 4, 5]


def test_a_weight_is_the_share_of_the_panels_scores():
    weights = weigh(sample("panel")[0].experts).weights
    assert list(weights.values()) == pytest.approx([15 / 41, 12 / 41, 8 / 41, 6 / 41])


def test_a_panel_with_no_profiles_weighs_equally():
    weighing = weigh(by_key(Expert(name="A"), Expert(name="B")))
    assert (list(weighing.weights.values()), weighing.problems) == ([0.5, 0.5], ())


def test_the_others_divide_what_a_set_weight_leaves():
    weights = weigh(by_key(PROFESSOR, OPERATOR, Expert(key="X", name="X", weight=0.2))).weights
    assert weights == pytest.approx({"P": 0.6, "O": 0.2, "X": 0.2})


def test_weights_set_for_everyone_are_scaled():
    weights = weigh(by_key(replace(PROFESSOR, weight=1), replace(OPERATOR, weight=3))).weights
    assert weights == {"P": 0.25, "O": 0.75}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"title_score": 9}, "cannot score 9"),
        ({"years": None}, "lacks the years"),
        ({"title": "", "years": None, "education": ""}, "lacks the title"),
        ({"weight": 2.0}, "leaving nothing for P"),
        ({"weight": -0.1}, "out of range"),
    ],
)
def test_a_panel_that_cannot_be_weighed_says_why(changes, words):
    weighing = weigh(by_key(PROFESSOR, replace(OPERATOR, **changes)))
    assert not weighing.weights
    assert words in str(weighing.problems[0])


@pytest.mark.parametrize(("part", "others"), [("title", 4), ("education", 3)])
def test_what_is_not_in_the_table_counts_as_three_until_it_is_scored(part, others):
    unknown = replace(OPERATOR, **{part: "Safety engineer"})
    weighing = weigh(by_key(PROFESSOR, unknown))
    assert weighing.weights["O"] == pytest.approx((others + 3) / (others + 3 + 15))
    assert [problem.severity for problem in weighing.problems] == ["warning"]
    assert "'Safety engineer' has no score, so 3 of 5 is assumed" in str(weighing.problems[0])
    weighing = weigh(by_key(PROFESSOR, replace(unknown, **{f"{part}_score": 5})))
    assert weighing.weights["O"] == pytest.approx((others + 5) / (others + 5 + 15))
    assert not weighing.problems


def test_a_loosely_matched_title_is_never_silent():
    weighing = weigh(by_key(PROFESSOR, replace(OPERATOR, title="Senior propulsion engineer")))
    assert weighing.weights
    assert "scored as 'Senior engineer'" in str(weighing.problems[0])


def test_weights_are_rescaled_over_those_who_answered():
    pooled = pool(
        Judgement({"A": "low", "B": "high"}), {"A": 0.1, "B": 0.3, "C": 0.6}, Project().terms
    )
    assert pooled.possibility == pytest.approx((0.5975, 0.675, 0.7475))
    assert pooled.disagreement == pytest.approx(0.7)


def test_the_check_finds_bad_settings_terms_and_links():
    project = with_settings(drawn({"Top": "or A B"}, A="low", B="gone"), onisawa_constant=0.0)
    bent = Term(key="low", name="Low", triangle=(0.2, 0.15, 0.23))
    problems = quantification_problems(replace(project, terms=put(project.terms, bent)))
    errors = [problem.place for problem in problems if problem.severity == "error"]
    assert errors == ["Settings", "Term Low", "Event B"]
    assert not list(quantification_problems(sample("panel")[0]))
