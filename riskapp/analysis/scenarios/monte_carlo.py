"""The spread of scenarios' frequencies when their inputs are uncertain."""

from collections.abc import Collection, Sequence

import numpy as np

from riskapp.analysis.bdd.roots import SolvedRoots
from riskapp.analysis.machine_code.kernel import Floats
from riskapp.analysis.quantify.results import AnalysisOptions, MonteCarlo
from riskapp.analysis.quantify.spread import spread_of
from riskapp.analysis.scenarios.end_states import Scenario
from riskapp.analysis.scenarios.evaluation import Evaluation
from riskapp.analysis.scenarios.model import ScenarioModel
from riskapp.model.errors import InputError
from riskapp.model.progress import Progress

_VALUES_PER_BATCH = 1_000_000
_FEWEST_PER_BATCH = 64


class Trials:
    """Each scenario's frequency in every trial or, where it has none, its probability."""

    def __init__(
        self,
        model: ScenarioModel,
        solved: SolvedRoots,
        scenarios: Sequence[Scenario],
        options: AnalysisOptions,
        progress: Progress,
    ) -> None:
        self._samples, self._seed = samples, seed = options.samples, options.seed
        most = options.memory // (16 * max(len(scenarios), 1))
        if samples > most:
            raise InputError(
                f"{samples:,} trials of {len(scenarios):,} sequences pass the memory limit.",
                f"Ask for at most {most:,}, or allow more memory.",
            )
        self._values: dict[Scenario, Floats] = {
            scenario: np.empty(samples) for scenario in scenarios
        }
        # Counted without the roots, which depend on the options, so that a seed has one result.
        width = 1 + len(model.events) + sum(len(r.unfolded.visits) for r in model.all_responses())
        batch = max(_FEWEST_PER_BATCH, _VALUES_PER_BATCH // width)
        for start in range(0, samples, batch):
            progress.report(start / samples, "Monte Carlo")
            trials = min(batch, samples - start)
            drawn = Evaluation(model, solved, progress, trials, (seed, start))
            for (initiator, sequence), values in self._values.items():
                frequency = drawn.frequencies.get(initiator, 1.0)
                values[start : start + trials] = frequency * drawn.of_sequence(initiator, sequence)

    def spread(self, scenarios: Collection[Scenario]) -> MonteCarlo:
        """Add scenarios up within each trial, since percentiles do not add."""
        total = np.zeros(self._samples)
        for scenario in scenarios:
            total += self._values[scenario]
        return spread_of(total, self._seed)
