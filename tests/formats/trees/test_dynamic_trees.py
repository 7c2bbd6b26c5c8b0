import math
from dataclasses import replace
from pathlib import Path

import pytest

from riskapp import api
from riskapp.analysis.events.evaluator import Evaluator
from riskapp.exports import export
from riskapp.formats.importing import read_model
from riskapp.formats.openpsa.erlang import erlang_formula
from riskapp.model.edits.faulttree import change
from riskapp.model.errors import InputError
from riskapp.model.laws import Erlang, Rate, Weibull
from riskapp.model.quantities import Quantity
from tests.model.edits.drawn_trees import formulas_of

pytestmark = pytest.mark.filterwarnings("ignore::riskapp.api.RiskappWarning")

SHARED = Path(__file__).parents[4] / "shared"
CRAFT = """toplevel Top;
Late pdep=0.3 Flare A B;
Top or Pumps Order Votes;
Pumps csp A B;
Order pand Before C;
Before por D E;
Votes 2of3 C D Early E;
Early fdep Order B;
Wear seq C D;
Either mutex D E;
After fdep Top Flare;
A lambda=1e-4; B lambda=1e-4 dorm=0; C lambda=2e-4 phases=3; D lambda=1e-5 dorm=0.25;
E prob=0.1; Flare lambda=1e-6;
"""
STATIC = "toplevel Top; Top or A B; A lambda=2e-4 phases=3 dorm=0.25; B lambda=1e-5 dorm=0;"


def outline(project):
    gates = [(g.name, g.at_least, g.probability) for g in project.gates.values()]
    events = {e.name: (e.data, e.dormancy) for e in project.events.values()}
    return formulas_of(project), gates, events


def key_of(project, name):
    return next(key for key, event in project.events.items() if event.name == name)


def written(project, path):
    warnings = export(project, "tree", path)
    return path.read_text(), " ".join(warnings)


def test_every_dynamic_word_is_read_and_what_no_gate_lists_hangs_under_the_top(read):
    imported = read(CRAFT)
    formulas, gates, events = outline(imported.project)
    assert not imported.warnings
    assert formulas == {
        "Late": "dependency Flare A B",
        "Top": "or Pumps Order Votes Late Wear Either",
        "Pumps": "spare A B",
        "Order": "priority and Before C",
        "Before": "priority or D E",
        "Votes": "at least C D Early E",
        "Early": "dependency Order B",
        "Wear": "sequence C D",
        "Either": "mutual exclusion D E",
        "After": "dependency Top Flare",
    }
    assert gates[0] == ("Late", 2, 0.3)
    assert (events["C"], events["D"][1]) == ((Erlang(Quantity(2e-4, "/h"), 3), 1), 0.25)


def test_a_dependency_leaves_its_own_trigger(read):
    text = "toplevel T; T and G B; G or A F; F fdep G B; A lambda=1; B lambda=1;"
    assert formulas_of(read(text).project) == {"T": "and G B F", "G": "or A", "F": "dependency G B"}


@pytest.mark.parametrize(
    ("old", "new", "said"), [("csp", "hsp", "B has 0"), (" dorm=0;", ";", "B has 1")]
)
def test_a_word_that_disagrees_with_the_dormancy_is_warned_of(read, old, new, said):
    (warning,) = read(CRAFT.replace(old, new)).warnings
    assert said in warning


def test_galileo_reads_back_the_same(read, tmp_path):
    project = read(CRAFT).project
    text, warnings = written(project, tmp_path / "out.dft")
    assert '"Top" or "Pumps" "Order" "Votes";' in text
    again = read_model([tmp_path / "out.dft"])
    assert (outline(again.project), again.warnings, warnings) == (outline(project), (), "")
    assert api.import_files(project, tmp_path / "out.dft") == project


@pytest.mark.skipif(not SHARED.is_dir(), reason="the shared trees are not beside the checkout")
def test_the_shared_dynamic_trees_read_back_the_same(tmp_path):
    paths = [*SHARED.glob("dynamic/*.dft"), *SHARED.glob("dft-benchmarks/*.dft")]
    assert paths
    for path in paths:
        project = read_model([path]).project
        export(project, "tree", tmp_path / "out.dft")
        *logic, events = outline(read_model([tmp_path / "out.dft"]).project)
        assert logic == list(outline(project)[:2])
        assert events.items() <= outline(project)[2].items()


