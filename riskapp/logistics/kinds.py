"""The solvers. To add one, declare a `StudyKind` in its package's `study.py` and list it here."""

from riskapp.logistics.business_case.study import BUSINESS_CASE
from riskapp.logistics.depot.study import DEPOT
from riskapp.logistics.errors import StudyError
from riskapp.logistics.habitat.study import HABITAT
from riskapp.logistics.part_spares.study import PART_SPARES
from riskapp.logistics.paths import has_prices
from riskapp.logistics.servicing.study import SERVICING
from riskapp.logistics.spares.study import DIRECT_RESUPPLY, INDIRECT_RESUPPLY
from riskapp.logistics.study_kind import AnyStudyKind
from riskapp.model.edits.studies import add_study, set_money_unit
from riskapp.model.errors import did_you_mean
from riskapp.model.project import Project
from riskapp.model.studies import Study

_LISTED: tuple[AnyStudyKind, ...] = (
    DEPOT,
    HABITAT,
    DIRECT_RESUPPLY,
    INDIRECT_RESUPPLY,
    SERVICING,
    PART_SPARES,
    BUSINESS_CASE,
)
KINDS = {kind.name: kind for kind in _LISTED}


def start_study(project: Project, study: Study) -> Project:
    """Add a new study. The first to bring prices into a project brings their unit too."""
    known = [other for other in project.studies.values() if other.kind in KINDS]
    if not project.money_unit and not any(has_prices(KINDS[s.kind], s.inputs) for s in known):
        project = set_money_unit(project, kind_named(study.kind).published_money)
    return add_study(project, study)


def kind_named(name: str) -> AnyStudyKind:
    """Find a solver by a study file's `kind`, or raise an error that lists the kinds."""
    if kind := KINDS.get(name):
        return kind
    remedy = f"{did_you_mean(name, KINDS)}The kinds are {', '.join(KINDS)}."
    raise StudyError(f"'{name[:60]}' is not a kind of study.", remedy)
