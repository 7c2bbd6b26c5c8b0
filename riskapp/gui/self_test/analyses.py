"""One small case of each analysis, held against a formula or an identity."""

import math
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from riskapp import api
from riskapp.analysis.machine_code import cache, library, sources
from riskapp.formats.shipped import FIRST_EXAMPLE
from riskapp.gui.self_test.requiring import require, require_close
from riskapp.logistics.kinds import kind_named, start_study
from riskapp.logistics.solving import solve_study, with_simulation
from riskapp.model.faulttree import Event, FaultTree, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key
from riskapp.model.laws import Probability
from riskapp.model.progress import Progress
from riskapp.model.project import Project

_REPAIRED_UNIT = """<opsa-mef><define-fault-tree name="Pump">
<define-gate name="Down"><basic-event name="Motor"/></define-gate>
<define-basic-event name="Motor">
<GLM><float value="0"/><float value="0.01"/><float value="0.04"/><system-mission-time/></GLM>
</define-basic-event></define-fault-tree></opsa-mef>"""
_COLD_SPARE = 'toplevel "Lost"; "Lost" csp "A" "B"; "A" lambda=0.01; "B" lambda=0.01 dorm=0;'


def engine(_: Path) -> str:
    """Load both families of kernels. A standalone build must not have to compile them."""
    if getattr(sys, "frozen", False):
        shipped = [cache.cache_files(family)[-1] for family in sources.FAMILIES]
        require(all(path.is_file() for path in shipped), "the engine was not shipped compiled")
    require(library.load_all(), "the compiled engine could not be loaded")
    return "The compiled engine was loaded, for fault trees and for dynamic gates"


def _large_tree(_: Path) -> str:
    units, must_fail, each = 600, 100, 0.15
    events = [Event(name=f"U{number}", data=Probability(each)) for number in range(units)]
    inputs = tuple(event.key for event in events)
    top = Gate(name="Top", kind=GateKind.AT_LEAST, at_least=must_fail, inputs=inputs)
    trees = by_key(FaultTree(name="Vote", top=top.key))
    (result,) = api.analyze(Project(events=by_key(*events), gates=by_key(top), trees=trees))
    binomial = math.fsum(
        math.comb(units, failed) * each**failed * (1 - each) ** (units - failed)
        for failed in range(must_fail, units + 1)
    )
    require_close(result["probability"], binomial, "a vote's probability")
    require(result["cut_sets"]["count"] == math.comb(units, must_fail), "a count is wrong")
    return f"A vote of {must_fail} out of {units} matched the binomial law"


def _repair(folder: Path) -> str:
    (result,) = api.analyze(_imported(folder / "pump.xml", _REPAIRED_UNIT), mission_time="20 h")
    require_close(result["probability"], 0.2 * (1 - math.exp(-1)), "an unavailability")
    require(result["repair"]["expected_failures"] > 0, "a repaired unit never failed")
    return "A repaired unit's unavailability matched its formula"


def _dynamic_gates(folder: Path) -> str:
    project, erlang = _imported(folder / "spare.dft", _COLD_SPARE), 1 - 2 / math.e
    (exact,) = api.analyze(project, mission_time="100 h")
    require_close(exact["probability"], erlang, "a cold spare's probability")
    (simulated,) = api.analyze(project, mission_time="100 h", simulate=20_000)
    is_near = abs(simulated["simulation"]["estimate"] - erlang) < 0.015  # Five standard errors.
    require(is_near, "a cold spare's simulation is wrong")
    return "A cold spare matched the Erlang law, by Markov chain and by simulation"


def _phases(_: Path) -> str:
    results = api.analyze(api.example(FIRST_EXAMPLE))
    require(any("fuzzy" in result for result in results), "no tree was judged")
    mission = next(result for result in results if "phases" in result)
    losses = [phase["probability"] for phase in mission["phases"]]
    require_close(math.fsum(losses), mission["probability"], "the sum over the phases")
    return f"A judged tree was solved, and the losses in {len(losses)} phases added up"


def _scenarios(_: Path) -> str:
    initiators = api.scenarios(api.example("tug-scenarios"))["initiating_events"]
    require(initiators, "there was no initiating event")
    for initiator in initiators:
        total = math.fsum(sequence["probability"] for sequence in initiator["sequences"])
        require_close(total, 1, "the sum over an event tree's sequences")
    return f"The sequences of {len(initiators)} initiating events each added up to 1"


def _fixes(_: Path) -> str:
    project = api.example(FIRST_EXAMPLE)
    front = api.plan(project)["front"]
    safest = min(front, key=lambda plan: plan["probability"])
    require(safest["fixes"], "no fix lowered the risk")
    chosen = api.plan(project, budget=safest["cost"] * 1.001)["chosen"]
    require_close(chosen["probability"], safest["probability"], "the risk of the safest plan")
    return f"The best {len(front)} plans of fixes were found"


def _part_spares(_: Path) -> str:
    result = _solved_new_study("part-spares")
    sufficiency = 1.0
    for part, mean in result["expected_failures"].items():
        counts = range(result["spares"][part] + 1)
        sufficiency *= math.exp(-mean) * sum(mean**n / math.factorial(n) for n in counts)
    require(result["spares"], "the parts list needed no spares")
    require_close(result["sufficiency"], sufficiency, "the chance that the spares suffice")
    return f"The spares for a list of {len(result['spares'])} parts matched the Poisson law"


def _business_case(_: Path) -> str:
    result = _solved_new_study("business-case")
    cost = result["break_even_cost"] - result["net_present_value"]
    published = kind_named("business-case").published["servicer_cost"]
    require_close(cost, published, "the cost that the break-even figures imply")
    return "A servicer's business case was solved"


def _simulated_study(_: Path) -> str:
    """This one needs numba itself, which compiles the simulation as it starts."""
    project = api.example("lunar-habitat")
    solved = solve_study(project, next(iter(project.studies.values())))
    simulation = with_simulation(solved, Progress()).simulation
    require(simulation and simulation.comparisons, "the simulation gave nothing")
    return f"The study '{solved.study.name}' was solved and simulated"


def _imported(path: Path, text: str) -> Project:
    path.write_text(text, "utf-8")
    return api.import_files(Project(), path)


def _solved_new_study(kind: str) -> dict[str, Any]:
    study = replace(kind_named(kind).new_study(), name="Self-test")
    (result,) = api.solve(start_study(api.example(FIRST_EXAMPLE), study), study.name)
    return result


STEPS = (
    _large_tree,
    _repair,
    _dynamic_gates,
    _phases,
    _scenarios,
    _fixes,
    _part_spares,
    _business_case,
    _simulated_study,
)
