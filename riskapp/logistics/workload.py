"""The limit on how much a simulation may be asked to do."""

from riskapp.display.numbers import number
from riskapp.logistics.errors import StudyTooLargeError

MOST_EVENTS_IN_A_RUN = 10_000_000  # Cancelling acts between runs.
MOST_EVENTS = 500_000_000


def check_workload(events_in_a_run: float, runs: int) -> None:
    """Refuse a simulation that would take many minutes, before it starts."""
    if events_in_a_run > MOST_EVENTS_IN_A_RUN:
        raise StudyTooLargeError(
            f"One run would have about {number(events_in_a_run, 2)} events, which is too large a "
            f"simulation: the limit is {MOST_EVENTS_IN_A_RUN:,}.",
            "Make the runs shorter, or check the failure rate.",
            at="simulation.duration",
        )
    if events_in_a_run * runs > MOST_EVENTS:
        raise StudyTooLargeError(
            f"The runs would have about {number(events_in_a_run * runs, 2)} events in all, which "
            f"is too large a simulation: the limit is {MOST_EVENTS:,}.",
            "Ask for fewer or shorter runs.",
            at="simulation.runs",
        )
