import pytest

from riskapp.formats.phases import add_phases
from riskapp.model.errors import InputError
from riskapp.model.project import Project
from tests.formats.functions.spreadsheets import text_file


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("Phase,Duration\nBurn,1:30:36", 1.51),
        ("Phase,Duration\nBurn,1:30:00", 1.5),
        ("Phase,Duration,Unit\nBurn,2,day", 48),
        ("Phase,Duration (min)\nBurn,30", 0.5),
        ("Phase,Duration (h),Unit\nBurn,2,hours", 2),
        ("Phase,Duration (h)\nBurn,2 day", 48),
    ],
)
def test_a_duration_keeps_its_unit(tmp_path, text, hours):
    (phase,) = add_phases(Project(), text_file(tmp_path, text)).project.phases.values()
    assert phase.duration.to("h") == pytest.approx(hours, rel=1e-12)


def test_a_duration_with_two_units_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"cell C2.*unit 'h', but this row gives 'day'"):
        add_phases(Project(), text_file(tmp_path, "Phase,Duration (h),Unit\nBurn,2,day"))


def test_a_timeline_says_which_phases_it_takes_away(tmp_path):
    both = add_phases(Project(), text_file(tmp_path, "Phase,Duration\nLaunch,1 h\nOrbit,9 h"))
    (warning,) = add_phases(both.project, text_file(tmp_path, "Phase,Duration\nOrbit,9 h")).warnings
    assert "which also had Launch" in warning


def test_a_ruled_line_or_a_fence_is_no_phase(tmp_path):
    text = "```\nPhase,Duration\nLaunch,1 h\n-----,-----\nOrbit,9 h\n```"
    phases = add_phases(Project(), text_file(tmp_path, text)).project.phases.values()
    assert [phase.name for phase in phases] == ["Launch", "Orbit"]
