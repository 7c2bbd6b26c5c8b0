"""Turns an event's live data into a law: from its parts, its failure modes or a shared entry.

Whatever reads an event's data for its value does so through `resolve` or `with_live_data`.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import assert_never

from riskapp.analysis.parts.rates import (
    RATIO_SLACK,
    FoundRate,
    NoRate,
    Rates,
    added_up,
    distinct_modes,
    rates_of,
    ratio_total,
)
from riskapp.display.numbers import listed, number
from riskapp.model.event_data import (
    EventData,
    LinkedRate,
    LiveData,
    MeasuredData,
    RateOrigin,
    SharedData,
    SpreadData,
)
from riskapp.model.faulttree import CommonCauseGroup, Event
from riskapp.model.fmeca import FailureMode
from riskapp.model.keys import Key, put
from riskapp.model.laws import PeriodicTest, Rate, Repairable
from riskapp.model.problems import Problem
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity
from riskapp.model.uncertainty import Uncertainty

_MOST_NAMED = 3


@dataclass(frozen=True, slots=True)
class SharedUncertainty(Uncertainty):
    """The uncertainty of a part or an entry, which Monte Carlo draws once for all that use it.

    Separate draws would understate the risk of redundant units (Apostolakis and Kaplan, 1981).
    It is made for an analysis only, and is never saved.
    """

    stated_on: frozenset[Key]  # The parts and entries. Those with the same ones share a draw.


@dataclass(frozen=True, slots=True)
class Resolved:
    """The data that an event has now, and where it comes from."""

    data: EventData | None  # Never live.
    origin: str = ""  # Such as "part Relay: 12 FPMH × duty cycle 0.5".
    source: str = ""  # That of the part or the entry.
    gap: NoRate | None = None  # Why live data gives none.
    stated_on: frozenset[Key] = frozenset()  # The parts and entries whose uncertainty it has.

    @property
    def shared_data(self) -> EventData | None:
        """The data, with its uncertainty tied to the parts and entries that state it."""
        if not (isinstance(self.data, SpreadData) and self.data.uncertainty):
            return self.data
        spread = self.data.uncertainty
        shared = SharedUncertainty(spread.distribution, spread.parameters, self.stated_on)
        return replace(self.data, uncertainty=shared)


def resolve(project: Project, event: Event) -> Resolved:
    """Give the data that an event has now, and where it comes from."""
    if isinstance(event.data, SharedData):
        entry = project.data_entries.get(event.data.entry)
        if entry is None:
            return Resolved(None, gap=NoRate("Its shared entry is gone.", "Choose another."))
        origin = f"shared entry {entry.name}"
        if entry.data is None:
            gap = NoRate(
                f"Shared entry {entry.name} has no data.", "Fill it in, under Shared data."
            )
            return Resolved(None, origin, gap=gap)
        return Resolved(entry.data, origin, entry.source, stated_on=frozenset([entry.key]))
    if not isinstance(event.data, LinkedRate):
        return Resolved(event.data)
    origin, rate = _linked_rate(project, event, event.data.origin)
    if isinstance(rate, NoRate):
        return Resolved(None, origin, gap=rate)
    law = _law(event.data, rate)
    return Resolved(law, f"{origin}: {rate.working}", rate.source, stated_on=rate.stated_on)


def resolved_event(project: Project, event: Event) -> Event:
    """Give an event to analyse, not to save, with a law in the place of its live data."""
    if not isinstance(event.data, LiveData):
        return event
    found = resolve(project, event)
    return replace(event, data=found.shared_data, source=event.source or found.source)


def resolved_group(project: Project, group: CommonCauseGroup) -> CommonCauseGroup:
    """A group with no data of its own has its members', if that is live and the same for all."""
    members = [project.events[key] for key in group.members if key in project.events]
    if group.data or not members or not all(isinstance(e.data, LiveData) for e in members):
        return group
    found = [resolve(project, member) for member in members]
    if any(resolved.data != found[0].data for resolved in found):
        return group
    stated_on = frozenset[Key]().union(*(resolved.stated_on for resolved in found))
    data = Resolved(found[0].data, stated_on=stated_on).shared_data
    return replace(group, data=data) if isinstance(data, MeasuredData) else group


def with_live_data(project: Project) -> Project:
    """Give a project to read, not to save: every event in it has the law that it has now."""
    live = [event for event in project.events.values() if isinstance(event.data, LiveData)]
    if not live:
        return project
    groups = project.common_causes
    return replace(
        project,
        events=put(project.events, *(resolved_event(project, event) for event in live)),
        common_causes={key: resolved_group(project, group) for key, group in groups.items()},
    )


