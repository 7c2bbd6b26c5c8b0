"""Two versions of a project, side by side."""

from collections.abc import Sequence
from dataclasses import dataclass

from riskapp.analysis.fmeca.risk import assumption, critical_reason, is_undecided
from riskapp.analysis.fmeca.single_points import assessed_worksheets
from riskapp.analysis.phases.preparing import is_phased
from riskapp.analysis.phases.results import MissionResult
from riskapp.analysis.quantify.results import AnalysisOptions, TopResult
from riskapp.analysis.tops.choosing import assess_top_or_mission
from riskapp.analysis.versions.matching import ItemChange, ItemRecord, Pair, changes, matched
from riskapp.analysis.versions.records import FAILURE_MODE, PHASE, RECORDS, TREE, names_in
from riskapp.analysis.versions.scenario_moves import ScenarioMove, scenario_moves
from riskapp.model.errors import RiskappError
from riskapp.model.fmeca import Worksheet
from riskapp.model.keys import Key
from riskapp.model.phases import MISSION, MISSION_NAME
from riskapp.model.progress import Progress
from riskapp.model.project import Project


@dataclass(frozen=True, slots=True)
class ListMove:
    """A failure mode that entered or left the critical items list."""

    item: str
    reason: str


@dataclass(frozen=True, slots=True)
class TopMove:
    """A top's result in both versions. A side is None where there is no such tree, or no result."""

    name: str
    old: TopResult | None
    new: TopResult | None

    @property
    def headlines(self) -> tuple[float | None, float | None]:
        return _figure(self.old), _figure(self.new)

    @property
    def measure(self) -> str:
        """Say what the headlines are. Adding a repair changes that from one version to the next."""
        names = dict.fromkeys(
            "simulated probability" if result.simulation else result.headline_name
            for result in (self.old, self.new)
            if result
        )
        return ", then ".join(names)


@dataclass(frozen=True, slots=True)
class PhaseMove:
    """The probability of losing the mission in a phase. None where a version has none."""

    name: str
    old: float | None
    new: float | None


def ratio(old: float | None, new: float | None) -> float | None:
    """Give new over old, or None if either is missing or the old is 0."""
    return new / old if old and new is not None else None


@dataclass(frozen=True, slots=True)
class VersionComparison:
    """What changed, and what that did to the critical items list and to each result."""

    changes: Sequence[ItemChange]
    entered: Sequence[ListMove]
    left: Sequence[ListMove]
    critical_counts: tuple[int, int]  # The lengths of the lists, with their undecided rows.
    undecided_counts: tuple[int, int]
    tops: Sequence[TopMove]
    warnings: Sequence[str]
    phases: Sequence[PhaseMove] = ()
    scenarios: Sequence[ScenarioMove] = ()


def compare_versions(
    old: Project, new: Project, progress: Progress | None = None
) -> VersionComparison:
    """Match the items of two versions, and analyse both. A result that fails is a warning."""
    progress = progress or Progress()
    names = names_in(old) | names_in(new)
    pairs = {}
    for part, records in RECORDS.items():
        progress.report(None, "Comparing")
        pairs[part] = matched(list(records(old, names)), list(records(new, names)))
    old_sheets, new_sheets = assessed_worksheets(old), assessed_worksheets(new)
    was, now = _critical_reasons(old_sheets), _critical_reasons(new_sheets)
    warnings = [*_assumptions(old_sheets, "old"), *_assumptions(new_sheets, "new")]

    def result(project: Project, tree: ItemRecord | None, version: str) -> TopResult | None:
        return outcome(project, project.trees[tree.key].top, tree.title, version) if tree else None

    def mission(project: Project, version: str) -> TopResult | None:
        return outcome(project, MISSION, "the mission", version) if is_phased(project) else None

    def outcome(project: Project, top: Key, title: str, version: str) -> TopResult | None:
        options = AnalysisOptions(only_probability=True)
        try:
            found = assess_top_or_mission(project, top, options, progress)
        except RiskappError as error:
            warnings.append(f"In the {version} version, {title} has no result. {error}")
            return None
        warnings.extend(f"In the {version} version: {warning}" for warning in found.warnings)
        return found

    tops = [
        TopMove(tree.others["Top"], result(old, before, "old"), result(new, after, "new"))
        for before, after in pairs[TREE]
        if (tree := after or before)
    ]
    phases: list[PhaseMove] = []
    if is_phased(old) or is_phased(new):
        tops.append(TopMove(MISSION_NAME, mission(old, "old"), mission(new, "new")))
        phases = _phase_moves(pairs[PHASE], tops[-1])
    scenarios, said = scenario_moves(old, new, names, progress)
    modes = pairs[FAILURE_MODE]
    new_first = [(after, before) for before, after in modes]
    return VersionComparison(
        changes=[change for part, found in pairs.items() for change in changes(part, found)],
        entered=_listed_only_in_first(new_first, now, was, if_alone="New. ", if_paired=""),
        left=_listed_only_in_first(modes, was, now, if_alone="Removed. Was: ", if_paired="Was: "),
        critical_counts=(len(was), len(now)),
        undecided_counts=(_count_undecided(old_sheets), _count_undecided(new_sheets)),
        tops=tops,
        warnings=[*warnings, *said],
        phases=phases,
        scenarios=scenarios,
    )


def _figure(result: TopResult | None) -> float | None:
    if result is None:
        return None
    return result.simulation.estimate if result.simulation else result.headline


def _phase_moves(pairs: Sequence[Pair], mission: TopMove) -> list[PhaseMove]:
    def loss(result: TopResult | None, record: ItemRecord | None) -> float | None:
        if not (record and isinstance(result, MissionResult)):
            return None
        return next(found.probability for found in result.phases if found.phase.key == record.key)

    return [
        PhaseMove(phase.title, loss(mission.old, before), loss(mission.new, after))
        for before, after in pairs
        if (phase := after or before)
    ]


def _assumptions(worksheets: Sequence[Worksheet], version: str) -> list[str]:
    return [
        f"In the {version} version, {worksheet.name}: {assumption(worksheet.scheme)}"
        for worksheet in worksheets
        if worksheet.scheme.is_assumed
    ]


def _count_undecided(worksheets: Sequence[Worksheet]) -> int:
    return sum(is_undecided(mode, sheet.scheme) for sheet in worksheets for mode in sheet.modes)


def _critical_reasons(worksheets: Sequence[Worksheet]) -> dict[Key, str]:
    return {
        mode.key: reason
        for worksheet in worksheets
        for mode in worksheet.modes
        if (reason := critical_reason(mode, worksheet.scheme))
    }


def _listed_only_in_first(
    pairs: Sequence[Pair],
    first_reasons: dict[Key, str],
    second_reasons: dict[Key, str],
    *,
    if_alone: str,
    if_paired: str,
) -> list[ListMove]:
    """Find the failure modes that are critical in the first version of each pair only.

    The reason starts with `if_alone` where the second version lacks the mode altogether.
    """
    return [
        ListMove(first.title, (if_paired if second else if_alone) + first_reasons[first.key])
        for first, second in pairs
        if first and first.key in first_reasons and not (second and second.key in second_reasons)
    ]
