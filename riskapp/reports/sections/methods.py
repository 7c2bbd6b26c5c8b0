"""The methods behind a report's numbers, with their sources, and its open warnings."""

from collections.abc import Collection, Iterator, Sequence

from riskapp.analysis.quantify.results import MAJOR_RAW, MAJOR_SHARE, TopResult
from riskapp.display.numbers import listed
from riskapp.display.table import Column, Table
from riskapp.figures.fmeca.summary import method_text
from riskapp.logistics.kinds import kind_named
from riskapp.model.phases import MISSION
from riskapp.model.problems import Problem
from riskapp.reports.document import Block, Bullets, ReportSection
from riskapp.reports.findings import ReportFindings
from riskapp.reports.sections import phases, scenarios

_SOURCES = {  # By how the methods cite them.
    "Pansini (2021)": (
        'Pansini (2021), "Risk Assessment of an On Orbit Servicing mission based on space tug '
        "concept\", master's thesis, Politecnico di Torino."
    ),
}
_MOST_PROBLEMS = 150


def methods_section(findings: ReportFindings, chosen: Collection[str]) -> ReportSection:
    methods = list(_methods(findings, chosen))
    if "scenarios" in chosen:
        methods.append(scenarios.METHOD)
    sources = [source for cited, source in _SOURCES.items() if any(cited in m for m in methods)]
    if "logistics" in chosen:
        sources += [
            kind_named(s.study.kind).source
            for s in findings.studies.values()
            if not isinstance(s, str)
        ]
    blocks: list[Block] = [
        *methods,
        Bullets(list(dict.fromkeys(sources)), "Sources"),
    ]
    return ReportSection("Methods", blocks)


def warnings_section(problems: Sequence[Problem], warnings: Sequence[str]) -> ReportSection:
    places: dict[tuple[str, str], list[str]] = {}
    for problem in problems:
        words = f"{problem.message} {problem.lapse_note}".strip()
        places.setdefault((problem.severity.capitalize(), words), []).append(problem.place)
    rows = [(*kind, len(found), listed(found, 4)) for kind, found in places.items()]
    cut = len(rows) > _MOST_PROBLEMS or any(len(found) > 4 for found in places.values())
    table = Table(
        "Open problems of the model",
        [Column("Kind"), Column("Problem"), Column("Times", "integer"), Column("Where")],
        rows[:_MOST_PROBLEMS],
        "The problems list in the window, or 'riskapp check', gives them all." if cut else "",
        {at for at, row in enumerate(rows) if row[0] == "Error"},
    )
    return ReportSection(
        "Open warnings", [Bullets(warnings), table] if problems or warnings else ["None."]
    )


def accepted_sections(warnings: Sequence[Problem]) -> list[ReportSection]:
    """List every accepted warning with its reason. None is left out, however many there are."""
    rows = [
        (warning.place, warning.message, warning.accepted.reason, warning.accepted.date)
        for warning in warnings
        if warning.accepted
    ]
    table = Table(
        "Warnings that the analyst has accepted",
        [Column("Where"), Column("Warning"), Column("Reason"), Column("Accepted on")],
        rows,
        "An acceptance changes no result, and lapses when what it is about changes.",
    )
    return [ReportSection("Accepted warnings", [table])] if rows else []


