"""Quantifies a project's fault trees, with their alignment, and its scenarios."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from riskapp.analysis.quantify.results import AnalysisOptions, Averaging, TopResult
from riskapp.analysis.scenarios.alignments import assess_phases, find_alignment
from riskapp.analysis.scenarios.basis import find_initiators
from riskapp.analysis.scenarios.results import ScenarioResult
from riskapp.analysis.tops.assess import assess
from riskapp.analysis.tops.choosing import assess_tops
from riskapp.display import numbers
from riskapp.formats.results_json import Json, result_json
from riskapp.formats.scenarios_json import alignment_json, scenarios_json
from riskapp.model.errors import InputError, RiskappError
from riskapp.model.keys import Key
from riskapp.model.phases import MISSION
from riskapp.model.progress import Progress
from riskapp.model.project import Project
from riskapp.model.scenarios.configurations import AlignmentPhase

AlignedResults = Sequence[tuple[AlignmentPhase, TopResult]]


@dataclass(frozen=True, slots=True)
class ProjectResults:
    """All that one analysis found."""

    tops: Sequence[TopResult] = ()
    aligned: Mapping[Key, AlignedResults] = field(default_factory=dict)  # By top gate.
    scenarios: ScenarioResult | None = None
    other_warnings: tuple[str, ...] = ()

    @property
    def warnings(self) -> list[str]:
        """Each warning once, those of the fault trees first."""
        of_tops = [warning for top in self.tops for warning in top.warnings]
        of_scenarios = self.scenarios.warnings if self.scenarios else ()
        return list(dict.fromkeys([*of_tops, *self.other_warnings, *of_scenarios]))

    def tops_json(self) -> list[Json]:
        results = []
        for top in self.tops:
            result = result_json(top)
            if top.top in self.aligned:
                result["alignment"] = alignment_json(self.aligned[top.top])
            results.append(result)
        return results

    def scenarios_json(self) -> Json:
        return scenarios_json(self.scenarios) if self.scenarios else {}


def analyze_project(
    project: Project, alignment: str | None, options: AnalysisOptions, progress: Progress
) -> ProjectResults:
    """Quantify every fault tree, the phased mission and the scenarios.

    An error in the scenarios never takes the fault trees' results away: it becomes a warning.
    """
    if not project.initiators:
        return analyze_trees(project, (), alignment, options, progress)
    if not project.trees:
        return analyze_scenarios(project, (), alignment, options, progress)
    trees = analyze_trees(project, (), alignment, options, progress)
    try:
        scenarios = analyze_scenarios(project, (), alignment, options, progress).scenarios
    except RiskappError as error:
        warning = f"{error} Until then, the scenarios are not analysed."
        return replace(trees, other_warnings=(*trees.other_warnings, warning))
    return replace(trees, scenarios=scenarios)


def analyze_trees(
    project: Project,
    names: Sequence[str],
    alignment: str | None,
    options: AnalysisOptions,
    progress: Progress,
) -> ProjectResults:
    """Quantify the named gates or, with no names, every fault tree and the phased mission."""
    if not names and project.initiators and not project.trees:
        return ProjectResults()  # Event trees alone are a whole model.
    named_alignment = find_alignment(project, alignment) if alignment else None
    tops = assess_tops(project, names, options, progress)
    warnings = list(_substitution_warnings(project, tops, options, progress))
    aligned: dict[Key, AlignedResults] = {}
    try:
        if chosen := named_alignment or find_alignment(project):
            gates = [top.top for top in tops if top.top != MISSION]
            aligned = {
                gate: assess_phases(project, gate, chosen, options, progress) for gate in gates
            }
    except RiskappError as error:
        warnings.append(f"{error} Until then, the phases of an alignment are not analysed.")
    return ProjectResults(tops, aligned, other_warnings=tuple(warnings))


def analyze_scenarios(
    project: Project,
    names: Sequence[str],
    alignment: str | None,
    options: AnalysisOptions,
    progress: Progress,
) -> ProjectResults:
    """Quantify the scenarios of the named initiating events or, with no names, of all."""
    from riskapp.analysis.scenarios.assess import assess_scenarios

    initiators = find_initiators(project, names)
    if not project.initiators:
        raise InputError(
            "The project has no initiating event.", "Add one under Scenarios, or import Open-PSA."
        )
    chosen = find_alignment(project, alignment)
    result = assess_scenarios(project, options, progress, initiators=initiators, alignment=chosen)
    return ProjectResults(scenarios=result)


def _substitution_warnings(
    project: Project, tops: Sequence[TopResult], options: AnalysisOptions, progress: Progress
) -> Iterator[str]:
    """Say how much risk the substitutions take away, since no drawing shows them."""
    if not project.substitutions:
        return
    bare = AnalysisOptions(only_probability=True, averaging=Averaging.NEVER, memory=options.memory)
    unsubstituted = replace(project, substitutions={})
    for top in tops:
        if top.probability is None or top.top == MISSION:
            continue
        whole = assess(unsubstituted, top.top, bare, progress).probability
        if whole is not None:
            removed = numbers.probability(max(whole - top.probability, 0.0))
            when = " at the mission time" if top.is_repaired else ""
            yield f"Substitutions remove a probability of {removed} from {top.name}{when}."
