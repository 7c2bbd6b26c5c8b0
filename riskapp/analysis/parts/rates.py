"""The failure rates in force for parts and for failure modes, each with where it comes from.

A failure mode's rate is its part's rate x the part's duty cycle x the mode's ratio, as in the
criticality analysis of MIL-STD-1629A.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from riskapp.display.numbers import counted, number, rounded_quantity
from riskapp.model.event_data import uncertainty_of
from riskapp.model.fmeca import FailureMode
from riskapp.model.functions import Component, Outline
from riskapp.model.keys import Key
from riskapp.model.laws import PeriodicTest, Rate, Repairable
from riskapp.model.links import failure_modes
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity
from riskapp.model.spelling import loose_name
from riskapp.model.uncertainty import Uncertainty

RATIO_SLACK = 0.02  # Published ratios are rounded.
_MOST_TERMS_SHOWN = 4


@dataclass(frozen=True, slots=True)
class FoundRate:
    """A failure rate, with the working that leads to it."""

    fpmh: float  # Failures per million hours.
    working: str  # Such as "12 FPMH × duty cycle 0.5".
    uncertainty: Uncertainty | None = None
    source: str = ""
    stated_on: frozenset[Key] = frozenset()  # The parts and entries whose uncertainty it has.

    def times(self, factor: float, name: str) -> "FoundRate":
        if factor == 1:
            return self
        working = f"{self.working} × {name} {number(factor)}"
        return replace(self, fpmh=_tidy(self.fpmh * factor), working=working)


@dataclass(frozen=True, slots=True)
class NoRate:
    """Why a part or a failure mode has no rate, and how to give it one."""

    reason: str
    remedy: str


class Rates:
    """Looks rates up in one snapshot of the parts list, the shared data and the worksheets."""

    def __init__(self, project: Project) -> None:
        self._project = project

    def is_for(self, project: Project) -> bool:
        """Whether a snapshot has the very same parts, shared data and worksheets."""
        mine = self._project
        return (
            mine.components is project.components
            and mine.data_entries is project.data_entries
            and mine.worksheets is project.worksheets
        )

    def stated(self, part: Component) -> FoundRate | None:
        """Give the rate that the parts list gives a part: its own, or its shared entry's."""
        if part.entry is None:
            rate = part.failure_rate
            return _found(rate, "", part.uncertainty, part.source, part.key) if rate else None
        entry = self._project.data_entries.get(part.entry)
        if entry is None or not isinstance(entry.data, Rate | Repairable | PeriodicTest):
            return None
        where, source = f" from entry {entry.name}", entry.source or part.source
        return _found(entry.data.rate, where, uncertainty_of(entry.data), source, entry.key)

    def own(self, part: Component) -> FoundRate | None:
        """Give a part's stated rate or, failing that, the one that its worksheet rows agree on."""
        if part.entry or part.failure_rate:
            return self.stated(part)
        rows = self.modes_of(part.key)
        typed = {row.failure_rate for row in rows}
        # Without ratios, the rate on each of several rows may be that of the mode alone.
        is_of_part = len(distinct_modes(rows)) == 1 or None not in {row.mode_ratio for row in rows}
        if len(typed) != 1 or not is_of_part or (rate := typed.pop()) is None:
            return None
        return _found(Quantity(rate, "FPMH"), " from the worksheet", None, part.source)

    def of_part(self, part: Component) -> FoundRate | NoRate:
        """Give one unit's failures per million hours of the mission, its duty cycle counted.

        An assembly with no rate of its own has the sum of its parts'.
        """
        if found := self.own(part):
            return found.times(part.duty_cycle, "duty cycle")
        return self._summed_assemblies.get(part.key) or _no_rate_of(part)

    def item_rate(self, mode: FailureMode) -> float | None:
        """Give a row's λ, per million hours of running: as typed on it, or else its part's."""
        if mode.failure_rate is not None:
            return mode.failure_rate
        found = self._inherited(mode)
        return found.fpmh if found else None

    def with_item_rate(self, mode: FailureMode) -> FailureMode:
        """Give a row to read, not to save, with its part's rate filled in."""
        rate = self.item_rate(mode)
        return mode if rate == mode.failure_rate else replace(mode, failure_rate=rate)

    def of_mode(self, mode: FailureMode) -> FoundRate | NoRate:
        """Give a failure mode's rate in force, per million hours of the mission."""
        part, found = self._project.components.get(mode.component or ""), self._inherited(mode)
        is_typed = mode.failure_rate is not None
        if mode.failure_rate is not None:
            found = _found(Quantity(mode.failure_rate, "FPMH"), " from the worksheet", None, "")
        if found is None:
            remedy = "Give its component a rate in the parts list, or type one in the worksheet."
            return NoRate(f"Failure mode {_name(mode)} has no failure rate.", remedy)
        found = found.times(part.duty_cycle if part else 1, "duty cycle")
        if mode.mode_ratio is not None:
            return found.times(mode.mode_ratio, "mode ratio")
        if mode.component is None or mode.component not in self._with_several_modes:
            return found
        if is_typed:
            return replace(found, working=f"{found.working}, in full as it has no mode ratio")
        remedy = "Give its share of the part's failures in the worksheet's Mode ratio column."
        return NoRate(f"Failure mode {_name(mode)} has no mode ratio.", remedy)

    def modes_of(self, part: Key) -> Sequence[FailureMode]:
        return self._modes_by_part.get(part, ())

    @cached_property
    def modes(self) -> dict[Key, FailureMode]:
        return {mode.key: mode for mode in failure_modes(self._project)}

    @cached_property
    def tree(self) -> Outline:
        return Outline(self._project.components)

    @cached_property
    def fitted(self) -> dict[Key, int]:
        """How many of each part the whole system has: its quantity times its assemblies'."""
        counts: dict[Key, int] = {}
        for key in self.tree:
            assemblies = counts.get(self.tree.parents[key] or "", 1)
            counts[key] = self._project.components[key].quantity * assemblies
        return counts

    def sum_of_parts(self, assembly: Key) -> FoundRate | NoRate | None:
        """Give what the parts of one assembly add up to, or None if it has no parts."""
        return self._summed_assemblies.get(assembly)

    def _inherited(self, mode: FailureMode) -> FoundRate | None:
        part = self._project.components.get(mode.component or "")
        return self.stated(part) if part else None

    @cached_property
    def _modes_by_part(self) -> dict[Key | None, list[FailureMode]]:
        rows = defaultdict(list)
        for mode in self.modes.values():
            rows[mode.component].append(mode)
        return dict(rows)

    @cached_property
    def _with_several_modes(self) -> set[Key | None]:
        return {key for key, rows in self._modes_by_part.items() if len(distinct_modes(rows)) > 1}

    @cached_property
    def _summed_assemblies(self) -> dict[Key, FoundRate | NoRate]:
        sums: dict[Key, FoundRate | NoRate] = {}

        def share_of(part: Component) -> FoundRate | NoRate:
            unit_rate = self.own(part)
            rate = (
                unit_rate.times(part.duty_cycle, "duty cycle") if unit_rate else sums.get(part.key)
            )
            if isinstance(rate, FoundRate):
                return rate.times(part.quantity, "quantity")
            return rate or _no_rate_of(part)

        for key in reversed(list(self.tree)):  # Parts before their assemblies.
            if parts := [self._project.components[child] for child in self.tree.children[key]]:
                total = added_up([share_of(part) for part in parts])
                if isinstance(total, FoundRate):
                    total = replace(
                        total, working=f"the sum over its {counted(len(parts), 'part')}"
                    )
                sums[key] = total
        return sums


