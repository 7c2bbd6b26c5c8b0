import pytest

from riskapp.gui.critical_items.findings import critical_findings
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.fmeca_schemes import SCHEMES, SchemeKind
from riskapp.model.keys import by_key
from riskapp.model.project import Project


@pytest.mark.parametrize(
    ("kind", "has_charts"), [(SchemeKind.TEN_POINT, True), (SchemeKind.MIL_STD_1629A, False)]
)
def test_worksheets_share_charts_unless_their_criticalities_would_add_up(kind, has_charts):
    sheets = [
        Worksheet(name=name, scheme=SCHEMES[kind], modes=(FailureMode(name="Leaks"),))
        for name in ("PDR", "CDR")
    ]
    findings = critical_findings(Project(worksheets=by_key(*sheets)), sheets, "component")
    assert (findings.charts is not None) == has_charts
