import math

import pytest

from riskapp.logistics.errors import StudyError
from riskapp.logistics.kinds import KINDS
from riskapp.logistics.reading import read_number
from riskapp.logistics.solving import solve_study
from riskapp.logistics.sweep import sweep, sweepable_inputs
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity
from tests.analysis.parts.relay import relay
from tests.logistics.linked import with_study


def _swept(kind, path, ends, count, **options):
    solved = solve_study(*with_study(Project(), kind))
    chosen = next(each for each in sweepable_inputs(solved) if each.path == path)
    return solved, sweep(solved, chosen, ends, count, **options)


def test_each_point_is_the_study_with_that_input_typed():
    solved, result = _swept(
        "depot", ("failure_rate",), ("MTBF 20000 h", "MTBF 5000 h"), 3, log=True
    )
    assert result.points == pytest.approx([5000, 10000, 20000])
    typed = solve_study(*with_study(Project(), "depot", failure_rate="MTBF 10000 h"))
    waits = result.chart(solved.answer.headline_output).series[0].y
    assert waits[1] == pytest.approx(typed.answer.values["mean_wait_h"])


def test_a_whole_number_takes_each_value_once_and_no_answer_is_a_gap():
    solved, result = _swept("habitat", ("launch", "max_burns"), ("1", "4"), 11)
    chart = result.chart(solved.answer.output("launch_mass"))
    assert result.points == [1, 2, 3, 4]
    assert [math.isnan(mass) for mass in chart.series[0].y] == [True, False, False, False]
    assert "no route" in chart.note
    assert "no route" in result.table().rows[0][-1]


def test_an_end_out_of_range_is_refused():
    with pytest.raises(StudyError, match="target of 1"):
        _swept("depot", ("fill_rate",), ("0.9", "1"), 5)


@pytest.mark.parametrize("kind", KINDS)
def test_every_input_suggests_a_legal_range_around_its_value(kind):
    project = relay(mass=Quantity(1.0, "kg"))
    for each in sweepable_inputs(solve_study(*with_study(project, kind))):
        low, high = sorted(read_number(each.declared, end) for end in each.usual_range())
        assert low <= each.value <= high, each.label
        assert low < high, each.label
