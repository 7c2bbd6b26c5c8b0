"""What the reader of a top's result must be told beside its figures."""

from collections.abc import Iterator

from riskapp.analysis.quantify.results import ONE_MOMENT, AnalysisOptions, Averaging, TopResult
from riskapp.analysis.tops.top_event import TopEvent
from riskapp.display import numbers

_SATURATED_SCORE = 0.99
_MOST_NAMED = 200  # In a warning. The result itself names every event with no data.


def top_warnings(result: TopResult, top: TopEvent, options: AnalysisOptions) -> Iterator[str]:
    """Give the model's own warnings, and then say what the result lacks or may overstate."""
    yield from _data_warnings(result, top)
    yield from _repair_warnings(result, options)
    yield from _limit_warnings(result)
    if options.samples:
        yield from _monte_carlo_warnings(result)


def _data_warnings(result: TopResult, top: TopEvent) -> Iterator[str]:
    without_data = {event.key for event in top.values.without_data}
    # One warning names all events with no data, in place of one for each.
    yield from (str(problem) for problem in top.model.problems if problem.key not in without_data)
    if without_data:
        yield (
            f"{result.name} has no probability, because there is no data for "
            f"{numbers.listed(result.without_data, _MOST_NAMED)}."
        )
    if result.fuzzy and result.fuzzy.score > _SATURATED_SCORE:
        yield (
            f"The score of {result.name}, {numbers.probability(result.fuzzy.score)}, is above "
            f"{_SATURATED_SCORE}. Converting at the top drives a large tree towards 1 whatever its "
            "events, so the probability says more about C than about the system. Calibrate C, and "
            "compare with conversion per event."
        )


def _repair_warnings(result: TopResult, options: AnalysisOptions) -> Iterator[str]:
    name, repair = result.name, result.repair
    if repair and repair.obstacle:
        missing = "mean unavailability" if repair.mean is None else "failure frequency"
        yield f"{name} has no {missing}, because {repair.obstacle}."
    if result.is_tested and (result.bounds or (repair and repair.mean is None)):
        yield f"The result for {name} is {ONE_MOMENT}"
    elif result.is_tested and result.uncertainty:
        yield f"Monte Carlo for {name} gives {ONE_MOMENT}"
    if options.averaging is Averaging.ALWAYS and result.cut_sets and result.fuzzy:
        yield f"The events of {name} were not averaged: possibilities have no time."


def _limit_warnings(result: TopResult) -> Iterator[str]:
    if result.bounds:
        yield f"{result.name} has bounds, not an exact probability. {result.bounds.reason}"
    elif result.cut_sets and result.cut_sets.count is None:
        fact = f"The cut sets of {result.name} were not counted, so only leading ones are listed"
        if result.probability is None:
            yield f"{fact}."
        else:
            yield f"{fact} and there is no Fussell-Vesely; events rank by criticality in its place."


def _monte_carlo_warnings(result: TopResult) -> Iterator[str]:
    name = result.name
    if not result.uncertainty:
        needed = "a static tree" if result.dynamic else "the exact probability"
        yield f"Monte Carlo was not run for {name}: it needs {needed}."
    elif not result.has_uncertain_data:
        yield f"No event under {name} has uncertain data, so every Monte Carlo trial is the same."
