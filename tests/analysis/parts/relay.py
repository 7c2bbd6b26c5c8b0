"""A project in which a relay's rate reaches the FMECA and a starter tree."""

from dataclasses import replace

from riskapp.analysis.functions.starter_tree import add_starter_tree
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.fmeca_schemes import SCHEMES, SchemeKind
from riskapp.model.functions import Component, Function, Role
from riskapp.model.keys import by_key, put
from riskapp.model.project import Project
from riskapp.model.quantities import Quantity


def fpmh(value):
    return Quantity(float(value), "FPMH")


def mode(name, ratio, **more):
    given = {"key": name, "severity": "III", "effect_probability": 1.0, "operating_time": 1000.0}
    return FailureMode(
        function="switch", component="relay", name=name, mode_ratio=ratio, **given | more
    )


def relay(*modes, **figures):
    """By default it fails at 20 FPMH for half of the time: 60 % open, and 40 % welded."""
    figures = {"failure_rate": fpmh(20), "duty_cycle": 0.5, "source": "Bench test"} | figures
    part = Component(key="relay", name="Relay", functions={"switch": Role.NEEDED}, **figures)
    worksheet = Worksheet(
        key="sheet",
        name="FMECA",
        scheme=SCHEMES[SchemeKind.MIL_STD_1629A],
        modes=modes or (mode("Open", 0.6), mode("Welded", 0.4)),
    )
    return Project(
        functions=by_key(Function(key="switch", number="1", name="Switch power")),
        components=by_key(part),
        worksheets=by_key(worksheet),
    )


def started(project):
    project, tree = add_starter_tree(project, "switch")
    return project, tree.top


def named(items, name):
    return next(item for item in items.values() if item.name == name)


def with_event(project, name, **changes):
    event = replace(named(project.events, name), **changes)
    return replace(project, events=put(project.events, event))
