"""Edits of the shared data entries."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace

from riskapp.model.edits.catalogue import name_form
from riskapp.model.errors import EditRefusedError, InputError, did_you_mean
from riskapp.model.event_data import DataEntry, SharedData
from riskapp.model.keys import Key, drop
from riskapp.model.project import Project


def entry_named(project: Project, name: str) -> DataEntry:
    """Find an entry by its name, whatever the letter case and spacing, or refuse the name."""
    entries = project.data_entries.values()
    for entry in entries:
        if name_form(entry.name) == name_form(name):
            return entry
    hint = did_you_mean(name, (entry.name for entry in entries))
    raise InputError(
        f"There is no shared entry '{name[:60]}'.",
        f"{hint}Add it under Shared data in the Matrix, or import the entries.",
    )


def entry_users(project: Project) -> Mapping[Key, list[str]]:
    """Name the parts and the events that use each entry."""
    users = defaultdict(list)
    for part in project.components.values():
        if part.entry:
            users[part.entry].append(part.name)
    for event in project.events.values():
        if isinstance(event.data, SharedData):
            users[event.data.entry].append(event.name)
    return dict(users)


def remove_entries(project: Project, keys: Collection[Key]) -> Project:
    """Delete entries that nothing uses."""
    users = entry_users(project)
    for key in keys:
        if key in users:
            raise EditRefusedError(
                f"{users[key][0]} uses the entry {project.data_entries[key].name}.",
                "Give it other data first.",
            )
    return replace(project, data_entries=drop(project.data_entries, keys))
