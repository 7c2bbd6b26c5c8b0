"""The inputs of the study of a constellation with on-orbit servicing."""

from riskapp.logistics.inputs import (
    ChoiceInput,
    NumberInput,
    NumberListInput,
    SectionInput,
    simulation_section,
)
from riskapp.logistics.servicing.input_checks import check_inputs, misfits
from riskapp.logistics.servicing.published import PUBLISHED, PUBLISHED_DESIGN
from riskapp.logistics.study_kind import Solver, StudyKind

REPAIR_TIME_SHAPES = {
    "fixed": "Fixed",
    "exponential": "Exponential",
    "gamma": "Gamma",
    "lognormal": "Lognormal",
}
_HIGHEST_ALTITUDE = 100_000


def _count(
    key: str,
    label: str,
    meaning: str,
    *,
    limit: int,
    least: int = 1,
    default: int | None = None,
    group: str = "",
) -> NumberInput:
    return NumberInput(
        key, label, meaning, whole=True, least=least, limit=limit, default=default, group=group
    )


def _quantity(key: str, label: str, meaning: str, unit: str, group: str = "") -> NumberInput:
    return NumberInput(key, label, meaning, unit=unit, above=0, group=group)


def _price(key: str, label: str, meaning: str) -> NumberInput:
    return NumberInput(key, label, meaning, least=0, money=True, group="Prices")


def _fill_rate(key: str, label: str, meaning: str) -> NumberInput:
    return NumberInput(
        key, label, meaning, above=0, below=1, target=True, usual=(0.9, 1), group="Requirements"
    )


