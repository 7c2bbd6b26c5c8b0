import csv
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.tops.assess import assess
from riskapp.formats import cut_sets
from riskapp.formats.cut_sets import write_cut_sets
from riskapp.model.errors import InputError
from riskapp.model.faulttree import FaultTree
from riskapp.model.keys import by_key
from tests.analysis.quantified import drawn, sample


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def product_of_sums(groups):
    """Ten to the power of `groups` cut sets."""
    gates = {f"G{g}": "or " + " ".join(f"E{g}_{at}" for at in range(10)) for g in range(groups)}
    data = {f"E{g}_{at}": 0.01 * (at + 1) for g in range(groups) for at in range(10)}
    return drawn({"Top": "and " + " ".join(gates)} | gates, **data)


def test_the_export_has_the_figures_of_the_analysis(tmp_path):
    project, top = sample("panel")
    write_cut_sets(project, tmp_path / "sets.csv")
    listed = assess(project, top).cut_sets.listed
    rows = rows_of(tmp_path / "sets.csv")
    assert [row["Events"] for row in rows] == [", ".join(own.names) for own in listed]
    assert [float(row["FUIM"]) for row in rows] == pytest.approx([own.fuzzy.fuim for own in listed])


def test_tops_of_different_kinds_keep_their_own_columns(tmp_path):
    project = drawn({"J": "or A", "M": "or B", "N": "or C"}, A="low", B=0.25)
    project = replace(project, trees=by_key(*(FaultTree(name=top, top=top) for top in "JMN")))
    warnings = write_cut_sets(project, tmp_path / "sets.xlsx")
    rows = list(load_workbook(tmp_path / "sets.xlsx").active.values)
    assert [row[:5] for row in rows] == [
        ("Top event", "Events", "Order", "Probability", "a"),
        ("J", "A", 1, None, 0.08),
        ("M", "B", 1, 0.25, None),
        ("N", "C", 1, None, None),
    ]
    assert "no data for C" in warnings[0]


def test_many_are_streamed_within_the_cutoff(tmp_path, monkeypatch):
    monkeypatch.setattr(cut_sets, "_BATCH", 64)
    warnings = write_cut_sets(product_of_sums(3), tmp_path / "all.csv")
    every = rows_of(tmp_path / "all.csv")
    assert len({row["Events"] for row in every}) == len(every) == 1000
    assert "not sorted" in warnings[0]
    write_cut_sets(product_of_sums(3), tmp_path / "some.csv", "Top", AnalysisOptions(cutoff=5.1e-4))
    likely = {row["Events"] for row in every if float(row["Probability"]) >= 5.1e-4}
    assert {row["Events"] for row in rows_of(tmp_path / "some.csv")} == likely


def test_too_many_for_excel_are_refused_at_once(tmp_path):
    with pytest.raises(InputError, match="1,000,000,000 cut sets"):
        write_cut_sets(product_of_sums(9), tmp_path / "sets.xlsx")
    assert not list(tmp_path.iterdir())


def test_more_than_the_disk_holds_are_refused_at_once(tmp_path):
    with pytest.raises(InputError, match="would not fit on the disk"):
        write_cut_sets(product_of_sums(18), tmp_path / "all.csv")
