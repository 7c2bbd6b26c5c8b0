import math
from dataclasses import replace

import numpy as np
import pytest

from riskapp.analysis.events.description import describe_event
from riskapp.analysis.events.probability import sample_probabilities
from riskapp.analysis.fmeca.columns import all_columns
from riskapp.analysis.fmeca.occurrence import suggested_occurrence
from riskapp.analysis.fmeca.tables import item_criticality_table
from riskapp.analysis.functions.starter_tree import add_starter_tree
from riskapp.analysis.parts.live_data import resolve
from riskapp.analysis.parts.rates import rates_of
from riskapp.analysis.prepare.basis import basis_of
from riskapp.analysis.tops.assess import assess
from riskapp.analysis.traceability.suggestions import suggest_links
from riskapp.checking import check_project
from riskapp.exports import export
from riskapp.formats.events.fields import DataField
from riskapp.formats.events.rows import EventRows
from riskapp.formats.importing import add_sources, read_model, recognise
from riskapp.formats.parts.rows import PartField, PartRows
from riskapp.formats.project_file import save_project
from riskapp.model.edits.components import delete_components
from riskapp.model.edits.merging import merge_events
from riskapp.model.errors import EditRefusedError
from riskapp.model.event_data import DataEntry, LinkedRate, RateOrigin
from riskapp.model.faulttree import CommonCauseGroup, CommonCauseModel, Event
from riskapp.model.fmeca_schemes import SCHEMES, SchemeKind
from riskapp.model.functions import Component, Role
from riskapp.model.keys import by_key
from riskapp.model.laws import Rate, Repairable
from riskapp.model.project import Project
from riskapp.model.uncertainty import Distribution, Uncertainty
from tests.analysis.parts.relay import fpmh, mode, named, relay, started, with_event


def within_a_year(per_million_hours):
    return pytest.approx(-math.expm1(-per_million_hours * 8760e-6), rel=1e-12)


def top_probability(project):
    return assess(*started(project)).probability


def messages(project):
    return " ".join(map(str, check_project(project)))


def test_a_row_takes_its_rate_from_its_part():
    project = relay()
    sheet = project.worksheets["sheet"]
    cells = {name: c.get(sheet.modes[0]) for name, c in all_columns(project, sheet).items()}
    assert (cells["failure_rate"], cells["mode_rate"]) == (20, 6)
    assert cells["criticality"] == pytest.approx(0.6 * 20e-6 * 1000)
    assert cells["suggested_occurrence"] == "C"  # 0.051 in a year.
    assert item_criticality_table(project, sheet).rows[0][-1] == pytest.approx(0.02)


@pytest.mark.parametrize(
    ("kind", "per_hour", "rating"),
    [
        (SchemeKind.ECSS, 2e-4, 2),
        (SchemeKind.THESIS, 0.5, 4),
        (SchemeKind.TEN_POINT, 1e-3, 6),
        (SchemeKind.AIRWORTHINESS, 1e-8, "Extremely remote"),
        (SchemeKind.NASA, 1e-3, None),
    ],
)
def test_a_rate_suggests_an_occurrence(kind, per_hour, rating):
    assert suggested_occurrence(SCHEMES[kind], per_hour, 1.0) == rating


def test_the_starter_tree_has_an_event_for_each_mode_and_says_where_its_rate_is_from():
    project, top = started(relay())
    assert assess(project, top).probability == within_a_year(10)
    assert describe_event(project, named(project.events, "RelayOpen")) == (
        "Failure rate 6 FPMH, from failure mode 'Open' of Relay: "
        "20 FPMH × duty cycle 0.5 × mode ratio 0.6"
    )
    assert started(project)[0].events == project.events


def test_a_rate_that_is_only_in_the_worksheet_reaches_the_tree():
    project = relay(mode("Open", None, failure_rate=8.0), failure_rate=None, duty_cycle=1.0)
    assert top_probability(project) == within_a_year(8)


def test_a_mode_on_several_rows_counts_once():
    rows = mode("Open", 0.6), mode("open", 0.6, key="again", phase="Launch"), mode("Welded", 0.4)
    assert top_probability(relay(*rows)) == within_a_year(10)


