"""The abbreviations and special terms that a report uses, spelt out."""

import re
from collections.abc import Iterable, Iterator, Sequence

from riskapp.display.chart import BarChart, XYChart
from riskapp.display.table import Column, Table
from riskapp.reports.document import Block, Bullets, Facts, PlainTable, ReportSection

_TERMS = {
    "Birnbaum": "How much the result changes between an event being impossible and being certain.",
    "CN": "Criticality number: ECSS's measure of risk, from severity and probability.",
    "Common cause": "One cause that fails several like units at once.",
    "Criticality": "In a fault tree, the share of the result that is due to one event; under a "
    "dynamic gate, the per cent by which it rises for each per cent that the event's "
    "probability does. In an FMECA, how severe and how likely a failure mode is.",
    "Dormancy": "The share of its failure rate that a spare has while it waits: 0 for a cold "
    "spare, and 1 for a hot one.",
    "Duty cycle": "The share of the time in which a part runs, and so can fail.",
    "ECSS": "European Cooperation for Space Standardization.",
    "Error factor": "The spread of an uncertain value: its 95th percentile over its median, unless "
    "another level is given.",
    "FIM": "Fuzzy importance measure: how far a judged event can move the top event.",
    "FIT": "Failures in 10^9 hours.",
    "FMECA": "Failure modes, effects and criticality analysis.",
    "FPMH": "Failures per million hours.",
    "FUIM": "Fuzzy uncertainty importance measure: how far the uncertainty of a judgement moves "
    "the top event.",
    "Fussell-Vesely": "An event's share of the summed probability of the minimal cut sets.",
    "Membership": "How well a value agrees with the experts' judgements, from 0 to 1.",
    "Minimal cut set": "A smallest combination of failures that causes the top event.",
    "Mode ratio": "The share of a part's failures that are of one failure mode.",
    "MTBF": "Mean time between failures.",
    "MTTF": "Mean time to the first failure.",
    "Onisawa": "The author of the formula that turns a possibility score into a probability. Its "
    "constant C sets the scale. 'At the top' converts the top event's score; 'per event' converts "
    "each event's.",
    "Possibility": "The experts' judgement on a scale from 0 to 1, as a lowest, a most plausible "
    "and a highest value. Their mean is its score. It is not a probability.",
    "RAW": "Risk achievement worth: how many times as likely the result is once an event occurs.",
    "Retention rationale": "Why a critical item can be accepted as it is.",
    "RPN": "Risk priority number: the product of a failure mode's ratings.",
    "RRW": "Risk reduction worth: the factor by which the result falls if an event never occurs.",
    "SIL": "Safety integrity level, of IEC 61508.",
    "Unavailability": "The probability that a repairable system is down at a given time.",
}


def terms_section(summary: Sequence[Block], sections: Sequence[ReportSection]) -> ReportSection:
    """Explain the terms that a summary and its sections have, and no others."""
    text = "\n".join({*_texts(summary), *_section_texts(sections)})
    rows = [(term, meaning) for term, meaning in _TERMS.items() if _occurs(term, text)]
    table = Table("What the terms mean", [Column("Term"), Column("Meaning")], rows)
    return ReportSection("Terms and abbreviations", [table] if rows else [])


def _occurs(term: str, text: str) -> bool:
    """An abbreviation must keep its capitals, so that 'fit' and 'raw' do not count."""
    if term.isupper():
        return bool(re.search(rf"\b{term}\b", text))
    words = term.replace(" ", "[ -]")
    return bool(re.search(rf"\b{words}", text, re.IGNORECASE))


def _section_texts(sections: Iterable[ReportSection]) -> Iterator[str]:
    for section in sections:
        yield from _texts(section.blocks)
        yield from _section_texts(section.subsections)


def _texts(blocks: Iterable[Block]) -> Iterator[str]:
    """Give the words of some blocks. A diagram has its own legend."""
    for block in blocks:
        match block:
            case str():
                yield block
            case Bullets():
                yield from block.items
            case Facts():
                yield from (f"{figure.label} {figure.value}" for figure in block.figures)
            case PlainTable():
                yield from _texts([block.table])
            case Table() if block.rows:
                yield from (block.title, block.note, *(column.heading for column in block.columns))
                yield from (cell for row in block.rows for cell in row if isinstance(cell, str))
            case BarChart():
                yield from (block.title, block.value_label, block.marked_label)
            case XYChart():
                yield from (block.title, block.x_label, block.y_label)
