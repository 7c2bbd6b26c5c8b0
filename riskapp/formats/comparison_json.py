"""The JSON that `riskapp compare` prints. Its keys are a contract."""

from typing import Any

from riskapp.analysis.versions.comparison import Comparison


def comparison_json(comparison: Comparison) -> dict[str, Any]:
    return {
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
        "tops": [
            {
                "top": top.name,
                "old": top.probabilities[0],
                "new": top.probabilities[1],
                "ratio": top.ratio,
            }
            for top in comparison.tops
        ],
    }
