"""What both ways of resupplying a constellation start from."""

from dataclasses import dataclass

from riskapp.logistics.durations import DAYS_PER_YEAR


@dataclass(frozen=True, slots=True, kw_only=True)
class Constellation:
    """Times are counted in time steps."""

    planes: int
    nominal: int  # Working satellites that each plane needs.
    failure_rate: float  # Of one working satellite, per step.
    fixed_delay: int
    mean_wait: float  # Of the exponential part of a launch's lead time.
    step_days: float

    @property
    def steps_per_year(self) -> float:
        return DAYS_PER_YEAR / self.step_days


@dataclass(frozen=True, slots=True)
class Policy:
    """Order `order_size` whenever the stock is at or below `reorder_level`."""

    reorder_level: int
    order_size: int

    @property
    def top(self) -> int:
        return self.reorder_level + self.order_size


@dataclass(frozen=True, slots=True, kw_only=True)
class Parking:
    """The parking orbits, whose stock is counted in batches of a plane's order size."""

    orbits: int
    policy: Policy
    lap: int  # Steps until the same plane and parking orbit line up again.
