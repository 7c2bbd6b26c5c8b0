"""The inputs of a study of spares for the parts list."""

from riskapp.logistics.inputs import NumberInput, Values, simulation_section
from riskapp.logistics.part_spares.demand import demand_of
from riskapp.logistics.study_kind import Solver, StudyKind
from riskapp.model.project import Project

_PERIOD = NumberInput(
    "period",
    "Time between deliveries",
    "How long the stock must last, such as 540 day. The parts, with their quantities, rates, duty "
    "cycles and masses, are those of the parts list in the Matrix.",
    unit="h",
    above=0,
)
_CONFIDENCE = NumberInput(
    "confidence",
    "Confidence that no part runs out",
    "The least probability that the stock covers every failure of every part in that time.",
    above=0,
    below=1,
    target=True,
)


def _load() -> Solver:
    from riskapp.logistics.part_spares import solver

    return solver


def _from_project(project: Project) -> Values:
    return {"demand": demand_of(project)}


PART_SPARES = StudyKind(
    name="part-spares",
    title="Spares for the parts list",
    question="What is the lightest stock of spares that lasts until the next delivery?",
    source="Poisson demand for each part, with the fronts of mass against sufficiency merged as "
    "in Kettelle (1962), Least-Cost Allocations of Reliability Investment, "
    "Operations Research 10(2)",
    inputs=(_PERIOD, _CONFIDENCE, simulation_section(runs=10_000)),
    published={"period": "1 year", "confidence": 0.95},
    is_published=False,
    load=_load,
    from_project=_from_project,
)
