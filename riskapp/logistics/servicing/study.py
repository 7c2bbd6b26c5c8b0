"""The study of a constellation with on-orbit servicing."""

from riskapp.logistics.servicing.input_checks import check_inputs, misfits
from riskapp.logistics.servicing.inputs import ServicingInputs
from riskapp.logistics.servicing.published import PUBLISHED
from riskapp.logistics.study_kind import Solver, StudyKind


def _load() -> Solver[ServicingInputs]:
    from riskapp.logistics.servicing import solver

    return solver


SERVICING = StudyKind(
    name="servicing",
    title="Constellation with on-orbit servicing",
    question="What does keeping up a constellation cost, and what do repairs in orbit save?",
    source="Kim, Sung, Hwang and Ahn (2026), On-Orbit Servicing-Integrated Maintenance Strategy "
    "for Satellite Constellation, arXiv:2512.18985",
    inputs_class=ServicingInputs,
    published=PUBLISHED,
    load=_load,
    check=check_inputs,
    misfits=misfits,
    published_money="M$",
)
