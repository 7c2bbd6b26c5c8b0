"""The two constellation spares studies, and their published cases."""

from riskapp.logistics.spares.input_checks import check_direct, check_indirect
from riskapp.logistics.spares.inputs import DirectInputs, IndirectInputs
from riskapp.logistics.spares.misfits import PUBLISHED_PLANES, parking_misfits, plane_misfits
from riskapp.logistics.study_kind import Solver, StudyKind

_SOURCE = (
    "Han, Noro and Ho, Analysis and Design of Satellite Constellation Spare Strategy Using "
    "Markov Chain"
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


def _load_direct() -> Solver[DirectInputs]:
    from riskapp.logistics.spares import direct_solver

    return direct_solver


def _load_indirect() -> Solver[IndirectInputs]:
    from riskapp.logistics.spares import indirect_solver

    return indirect_solver


DIRECT_RESUPPLY = StudyKind(
    name="direct-resupply",
    title="Constellation spares, direct resupply",
    question="When should a plane order a launch, how large, and how often is it below strength?",
    source=_SOURCE,
    inputs_class=DirectInputs,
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
    inputs_class=IndirectInputs,
    published=_PUBLISHED
    | {"parking": {"orbits": 3, "reorder_level": 8, "order_size": 8, "contact_period": "15 day"}},
    load=_load_indirect,
    check=check_indirect,
    misfits=parking_misfits,
)
