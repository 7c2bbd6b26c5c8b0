import pytest

from riskapp.formats.fixes import add_fixes
from riskapp.model.errors import InputError
from riskapp.model.laws import Probability
from tests.analysis.events.models import event, gate, model
from tests.formats.functions.spreadsheets import text_file

TREE = model(
    gate("Top", "or", "Pump", "Valve"),
    event("Pump", Probability(0.1)),
    event("Valve", Probability(0.2)),
)


@pytest.fixture
def add(tmp_path):
    def add_rows(rows, project=TREE, unit="kg"):
        header = f"Fix,Cost ({unit}),Event,Rate factor\n"
        return add_fixes(project, text_file(tmp_path, header + rows))

    return add_rows


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("Seal,1,Pump,2", "A factor of 2 raises the rate"),
        ("Seal,1,Pump,", "changes nothing"),
        ("Seal,1,Pump,0.5\nSeal,1,Pump,0.5", "Both rows count"),
    ],
)
def test_a_doubtful_effect_is_warned_of(add, rows, warning):
    (said,) = add(rows).warnings
    assert warning in said


def test_a_fix_that_is_imported_again_does_not_act_twice(add):
    (fix,) = add("Seal,2,Pump,0.25", add("Seal,1,Pump,0.5").project).project.fixes.values()
    assert (fix.cost, [effect.rate_factor for effect in fix.effects]) == (2, [0.25])


def test_costs_in_two_units_are_never_mixed(add):
    in_kilograms = add("Seal,1,Pump,0.5").project
    with pytest.raises(InputError, match=r"costs are in EUR, and .* other fixes in kg"):
        add("Filter,900,Valve,0.5", in_kilograms, unit="EUR")
    assert add("Seal,900,Pump,0.5", in_kilograms, unit="EUR").project.fix_cost_unit == "EUR"
