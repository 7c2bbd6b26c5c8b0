"""What a change did to the scenarios' results."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.scenarios.assess import assess_scenarios
from riskapp.model.errors import RiskappError
from riskapp.model.keys import Key
from riskapp.model.progress import Progress
from riskapp.model.project import Project

_Figure = tuple[str, str, str]  # A part, an item and a measure.


@dataclass(frozen=True, slots=True)
class ScenarioMove:
    """A figure of the scenarios in both versions. A side is None where that version has none."""

    part: str  # "End state", "Risk" or "Sequence".
    item: str
    measure: str
    old: float | None
    new: float | None


def scenario_moves(
    old: Project, new: Project, names: Mapping[Key, str], progress: Progress
) -> tuple[list[ScenarioMove], list[str]]:
    """Give the moves and the warnings. `names` calls a renamed item alike in both versions."""
    warnings: list[str] = []
    sides: list[dict[_Figure, float | None]] = []
    for version, project in (("old", old), ("new", new)):
        try:
            figures, said = _figures(project, names, progress) if project.initiators else ({}, ())
        except RiskappError as error:
            figures, said = {}, (f"The scenarios have no result. {error}",)
        sides.append(figures)
        warnings += (f"In the {version} version: {warning}" for warning in said)
    before, after = sides
    moves = (ScenarioMove(*key, before.get(key), after.get(key)) for key in {**after, **before})
    return [move for move in moves if (move.old, move.new) != (None, None)], warnings


def _figures(
    project: Project, names: Mapping[Key, str], progress: Progress
) -> tuple[dict[_Figure, float | None], tuple[str, ...]]:
    result = assess_scenarios(project, AnalysisOptions(only_probability=True), progress)
    figures = {
        ("End state", names[state.key], "per year"): state.frequency for state in result.end_states
    }
    for curve in result.risk_curves:
        measure = f"{curve.unit} per year".strip()
        figures["Risk", f"Expected {curve.measure}", measure] = curve.expected_per_year
    for initiator in result.initiators:
        for sequence in initiator.sequences:
            item = f"{names[sequence.key]} after {names[initiator.key]}"
            if sequence.frequency is None:
                figures["Sequence", item, "probability"] = sequence.probability
            else:
                figures["Sequence", item, "per year"] = sequence.frequency
    known = {
        key: None if value is None or math.isnan(value) else value for key, value in figures.items()
    }
    return known, result.warnings
