"""The methods behind a report's numbers, with their sources, and its open warnings."""

from collections.abc import Collection, Iterator, Sequence

from riskapp.display.numbers import listed
from riskapp.display.table import Column, Table
from riskapp.figures.fmeca.summary import method_text
from riskapp.logistics.kinds import kind_named
from riskapp.model.problems import Problem
from riskapp.reports.document import Block, Bullets, Section
from riskapp.reports.findings import Findings

_THESIS = (
    'Pansini (2021), "Risk Assessment of an On Orbit Servicing mission based on space tug '
    "concept\", master's thesis, Politecnico di Torino."
)
_MOST_PROBLEMS = 150


def methods_section(findings: Findings, chosen: Collection[str]) -> Section:
    sources = [_THESIS]
    if "logistics" in chosen:
        sources += [
            kind_named(s.study.kind).source
            for s in findings.studies.values()
            if not isinstance(s, str)
        ]
    blocks: list[Block] = [
        *_methods(findings, chosen),
        Bullets(list(dict.fromkeys(sources)), "Sources"),
    ]
    return Section("Methods", blocks)


def warnings_section(problems: Sequence[Problem], warnings: Sequence[str]) -> Section:
    places: dict[tuple[str, str], list[str]] = {}
    for problem in problems:
        places.setdefault((problem.severity.capitalize(), problem.message), []).append(
            problem.place
        )
    rows = [(*kind, len(found), listed(found, 4)) for kind, found in places.items()]
    cut = len(rows) > _MOST_PROBLEMS or any(len(found) > 4 for found in places.values())
    table = Table(
        "Open problems of the model",
        [Column("Kind"), Column("Problem"), Column("Times", "integer"), Column("Where")],
        rows[:_MOST_PROBLEMS],
        "The problems list in the window, or 'riskapp check', gives them all." if cut else "",
        {at for at, row in enumerate(rows) if row[0] == "Error"},
    )
    return Section(
        "Open warnings", [Bullets(warnings), table] if problems or warnings else ["None."]
    )


def _methods(findings: Findings, chosen: Collection[str]) -> Iterator[str]:
    project, results = findings.project, findings.results
    if {"functions", "flow", "matrix"} & set(chosen):
        yield (
            "Functional analysis. The mission is split top-down into functions, which are ordered "
            "in a functional flow block diagram and mapped to components, as in Pansini (2021)."
        )
    if schemes := [sheet.scheme for sheet in project.worksheets.values() if sheet.modes]:
        yield method_text(schemes)
    if results:
        yield (
            "Fault trees. Events are independent, apart from any common-cause groups. The top "
            "event's probability Q is exact, from a binary decision diagram, so an event that "
            "appears several times counts once. Minimal cut sets are counted exactly; where a tree "
            "has NOT or XOR gates they leave out the negated events. Ranks are five equal bands "
            "from the greatest importance (1) to the least (5); ranks 1 and 2 are major."
        )
    if any(result.judged for result in results):
        yield (
            "Expert judgement, after Pansini (2021). Each term is a triangular fuzzy number "
            "(a, b, c), and an event's possibility is the weighted mean of the experts' triangles. "
            "The score is FPS = (a + b + c) / 3, and Onisawa's conversion gives the probability "
            "10^(−K) with K = C ((1 − FPS) / FPS)^(1/3). Converting at the top and converting each "
            "event can differ by orders of magnitude; each result names the one used, and C."
        )
    if any(result.fuzzy for result in results):
        yield (
            "Fuzzy importance. FIM is the distance between the top's triangle with an item certain "
            "and with it impossible. FUIM is the distance between the top as it is and with the "
            "item at its middle value. For cut sets, both take the cut sets as independent."
        )
    if project.common_causes and results:
        yield (
            "Common cause. Groups follow the Open-PSA Model Exchange Format's definitions; alpha "
            "factors are for non-staggered testing."
        )
    if "logistics" in chosen:
        yield (
            "Logistics. Each study follows the paper named under its inputs, with the corrections "
            "listed in the manual. A rate read from measured data is −ln(1 − Q(T)) / T; one read "
            "from judgements is the converted probability over T."
        )