def relinked(
    link: EventData | None, shown: EventData | None, edited: EventData | None
) -> LinkedRate | None:
    """Keep a linked rate through an edit of the law that it gave, unless the rate was changed."""
    laws = Rate | Repairable | PeriodicTest
    if not (isinstance(link, LinkedRate) and isinstance(shown, laws) and isinstance(edited, laws)):
        return None
    if (edited.rate, edited.uncertainty) != (shown.rate, shown.uncertainty):
        return None
    return with_times_of(link, edited)


def with_times_of(link: LinkedRate, data: EventData | None) -> LinkedRate:
    """Give a linked rate the exposure, the repair and the tests that other data has."""
    return LinkedRate(
        link.origin,
        exposure=getattr(data, "exposure", None),
        repair_rate=getattr(data, "repair_rate", None),
        interval=getattr(data, "interval", None),
        first_test=getattr(data, "first_test", None),
    )


def is_unlinked(project: Project, before: Event, after: Event) -> bool:
    """Tell whether an edit put other data in the place of live data that gave some."""
    was_live, is_live = isinstance(before.data, LiveData), isinstance(after.data, LiveData)
    return was_live and not is_live and is_measured(project, before)


def is_measured(project: Project, event: Event) -> bool:
    """Whether an event has a law now, of its own or through its links."""
    return isinstance(resolve(project, event).data, MeasuredData)


def live_data_problems(project: Project, events: Iterable[Event]) -> Iterator[Problem]:
    """Say why live data is missing, and where it may leave some of a part's failures out."""
    rates = rates_of(project)
    parts: dict[Key, Event] = {}
    for event in (event for event in events if isinstance(event.data, LiveData)):
        if gap := resolve(project, event).gap:
            place, kind = f"Event {event.name}", "Events whose link gives no rate"
            yield Problem("warning", place, gap.reason, gap.remedy, event.key, kind=kind)
        elif isinstance(event.data, LinkedRate) and event.data.origin is RateOrigin.FAILURE_MODES:
            for mode in _linked_modes(rates, event):
                parts.setdefault(mode.component or "", event)
    for key, event in parts.items():
        total = ratio_total(rates.modes_of(key))
        if total is not None and abs(total - 1) > RATIO_SLACK and key in project.components:
            yield Problem(
                "warning",
                f"Event {event.name}",
                f"Its rate comes from {project.components[key].name}, whose mode ratios add up to "
                f"{number(total, 3)}.",
                "Make them add up to 1, so that each of the part's failures counts once.",
                event.key,
                kind="Events whose part's mode ratios do not add up to 1",
            )


def _linked_rate(
    project: Project, event: Event, origin: RateOrigin
) -> tuple[str, FoundRate | NoRate]:
    """Name what the rate comes from, and give it."""
    rates = rates_of(project)
    match origin:
        case RateOrigin.PARTS:
            parts = [project.components[k] for k in event.components if k in project.components]
            noun, found = "part", [rates.of_part(part) for part in parts]
            counts = [rates.fitted[part.key] for part in parts]
            names = [
                part.name if count == 1 else f"{part.name} (one of {count:,})"
                for part, count in zip(parts, counts, strict=True)
            ]
        case RateOrigin.FAILURE_MODES:
            modes = distinct_modes(_linked_modes(rates, event))
            noun, found = "failure mode", [_highest(rates, rows) for rows in modes]
            names = [_mode_name(project, rows[0]) for rows in modes]
        case _:
            assert_never(origin)
    if not found:
        reason = f"It takes its rate from a {noun}, but is linked to none."
        return "", NoRate(reason, "Edit its links, or give it data of its own.")
    return f"{noun if len(names) == 1 else origin} {listed(names, _MOST_NAMED)}", added_up(found)


def _linked_modes(rates: Rates, event: Event) -> list[FailureMode]:
    return [rates.modes[key] for key in event.failure_modes if key in rates.modes]


def _highest(rates: Rates, rows: Sequence[FailureMode]) -> FoundRate | NoRate:
    """Of the rows of one failure mode, take the highest rate that any gives."""
    given = [rates.of_mode(row) for row in rows]
    found = [rate for rate in given if isinstance(rate, FoundRate)]
    return max(found, key=lambda rate: rate.fpmh) if found else given[0]


def _mode_name(project: Project, mode: FailureMode) -> str:
    part = project.components.get(mode.component or "")
    name = f"'{' '.join(mode.name.split())[:60]}'"
    return f"{name} of {part.name}" if part else name


def _law(data: LinkedRate, found: FoundRate) -> MeasuredData:
    rate, spread = Quantity(found.fpmh, "FPMH"), found.uncertainty
    if data.interval:
        return PeriodicTest(rate, data.interval, data.first_test, spread, data.repair_rate)
    if data.repair_rate:
        return Repairable(rate, data.repair_rate, spread)
    return Rate(rate, spread, data.exposure)