def _methods(findings: ReportFindings, chosen: Collection[str]) -> Iterator[str]:
    project, results = findings.project, findings.results
    if {"functions", "flow", "matrix"} & set(chosen):
        yield (
            "Functional analysis. The mission is split top-down into functions, which are ordered "
            "in a functional flow block diagram and mapped to components, as in Pansini (2021)."
        )
    schemes = [sheet.scheme for sheet in project.worksheets.values() if sheet.modes]
    if schemes and {"fmeca", "cil", "sensitivity"} & set(chosen):
        yield method_text(schemes)
    if results:
        yield (
            "Fault trees. Events are independent, apart from any common-cause groups. The top "
            "event's probability Q is exact, from a binary decision diagram, so an event that "
            "appears several times counts once. Minimal cut sets are counted exactly; where a tree "
            "has NOT or XOR gates they leave out the negated events."
        )
    yield from _importance(results)
    if any(result.top == MISSION for result in results):
        yield phases.METHOD
    if any(result.is_repaired for result in results):
        yield (
            "Repair. Where events are repaired or tested, Q(t) is an unavailability: the "
            "probability that the top event holds at time t, not the chance that it ever occurs. "
            "The result is its mean over the mission time T, ∫ Q dt / T. The failure frequency "
            "w(t) is the sum over the events of Birnbaum importance times failure intensity "
            "(Vesely's formula), and W = ∫ w dt is the expected number of failures. The mean time "
            "between failures is T / W, the mean down time is ∫ Q dt / W, and the chance of any "
            "failure is at most Q(0) + W. Events are repaired independently, with no wait for a "
            "crew or a spare."
        )
    if any(result.dynamic for result in results):
        yield (
            "Dynamic gates. Nothing is repaired. A spare sleeps, at its dormancy times its rate, "
            "until it is used; a tie counts as in order; and a trigger fails before its "
            "dependents, which follow in the order written. Each cluster of such gates is solved "
            "exactly as a Markov chain, unless it is marked as simulated, and the joint law of "
            "its gates goes into the static logic. A judged event gets the constant rate that "
            "gives its converted probability over the mission."
        )
    if any(result.is_averaged for result in results):
        yield (
            "Averaging. With repair, cut sets and importance take each event at its own mean over "
            "the mission. That is the usual approximation, and is low for units that are tested "
            "at the same time. The top event's mean does not use it."
        )
    if any(result.is_tested for result in results):
        yield (
            "Tests. Q(t) rises between tests and drops at each, so its value at the mission time "
            "can be far below the mean. The mean is placed in the bands of IEC 61508 for low "
            "demand; a safety integrity level (SIL) also asks for an architecture and a process."
        )
    if any(result.judged for result in results):
        yield (
            "Expert judgement, after Pansini (2021). Each term is a triangular fuzzy number "
            "(a, b, c), and an event's possibility is the weighted mean of the experts' triangles. "
            "The score is FPS = (a + b + c) / 3, and Onisawa's conversion gives the probability "
            "10^(−K) with K = C ((1 − FPS) / FPS)^(1/3). Converting at the top and converting each "
            "event can differ by orders of magnitude; each result names the one used, and C."
        )
    if any(event.fuzzy for result in results for event in result.events):
        yield (
            "Fuzzy importance. FIM is the distance between the top's triangle with an item certain "
            "and with it impossible. FUIM is the distance between the top as it is and with the "
            "item at its middle value. For cut sets, both take the cut sets as independent. Their "
            "ranks are five equal bands from the greatest value (1) to the least (5); converted at "
            "the top, ranks 1 and 2 by FIM are the major contributors."
        )
    if any(result.uncertainty for result in results):
        yield (
            "Monte Carlo. Each trial draws every uncertain input and evaluates the tree exactly at "
            "the mission time. Converted at the top, each trial's possibility is then converted."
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
            "from a tree with repair is its failures per working hour; and one read from "
            "judgements is the converted probability over T."
        )


def _importance(results: Sequence[TopResult]) -> Iterator[str]:
    measures = {result.ranked_by for result in results if any(e.classic for e in result.events)}
    if measures - {"criticality"}:
        yield (
            "Importance. An event's rank is its place in order of Fussell-Vesely, its share of the "
            f"summed probability of all minimal cut sets. It is a major contributor if that share "
            f"is above {MAJOR_SHARE}, or if its failure makes the top event more than {MAJOR_RAW} "
            "times as likely (the risk achievement worth, RAW)."
        )
    if "criticality" in measures:
        yield (
            "Importance by criticality. With dynamic gates, or where the cut sets are not counted, "
            "events are ranked by criticality: the share of Q that goes with the event. A major "
            f"contributor has a criticality above {MAJOR_SHARE}, or a risk achievement worth (RAW) "
            f"above {MAJOR_RAW}."
        )
