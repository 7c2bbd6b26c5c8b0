import math
from pathlib import Path

import pytest

from riskapp import api
from riskapp.formats.trees.galileo_syntax import GateWord, parse_galileo
from riskapp.formats.trees.messages import FilePlace, Notes
from riskapp.model.errors import InputError

PUMPS = """toplevel "No flow";
"No flow" or "Valve/1-A" "Pumps";
"Pumps" 2of3 "P1" "P2" "P3";
"Valve/1-A" prob=0.01;
"P1" lambda=1e-5 dorm=0;
"P2" lambda=1e-5 dorm=0;
"P3" lambda=1e-5 dorm=0;
"""
PUMP = -math.expm1(-8760e-5)
NO_FLOW = 1 - 0.99 * (1 - 3 * PUMP**2 + 2 * PUMP**3)


def parsed(text):
    return parse_galileo(text, FilePlace(Path("tree.dft"), "", Notes()))


@pytest.mark.parametrize(
    "text",
    [
        PUMPS,
        PUMPS.replace("\n", "\r\n"),
        PUMPS.replace("\n", " "),
        PUMPS.replace("\n", ' // or; so\n/* a\n "b; */'),
        PUMPS.replace("2of3", "VOT2\n\t").replace("lambda=", "Lambda = "),
        PUMPS.replace('"P1"', "P1").replace('"Valve/1-A"', "Valve/1-A"),
        PUMPS.replace('"Pumps"', "“Pumps”").replace("0.01", "1/100"),
        PUMPS.replace("dorm=0", "prob=0 repl=1 phases=1 interval=2 repair=0"),
        "\n".join(reversed(PUMPS.splitlines())),
    ],
)
def test_every_spelling_gives_the_same_tree(read, text):
    imported = read(text)
    (result,) = api.analyze(imported.project)
    assert (result["top"], imported.warnings) == ("No flow", ())
    assert result["probability"] == pytest.approx(NO_FLOW, rel=1e-12)
    assert "Valve/1-A" in result["events"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_it_is_known_by_its_content(read, encoding):
    assert read(PUMPS, "tree.txt", encoding).summary == "1 fault tree, 2 gates and 4 events"


def test_the_dynamic_grammar_is_understood():
    statements = parsed(
        "toplevel T; T pand<= A B; S csp A B; D pdep=0.3 A B; F fdep A B; Q seq A B; M mutex A B;"
        "O por-incl A B; A lambda=2 phases=3 dorm=0.5; B prob=0.1;"
    )
    assert [gate.word for gate in statements.gates] == [
        GateWord(word) for word in ("pand", "csp", "fdep", "fdep", "seq", "mutex", "por")
    ]
    assert {gate.inputs for gate in statements.gates} == {("A", "B")}
    assert [gate.probability for gate in statements.gates[2:4]] == [0.3, 1]
    first, second = statements.events
    assert (first.rate, first.stages, first.dormancy) == (2, 3, 0.5)
    assert (second.probability, second.dormancy) == (0.1, 1)


@pytest.mark.parametrize(
    ("old", "new", "line", "problem"),
    [
        ('"Pumps";', '"Pumps"', 2, "'2of3' in line 3 stands among its inputs"),
        ('"P3";', '"P3"', 3, "'=' in line 4 stands among its inputs"),
        ("0.01;", "0.01", 4, "'P1' in line 5 is not of the form"),
        ('"P3" lambda=1e-5 dorm=0;', '"P3" lambda=1', 7, "ends within a statement"),
        ("2of3", "2of4", 3, "the number of its inputs is 3"),
        ("2of3", "vot4", 3, "at least 4 of 3"),
        ("2of3", "adn", 3, "Did you mean 'and'"),
        ("2of3", "pand-excl", 3, "same moment"),
        ("2of3", "rdep=2", 3, "maintenance"),
        ("2of3", "3insp3", 3, "maintenance"),
        ("2of3 ", 'or "No flow" ', 2, "cycle No flow, Pumps, No flow"),
        ("prob=0.01", "prob=2", 4, "outside 0 to 1"),
        ("prob=0.01", "lambda=-1", 4, "negative"),
        ("prob=0.01", "lambda=x", 4, "not a number"),
        ("prob=0.01", "lambda=1 dorm=1.5", 4, "outside 0 to 1"),
        ("prob=0.01", "lambda=1 prob=0.5", 4, "one failure law"),
        ("prob=0.01", "dorm=1", 4, "one failure law"),
        ("prob=0.01", "lambda=1 repair=2", 4, "repair rate"),
        ("prob=0.01", "lambda=1 repl=2", 4, "Replicas"),
        ("prob=0.01", "lamda=1", 4, "Did you mean 'lambda'"),
        ("prob=0.01;", "prob=0.01; param x;", 4, "Parameters"),
        ("prob=0.01;", "prob=0.01; /* open", 4, "comment is never closed"),
        ("prob=0.01;", "prob=0.01; P1 prob=0.5;", 5, "already defined, differently, at line 4"),
        ('toplevel "No flow"', 'toplevel "Noflow"', 1, "Did you mean 'No flow'"),
    ],
)
def test_bad_input_gets_its_line_and_a_remedy(read, old, new, line, problem):
    with pytest.raises(InputError, match=problem) as refusal:
        read(PUMPS.replace(old, new))
    assert refusal.value.place.split(",")[0] == f"line {line}"
    assert refusal.value.remedy


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("prob=0.01", "prob=0.01 cov=0.9", "coverage ('cov=') is left out"),
        ('"Valve/1-A" prob', '"Valve/1A" prob', "with no data. Did you mean 'Valve/1A'?"),
        ('"P1" lambda', '"p1" lambda', "'P1' is read as 'p1'"),
        ("prob=0.01;", "prob=0.01; Idle and P1 P2;", "in no result: Idle"),
        ("prob=0.01", "rate=1000 shape=2", "read as the Weibull scale"),
    ],
)
def test_what_is_doubtful_is_warned_of(read, old, new, warning):
    (said,) = read(PUMPS.replace(old, new)).warnings
    assert warning in said


def test_an_event_can_be_the_top(read):
    (result,) = api.analyze(read("toplevel A; A prob=0.25;").project)
    assert result["probability"] == 0.25
