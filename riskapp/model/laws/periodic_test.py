"""A unit whose failures stay hidden until a test finds them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np
from numpy.typing import NDArray

from riskapp.model.expressions import MISSION_TIME, Expression, operation
from riskapp.model.laws.base import (
    Schedule,
    TimeLaw,
    Values,
    decay_integral,
    failed_within,
    spread_value,
)
from riskapp.model.quantities import Quantity
from riskapp.model.uncertainty import Uncertainty

# A time within this share of a test's is that test's, so that rounding cannot put it after it.
SAME_INSTANT = 1e-13


@dataclass(frozen=True, slots=True)
class PeriodicTest(TimeLaw):
    """At the instant of a test, the value just before it applies.

    As an operator it has Open-PSA's three forms: of 4 arguments, where a test mends at once; of
    5, where the repair takes time; and of 11, where tests take time and can go wrong.
    """

    rate: Quantity
    interval: Quantity
    first_test: Quantity | None = None  # Left out, it is one interval after the start.
    uncertainty: Uncertainty | None = None
    repair_rate: Quantity | None = None  # Left out, a test mends at once.
    kind: Literal["periodic test"] = "periodic test"

    operator: ClassVar[str] = "periodic-test"
    is_tested: ClassVar[bool] = True

    def as_expression(self, *, with_uncertainty: bool = False) -> Expression:
        rates = [spread_value(self.rate.to("/h"), self.uncertainty, with_uncertainty)]
        if self.repair_rate is not None:
            rates.append(self.repair_rate.to("/h"))
        interval, first_test = self.interval.to("h"), (self.first_test or self.interval).to("h")
        return operation(self.operator, *rates, interval, first_test, MISSION_TIME)

    @staticmethod
    def probability(arguments: Sequence[Values]) -> Values:
        if len(arguments) == 4:
            rate, interval, first_test, time = arguments
            return failed_within(rate, _since_test(interval, first_test, time)[1])
        if len(arguments) == 5:
            return _with_repair_time(*arguments)
        return _with_imperfect_tests(*arguments)

    @staticmethod
    def intensity(arguments: Sequence[Values], probability: Values) -> Values:
        rate, working = arguments[0], 1 - probability
        if len(arguments) < 11:
            return rate * working
        rate_in_test = arguments[1]
        interval, first_test, failed_by_test, duration, available = arguments[3:8]
        if np.any(failed_by_test) or not np.all(available):
            return np.nan  # The tests themselves take the unit down.
        tests, since = _since_test(interval, first_test, arguments[-1])
        return np.where((tests > 0) & (since <= duration), rate_in_test, rate) * working

    @staticmethod
    def is_repaired(arguments: Sequence[float]) -> bool:
        return True

    @staticmethod
    def schedules(arguments: Sequence[float]) -> list[Schedule]:
        if len(arguments) < 11:
            interval, first_test, _ = arguments[-3:]
            return [Schedule(first_test, interval)]
        interval, first_test, _, duration = arguments[3:7]
        return [Schedule(first_test, interval), Schedule(first_test + duration, interval)]

    @staticmethod
    def time_powers(count: int) -> Sequence[int]:
        forms = {4: (-1, 1, 1, 1), 5: (-1, -1, 1, 1, 1), 11: (-1, -1, -1, 1, 1, 0, 1, 0, 0, 0, 1)}
        return forms[count]


def _since_test(interval: Values, first_test: Values, time: Values) -> tuple[Values, Values]:
    """Count the tests begun before a time, and the hours since the last one (or the start)."""
    slack = SAME_INSTANT * time
    tests = np.maximum(np.ceil((time - slack - first_test) / interval), 0.0)
    since = time - first_test - (tests - 1) * interval
    since = np.where(since >= interval - slack, interval, np.maximum(since, 0.0))
    return tests, np.where(tests == 0, time, since)


def _repaired_and_working(rate: Values, repair_rate: Values, hours: Values) -> Values:
    """The probability that a unit sent to repair so long ago is back, and has not failed since."""
    slower, gap = np.minimum(rate, repair_rate), np.abs(rate - repair_rate)
    return repair_rate * np.exp(-slower * hours) * decay_integral(gap, hours)


def _with_repair_time(
    rate: Values, repair_rate: Values, interval: Values, first_test: Values, time: Values
) -> Values:
    """A test sends the failed unit to repair, so just after it the unit works or is in repair.

    The share in repair follows r' = a + b r from test to test, which sums as a geometric series.
    """
    tests, since = _since_test(interval, first_test, time)
    a = failed_within(rate, interval)
    back = _repaired_and_working(rate, repair_rate, interval)
    b = np.exp(-rate * interval) - back
    settled = a / np.maximum(a + back, np.finfo(float).tiny)  # That is a / (1 - b).
    memory = np.power(b, np.maximum(tests - 1, 0.0))
    in_repair = memory * failed_within(rate, first_test) + (1 - memory) * settled
    in_repair = np.where(tests == 0, 0.0, in_repair)
    still_down = 1 - _repaired_and_working(rate, repair_rate, since)
    down = (1 - in_repair) * failed_within(rate, since) + in_repair * still_down
    return np.asarray(np.clip(down, 0.0, 1.0))


def _with_imperfect_tests(
    rate: Values,
    rate_in_test: Values,
    repair_rate: Values,
    interval: Values,
    first_test: Values,
    failed_by_test: Values,
    duration: Values,
    available_in_test: Values,
    coverage: Values,
    bad_restart: Values,
    time: Values,
) -> Values:
    """Step a Markov chain over the states working, failed unseen and in repair."""

    def repair(hours: Values) -> list[Values]:
        working = (1 - bad_restart) * _repaired_and_working(rate, repair_rate, hours)
        return [working, failed_within(repair_rate, hours) - working, np.exp(-repair_rate * hours)]

    def running(hours: Values) -> NDArray[np.float64]:
        working = [np.exp(-rate * hours), failed_within(rate, hours), 0.0]
        return _matrix(working, [0.0, 1.0, 0.0], repair(hours))

    def testing(hours: Values) -> NDArray[np.float64]:
        failed = failed_by_test + (1 - failed_by_test) * failed_within(rate_in_test, hours)
        working = [1 - failed, failed * (1 - coverage), failed * coverage]
        return _matrix(working, [0.0, 1 - coverage, coverage], repair(hours))

    tests, since = _since_test(interval, first_test, time)
    # As in SCRAM, a test that takes time has begun at its very instant, unless it is the first.
    begins = (since == interval) & (tests > 0)
    tests, since = tests + begins, np.where(begins, 0.0, since)
    period = testing(duration) @ running(interval - duration)
    at_last_test = running(first_test) @ _power(period, np.maximum(tests - 1, 0.0))
    now = at_last_test @ testing(np.minimum(since, duration))
    now = now @ running(np.maximum(since - duration, 0.0))
    down = now[..., 0, 1] + now[..., 0, 2]
    # A unit that is out of service for its test works only if it was in repair, and so spared.
    spared = at_last_test[..., 0, 2] * repair(since)[0]
    down = np.where((since <= duration) & (available_in_test == 0), 1 - spared, down)
    return np.where(tests == 0, failed_within(rate, time), np.minimum(down, 1.0))


def _matrix(*rows: list[Values]) -> NDArray[np.float64]:
    cells = np.broadcast_arrays(*(cell for row in rows for cell in row))
    return np.stack(cells, axis=-1).reshape(*cells[0].shape, 3, 3)


def _power(matrix: NDArray[np.float64], exponents: Values) -> NDArray[np.float64]:
    """Raise each matrix to its own whole power, by squaring."""
    result: NDArray[np.float64] = np.eye(3)
    left = np.nan_to_num(np.asarray(exponents))[..., None, None]
    while np.any(left > 0):
        result = np.where(left % 2 == 1, result @ matrix, result)
        matrix, left = matrix @ matrix, left // 2
    return result