def test_several_units_start_in_series_and_then_the_events_own_vote_decides():
    project, top = started(relay(mode("Open", 1.0), quantity=3))
    assert assess(project, top).probability == within_a_year(30)
    all_three = assess(with_event(project, "RelayOpen", must_fail=3), top).probability
    assert all_three ** (1 / 3) == within_a_year(10)


def test_no_rate_is_made_up_for_a_mode_without_a_ratio():
    project, top = started(relay(mode("Open", 0.6), mode("Welded", None)))
    assert assess(project, top).without_data == ("RelayWelded",)
    assert "'Welded' has no mode ratio" in messages(project)


@pytest.mark.parametrize("ratio", [0.2, 0.7])
def test_ratios_that_do_not_add_up_to_one_are_warned_of_beside_the_result(ratio):
    project, top = started(relay(mode("Open", 0.6), mode("Welded", ratio)))
    warning = f"mode ratios add up to {0.6 + ratio:.1f}"
    assert f"FMECA, Relay: Its {warning}" in messages(project)
    assert warning in " ".join(map(str, assess(project, top).warnings))


def test_an_assembly_has_the_sum_of_its_parts_and_deleting_it_keeps_their_totals():
    box = Component(key="box", name="Box", quantity=2)
    fan = Component(key="fan", name="Fan", parent="box", quantity=3, failure_rate=fpmh(4))
    lamp = Component(name="Lamp", parent="box", duty_cycle=0.1, failure_rate=fpmh(50))
    project = Project(components=by_key(box, fan, lamp))
    assert rates_of(project).of_part(box).fpmh == 17
    assert rates_of(delete_components(project, ["box"])).fitted["fan"] == 6
    unknown = replace(project, components=by_key(box, fan, replace(lamp, failure_rate=None)))
    assert "Lamp has no failure rate" in rates_of(unknown).of_part(box).reason


def test_rows_that_repeated_a_parts_rate_follow_it_and_others_are_warned_of():
    project = relay(mode("Open", 0.6, failure_rate=20.0), mode("Welded", 0.4, failure_rate=50.0))
    rows = PartRows(project)
    rows.edit("relay", {PartField.RATE: "30 FPMH"})
    assert [row.failure_rate for row in rows.project().worksheets["sheet"].modes] == [None, 50]
    assert "row has 50 FPMH of its own" in messages(rows.project())


def test_a_repair_time_keeps_the_link_and_another_rate_ends_it():
    project, _ = started(relay())
    rows, key = EventRows(project), named(project.events, "RelayOpen").key
    repaired = rows.edit(key, {DataField.REPAIR_RATE: "MTTR 5 h"})
    assert isinstance(repaired.data, LinkedRate)
    assert resolve(project, repaired).data == Repairable(fpmh(6), repaired.data.repair_rate)
    assert EventRows(project).edit(key, {DataField.RATE: "7 FPMH"}).data == Rate(fpmh(7))


def test_a_common_cause_group_with_no_data_has_its_members_live_rate():
    project, top = started(relay(mode("Open", 0.5), mode("Welded", 0.5)))
    group = CommonCauseGroup(
        name="G", model=CommonCauseModel.BETA_FACTOR, members=(*project.events,), factors=(1.0,)
    )
    assert assess(replace(project, common_causes=by_key(group)), top).probability == within_a_year(
        5
    )


def test_a_merge_does_not_add_to_a_linked_rate_unasked():
    project, _ = started(relay())
    with pytest.raises(EditRefusedError, match="same links"):
        merge_events(project, list(project.events))


@pytest.mark.parametrize("extension", [".xml", ".dft", ".csv"])
def test_an_exported_tree_has_the_rates_in_force(extension, tmp_path):
    project, _ = started(relay(uncertainty=Uncertainty(Distribution.GAMMA, (2.0,))))
    export(project, "tree", path := tmp_path / f"tree{extension}")
    again = read_model([path]).project
    assert assess(again, next(iter(again.trees.values())).top).probability == within_a_year(10)


