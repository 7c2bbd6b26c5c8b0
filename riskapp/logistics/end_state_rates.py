"""An end state's frequency, read as a study's failure rate."""

import math
from collections.abc import Mapping
from dataclasses import replace

from riskapp.analysis.quantify.results import AnalysisOptions
from riskapp.analysis.scenarios.assess import ScenarioCache, quantify_scenarios
from riskapp.analysis.scenarios.basis import scenario_basis
from riskapp.analysis.scenarios.results import EndStateResult
from riskapp.display.numbers import listed
from riskapp.model.errors import InputError
from riskapp.model.keys import Key
from riskapp.model.progress import Progress
from riskapp.model.project import Project

ASSUMPTION = "The study takes that frequency as a constant rate, for each of its units."


class EndStateRates:
    """The scenarios are solved once, however many cases are asked of them."""

    def __init__(self, project: Project, progress: Progress) -> None:
        self._basis, self._progress = scenario_basis(project), progress
        self._cache = ScenarioCache()
        self.warnings: tuple[str, ...] = ()

    def result(
        self, key: Key, rate_factors: Mapping[Key, float] | None = None, *, ranked: bool = False
    ) -> EndStateResult:
        """Give an end state with a frequency above 0, or raise `InputError`."""
        basis = replace(self._basis, rate_factors=rate_factors or {})
        options = AnalysisOptions(listed=0, only_probability=not ranked)
        found = quantify_scenarios(basis, options, self._progress, self._cache)
        self.warnings = self.warnings or found.warnings
        state = next((own for own in found.end_states if own.key == key), None)
        if state is None or state.frequency == 0:
            raise InputError("No scenario that can happen ends in it.", "Check the event trees.")
        if state.frequency is None:
            lacking = [name for name, own in state.by_initiator.items() if own is None]
            raise InputError(f"There is no frequency for {listed(lacking)}.", "Give each one.")
        if math.isnan(state.frequency):
            raise InputError("An event that it depends on has no data.", "Fill that in.")
        return state

    def per_year(self, key: Key, rate_factors: Mapping[Key, float] | None = None) -> float:
        return self.result(key, rate_factors).frequency or 0.0
