"""Single units' probabilities and intensities at many times, for integrals over the mission."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from riskapp.analysis.events.evaluator import Evaluator
from riskapp.analysis.events.intensity import Intensities
from riskapp.analysis.events.probability import event_probabilities
from riskapp.model.event_data import MeasuredData
from riskapp.model.expressions import MISSION_TIME, Expression, Operation
from riskapp.model.keys import Key
from riskapp.model.laws import TIME_LAWS, TimeLaw
from riskapp.model.project import Project

Table = NDArray[np.float64]  # Of shape (events, times).

_VALUES_AT_ONCE = 30_000  # So many stay in the processor's cache.


class UnitCurves:
    """Events of one law are worked out together, and other formulas one by one."""

    def __init__(self, project: Project, keys: Sequence[Key]) -> None:
        self._project, self._keys = project, keys
        self._formulas: dict[int, Expression] = {}
        # By law and number of arguments: each row's arguments before the time.
        self._plain: dict[tuple[type[TimeLaw], int], dict[int, list[float]]] = defaultdict(dict)
        # At two times, whatever depends on the time comes out as an array.
        evaluator = Evaluator(project.parameters, np.full(2, project.settings.mission_time.to("h")))
        for row, key in enumerate(keys):
            data = project.events[key].data
            assert isinstance(data, MeasuredData)
            formula = self._formulas[row] = data.as_expression()
            if isinstance(formula, Operation) and _is_law_of_the_mission(formula):
                *arguments, _ = evaluator.arguments_of(formula)
                if not any(np.ndim(value) for value in arguments):
                    law = TIME_LAWS[formula.operator]
                    self._plain[law, len(arguments)][row] = [float(value) for value in arguments]
                    del self._formulas[row]

    def probabilities(self, hours: NDArray[np.float64]) -> Table:
        table = np.empty((len(self._keys), len(hours)))
        with np.errstate(all="ignore"):
            for law, rows, arguments in self._batches(hours):
                table[rows] = law.probability(arguments)
        if rows := list(self._formulas):
            keys = [self._keys[row] for row in rows]
            table[rows] = event_probabilities(self._project, keys, hours, one_unit=True).T
        return table

    def intensities(self, hours: NDArray[np.float64], probabilities: Table) -> Table:
        table = np.empty_like(probabilities)
        with np.errstate(all="ignore"):
            for law, rows, arguments in self._batches(hours):
                table[rows] = law.intensity(arguments, probabilities[rows])
        if self._formulas:
            parameters = self._project.parameters
            intensities = Intensities(parameters, Evaluator(parameters, hours))
            for row, formula in self._formulas.items():
                table[row] = intensities.of(formula)
        return table

    def _batches(
        self, hours: NDArray[np.float64]
    ) -> Iterator[tuple[type[TimeLaw], list[int], list[Table]]]:
        """Give a law, some rows, and their arguments as columns against the row of hours."""
        step = max(1, _VALUES_AT_ONCE // len(hours))
        for (law, _), by_row in self._plain.items():
            rows, columns = list(by_row), np.array(list(by_row.values())).T[:, :, np.newaxis]
            for start in range(0, len(rows), step):
                some = slice(start, start + step)
                yield law, rows[some], [*columns[:, some], hours]


def _is_law_of_the_mission(formula: Operation) -> bool:
    return formula.operator in TIME_LAWS and formula.arguments[-1] == MISSION_TIME
