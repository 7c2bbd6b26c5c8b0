"""Small quantified projects. Keys are the names, so that tests can use either."""

from dataclasses import replace
from functools import cache
from pathlib import Path

from riskapp.formats.importing import read_model
from riskapp.model.event_data import Judgement
from riskapp.model.experts import Expert
from riskapp.model.faulttree import Event, FaultTree, Gate
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import by_key
from riskapp.model.laws import Probability
from riskapp.model.project import Conversion, Project

DATA = Path(__file__).parents[1] / "data"


def sample_files(name):
    return [DATA / name / file for file in ("tree.xml", "experts.csv", "judgements.csv")]


@cache
def sample(name):
    """'panel' or 'space-tug', with the key of its top."""
    project = read_model(sample_files(name)).project
    return project, next(iter(project.trees.values())).top


def drawn(gates, **data):
    """From {"Top": "or A B"}; an event's data is a probability, a term's key, or itself."""
    made = []
    for name, formula in gates.items():
        kind, *inputs = formula.split()
        shape = (
            {"kind": GateKind.AT_LEAST, "at_least": int(kind)}
            if kind.isdigit()
            else {"kind": GateKind(kind)}
        )
        made.append(Gate(key=name, name=name, inputs=tuple(inputs), **shape))
    names = dict.fromkeys(name for gate in made for name in gate.inputs if name not in gates)
    return Project(
        trees=by_key(FaultTree(name="Tree", top=made[0].key)),
        gates=by_key(*made),
        events=by_key(*(Event(key=name, name=name, data=_data(data.get(name))) for name in names)),
        experts=by_key(Expert(key="E", name="E")),
    )


def with_settings(project, **changes):
    return replace(project, settings=replace(project.settings, **changes))


def at_the_top(project):
    return with_settings(project, conversion=Conversion.TOP)


def with_event(project, key, **changes):
    return replace(project, events={**project.events, key: replace(project.events[key], **changes)})


def key_of(project, name):
    nodes = (*project.gates.values(), *project.events.values())
    return next(node.key for node in nodes if node.name == name)


def _data(given):
    if isinstance(given, float):
        return Probability(given)
    return Judgement({"E": given}) if isinstance(given, str) else given