@pytest.mark.parametrize("part", ["fmeca", "cil", "events"])
def test_an_export_that_comes_back_untouched_breaks_no_link(part, tmp_path):
    project, _ = started(relay())
    export(project, part, path := tmp_path / "out.xlsx")
    assert add_sources(project, [recognise(path)]).project == project


def test_an_event_on_a_part_is_offered_its_modes_and_counts_for_them():
    event = Event(name="E1", components=("relay",), data=LinkedRate(RateOrigin.PARTS))
    project = relay(mode("Open", 1.0, severity="I"))
    assert "has no event" not in messages(project)  # There is no tree to lack it.
    project = replace(started(project)[0], events={})
    assert "has no event" in messages(project)
    project = replace(project, events=by_key(event))
    assert "has no event" not in messages(project)
    assert [(s.event, s.target) for s in suggest_links(project)] == [(event.key, "Open")]


def test_an_imported_worksheet_marks_the_matrix_and_makes_no_single_point(tmp_path):
    (path := tmp_path / "fmeca.csv").write_text(
        "Function,Component,Failure mode,Severity class,Mode ratio,Failure rate (FPMH)\n"
        "Switch power,Relay,Open,III,0.7,12\nSwitch power,Relay,Welded,IV,0.3,12\n"
    )
    project = read_model([path]).project
    function, part = named(project.functions, "Switch power"), named(project.components, "Relay")
    assert part.functions == {function.key: Role.UNCONFIRMED}
    (sheet,) = project.worksheets.values()
    assert not any(map(all_columns(project, sheet)["critical"].get, sheet.modes))
    project, tree = add_starter_tree(project, function.key)
    assert assess(project, tree.top).probability == within_a_year(12)


def test_a_rate_beside_the_ratings_of_an_rpn_reaches_the_tree(tmp_path):
    (path := tmp_path / "fmeca.csv").write_text(
        "Function,Component,Failure mode,Failure rate (FIT),Mode ratio,S,O,D,RPN\n"
        "Switch,Relay,Open,500,0.7,7,3,2,42\nSwitch,Relay,Welded,500,0.3,9,2,6,108\n"
    )
    project, tree = add_starter_tree(read_model([path]).project, None)
    assert assess(project, tree.top).probability == within_a_year(0.5)


def test_monte_carlo_draws_a_parts_rate_once_for_all_its_events():
    project, top = started(relay(uncertainty=Uncertainty(Distribution.LOGNORMAL, (3.0, 0.95))))
    part, random = basis_of(project, top).project, np.random.default_rng(1)
    opens, welds = -np.log1p(-sample_probabilities(part, list(project.events), 10.0, 50, random).T)
    assert opens.max() > 3 * opens.min()
    assert opens / welds == pytest.approx(1.5)


@pytest.mark.parametrize("extension", [".xml", ".xlsx"])
def test_a_tree_that_comes_back_with_the_same_rates_keeps_them_live(extension, tmp_path):
    project, _ = started(relay())
    export(project, "tree", path := tmp_path / f"tree{extension}")
    events = add_sources(project, [recognise(path)]).project.events
    assert [event.data for event in events.values()] == [LinkedRate(RateOrigin.FAILURE_MODES)] * 2


def test_a_report_has_the_parts_and_each_events_origin(run, tmp_path):
    save_project(started(relay())[0], saved := tmp_path / "relay.risk")
    path = tmp_path / "report.html"
    assert run("report", saved, "-o", path).status == 0
    page = path.read_text(encoding="utf-8")
    assert "Parts list" in page
    assert "20 FPMH × duty cycle 0.5 × mode ratio 0.6" in page


def test_a_part_follows_an_edit_of_its_shared_entry_alone():
    project = relay(entry="bench", duty_cycle=1.0)
    for value in (3, 7):
        entry = DataEntry(key="bench", name="Bench", data=Rate(fpmh(value)))
        edited = replace(project, data_entries=by_key(entry))
        assert rates_of(edited).of_part(edited.components["relay"]).fpmh == value
