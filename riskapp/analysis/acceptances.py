"""Accepting warnings, and telling whether an acceptance still holds."""

import datetime
import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import MISSING, Field, fields, is_dataclass, replace
from functools import cached_property

from riskapp.model.errors import EditRefusedError
from riskapp.model.keys import Key
from riskapp.model.problems import Acceptance, Problem
from riskapp.model.project import Project
from riskapp.model.tree_graph import keys_under


def accept_warnings(
    project: Project, warnings: Sequence[Problem], reason: str, found_in: Project | None = None
) -> Project:
    """Keep a reason for each warning.

    `found_in` is the snapshot that was checked, if it is an earlier one. What the analyst has not
    seen is then not accepted.
    """
    if any(problem.severity == "error" for problem in warnings):
        raise EditRefusedError("An error cannot be accepted.", "Correct it.")
    if not reason.strip():
        raise EditRefusedError("An acceptance needs a reason.", "Say why the warning may stand.")
    digests, today = _Digests(found_in or project), datetime.date.today().isoformat()
    by_digest = {digests.of(warning): warning for warning in warnings}
    new = [
        Acceptance(item=w.key, heading=w.heading, digest=digest, reason=reason.strip(), date=today)
        for digest, w in by_digest.items()
    ]
    earlier = withdraw_acceptances(project, warnings).acceptances
    kept = [acceptance for acceptance in earlier if acceptance.digest not in by_digest]
    return replace(project, acceptances=(*kept, *new))


def withdraw_acceptances(project: Project, warnings: Iterable[Problem]) -> Project:
    """Forget these warnings' acceptances, whether they hold or have lapsed."""
    gone = {warning.accepted or warning.lapsed for warning in warnings}
    return replace(project, acceptances=tuple(a for a in project.acceptances if a not in gone))


def with_acceptances(project: Project, problems: Sequence[Problem]) -> Iterator[Problem]:
    """Mark each warning that is accepted, or whose acceptance has lapsed."""
    digests = _Digests(project)
    once_accepted = {(acceptance.item, acceptance.heading) for acceptance in project.acceptances}
    current = {
        problem: digests.of(problem)
        for problem in problems
        if problem.severity == "warning" and (problem.key, problem.heading) in once_accepted
    }
    holding = set(current.values())
    accepted = {acceptance.digest: acceptance for acceptance in project.acceptances}
    lapsed = {(a.item, a.heading): a for a in project.acceptances if a.digest not in holding}
    for problem in problems:
        if problem not in current:
            yield problem
        elif acceptance := accepted.get(current[problem]):
            yield replace(problem, accepted=acceptance)
        else:
            yield replace(problem, lapsed=lapsed.get((problem.key, problem.heading)))


class _Digests:
    """Sums up a warning's words and its items. Its place is left out, since rows move."""

    def __init__(self, project: Project) -> None:
        self._project = project

    def of(self, warning: Problem) -> str:
        keys = warning.about or warning.same_label or ([warning.key] if warning.key else [])
        # A gate stands for all that is under it.
        gates = [key for key in keys if key in self._project.gates]
        subjects = sorted({*keys, *keys_under(self._project.gates, gates)})
        content = [warning.message, [_plain(self._items.get(key)) for key in subjects]]
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:24]

    @cached_property
    def _items(self) -> dict[Key, object]:
        project = self._project
        items: dict[Key, object] = {}
        for keyed in (getattr(project, field.name) for field in fields(project)):
            if isinstance(keyed, Mapping):
                items.update(keyed)
        for flow in project.flows.values():
            items.update((step.key, step) for step, _ in flow.parts())
        for worksheet in project.worksheets.values():
            # Ratings mean something else on another scale.
            scheme = hashlib.sha256(json.dumps(_plain(worksheet.scheme)).encode()).hexdigest()
            # Where rates count, a mode may take its own from its part.
            parts = project.components if worksheet.scheme.has_criticality else {}
            for mode in worksheet.modes:
                part = parts.get(mode.component or "")
                entry = items.get(part.entry or "") if part else None
                items[mode.key] = (mode, scheme, part, entry)
        return items


def _plain(value: object) -> object:
    """Give what stays the same when a project is saved and opened, or the model gains a field."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if is_dataclass(value):
        given = ((field, getattr(value, field.name)) for field in fields(value))
        return {field.name: _plain(item) for field, item in given if not _is_default(field, item)}
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _is_default(field: Field[object], item: object) -> bool:
    """A default that a factory makes is taken to be an empty collection."""
    return item == field.default or (not item and field.default_factory is not MISSING)