_latest = [Rates(Project())]  # A cache of one. A project has no hash, so `lru_cache` cannot serve.


def rates_of(project: Project) -> Rates:
    """Give a project's rates. The indexes last for as long as edits leave the rates alone."""
    rates = _latest[0]
    if not rates.is_for(project):
        rates = _latest[0] = Rates(project)
    return rates


def distinct_modes(rows: Iterable[FailureMode]) -> list[list[FailureMode]]:
    """Group the rows that are one failure mode, listed again for another effect or phase."""
    groups: dict[Hashable, list[FailureMode]] = defaultdict(list)
    for row in rows:
        name = loose_name(row.name)
        groups[(row.item, name) if row.item and name else row.key].append(row)
    return list(groups.values())


def ratio_total(rows: Iterable[FailureMode]) -> float | None:
    """Add up the mode ratios, if there are any. Each mode counts once, at its largest."""
    groups = distinct_modes(row for row in rows if row.mode_ratio is not None)
    ratios = [max(row.mode_ratio or 0.0 for row in group) for group in groups]
    return math.fsum(ratios) if ratios else None


def added_up(rates: Sequence[FoundRate | NoRate]) -> FoundRate | NoRate:
    """Add rates. One that is missing leaves no sum, and a spread is kept only if all have it."""
    found = []
    for rate in rates:
        if isinstance(rate, NoRate):
            return rate
        found.append(rate)
    workings = [rate.working for rate in found[:_MOST_TERMS_SHOWN]]
    if len(found) > _MOST_TERMS_SHOWN:
        workings.append(f"{len(found) - _MOST_TERMS_SHOWN:,} more")
    spreads = {rate.uncertainty for rate in found}
    return FoundRate(
        _tidy(sum(rate.fpmh for rate in found)),
        " + ".join(workings),
        spreads.pop() if len(spreads) == 1 else None,
        "; ".join(dict.fromkeys(rate.source for rate in found if rate.source)),
        frozenset[Key]().union(*(rate.stated_on for rate in found)),
    )


def _found(
    rate: Quantity, where: str, uncertainty: Uncertainty | None, source: str, *stated_on: Key
) -> FoundRate:
    fpmh, working = _tidy(rate.to("FPMH")), rounded_quantity(rate) + where
    return FoundRate(fpmh, working, uncertainty, source, frozenset(stated_on))


def _no_rate_of(part: Component) -> NoRate:
    return NoRate(f"Part {part.name} has no failure rate.", "Give it one in the parts list.")


def _name(mode: FailureMode) -> str:
    return f"'{mode.name[:60]}'" if mode.name else "(unnamed)"


def _tidy(value: float) -> float:
    """Drop the noise that a change of unit leaves in the last digits."""
    return float(f"{value:.14g}")
