"""The methods behind a report's numbers, with their sources."""

from collections.abc import Callable, Collection, Iterator, Sequence

from riskapp.analysis.quantify.results import MAJOR_RAW, MAJOR_SHARE, TopResult
from riskapp.figures.fmeca.summary import method_text
from riskapp.logistics.kinds import kind_named
from riskapp.model.phases import MISSION
from riskapp.reports.document import Block, Bullets, ReportSection
from riskapp.reports.findings import ReportFindings
from riskapp.reports.sections import phases, scenarios

_SOURCES = {  # By how the methods cite them.
    "Esary and Ziehms (1975)": (
        'Esary and Ziehms (1975), "Reliability analysis of phased missions", in Reliability and '
        "Fault Tree Analysis, SIAM."
    ),
    "Onisawa (1988)": (
        'Onisawa (1988), "An approach to human reliability in man-machine systems using error '
        'possibility", Fuzzy Sets and Systems 27.'
    ),
    "Pansini (2021)": (
        'Pansini (2021), "Risk Assessment of an On Orbit Servicing mission based on space tug '
        "concept\", master's thesis, Politecnico di Torino."
    ),
    "Rauzy (1993)": (
        'Rauzy (1993), "New algorithms for fault trees analysis", Reliability Engineering and '
        "System Safety 40."
    ),
    "Vesely (1970)": (
        'Vesely (1970), "A time-dependent methodology for fault tree evaluation", Nuclear '
        "Engineering and Design 13."
    ),
}

_FUNCTIONS = (
    "Functional analysis. The mission is split top-down into functions, which are ordered in a "
    "functional flow block diagram and mapped to components, as in Pansini (2021)."
)
_FAULT_TREES = (
    "Fault trees. Events are independent, apart from any common-cause groups and dynamic gates. "
    "The top event's probability Q is exact, from a binary decision diagram as in Rauzy (1993), so "
    "an event that appears several times counts once. Minimal cut sets are counted exactly; where "
    "a tree has NOT or XOR gates they leave out the negated events."
)
_FUSSELL_VESELY = (
    "Importance. An event's rank is its place in order of Fussell-Vesely, its share of the summed "
    "probability of all minimal cut sets. It is a major contributor if that share is above "
    f"{MAJOR_SHARE}, or if its failure makes the top event more than {MAJOR_RAW} times as likely "
    "(the risk achievement worth, RAW)."
)
_CRITICALITY = (
    "Importance by criticality. With dynamic gates or phases, or where the cut sets are not "
    "counted, events are ranked by criticality: the share of Q that is due to the event. Under a "
    "dynamic gate it is instead the per cent by which Q rises for each per cent that the event's "
    "probability rises, which can exceed 1. A major contributor has a criticality above "
    f"{MAJOR_SHARE}, or a risk achievement worth (RAW) above {MAJOR_RAW}."
)
_REPAIR = (
    "Repair. Where events are repaired or tested, Q(t) is an unavailability: the probability that "
    "the top event holds at time t, not the chance that it ever occurs. The result is its mean "
    "over the mission time T, ∫ Q dt / T. The failure frequency w(t) is the sum over the events of "
    "Birnbaum importance times failure intensity, after Vesely (1970), and W = ∫ w dt is the "
    "expected number of failures. The mean time between failures is T / W, the mean down time is "
    "∫ Q dt / W, and the chance of any failure is at most Q(0) + W. Events are repaired "
    "independently, with no wait for a crew or a spare."
)
_DYNAMIC_GATES = (
    "Dynamic gates. These are the gates for which the order of failures matters. Nothing in a tree "
    "that has one is repaired. Until it is used, a spare fails at its dormancy times its rate. "
    "Failures at the same instant count as being in order, and a trigger fails before its "
    "dependents, which follow in the order written. Gates that share events are solved together, "
    "exactly as a Markov chain unless the result is marked as simulated, and their joint "
    "probabilities go into the rest of the tree. A judged event gets the constant rate that gives "
    "its converted probability over the mission."
)
_AVERAGING = (
    "Averaging. With repair, cut sets and importance take each event at its own mean over the "
    "mission. That is the usual approximation, and is low for units that are tested at the same "
    "time. The top event's mean does not use it."
)
_TESTS = (
    "Tests. Q(t) rises between tests and drops at each, so its value at the mission time can be "
    "far below the mean. The mean is placed in the bands of IEC 61508 for low demand; a safety "
    "integrity level (SIL) also asks for an architecture and a process."
)
_JUDGEMENT = (
    "Expert judgement, after Pansini (2021). Experts answer in words, such as 'Low'. Each word "
    "stands for a lowest, a most plausible and a highest value (a, b, c) on a scale from 0 to 1, "
    "and an event's possibility is the weighted mean of the experts' answers. Its score is "
    "S = (a + b + c) / 3, and the formula of Onisawa (1988) converts that to the probability "
    "10^(−K), where K = C ((1 − S) / S)^(1/3) and C is a constant of the project. Converting the "
    "top event's score and converting each event's can differ by orders of magnitude; each result "
    "names the way that it uses, and C."
)
_FUZZY_IMPORTANCE = (
    "Fuzzy importance. The fuzzy importance measure (FIM) is how far the top event's (a, b, c) "
    "moves between an item being impossible and being certain. The fuzzy uncertainty importance "
    "measure (FUIM) is how far it moves when the item is fixed at its most plausible value. For "
    "cut sets, both take the cut sets as independent. Their ranks are five equal bands from the "
    "greatest value (1) to the least (5); converted at the top, ranks 1 and 2 by FIM are the major "
    "contributors."
)
_MONTE_CARLO = (
    "Monte Carlo. Each trial draws every uncertain input and evaluates the tree exactly at the "
    "mission time. Converted at the top, each trial's possibility is then converted."
)
_COMMON_CAUSE = (
    "Common cause. Groups follow the Open-PSA Model Exchange Format's definitions; alpha factors "
    "are for non-staggered testing."
)
_LOGISTICS = (
    "Logistics. Each study follows the paper named under its inputs, with the corrections listed "
    "in the manual. A rate read from measured data is −ln(1 − Q(T)) / T, where T is the time that "
    "the link covers; one read from a tree with repair is its failures per working hour; and one "
    "read from judgements is the converted probability over T."
)


