import re
import shutil
import subprocess
from dataclasses import replace

import pytest

from riskapp.formats.openpsa.reader import add_open_psa
from riskapp.formats.openpsa.writer import write_open_psa
from riskapp.model.edits.faulttree import add_tree
from riskapp.model.errors import InputError
from riskapp.model.event_data import HouseState, Judgement
from riskapp.model.expressions import operation
from riskapp.model.faulttree import CommonCauseModel, EventKind
from riskapp.model.formula_text import FormulaReader, formula_text
from riskapp.model.keys import by_key
from riskapp.model.laws import Erlang, Formula, PeriodicTest, Probability, Rate, Repairable, Weibull
from riskapp.model.project import Project, Settings
from riskapp.model.quantities import Quantity
from riskapp.model.uncertainty import SPREADS, Distribution, Uncertainty
from tests.analysis.events.models import event, gate, group, model, parameter, top_probability

YEARLY, MONTH = Quantity(0.1, "/year"), Quantity(1.0, "month")
UNITS = [
    event(name, Probability(value)) for name, value in zip("ABC", (0.1, 0.2, 0.3), strict=True)
]
SHARED = parameter("Base rate", operation("normal-deviate", 1e-5, 5e-6), unit="hours-1")
ODD_NAMES = ["Pompe électrique", "Pompe_electrique", "1.2", "αβ", "γ", "a--b", "<b>&=1+1", "a", "A"]
FORMULAS = [
    'exponential("Base rate", mission_time)',
    "lognormal(0.1, 10) * add(0.5)",
    "switch(gt(mission_time, 1), histogram(0, 0.1, 1, 0.5, 3), 0.9)",
    "triangular(0, 0.1, 0.9)",
]
DATA = [
    Probability(0.0),
    Probability(1.0),
    Rate(Quantity(3.0, "MTBF year")),
    Weibull(Quantity(2.0, "year"), 2.2, MONTH),
    Repairable(YEARLY, Quantity(8.0, "MTBF h")),
    Repairable(Quantity(0.0, "/h"), YEARLY),
    PeriodicTest(YEARLY, MONTH, Quantity(5.0, "day")),
    Probability(0.2, Uncertainty(Distribution.TRIANGULAR, (0.1, 4.0))),
    Probability(0.5, Uncertainty(Distribution.BETA, (0.5,))),
    Probability(0.2, Uncertainty(Distribution.LOGNORMAL, (10.0, 0.95))),
    Rate(YEARLY, Uncertainty(Distribution.NORMAL, (0.5,))),
    *(
        kind(value, Uncertainty(distribution, tuple(spread.usual for spread in spreads)))
        for distribution, spreads in SPREADS.items()
        for kind, value in ((Probability, 0.03), (Rate, YEARLY))
        if (kind, distribution) != (Rate, Distribution.BETA)
    ),
    *(
        Erlang(Quantity(rate, "/year"), stages)
        for rate, stages in ((0.7, 3), (1e-3, 4), (60.0, 100))
    ),
    *(Formula(FormulaReader(by_key(SHARED)).read(text)) for text in FORMULAS),
]
MODELS = [
    *(model(gate("Top", "or", "E"), event("E", data), SHARED) for data in DATA),
    *(model(gate("Top", "or", "E"), event("E", data, units=4, must_fail=2)) for data in DATA[:11]),
    *(
        model(gate("Top", kind, *inputs), *UNITS)
        for kind in ("and", "or", "xor", "inhibit")
        for inputs in ("A", "ABC")
    ),
    *(model(gate("Top", "at least", *"ABC", at_least=k), *UNITS) for k in (1, 2, 3)),
    *(
        model(
            gate("Top", "at least", "U 1", "U 2", "U 3"),
            *(event(f"U {number}", label=f"Unit {number}") for number in (1, 2, 3)),
            group("The units", kind, ["U 1", "U 2", "U 3"], Rate(YEARLY), *factors),
        )
        for kind, factors in zip(
            CommonCauseModel, [[0.1], [0.1], [0.8, 0.15, 0.05], [0.8, 0.15, 0.05]], strict=True
        )
    ),
    model(
        gate("Top", "and", "Off line", "On", "E", label="Two\nlines", note="Why\n  so"),
        gate("Off line", "not", "Off", own_page=True, attributes={"owner": "R&D"}),
        event("On", HouseState(occurs=True), kind=EventKind.HOUSE),
        event("Off", kind=EventKind.HOUSE),
        event("E", Probability(0.1), kind=EventKind.UNDEVELOPED, label="<b>5 V</b> & Ω"),
    ),
    model(gate("Top", "or", *ODD_NAMES), *(event(name, Probability(0.01)) for name in ODD_NAMES)),
]