_GIVEN = (
    _count(
        "planes", "Orbital planes", "With evenly spread nodes.", limit=1000, group="Constellation"
    ),
    _count(
        "satellites_per_plane",
        "Satellites per plane",
        "Working ones, without the spares.",
        limit=10_000,
        group="Constellation",
    ),
    NumberInput(
        "altitude",
        "Altitude",
        "Of the planes.",
        group="Constellation",
        unit="km",
        above=0,
        most=_HIGHEST_ALTITUDE,
    ),
    NumberInput(
        "inclination",
        "Inclination",
        "Shared by the planes and the parking orbits. Polar orbits do not drift.",
        group="Constellation",
        unit="deg",
        least=0,
        most=180,
    ),
    NumberInput(
        "failure_rate",
        "Failure rate, per satellite",
        "Of one working satellite. Spares do not fail.",
        group="Satellite",
        unit="/year",
        above=0,
        usual=(0.01, 1),
    ),
    _quantity(
        "dry_mass",
        "Dry mass, per satellite",
        "Of one satellite, without propellant.",
        "kg",
        "Satellite",
    ),
    _quantity(
        "specific_impulse",
        "Specific impulse",
        "Of the thruster that raises a spare from its parking orbit.",
        "s",
        "Satellite",
    ),
    _quantity(
        "propellant_flow",
        "Propellant flow",
        "While thrusting. It sets the time that the climb takes.",
        "kg/s",
        "Satellite",
    ),
    _count(
        "launcher_capacity",
        "Most satellites per launch",
        "The launcher's capacity.",
        limit=1000,
        group="Launches",
    ),
    NumberInput(
        "launch_fixed_delay",
        "Fixed delay, per launch",
        "The least time from a parking orbit's order to its launch.",
        group="Launches",
        unit="week",
        least=0,
    ),
    NumberInput(
        "launch_mean_wait",
        "Mean further wait, per launch",
        "The random (exponential) part of the lead time, on top of the fixed delay.",
        group="Launches",
        unit="week",
        least=0,
    ),
    _price("build_price", "Build price, per satellite", "Of one satellite."),
    _price("launch_price", "Launch price, per launch", "Of one launch, however full."),
    _price(
        "holding_price",
        "Holding price, per spare and year",
        "Of keeping one satellite for a year as a spare, or waiting for its repair.",
    ),
    _price("propellant_price_per_kg", "Propellant price, per kg", "For the climb to the plane."),
    _fill_rate(
        "plane_fill_rate",
        "Plane fill rate",
        "The least share of failures that are replaced at once by a spare in the plane.",
    ),
    _fill_rate(
        "parking_fill_rate",
        "Parking fill rate",
        "The least share of the planes' orders that the first parking orbit can meet.",
    ),
    _quantity(
        "life_limit",
        "Life limit, per satellite",
        "The highest mean age at disposal of a satellite that uses all its repairs.",
        "year",
        "Requirements",
    ),
    ChoiceInput(
        "age_rule",
        "Age counts",
        "A satellite is a spare once when new and once after each repair. The paper's tables "
        "leave out one of these stays.",
        group="Requirements",
        options={
            "every-stay": "Every stay as a spare",
            "published": "One stay fewer, as published",
        },
        default="every-stay",
    ),
)
_SERVICE = SectionInput(
    "service",
    "Servicing in orbit",
    "A repair costs its provider: least cost + scale / (repair time − ideal time)^exponent, "
    "with times in weeks.",
    optional=True,
    inputs=(
        NumberInput(
            "serviceable_share",
            "Serviceable share of failures",
            "The share of failures that can be repaired in orbit.",
            least=0,
            most=1,
            share_link=True,
        ),
        NumberInput(
            "least_cost",
            "Least cost, per repair",
            "What it costs the provider when there is no hurry.",
            money=True,
            least=0,
        ),
        NumberInput(
            "ideal_repair_time",
            "Ideal repair time",
            "The time that no spending can quite reach.",
            unit="week",
            least=0,
        ),
        NumberInput(
            "cost_scale",
            "Cost scale, per repair",
            "The extra cost of a repair that takes one week more than the ideal time.",
            money=True,
            above=0,
        ),
        NumberInput(
            "cost_exponent",
            "Cost exponent",
            "How steeply the cost rises towards the ideal time.",
            above=0,
            most=100,
        ),
    ),
)
_DESIGN = SectionInput(
    "design",
    "Own design",
    "Evaluated beside the cheapest, with the status of each constraint.",
    optional=True,
    inputs=(
        _count(
            "reorder_level",
            "Reorder level, spares per plane",
            "A plane orders a batch at this many spares or fewer.",
            least=0,
            limit=1000,
        ),
        _count(
            "order_size",
            "Order size, satellites per batch",
            "The satellites in one batch.",
            limit=1000,
        ),
        _count(
            "parking_reorder_level",
            "Parking reorder level, in batches",
            "A parking orbit orders a launch at this many batches or fewer.",
            least=0,
            limit=1000,
        ),
        _count(
            "parking_order_size", "Batches per launch", "A parking orbit's order size.", limit=1000
        ),
        _count("parking_orbits", "Parking orbits", "With evenly spread nodes.", limit=100),
        _quantity(
            "parking_altitude",
            "Parking altitude",
            "Below the planes. Higher saves propellant, but lines up less often.",
            "km",
        ),
        _count(
            "repairs",
            "Repairs per satellite",
            "The most that one satellite gets; 0 for no servicing.",
            least=0,
            limit=50,
            default=0,
        ),
        NumberInput(
            "repair_time",
            "Mean repair time",
            "From a failure until the satellite is a spare again.",
            unit="week",
            above=0,
            optional=True,
        ),
        NumberInput(
            "price",
            "Price, per repair",
            "What the operator pays. If left out, the provider's cost.",
            money=True,
            least=0,
            optional=True,
        ),
    ),
    start=PUBLISHED_DESIGN,
)
_OPTIMISE = SectionInput(
    "optimise",
    "Search ranges",
    "Where the cheapest design is looked for.",
    inputs=(
        _count(
            "max_reorder_level",
            "Highest reorder level",
            "In spares of one plane.",
            limit=200,
            default=20,
        ),
        _count(
            "max_parking_reorder_level",
            "Highest parking reorder level",
            "In batches.",
            limit=200,
            default=20,
        ),
        _count(
            "max_parking_orbits",
            "Most parking orbits",
            "The search starts from one.",
            limit=100,
            default=20,
        ),
        NumberListInput(
            "parking_altitude",
            "Parking altitudes",
            "The lowest and the highest to try.",
            item=_quantity("parking_altitude", "Parking altitude", "", "km"),
            fewest=2,
            most=2,
            default=("500 km", "1000 km"),
        ),
        _count(
            "max_repairs",
            "Most repairs per satellite",
            "0 rules servicing out.",
            least=0,
            limit=50,
            default=4,
        ),
        NumberInput(
            "max_repair_time",
            "Longest repair time",
            "The slowest service that the operator accepts.",
            unit="week",
            above=0,
            default="12 week",
        ),
        NumberInput(
            "max_price",
            "Highest price, per repair",
            "If left out, 5 more than the least cost of a repair.",
            money=True,
            above=0,
            optional=True,
        ),
        NumberInput(
            "max_annual_cost",
            "Highest cost, per year",
            "The most that the operator accepts with servicing. If left out, the lowest cost "
            "without it.",
            money=True,
            above=0,
            optional=True,
        ),
    ),
)
_SIMULATION = simulation_section(
    ChoiceInput(
        "repair_times",
        "Repair times",
        "How they are spread about their mean. The paper's nine shapes are also run, more briefly.",
        options=REPAIR_TIME_SHAPES,
        default="exponential",
    ),
    NumberInput(
        "repair_time_variation",
        "Variation of repair times",
        "Standard deviation over mean, for gamma and lognormal times.",
        least=0.01,
        most=10,
        default=2,
    ),
    NumberInput(
        "duration",
        "Length of a run",
        "Counted once the stocks have settled. If left out: 50 years, or 20 order cycles "
        "if that is longer.",
        unit="year",
        above=0,
        optional=True,
    ),
    runs=100,
    most_runs=10_000,
)


def _load() -> Solver:
    from riskapp.logistics.servicing import solver

    return solver


SERVICING = StudyKind(
    name="servicing",
    title="Constellation with on-orbit servicing",
    question="What does keeping up a constellation cost, and what do repairs in orbit save?",
    source="Kim, Sung, Hwang and Ahn (2026), On-Orbit Servicing-Integrated Maintenance Strategy "
    "for Satellite Constellation, arXiv:2512.18985",
    inputs=(*_GIVEN, _SERVICE, _DESIGN, _OPTIMISE, _SIMULATION),
    published=PUBLISHED,
    load=_load,
    check=check_inputs,
    misfits=misfits,
    published_money="M$",
)
