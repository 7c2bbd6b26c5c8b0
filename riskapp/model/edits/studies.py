"""Adding, changing and removing logistics studies."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from riskapp.model.errors import EditRefusedError
from riskapp.model.keys import Key, drop, put, unused_name
from riskapp.model.project import Project
from riskapp.model.studies import Study

_LONGEST_UNIT = 16


def add_study(project: Project, study: Study) -> Project:
    """Add a study, with a number after its name if that is taken."""
    name = unused_name(study.name, {other.name for other in project.studies.values()})
    return replace_study(project, replace(study, name=name))


def rename_study(project: Project, key: Key, name: str) -> Project:
    name = " ".join(name.split())
    if not name:
        raise EditRefusedError("A study needs a name.", "Type one.")
    if any(study.name == name and study.key != key for study in project.studies.values()):
        raise EditRefusedError(f"There is already a study called '{name}'.", "Choose another name.")
    return replace_study(project, replace(project.studies[key], name=name))


def set_study_inputs(project: Project, key: Key, inputs: Mapping[str, Any]) -> Project:
    return replace_study(project, replace(project.studies[key], inputs=inputs))


def set_study_note(project: Project, key: Key, note: str) -> Project:
    return replace_study(project, replace(project.studies[key], note=note))


def set_money_unit(project: Project, unit: str) -> Project:
    """Name the unit of all prices. No number is converted."""
    unit = " ".join(unit.split())
    if len(unit) > _LONGEST_UNIT:
        raise EditRefusedError("The unit is too long.", "Use a short one, such as k€ or M$.")
    return replace(project, money_unit=unit)


def remove_study(project: Project, key: Key) -> Project:
    return replace(project, studies=drop(project.studies, [key]))


def replace_study(project: Project, study: Study) -> Project:
    """Put a study in the place of the one with its key, or add it."""
    if project.studies.get(study.key) == study:
        return project
    return replace(project, studies=put(project.studies, study))