def outline(project):
    """All that an export should keep, by name and without keys."""

    def data(item):
        if isinstance(item.data, Formula):
            return formula_text(item.data.expression, project.parameters)
        return item.data

    def names(keys):
        return tuple(project.node(key).name for key in keys)

    items = [
        *(replace(item, inputs=names(item.inputs), scope="") for item in project.gates.values()),
        *(replace(item, data=data(item)) for item in project.events.values()),
        *(replace(item, members=names(item.members)) for item in project.common_causes.values()),
        *project.parameters.values(),
        *(replace(tree, top=names([tree.top])) for tree in project.trees.values()),
    ]
    return {(type(item), item.name): replace(item, key="") for item in items}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "tree.xml"


@pytest.mark.parametrize("project", MODELS)
def test_an_export_imports_again_unchanged(project, path):
    write_open_psa(project, path)
    imported = add_open_psa(Project(), [path])
    assert (outline(imported.project), imported.warnings) == (outline(project), ())
    assert add_open_psa(project, [path]).project == project


@pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")
@pytest.mark.parametrize("project", MODELS)
def test_scram_validates_an_export_and_gets_our_probability(project, path):
    write_open_psa(project, path)
    command = ["scram", "--bdd", "--probability", "true", "--ccf", "true", path]
    report = subprocess.run(command, capture_output=True, text=True, check=False)
    assert report.returncode == 0, report.stderr
    (probability,) = re.findall(r'<sum-of-products [^>]*probability="(.*?)"', report.stdout)
    assert float(probability) == pytest.approx(top_probability(project, "Top"), rel=1e-5)


def test_a_value_changed_in_the_file_wins_over_our_attributes(path):
    write_open_psa(model(gate("Top", "or", "E"), event("E", Rate(Quantity(2.0, "FPMH")))), path)
    path.write_text(path.read_text().replace("2e-06", "3e-06"))
    (imported,) = add_open_psa(Project(), [path]).project.events.values()
    assert imported.data == Rate(Quantity(3e-6, "/h"))


def test_what_other_tools_lose_is_said(path):
    judged = event("Judged one", Judgement({"expert": "low"}))
    project = model(gate("Top", "inhibit", judged.key, "E"), judged, event("E", Rate(YEARLY)))
    project = replace(project, settings=Settings(mission_time=MONTH, onisawa_constant=13.754))
    warnings = " ".join(write_open_psa(project, path))
    assert all(words in warnings for words in ("judgements", "rewritten", "inhibit", "time 730"))
    imported = add_open_psa(Project(), [path]).project
    assert imported.settings == project.settings
    assert next(iter(imported.events.values())).data is None


def test_trees_that_share_gates_stay_separate_tops(path):
    below = [gate("Left", "and", "A", "Shared"), gate("Shared", "or", "B", "C")]
    project = model(gate("Top", "or", "Left", "Shared"), *below, *UNITS)
    project = add_tree(project, below[0], "Left side")
    write_open_psa(project, path)
    assert outline(add_open_psa(Project(), [path]).project) == outline(project)
    write_open_psa(project, path, ["Shared"])
    assert add_open_psa(Project(), [path]).summary == "1 fault tree, 1 gate and 2 events"


def test_a_half_drawn_tree_is_refused_and_nothing_is_written(path):
    with pytest.raises(InputError, match="Gate Top: It has no inputs"):
        write_open_psa(model(gate("Top", "or")), path)
    assert not path.exists()
