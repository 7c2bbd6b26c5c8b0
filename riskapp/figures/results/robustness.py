"""How firm the answer is, as tables, plots and sentences."""

from collections.abc import Iterator

from riskapp.analysis.quantify.results import TopResult
from riskapp.analysis.tops.robustness import Robustness, Variant
from riskapp.display import numbers
from riskapp.display.chart import Guide, Series, XYChart
from riskapp.display.table import Cell, Column, Table
from riskapp.figures.results import repair
from riskapp.figures.results.summary import CONVERSIONS, MIXED_WARNING, title
from riskapp.model.project import Conversion


def sentences(result: TopResult, found: Robustness) -> Iterator[str]:
    """Say how far the answer moves with the other conversion, or without any one expert."""
    if not result.judged:
        yield "The answer rests on the events' data alone: it uses no expert's judgement."
        if found.over_time is None:
            yield "There is no curve over the mission time, because no event depends on time."
    known = {way: own.probability for way, own in found.conversions.items() if own.probability}
    if len(known) > 1:
        yield (
            f"Converting the top event's score gives {numbers.probability(known[Conversion.TOP])}; "
            f"converting each event's gives {numbers.probability(known[Conversion.EVENTS])}."
        )
    if result.is_mixed and Conversion.TOP in known:
        yield MIXED_WARNING
    left_out = [own.probability for _, own in found.without_experts if own.probability is not None]
    if left_out:
        low, high = numbers.probability(min(left_out)), numbers.probability(max(left_out))
        yield f"Leaving out one expert gives {low} to {high}."
    elif result.judged and not found.without_experts:
        yield "The judgements rest on a single expert, so nobody can be left out."


def variant_table(result: TopResult, found: Robustness) -> Table:
    """Tabulate both conversions, and each expert left out in turn."""
    cases = [
        (f"Convert {CONVERSIONS[way]}{' (in use)' if way is result.conversion else ''}", own)
        for way, own in found.conversions.items()
    ]
    cases += [(f"Without {name}", own) for name, own in found.without_experts]
    columns = [
        Column("Case"),
        Column(result.headline_name.capitalize(), "probability"),
        Column("Ratio", "number", "This figure over the one in use."),
        Column("Score", "probability", "The top's score, where conversion is at the top."),
        Column("Leading event", help="The event of greatest FIM, or of greatest criticality."),
    ]
    obstacles = (f"{name} has no result. {own.obstacle}" for name, own in cases if own.obstacle)
    return Table(
        "Under other assumptions",
        columns,
        [_variant_row(name, own, result) for name, own in cases],
        _with_warning(" ".join(obstacles), result),
    )


def constant_chart(result: TopResult, found: Robustness) -> XYChart | None:
    """Plot how the answer depends on Onisawa's constant C."""
    if not found.against_constant:
        return None
    constant = result.settings.onisawa_constant
    return XYChart(
        f"{result.headline_name.capitalize()} against Onisawa's constant C",
        "Onisawa's constant C",
        result.headline_name.capitalize(),
        [
            Series(f"Converted {CONVERSIONS[way]}", curve.x, curve.probabilities)
            for way, curve in found.against_constant.items()
        ],
        [Guide(f"C = {numbers.number(constant, 6)}", "x", constant)],
        log_y=any(any(curve.probabilities) for curve in found.against_constant.values()),
        note=_with_warning(
            "C sets the scale between words and probabilities. Calibrate it on a known system.",
            result,
        ),
    )


def time_chart(result: TopResult, found: Robustness) -> XYChart | None:
    return repair.time_chart(result, found.over_time)


def _with_warning(note: str, result: TopResult) -> str:
    """Both conversions are shown here, whichever is in use."""
    return f"{note} {MIXED_WARNING}".strip() if result.is_mixed else note


def _variant_row(name: str, variant: Variant, result: TopResult) -> list[Cell]:
    in_use, leader = result.headline, variant.leading_event
    ratio = variant.probability / in_use if in_use and variant.probability is not None else None
    leader = next((title(event) for event in result.events if event.name == leader), leader)
    return [name, variant.probability, ratio, variant.score, leader]
