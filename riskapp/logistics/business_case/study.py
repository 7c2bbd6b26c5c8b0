"""The inputs of a servicer's business case."""

from riskapp.logistics.errors import StudyError
from riskapp.logistics.inputs import NumberInput, SectionInput, Values, simulation_section
from riskapp.logistics.study_kind import Solver, StudyKind

_SERVICER = (
    NumberInput(
        "servicer_cost",
        "Cost of the servicer",
        "Built and launched, and paid at the start.",
        group="Servicer",
        above=0,
        money=True,
    ),
    NumberInput(
        "failure_rate",
        "Failure rate of the servicer",
        "A failure ends its services for good.",
        group="Servicer",
        unit="/year",
        least=0,
        usual=(0, 1),
    ),
    NumberInput(
        "services",
        "Services",
        "How many it gives if it does not fail.",
        group="Servicer",
        whole=True,
        least=1,
        limit=10_000,
    ),
    NumberInput(
        "interval",
        "Time between services",
        "The first comes this long after the start.",
        group="Servicer",
        unit="year",
        above=0,
    ),
    NumberInput(
        "discount_rate",
        "Discount rate, a year",
        "Such as 0.13 or 13 %.",
        group="Servicer",
        least=0,
        usual=(0, 0.5),
    ),
)
_CLIENT = (
    NumberInput(
        "client_revenue",
        "Client's revenue, a year",
        "A service is worth this for the operating time that it gives the client.",
        group="Value of a service",
        above=0,
        money=True,
    ),
    NumberInput(
        "time_gained",
        "Operating time gained",
        "Such as 2 year for a refuelling, or 3 month for a retirement. Empty for a relocation.",
        group="Value of a service",
        unit="year",
        above=0,
        optional=True,
    ),
)
_RELOCATION = SectionInput(
    "relocation",
    "Relocation",
    "The service moves the client along the ring, and saves part of what that would cost it.",
    optional=True,
    inputs=(
        NumberInput(
            "longitude_change",
            "Change of longitude",
            "How far the client moves.",
            unit="deg",
            above=0,
            most=360,
        ),
        NumberInput("client_mass", "Client's mass", "Before it moves.", unit="kg", above=0),
        NumberInput(
            "specific_impulse",
            "Specific impulse",
            "Of the client's own thrusters.",
            unit="s",
            above=0,
        ),
        NumberInput(
            "station_keeping",
            "Station-keeping propellant",
            "What the client burns in service. It turns propellant into operating days.",
            unit="kg/day",
            above=0,
        ),
        NumberInput(
            "share_saved",
            "Share saved",
            "Of the days that the client would lose by moving itself.",
            above=0,
            most=1,
        ),
    ),
    start={"station_keeping": "0.16 kg/day", "share_saved": 0.5},
)


def _check(values: Values) -> None:
    if values["time_gained"] is None and values["relocation"] is None:
        raise StudyError(
            "A service has no value yet.",
            "Give the time gained, or a relocation.",
            at="time_gained",
        )
    if values["time_gained"] is not None and values["relocation"] is not None:
        raise StudyError(
            "A relocation works out its own time gained.",
            "Leave this empty, or leave the relocation out.",
            at="time_gained",
        )


def _load() -> Solver:
    from riskapp.logistics.business_case import solver

    return solver


BUSINESS_CASE = StudyKind(
    name="business-case",
    title="Servicer's business case",
    question="Do its services pay for a servicer that may fail, and what failure rate can it bear?",
    source="The value of a service is from Pansini (2021), Risk Assessment of an On Orbit "
    "Servicing mission based on space tug concept, master's thesis, Politecnico di Torino. The "
    "discounting and the servicer's failures are added",
    inputs=(*_SERVICER, *_CLIENT, _RELOCATION, simulation_section(runs=10_000)),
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