def test_a_second_import_takes_the_files_order_of_dependencies(read, tmp_path):
    first, *others = CRAFT.splitlines()[1:]
    (tmp_path / "new.dft").write_text("\n".join(["toplevel Top;", *others, first]))
    project = api.import_files(read(CRAFT).project, tmp_path / "new.dft")
    assert list(formulas_of(project))[-3:] == ["Early", "After", "Late"]


def test_under_a_dynamic_gate_no_probability_stands_in_for_a_law(read, tmp_path):
    project, path = read(CRAFT).project, tmp_path / "out.dft"
    key, hour = key_of(project, "A"), Quantity(1.0, "h")
    worn = change(project, key, data=Weibull(Quantity(900.0, "h"), 2.0, replace(hour, value=0.0)))
    assert '"A" rate=900 shape=2 dorm=1;' in written(worn, path)[0]
    assert 'pdep=0.3 "Flare" "A_1" "A_2" "B"' in written(change(project, key, units=2), path)[0]
    with pytest.raises(InputError, match=r"Event A.*no probability can stand in"):
        written(change(project, key, data=Rate(Quantity(1e-4, "/h"), exposure=hour)), path)


@pytest.mark.parametrize("name", ["out.xml", "out.csv", "out.xlsx"])
@pytest.mark.parametrize("text", [CRAFT, STATIC + "Pumps fdep Top A;"])
def test_other_formats_refuse_a_dynamic_gate_by_name(read, tmp_path, name, text):
    with pytest.raises(InputError, match=r"cannot hold dynamic gates: .*Pumps \("):
        export(read(text).project, "tree", tmp_path / name)
    assert not (tmp_path / name).exists()


@pytest.mark.parametrize("word", ["PAND", "Spare gate", "priority and", "Dependency", "sequence"])
def test_a_gate_table_refuses_a_dynamic_gate(read, word):
    with pytest.raises(InputError, match="is a dynamic gate"):
        read(f"Name,Type,Input 1,Input 2\nTop,OR,G,C\nG,{word},A,B\n", "tree.csv")


@pytest.mark.parametrize(
    ("part", "name"), [("tree", "t.xml"), ("tree", "t.csv"), ("events", "e.xlsx")]
)
def test_dormancy_and_stages_travel_with_the_events(read, tmp_path, part, name):
    project = read(STATIC).project
    export(project, part, tmp_path / name)
    assert outline(read_model([tmp_path / name]).project)[2] == outline(project)[2]


def test_only_a_file_that_has_a_place_for_dormancy_changes_it(read, tmp_path):
    def after(text):
        (tmp_path / "new.csv").write_text(text)
        project = api.import_files(read(STATIC).project, tmp_path / "new.csv")
        return project.events[key_of(project, "B")].dormancy

    gates = "Name,Type,Inputs,Probability{}\nTop,OR,A B,{}\nB,basic,,0.1{}\n"
    assert after(gates.format("", "", "")) == after("Event,Probability\nB,0.1") == 0
    assert after(gates.format(",Dormancy", ",", ",hot")) == 1
    assert after("Event,Probability,Dorm\nB,0.1,") == after("Event,P,Dorm\nB,0.1,n/a") == 1
    assert after("Event,Probability,Dormancy factor\nB,0.1,20%") == 0.2


@pytest.mark.parametrize("stages", [1, 2, 7, 100])
@pytest.mark.parametrize("share", [1e-2, 0.1, 0.6, 1, 3, 1e4])
def test_the_open_psa_formula_for_stages_keeps_its_digits(stages, share):
    mean = stages * share
    counts = range(stages, stages + 900)
    tail = math.fsum(math.exp(n * math.log(mean) - mean - math.lgamma(n + 1)) for n in counts)
    found = float(Evaluator({}, 1.0).value(erlang_formula(stages, float(mean))))
    assert found == pytest.approx(tail if share < 10 else 1, rel=1e-9, abs=0)


@pytest.mark.parametrize("listed", ["", "First", "Second", "Second First"])
def test_dependencies_act_in_the_order_written_wherever_they_are_listed(read, listed):
    text = f"""toplevel Top; Top or Both {listed}; Both pand A B;
        First fdep Flare A; Second fdep Flare B; Flare lambda=1e-4; A lambda=0; B lambda=0;"""
    (result,) = api.analyze(read(text).project, only_probability=True)
    assert result["probability"] == pytest.approx(-math.expm1(-0.876))


def test_a_name_that_the_file_defines_may_be_spelt_like_a_keyword(read):
    text = "toplevel G; G wsp Main Spare; Main lambda=1; Spare lambda=1;"
    assert formulas_of(read(text).project) == {"G": "spare Main Spare"}
