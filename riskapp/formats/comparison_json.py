"""The JSON that `riskapp compare` prints. Its keys are a contract."""

from dataclasses import asdict
from typing import Any

from riskapp.analysis.versions.comparison import TopMove, VersionComparison, ratio
from riskapp.formats.results_json import present


def comparison_json(comparison: VersionComparison) -> dict[str, Any]:
    """Give what changed between two versions of a project, and how the results moved."""
    phases = [
        {"phase": own.name, "old": own.old, "new": own.new, "ratio": ratio(own.old, own.new)}
        for own in comparison.phases
    ]
    scenarios = [
        asdict(own) | {"part": own.part.lower(), "ratio": ratio(own.old, own.new)}
        for own in comparison.scenarios
    ]
    document = {
        "changes": [
            {"part": c.part.lower(), "item": c.item, "change": c.verb, "detail": c.detail}
            for c in comparison.changes
        ],
        "critical_items": {
            "old": comparison.critical_counts[0],
            "new": comparison.critical_counts[1],
            "old_undecided": comparison.undecided_counts[0],
            "new_undecided": comparison.undecided_counts[1],
            "entered": [{"item": move.item, "reason": move.reason} for move in comparison.entered],
            "left": [{"item": move.item, "reason": move.reason} for move in comparison.left],
        },
        "tops": [_top(top) for top in comparison.tops],
    }
    return document | present(phases=phases or None, scenarios=scenarios or None)


def _top(top: TopMove) -> dict[str, object]:
    """As in a result, `old` and `new` are at the mission time, and the means have their own key."""
    sides = (top.old, top.new)
    old, new = (own.at_mission_time if own else None for own in sides)
    found: dict[str, object] = {"top": top.name, "old": old, "new": new, "ratio": ratio(old, new)}
    repairs = [own.repair if own else None for own in sides]
    if any(repairs):
        found["mean_unavailability"] = [own.mean if own else None for own in repairs]
    simulations = [own.simulation if own else None for own in sides]
    if any(simulations):
        found["simulation"] = [asdict(own) if own else None for own in simulations]
    return found
