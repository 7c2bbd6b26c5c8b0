"""The business case study: the checks between its inputs, and its published case."""

from riskapp.logistics.business_case.inputs import BusinessInputs
from riskapp.logistics.errors import StudyError
from riskapp.logistics.study_kind import Solver, StudyKind


def _check(inputs: BusinessInputs) -> None:
    if inputs.time_gained is None and inputs.relocation is None:
        raise StudyError(
            "A service has no value yet.",
            "Give the time gained, or a relocation.",
            at="time_gained",
        )
    if inputs.time_gained is not None and inputs.relocation is not None:
        raise StudyError(
            "A relocation works out its own time gained.",
            "Leave this empty, or leave the relocation out.",
            at="time_gained",
        )


def _load() -> Solver[BusinessInputs]:
    from riskapp.logistics.business_case import solver

    return solver


BUSINESS_CASE = StudyKind(
    name="business-case",
    title="Servicer's business case",
    question="Do its services pay for a servicer that may fail, and what failure rate can it bear?",
    source="The value of a service is from Pansini (2021), Risk Assessment of an On Orbit "
    "Servicing mission based on space tug concept, master's thesis, Politecnico di Torino. The "
    "discounting and the servicer's failures are added",
    inputs_class=BusinessInputs,
    published={
        "servicer_cost": 195,
        "failure_rate": "0.05 /year",
        "services": 10,
        "interval": "1 year",
        "discount_rate": 0.13,
        "client_revenue": 44.4,
        "time_gained": "2 year",
    },
    assumed=("failure_rate", "services", "interval", "discount_rate"),
    load=_load,
    check=_check,
)