def _is_ranked(result: TopResult, *, by_criticality: bool) -> bool:
    has_ranks = any(event.classic for event in result.events)
    return has_ranks and (result.ranked_by == "criticality") == by_criticality


# Each paragraph is printed if any of the report's results passes its test.
_FOR_RESULTS: Sequence[tuple[str, Callable[[TopResult], object]]] = (
    (_FAULT_TREES, lambda result: True),
    (_FUSSELL_VESELY, lambda result: _is_ranked(result, by_criticality=False)),
    (_CRITICALITY, lambda result: _is_ranked(result, by_criticality=True)),
    (phases.METHOD, lambda result: result.top == MISSION),
    (_REPAIR, lambda result: result.is_repaired),
    (_DYNAMIC_GATES, lambda result: result.dynamic),
    (_AVERAGING, lambda result: result.is_averaged),
    (_TESTS, lambda result: result.is_tested),
    (_JUDGEMENT, lambda result: result.judged),
    (_FUZZY_IMPORTANCE, lambda result: any(event.fuzzy for event in result.events)),
    (_MONTE_CARLO, lambda result: result.uncertainty),
)


def methods_section(findings: ReportFindings, chosen: Collection[str]) -> ReportSection:
    """Describe the methods that this report's results use, and no others."""
    methods = list(_methods(findings, set(chosen)))
    sources = [source for cited, source in _SOURCES.items() if any(cited in m for m in methods)]
    if "logistics" in chosen:
        solved = (found for found in findings.studies.values() if not isinstance(found, str))
        sources += [kind_named(found.study.kind).source for found in solved]
    blocks: list[Block] = [*methods, Bullets(list(dict.fromkeys(sources)), "Sources")]
    return ReportSection("Methods", blocks)


def _methods(findings: ReportFindings, chosen: set[str]) -> Iterator[str]:
    project, results = findings.project, findings.results
    if chosen & {"functions", "flow", "matrix"}:
        yield _FUNCTIONS
    schemes = [sheet.scheme for sheet in project.worksheets.values() if sheet.modes]
    if schemes and chosen & {"fmeca", "cil", "sensitivity"}:
        yield method_text(schemes)
    for paragraph, applies in _FOR_RESULTS:
        if any(map(applies, results)):
            yield paragraph
    if project.common_causes and results:
        yield _COMMON_CAUSE
    if "scenarios" in chosen:
        yield scenarios.METHOD
    if "logistics" in chosen:
        yield _LOGISTICS
