"""The inputs of the two constellation spares studies."""

from riskapp.logistics.inputs import ChoiceInput, NumberInput, SectionInput, simulation_section
from riskapp.logistics.spares.misfits import PUBLISHED_PLANES, parking_misfits, plane_misfits
from riskapp.logistics.spares.setup import MOST_LEVELS, check_direct, check_indirect
from riskapp.logistics.study_kind import Solver, StudyKind

_SOURCE = (
    "Han, Noro and Ho, Analysis and Design of Satellite Constellation Spare Strategy Using "
    "Markov Chain"
)
_CONSTELLATION = (
    NumberInput(
        "planes",
        "Orbital planes",
        "Each keeps its own spares.",
        group="Constellation",
        whole=True,
        least=1,
        limit=10_000,
    ),
    NumberInput(
        "satellites_per_plane",
        "Satellites per plane",
        "The working satellites that a plane needs to be at full strength.",
        group="Constellation",
        whole=True,
        least=1,
        limit=MOST_LEVELS,
    ),
    NumberInput(
        "failure_rate",
        "Failure rate, per satellite",
        "Of one working satellite. Spares do not fail.",
        group="Constellation",
        unit="/year",
        above=0,
        usual=(0.001, 1),
    ),
    NumberInput(
        "launch_fixed_delay",
        "Fixed delay, per launch",
        "The least time from an order to its launch, in whole time steps.",
        group="Launches",
        unit="day",
        least=0,
    ),
    NumberInput(
        "launch_mean_wait",
        "Mean further wait, per launch",
        "The random (exponential) part of the lead time, on top of the fixed delay.",
        group="Launches",
        unit="day",
        above=0,
    ),
    NumberInput(
        "time_step",
        "Time step",
        "The model counts failures, deliveries and orders once in each step.",
        group="Launches",
        unit="day",
        above=0,
        default="1 day",
    ),
)


def _policy(what: str, *, optional: bool) -> tuple[NumberInput, NumberInput]:
    otherwise = " Leave it out to use the cheapest policy's." if optional else ""
    return (
        NumberInput(
            "reorder_level",
            "Reorder level, satellites per plane",
            f"A plane orders at this stock or below, working and spare together.{otherwise}",
            group="Policy of a plane",
            whole=True,
            least=0,
            limit=MOST_LEVELS,
            optional=optional,
        ),
        NumberInput(
            "order_size",
            "Order size, satellites per order",
            f"The satellites in one {what}.{otherwise}",
            group="Policy of a plane",
            whole=True,
            least=1,
            limit=MOST_LEVELS,
            optional=optional,
        ),
    )


def _duration(years: int) -> NumberInput:
    return NumberInput(
        "duration",
        "Length of a run",
        f"Counted once the stocks have settled. If left out: {years} years, or 20 order cycles "
        "if that is longer.",
        unit="year",
        above=0,
        optional=True,
    )


