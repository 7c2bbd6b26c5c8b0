"""A sheet gives the right critical list, or says that its scale was assumed."""

from pathlib import Path

import pytest

from riskapp.analysis.fmeca import risk
from riskapp.formats.fmeca.options import End
from tests.formats.fmeca.grids import Read, sheet

_TEXT = Path(__file__).with_name("critical_lists.txt").read_text(encoding="utf-8")
CASES = dict(case.split("\n", 1) for case in _TEXT.split("\n== ")[1:])


def read_case(title, **options):
    first, *others = CASES[title].split("\n=> ")[0].split("\n-- ")
    named = (other.split("\n", 1) for other in others)
    return Read(first, *(sheet(grid, name) for name, grid in named), **options)


def verdicts(read):
    return "".join((risk.verdict(mode, read.scheme) or "-")[0] for mode in read.modes)


def assumed(read):
    return [rating for rating, scale in read.scheme.scales.items() if scale.assumed]


@pytest.mark.parametrize("title", CASES)
def test_the_list_and_what_is_assumed(title):
    kind, expected, *doubted = CASES[title].split("\n=> ")[1].split()
    read = read_case(title)
    assert (verdicts(read), assumed(read)) == (expected, doubted)
    assert kind in ("*", read.scheme.kind)
    assert read.warnings.count("scale was assumed") == len(doubted)


def test_an_end_that_is_given_overrules_the_legend_with_a_warning():
    read = read_case("A legend across its sheet", worst={"severity": End.HIGHEST})
    assert (verdicts(read), assumed(read)) == ("-Y", [])
    assert "the highest is the worst, as you said, but not by the legend" in read.warnings


def test_a_label_graver_than_its_rating_is_named_and_kept():
    read = read_case("One grave label on a low number")
    assert "'2 - Catastrophic' is rated no worse than milder labels" in read.warnings
    assert "2 - Catastrophic" in read.modes[2].remarks
