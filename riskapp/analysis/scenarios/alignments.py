"""Alignments: choosing one, checking it, and a fault tree's result in each of its phases."""

import math
from collections.abc import Iterator
from dataclasses import replace

from riskapp.analysis.prepare.preparing import prepare
from riskapp.analysis.quantify.results import AnalysisOptions, TopResult
from riskapp.analysis.scenarios.structure import reference_fault
from riskapp.analysis.tops.assess import quantify
from riskapp.display import numbers
from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.keys import Key
from riskapp.model.problems import Problem
from riskapp.model.progress import Progress
from riskapp.model.project import Project
from riskapp.model.scenarios.configurations import Alignment, AlignmentPhase

_SUM_TOLERANCE = 1e-4


def find_alignment(project: Project, name: str | None = None) -> Key | None:
    """Find an alignment by its name or, with none given, the only one."""
    keys = {alignment.name: key for key, alignment in project.alignments.items()}
    names = numbers.listed(list(keys))
    if name is None and len(keys) > 1:
        raise InputError(f"There are several alignments: {names}.", "Choose one (--alignment).")
    if name is not None and name not in keys:
        known = f"The alignments are: {names}." if keys else "The model has none."
        raise InputError(f"There is no alignment named '{name}'.", did_you_mean(name, keys) + known)
    return next(iter(keys.values()), None) if name is None else keys[name]


def alignment_problems(project: Project) -> Iterator[Problem]:
    """Check each alignment's time fractions and house events."""
    for key, alignment in project.alignments.items():
        if fault := _fault(project, alignment):
            yield Problem("error", f"Alignment {alignment.name}", fault, "Correct it.", key)


def assess_phases(
    project: Project,
    top: Key,
    alignment: Key,
    options: AnalysisOptions,
    progress: Progress | None = None,
) -> list[tuple[AlignmentPhase, TopResult]]:
    """Quantify a top with each phase's house events, over that phase's share of the time."""
    chosen, time = project.alignments[alignment], project.settings.mission_time
    if fault := _fault(project, chosen):
        raise InputError(fault, "Correct it.", place=f"Alignment {chosen.name}")
    results = []
    for phase in chosen.phases:
        share = replace(time, value=time.value * phase.time_fraction)
        during = replace(project, settings=replace(project.settings, mission_time=share))
        model = prepare(during, top, {house.event: house.occurs for house in phase.houses})
        results.append((phase, quantify(model, replace(options, samples=0), progress)))
    return results


def _fault(project: Project, alignment: Alignment) -> str:
    for phase in alignment.phases:
        if not 0 < phase.time_fraction <= 1:
            return f"Phase {phase.name} has a time fraction of {phase.time_fraction:g}."
        for house in phase.houses:
            if fault := reference_fault(project, house):
                return fault
    total = math.fsum(phase.time_fraction for phase in alignment.phases)
    if abs(total - 1) > _SUM_TOLERANCE:
        return f"Its time fractions add up to {total:g}, not to 1."
    return ""