_OPTIMISE = SectionInput(
    "optimise",
    "Cheapest policy",
    "Costs every policy and picks the cheapest. Prices are in the project's unit of money.",
    optional=True,
    inputs=(
        NumberInput(
            "build_price", "Build price, per satellite", "Of one satellite.", least=0, money=True
        ),
        NumberInput(
            "launch_price",
            "Launch price, per satellite",
            "For each satellite launched.",
            least=0,
            money=True,
        ),
        NumberInput(
            "holding_price",
            "Holding price, per spare and year",
            "Of keeping one spare for a year.",
            least=0,
            money=True,
        ),
        NumberInput(
            "launcher_capacity",
            "Most satellites per launch",
            "The launcher's capacity.",
            whole=True,
            least=1,
            limit=MOST_LEVELS,
        ),
        NumberInput(
            "full_launch_discount",
            "Full-launch discount, as a share",
            "The share taken off the launch price when the launcher flies full.",
            least=0,
            most=1,
            default=0,
        ),
        NumberInput(
            "shortage_limit",
            "Shortage limit, share of time",
            "The largest share of time that a plane may be below strength.",
            least=0,
            most=1,
        ),
        NumberInput(
            "max_reorder_level",
            "Highest reorder level",
            "The search goes from the satellites per plane up to this; 10 more if left out.",
            whole=True,
            least=1,
            limit=MOST_LEVELS,
            optional=True,
        ),
        ChoiceInput(
            "holding_basis",
            "Holding is paid on",
            "The paper also bills the working satellites whenever the plane has a spare.",
            options={"spares": "Spares only", "published": "All satellites, as published"},
            default="spares",
        ),
    ),
)
_PARKING = SectionInput(
    "parking",
    "Parking orbits",
    "Their stock is counted in batches of a plane's order size. Give either the contact period, "
    "or both altitudes and the inclination.",
    inputs=(
        NumberInput("orbits", "Parking orbits", "Evenly spread.", whole=True, least=1, limit=1000),
        NumberInput(
            "reorder_level",
            "Reorder level, batches per orbit",
            "A parking orbit orders a launch at this many batches or fewer.",
            whole=True,
            least=0,
            limit=MOST_LEVELS,
        ),
        NumberInput(
            "order_size",
            "Order size, batches per launch",
            "The batches on one launch.",
            whole=True,
            least=1,
            limit=MOST_LEVELS,
        ),
        NumberInput(
            "contact_period",
            "Contact period",
            "The time from one plane to the next as a parking orbit passes them, in whole steps.",
            unit="day",
            above=0,
            optional=True,
        ),
        NumberInput(
            "altitude",
            "Parking altitude",
            "Its difference from the planes' altitude sets how fast the orbits drift past.",
            unit="km",
            above=0,
            most=100_000,
            optional=True,
        ),
        NumberInput(
            "plane_altitude",
            "Altitude of the planes",
            "Of the working satellites.",
            unit="km",
            above=0,
            most=100_000,
            optional=True,
        ),
        NumberInput(
            "inclination",
            "Inclination",
            "Shared by the planes and the parking orbits. Polar orbits do not drift.",
            unit="deg",
            least=0,
            most=180,
            optional=True,
        ),
    ),
)
_PUBLISHED = {
    "planes": PUBLISHED_PLANES,
    "satellites_per_plane": 40,
    "failure_rate": "0.1 /year",
    "launch_fixed_delay": "30 day",
    "launch_mean_wait": "60 day",
    "time_step": "1 day",
    "reorder_level": 42,
    "order_size": 4,
}


def _load_direct() -> Solver:
    from riskapp.logistics.spares import direct_solver

    return direct_solver


def _load_indirect() -> Solver:
    from riskapp.logistics.spares import indirect_solver

    return indirect_solver


DIRECT_RESUPPLY = StudyKind(
    name="direct-resupply",
    title="Constellation spares, direct resupply",
    question="When should a plane order a launch, how large, and how often is it below strength?",
    source=_SOURCE,
    inputs=(
        *_CONSTELLATION,
        *_policy("launch", optional=True),
        _OPTIMISE,
        simulation_section(_duration(40), runs=50, most_runs=10_000),
    ),
    published=_PUBLISHED
    | {
        "optimise": {
            "build_price": 0.5,
            "launch_price": 10,
            "holding_price": 0.5,
            "launcher_capacity": 6,
            "full_launch_discount": 0.02,
            "shortage_limit": 0.05,
            "max_reorder_level": 50,
        }
    },
    load=_load_direct,
    check=check_direct,
    misfits=plane_misfits,
)
INDIRECT_RESUPPLY = StudyKind(
    name="indirect-resupply",
    title="Constellation spares, through parking orbits",
    question="How often is a plane below strength when its spares come from parking orbits?",
    source=_SOURCE,
    inputs=(
        *_CONSTELLATION,
        *_policy("batch from a parking orbit", optional=False),
        _PARKING,
        simulation_section(_duration(60), runs=100, most_runs=10_000),
    ),
    published=_PUBLISHED
    | {"parking": {"orbits": 3, "reorder_level": 8, "order_size": 8, "contact_period": "15 day"}},
    load=_load_indirect,
    check=check_indirect,
    misfits=parking_misfits,
)
