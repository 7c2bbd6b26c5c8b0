"""A solved study as the JSON that `riskapp solve` prints. Its keys are promises."""

from typing import Any

from riskapp.logistics.answer import SimulationCheck
from riskapp.logistics.hand_off import LinkedInput
from riskapp.logistics.paths import dotted, is_in_a_row
from riskapp.logistics.published_inputs import marked_inputs
from riskapp.logistics.solving import Saving, Solved


def study_json(solved: Solved) -> dict[str, Any]:
    document = {"name": solved.study.name, "kind": solved.kind.name, **solved.answer.values}
    document["published_inputs"] = [dotted(at) for at in marked_inputs(solved.kind, solved.study)]
    if solved.links:
        document["links"] = {_link_name(linked): _link(linked) for linked in solved.links}
    if solved.band:
        document["band"] = {
            end: case.answer.values if case.answer else None
            for end, case in zip(("low", "high"), solved.band, strict=True)
        }
    if solved.savings is not None:
        headline = solved.answer.headline_output
        document["savings"] = {
            "of": headline.key,
            "unit": headline.unit,
            "events": [_saving(saving) for saving in solved.savings],
        }
    if solved.simulation:
        document["simulation"] = _simulation(solved.simulation, solved)
    if solved.parameter_studies:
        document["parameter_studies"] = [
            {
                "title": table.title,
                "columns": [c.heading for c in table.columns],
                "rows": table.rows,
            }
            for table in solved.parameter_studies.tables
        ]
    return document


def _link_name(linked: LinkedInput) -> str:
    return dotted(linked.at) if is_in_a_row(linked.at) else linked.declared.key


def _link(linked: LinkedInput) -> dict[str, Any]:
    if linked.declared.share_link:
        figures = {"value": linked.value}
    else:
        figures = {"per_year": linked.per_year(linked.value)}
    if linked.ends:
        figures["low_per_year"], figures["high_per_year"] = map(linked.per_year, linked.ends)
    assumes = f"{linked.finding} {linked.assumption}"
    return {**figures, "from": linked.name, "over_h": linked.hours, "assumes": assumes}


def _saving(saving: Saving) -> dict[str, Any]:
    return {"event": saving.event.name, "halved": saving.headline, "saved": saving.saved}


def _simulation(simulation: SimulationCheck, solved: Solved) -> dict[str, Any]:
    settings = solved.inputs.simulation
    return {
        **simulation.values,
        "runs": settings.runs,
        "seed": settings.seed,
        "agrees": all(comparison.agrees for comparison in simulation.comparisons),
        "comparisons": {
            comparison.key: {
                "model": comparison.model,
                "simulated": comparison.simulated,
                "standard_error": comparison.standard_error,
                "agrees": comparison.agrees,
            }
            for comparison in simulation.comparisons
        },
    }
