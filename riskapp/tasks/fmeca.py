"""Lists the failure modes of a project's worksheets."""

from collections.abc import Sequence
from dataclasses import dataclass

from riskapp.analysis.fmeca import risk
from riskapp.analysis.fmeca.columns import component_name, function_name, mode_id
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.fmeca_schemes import SchemeKind
from riskapp.model.project import Project


@dataclass(frozen=True, slots=True)
class ListedModes:
    """Some worksheets, with the project whose functions and components they name."""

    project: Project
    worksheets: Sequence[Worksheet]
    warnings: Sequence[str]

    def as_json(self) -> list[dict[str, object]]:
        return [
            _mode_json(self.project, worksheet, mode)
            for worksheet in self.worksheets
            for mode in worksheet.modes
        ]


def list_modes(project: Project, worksheet: str | None) -> ListedModes:
    """Give the worksheet of a name, or all, with the single points that the matrix shows."""
    from riskapp.analysis.fmeca.checks import fmeca_problems
    from riskapp.analysis.fmeca.single_points import with_single_points
    from riskapp.formats.fmeca.writer import worksheets_named

    if not project.worksheets and worksheet is None:
        return ListedModes(project, [], ["The project has no FMECA worksheet."])
    chosen = [with_single_points(project, each) for each in worksheets_named(project, worksheet)]
    errors = [str(problem) for problem in fmeca_problems(project) if problem.severity == "error"]
    assumptions = [
        f"{each.name}: {risk.assumption(each.scheme)}" for each in chosen if each.scheme.is_assumed
    ]
    return ListedModes(project, chosen, [*errors, *assumptions])


def _mode_json(project: Project, worksheet: Worksheet, mode: FailureMode) -> dict[str, object]:
    scheme = worksheet.scheme
    described: dict[str, object] = {
        "worksheet": worksheet.name,
        "id": mode_id(project, mode),
        "function": function_name(project, mode),
        "component": component_name(project, mode),
        "failure_mode": mode.name,
        "severity": mode.severity,
        "occurrence": mode.occurrence,
        "detection": mode.detection if scheme.detection else None,
        "rpn": risk.rpn(mode, scheme),
        "criticality": risk.criticality(mode, scheme),
        "critical": risk.is_critical(mode, scheme),
        "residual_rpn": risk.residual_rpn(mode, scheme),
        "undecided": risk.is_undecided(mode, scheme),
        "single_point": risk.is_single_point(mode, scheme),
        "phase": mode.phase,
    }
    if scheme.kind is SchemeKind.ACTION_PRIORITY:
        described["action_priority"] = risk.action_priority(mode, scheme)
    return described
