"""The headline figures of a worksheet, and its method in words."""

from collections.abc import Iterable

from riskapp.analysis.fmeca import risk
from riskapp.display.numbers import number
from riskapp.display.table import KeyFigure
from riskapp.model.fmeca import Worksheet
from riskapp.model.fmeca_schemes import Scheme, SchemeKind

_METHODS = {
    SchemeKind.THESIS: "The four-point scheme is that of Pansini (2021).",
    SchemeKind.MIL_STD_1629A: (
        "A mode's criticality is β α λ t, summed by item, severity class and mission phase."
    ),
    SchemeKind.ACTION_PRIORITY: "The action priority is read from the AIAG-VDA table (2019).",
    SchemeKind.NASA: "NASA's categories 1R and 2R are cleared only by the redundancy screens.",
    SchemeKind.AIRWORTHINESS: "The airworthiness words are ranks, and give no figure.",
}


def key_figures(worksheet: Worksheet) -> list[KeyFigure]:
    """Count a worksheet whose single points are marked: see `with_single_points`."""
    scheme, modes = worksheet.scheme, worksheet.modes
    critical = sum(risk.is_critical(mode, scheme) for mode in modes)
    figures = [
        KeyFigure("Failure modes", f"{len(modes):,}", "The rows of the worksheet."),
        KeyFigure("Critical", f"{critical:,}", risk.criteria(scheme)),
    ]
    if undecided := sum(risk.is_undecided(mode, scheme) for mode in modes):
        explanation = "A missing or unreadable rating could make them critical."
        figures.append(KeyFigure("Undecided", f"{undecided:,}", explanation))
    if scheme.kind is SchemeKind.ACTION_PRIORITY:
        priorities = [risk.action_priority(mode, scheme) for mode in modes]
        counts = ", ".join(f"{priorities.count(letter):,} {letter}" for letter in "HML")
        figures.append(KeyFigure("Action priority", counts, "High, medium and low."))
    if unrated := sum(not risk.is_rated(mode, scheme) for mode in modes):
        explanation = "Rows that lack a rating, whether or not it could change their status."
        figures.append(KeyFigure("Not fully rated", f"{unrated:,}", explanation))
    values = [value for mode in modes if (value := risk.risk_figure(mode, scheme)) is not None]
    if values and scheme.has_rpn:
        name = scheme.rpn_name
        figures += [
            KeyFigure(f"Highest {name}", number(max(values)), _formula(scheme)),
            KeyFigure(f"{name} sum", number(sum(values)), "Of the rows that have one."),
        ]
    elif values:
        figures.append(KeyFigure("Highest criticality", number(max(values)), "β × α × λ × t."))
    return figures


def method_text(schemes: Iterable[Scheme]) -> str:
    """Say how the figures of some schemes are found, for a report's methods."""
    sentences = []
    for scheme in schemes:
        if scheme.has_rpn:
            sentences.append(f"The {rpn_in_words(scheme)} is {_formula(scheme)}")
        sentences.append(_METHODS.get(scheme.kind, ""))
    sentences.append(
        "A mode that a missing or unreadable rating could make critical is listed as undecided. "
        "No compliance with a standard is claimed."
    )
    return " ".join(["FMECA.", *filter(None, dict.fromkeys(sentences))])


def rpn_in_words(scheme: Scheme) -> str:
    """Spell out RPN, or the CN that ECSS has in its place."""
    return "risk priority number" if scheme.rpn_name == "RPN" else "criticality number"


def _formula(scheme: Scheme) -> str:
    factors = [
        f"({min(scale.numbers) + max(scale.numbers)} - {scale.name.lower()})"
        if scale.lowest_is_worst
        else scale.name.lower()
        for scale in scheme.scales.values()
    ]
    return f"{scheme.rpn_name} = {' × '.join(factors)}."
