"""The study of spares for the parts list."""

from riskapp.logistics.part_spares.inputs import PartSparesInputs
from riskapp.logistics.study_kind import Solver, StudyKind


def _load() -> Solver[PartSparesInputs]:
    from riskapp.logistics.part_spares import solver

    return solver


PART_SPARES = StudyKind(
    name="part-spares",
    title="Spares for the parts list",
    question="What is the lightest stock of spares that lasts until the next delivery?",
    source="Poisson demand for each part, with the fronts of mass against sufficiency merged as "
    "in Kettelle (1962), Least-Cost Allocations of Reliability Investment, "
    "Operations Research 10(2)",
    inputs_class=PartSparesInputs,
    published={"period": "1 year", "confidence": 0.95},
    is_published=False,
    load=_load,
)
