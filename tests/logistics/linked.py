from dataclasses import replace
from pathlib import Path

from riskapp.formats.importing import read_model
from riskapp.logistics.kinds import KINDS
from riskapp.model.edits.studies import add_study

DATA = Path(__file__).parents[1] / "data"


def satellite():
    return read_model([DATA / "hand-off" / "satellite.xml"]).project


def panel():
    names = ("tree.xml", "experts.csv", "judgements.csv")
    return read_model([DATA / "panel" / name for name in names]).project


def key_of(project, name):
    nodes = [*project.gates.values(), *project.events.values()]
    return next(node.key for node in nodes if node.name == name)


def with_study(project, kind, **changes):
    study = KINDS[kind].new_study()
    study = replace(study, inputs={**KINDS[kind].published, **changes})
    return add_study(project, study), study
