"""The timeline's entries in the problems list."""

import re
from collections import defaultdict
from collections.abc import Iterator

from riskapp.analysis.phases.preparing import (
    is_phased,
    mission_basis,
    mixing_problems,
    timeline_problems,
)
from riskapp.analysis.prepare.preparing import prepare_from
from riskapp.display.numbers import counted
from riskapp.model.errors import did_you_mean
from riskapp.model.fmeca import FailureMode
from riskapp.model.links import failure_modes
from riskapp.model.problems import Problem
from riskapp.model.project import Project
from riskapp.model.spelling import loose_name

_EVERY_PHASE = ("all", "any", "all phases", "any phase")
_SEPARATORS = re.compile(r"[,;/&+\n]|\band\b", re.IGNORECASE)


def phase_problems(project: Project) -> Iterator[Problem]:
    """Check the timeline, and the phases that the FMECA names."""
    if not project.phases:
        return
    if is_phased(project):
        yield from timeline_problems(project)
        yield from mixing_problems(prepare_from(mission_basis(project)))
    yield from _unknown_phases(project)


def modes_by_phase(project: Project) -> dict[str, list[FailureMode]]:
    """Group failure modes by the `loose_name` of each phase that they name, known or not."""
    known = dict.fromkeys(loose_name(phase.name) for phase in project.phases.values())
    found = defaultdict(list)
    for mode in failure_modes(project):
        whole = loose_name(mode.phase)
        if whole in _EVERY_PHASE:
            names = list(known)
        elif whole in known:
            names = [whole]
        else:
            names = [loose_name(part) for part in _SEPARATORS.split(mode.phase)]
        for name in dict.fromkeys(filter(None, names)):
            found[name].append(mode)
    return dict(found)


def _unknown_phases(project: Project) -> Iterator[Problem]:
    names = {loose_name(phase.name): phase.name for phase in project.phases.values()}
    for name, modes in modes_by_phase(project).items():
        if name not in names:
            yield Problem(
                "warning",
                f"FMECA, {counted(len(modes), 'failure mode')}",
                f"The timeline has no phase '{name[:60]}'.",
                f"{did_you_mean(name, names.values())}Correct the name, or add the phase.",
                modes[0].key,
                kind="Phases that are not in the timeline",
                about=tuple(mode.key for mode in modes),
            )
