"""The lightest stock that covers Poisson demands with a given confidence.

A stock's *sufficiency* is the chance that no part runs out. Its *loss* is -ln(sufficiency), so
that the parts' losses add up. Each further spare of a part takes away less loss than the one
before. Taking spares in order of loss per kilogram therefore bounds the mass from both sides, and
the parts' fronts are merged within those bounds (Kettelle, 1962).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from riskapp.logistics.arrays import Floats, Indices
from riskapp.logistics.fronts import front
from riskapp.model.progress import Progress

_NEGLIGIBLE = 1e-15  # Of the loss allowed: further spares could not be told from rounding.
_ROUNDING = 1e-12  # Of a total mass.
_MOST_AT_ONCE = 3_000_000
_MOST_IN_ALL = 30_000_000  # Partial stocks weighed, which takes a few seconds.
_WIDENINGS = (1 / 256, 1 / 64, 1 / 16, 1 / 4, 1 / 2, 1)


@dataclass(frozen=True, slots=True)
class SparesStock:
    """The spares of each part, with their mass in kilograms."""

    spares: tuple[int, ...]
    mass: float
    sufficiency: float
    least_mass: float  # No stock that suffices is lighter. It equals `mass` once that is proved.

    @property
    def is_proved(self) -> bool:
        return self.least_mass >= self.mass


def losses(spares: Indices, mean: float | Floats) -> Floats:
    """-ln P(failures <= spares), from whichever tail keeps the digits."""
    short = special.pdtrc(spares, mean)
    with np.errstate(divide="ignore"):
        return np.where(short < 0.5, -np.log1p(-short), -np.log(special.pdtr(spares, mean)))


def evaluate(spares: Sequence[int], means: Sequence[float], masses: Sequence[float]) -> SparesStock:
    """Weigh a given stock, and work out its sufficiency."""
    mass = math.fsum(count * each for count, each in zip(spares, masses, strict=True))
    loss = math.fsum(losses(np.array(spares), np.array(means)))
    return SparesStock(tuple(spares), mass, math.exp(-loss), mass)


def each_on_its_own(
    means: Sequence[float], masses: Sequence[float], confidence: float
) -> SparesStock:
    """Stock each part to the confidence by itself, which promises less for them all together."""
    allowed = -math.log(confidence)
    return evaluate([_choices(mean, allowed)[0] for mean in means], means, masses)


def lightest_stock(
    means: Sequence[float], masses: Sequence[float], confidence: float, progress: Progress
) -> SparesStock:
    """Find the lightest stock whose sufficiency reaches the confidence. Masses are above zero.

    If too many stocks weigh nearly the same, give a good one, with a bound on the lightest.
    """
    steps = Steps(means, masses, confidence)
    best, floor = evaluate(steps.greedy(), means, masses), steps.least_mass()
    search, gap = _StockSearch(steps, progress), best.mass - floor
    # A low ceiling keeps the fronts small, and the lightest stock is seldom far above the floor.
    for ceiling in [floor + gap * share for share in _WIDENINGS]:
        try:
            spares = search.lightest_under(ceiling * (1 + _ROUNDING))
        except _TooManyError:
            return SparesStock(best.spares, best.mass, best.sufficiency, min(floor, best.mass))
        if spares is not None:
            return evaluate(spares, means, masses)
        floor = ceiling
    return best


class Steps:
    """Every spare that is worth considering, from the most loss per kilogram to the least."""

    def __init__(self, means: Sequence[float], masses: Sequence[float], confidence: float) -> None:
        self.allowed, self.masses = -math.log(confidence), np.array(masses)
        choices = [_choices(mean, self.allowed) for mean in means]
        self.fewest = np.array([fewest for fewest, _ in choices])
        self.losses = [own for _, own in choices]  # Of each part, from its fewest spares up.
        parts = np.repeat(np.arange(len(means)), [len(own) - 1 for own in self.losses])
        gains = np.concatenate([-np.diff(own) for own in self.losses])
        order = np.argsort(-gains / self.masses[parts], kind="stable")
        self.parts, self.gains = parts[order], gains[order]
        self.mass_after, self.loss_after = self.curve(np.ones(len(means), dtype=bool))

    def curve(self, chosen: NDArray[np.bool_]) -> tuple[Floats, Floats]:
        """Give the mass and the loss of some parts, at first and after each of their steps."""
        own = chosen[self.parts]
        first_mass = float(self.fewest[chosen] @ self.masses[chosen])
        mass = first_mass + np.cumsum(np.append(0.0, self.masses[self.parts[own]]))
        # Summed from the far end, so that small losses keep their digits.
        return mass, np.cumsum(np.append(0.0, self.gains[own][::-1]))[::-1]

    @property
    def needed(self) -> int:
        """The number of steps after which the stock suffices."""
        return int(np.argmax(self.loss_after <= self.allowed))

    def least_mass(self) -> float:
        """Bound the mass from below, by allowing a fraction of the last spare."""
        return float(np.interp(self.allowed, self.loss_after[::-1], self.mass_after[::-1]))

    def price(self) -> float:
        """Give the kilograms that the last spare needed costs, per unit of loss."""
        last = self.needed - 1
        return float(self.masses[self.parts[last]] / self.gains[last]) if last >= 0 else 0.0

    def greedy(self) -> list[int]:
        added = np.bincount(self.parts[: self.needed], minlength=len(self.masses))
        return [int(count) for count in self.fewest + added]


class _TooManyError(Exception):
    pass


class _StockSearch:
    """Merges the parts' fronts, the heaviest part first."""

    def __init__(self, steps: Steps, progress: Progress) -> None:
        self._steps, self._progress, self._weighed = steps, progress, 0

    def lightest_under(self, ceiling: float) -> list[int] | None:
        steps, options = self._steps, self._options(ceiling)
        added = [int(own[0]) for own in options]
        undecided = np.array([len(own) > 1 for own in options])
        settled = np.flatnonzero(~undecided)
        mass = np.array([sum((steps.fewest[p] + added[p]) * steps.masses[p] for p in settled)])
        loss = np.array([sum(steps.losses[p][added[p]] for p in settled)])
        trail: list[tuple[int, Indices]] = []
        for part in sorted(
            np.flatnonzero(undecided).tolist(), key=lambda part: -steps.masses[part]
        ):
            own, undecided[part] = options[part], False
            self._spend(len(mass) * len(own), len(steps.parts) // 20)
            mass = np.add.outer((steps.fewest[part] + own) * steps.masses[part], mass).ravel()
            loss = np.add.outer(steps.losses[part][own], loss).ravel()
            rest_mass, rest_loss = steps.curve(undecided)
            at_least = np.interp(steps.allowed - loss, rest_loss[::-1], rest_mass[::-1], np.inf)
            hopeful = np.flatnonzero(mass + at_least <= ceiling)
            # Rounded, so that stocks of one mass are not told apart by the order of their sums.
            kept = hopeful[front(np.round(mass[hopeful] / ceiling, 13), loss[hopeful])]
            if not len(kept):
                return None
            trail.append((part, np.stack(np.divmod(kept, len(mass) // len(own)))))
            mass, loss = mass[kept], loss[kept]
        if loss[0] > steps.allowed or mass[0] > ceiling:
            return None
        state = 0  # A front starts with its lightest.
        for part, choices in reversed(trail):
            option, state = choices[:, state]
            added[part] = int(options[part][option])
        return [int(count) for count in steps.fewest + added]

    def _options(self, ceiling: float) -> list[Indices]:
        """Give each part's spares, above its fewest, that a stock under the ceiling could have.

        With loss priced in kilograms, a stock weighs at least the lower bound plus what each part
        costs more than it does at its cheapest.
        """
        steps = self._steps
        price, room, options = steps.price(), ceiling - steps.least_mass(), []
        for each, own in zip(steps.masses, steps.losses, strict=True):
            costs = np.arange(len(own)) * each + price * own
            options.append(np.flatnonzero(costs - costs.min() <= max(room, 0.0)))
        return options

    def _spend(self, stocks: int, overhead: int) -> None:
        self._progress.check()
        self._weighed += stocks + overhead
        if stocks > _MOST_AT_ONCE or self._weighed > _MOST_IN_ALL:
            raise _TooManyError


def _choices(mean: float, allowed: float) -> tuple[int, Floats]:
    """Give the fewest spares that a part may have, and its losses from there until negligible."""
    reach = 15 * math.sqrt(mean)
    counts = np.arange(max(0, int(mean - reach)), int(mean + reach) + 60)
    own = losses(counts, mean)
    first = int(np.argmax(own <= allowed))
    last = int(np.argmax(own <= allowed * _NEGLIGIBLE))
    return int(counts[first]), own[first : last + 1]
