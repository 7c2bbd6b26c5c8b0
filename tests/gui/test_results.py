from dataclasses import replace
from threading import Event

import pytest

from riskapp.gui import results as module
from riskapp.gui.answers import STOPPED
from riskapp.gui.results import results_of
from riskapp.gui.session import Session
from riskapp.model.laws import Probability
from riskapp.model.title_block import TitleBlock
from tests.analysis.quantified import drawn, with_event


@pytest.fixture
def session():
    opened = Session()
    opened.open(drawn({"Top": "and A B", "Empty": "or"}, A=0.5, B=0.2))
    return opened


@pytest.fixture
def gate(monkeypatch):
    """Holds every analysis until it is set."""
    opened, quantify = Event(), module.quantify

    def held(model, options, progress, solutions):
        while not opened.wait(0.005):
            progress.check()
        return quantify(model, options, progress, solutions)

    monkeypatch.setattr(module, "quantify", held)
    return opened


def test_a_result_comes_later_and_is_kept_until_the_trees_change(session, settle):
    results = results_of(session)
    assert results.get("Top") is None
    settle()
    first = results.get("Top")
    assert first.probability == pytest.approx(0.1)
    session.edit("Title", lambda project: replace(project, title=TitleBlock(name="New")))
    assert results.get("Top") is first
    session.edit("Data", lambda project: with_event(project, "B", data=Probability(0.4)))
    assert results.get("Top") is None
    settle()
    assert results.get("Top").probability == pytest.approx(0.2)


def test_an_answer_about_an_earlier_project_never_arrives(session, settle, gate):
    results, seen = results_of(session), []
    results.changed.connect(lambda: seen.append(results.get("Top")))
    results.get("Top")
    session.edit("Data", lambda project: with_event(project, "B", data=Probability(0.4)))
    gate.set()
    settle()
    assert [own.probability for own in seen if own] == [pytest.approx(0.2)]


def test_an_error_in_one_tree_does_not_hold_up_another(session, settle):
    results = results_of(session)
    results.get("Empty"), results.get("Top"), results.values("Top", {"A": True})
    settle()
    assert "no inputs" in results.error("Empty")
    assert results.get("Top").probability == pytest.approx(0.1)
    assert results.values("Top", {"A": True})["Top"].value == pytest.approx(0.2)


def test_a_cancelled_analysis_stays_stopped_until_asked_for_again(session, settle, gate):
    results = results_of(session)
    results.get("Top")
    results.job.cancel()
    settle()
    assert (results.get("Top"), results.error("Top")) == (None, STOPPED)
    assert not results.job.running
    gate.set()
    results.retry()
    results.get("Top")
    settle()
    assert results.get("Top").probability == pytest.approx(0.1)


def test_an_event_marked_working_is_not_taken_for_one_marked_failed(session, settle):
    results = results_of(session)
    results.values("Top", {"A": True}), results.values("Top", {"A": False})
    settle()
    assert results.values("Top", {"A": True})["Top"].value == pytest.approx(0.2)
    assert results.values("Top", {"A": False})["Top"].value == 0
