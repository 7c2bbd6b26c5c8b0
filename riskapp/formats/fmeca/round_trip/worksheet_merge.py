"""The three-way merge of one worksheet: as exported, as it is here, and as it is in the file."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from riskapp.analysis.fmeca.columns import all_columns, mode_title
from riskapp.analysis.fmeca.single_points import with_single_points
from riskapp.display.numbers import listed
from riskapp.formats.changes import DELETED, MISSING, WHOLE_ROW, Side
from riskapp.formats.fmeca.round_trip.decisions import Decisions, Versions
from riskapp.formats.fmeca.round_trip.links import Links, relinked, renamed
from riskapp.formats.fmeca.round_trip.returned import Returned
from riskapp.formats.fmeca.round_trip.row_order import by_function, interleaved
from riskapp.formats.fmeca.round_trip.scheme_merge import (
    merged_scheme,
    rescaled_ratings,
    with_spellings,
)
from riskapp.formats.fmeca.round_trip.their_edits import TheirEdits, Values, is_same, value_of
from riskapp.model.edits.fmeca import put_worksheet, set_scheme
from riskapp.model.errors import EditRefusedError, InputError
from riskapp.model.fmeca import ExtraColumn, FailureMode
from riskapp.model.fmeca_fields import Field, flag_text, worksheet_fields
from riskapp.model.fmeca_ids import following_function, mode_id, repeated_rows, with_free_ids
from riskapp.model.fmeca_schemes import rating_text
from riskapp.model.keys import Key
from riskapp.model.links import forget
from riskapp.model.project import Project
from riskapp.model.spelling import loose_name

_FEW_ROWS = 3  # If more than these are all gone, the file was probably reused for something else.
_RESCALED = "The scale has been changed here since the export."

_Twins = Mapping[tuple[object, ...], list[FailureMode]]  # By function, component and name.


class WorksheetMerge:
    """`merged` gives the project, and records in `decisions` what was taken or left."""

    def __init__(
        self,
        project: Project,
        returned: Returned,
        edits: TheirEdits,
        links: Links,
        decisions: Decisions,
    ) -> None:
        self._project, self._returned, self._edits = project, returned, edits
        self._links, self._decisions = links, decisions
        self._ours = project.worksheets[returned.base.key]
        self._old = {mode.key: mode for mode in returned.base.modes}
        self._present = {mode.key: mode for mode in self._ours.modes}
        self._modes = dict(self._present)
        self._fields = edits.fields | worksheet_fields(returned.base) | worksheet_fields(self._ours)
        ratings = [name for name, column in self._fields.items() if column.kind == "rating"]
        self._rescaled = rescaled_ratings(self._ours.scheme, returned, ratings)
        self._verdict = all_columns(project, self._ours)["critical"].text
        self._events = _linked_events(project)

    def merged(self) -> Project:
        marked = with_single_points(self._project, self._ours)
        scheme = merged_scheme(marked, self._returned, self._decisions)
        order = self._merge_rows()
        columns = self._merge_columns()
        project = self._merge_names()
        if all(change.taken is not Side.THEIRS for change in self._decisions.changes):
            return self._project
        project, modes = self._with_links_and_ids(project, [self._modes[key] for key in order])
        shown = self._ours.columns
        if shown:
            shown += tuple(column.key for column in columns[len(self._ours.extra_columns) :])
        worksheet = replace(self._ours, modes=modes, extra_columns=columns, columns=shown)
        project = put_worksheet(project, worksheet)
        scheme = with_spellings(scheme, modes)
        if scheme != worksheet.scheme:
            try:
                project = set_scheme(project, worksheet.key, scheme)
            except EditRefusedError as error:
                raise InputError(error.problem, error.remedy, file=self._decisions.path) from None
        return forget(project, self._present.keys() - self._modes.keys())

    def _merge_rows(self) -> list[Key]:
        """Gives the keys of the rows in their new order."""
        edits, order = self._edits, self._merge_order()
        for key, old in self._old.items():
            if key in edits.deleted and key in self._present:
                self._delete(old)
            elif key in edits.edited and key in self._present:
                self._edit(key, edits.edited[key], old)
            elif key in edits.edited:
                self._restore(old, edits.edited[key])
        keys_here = self._add_rows()
        if order is None:  # Their order is not taken, so a new row's neighbours there say nothing.
            return by_function(list(self._present), self._modes)
        their_order = [keys_here.get(key, key) for key in edits.order] or list(self._old)
        return [key for key in interleaved(order, their_order) if key in self._modes]

    def _add_rows(self) -> dict[Key, Key]:
        """Add their new rows. Gives the key that each has here, which may be its twin's."""
        added = self._edits.added
        twins: dict[tuple[object, ...], list[FailureMode]] = {}
        for key, mode in self._present.items():
            if key not in self._old and key not in added and mode.name:
                twins.setdefault((mode.function, mode.component, mode.name), []).append(mode)
        # A row that is present already was imported before.
        new = (key for key in added if key not in self._present)
        return {key: self._add(key, added[key], twins) for key in new}

    def _merge_order(self) -> list[Key] | None:
        """Order our rows, or give None if they were sorted there and that is declined.

        It is declined unless asked for: a sheet is mostly sorted just to look at it.
        """
        ours = list(self._present)
        theirs = [key for key in self._edits.order if key in self._old and key in self._present]
        shared = set(theirs)
        as_exported = [key for key in self._old if key in shared]
        if theirs in (as_exported, [key for key in ours if key in shared]):
            return ours
        usual = Side.THEIRS if self._decisions.choices.take_order else Side.OURS
        versions = Versions("", "As it is", "Sorted or moved")
        taken = self._decisions.takes("order", "Order of the rows", versions, usual=usual)
        return interleaved(theirs, ours) if taken else None

    def _edit(self, key: Key, values: Values, old: FailureMode) -> None:
        ours, taken = self._present[key], {}
        title = mode_title(self._project, ours)
        is_cleared = self._verdict(ours) and not self._verdict(self._with_values(ours, values))
        for name, theirs in values.items():
            column = self._fields[name]
            value = _shown_value(self._project, ours, column)
            if is_same(value, theirs):
                continue
            if self._returned.is_base_known:
                is_clash = _is_edited(old, ours, column)
            else:
                is_clash = value not in (None, "")
            note = ""
            if name in self._rescaled:
                is_clash, note = True, _RESCALED
            elif is_cleared and column.kind not in ("id", "text", "extra"):
                note = "The row leaves the critical items list."
            was = _shown_value(self._returned.base_project, old, column)
            versions = Versions(*(self._text(column, side) for side in (was, value, theirs)))
            if self._decisions.takes(
                f"{key}/{name}", column.heading, versions, row=title, is_clash=is_clash, note=note
            ):
                taken[name] = theirs
        if taken:
            self._modes[key] = self._with_values(ours, taken)

    def _delete(self, old: FailureMode) -> None:
        ours, is_base_known = self._present[old.key], self._returned.is_base_known
        edited = {
            name: _shown_value(self._project, ours, column)
            for name, column in self._fields.items()
            if column.kind != "result" and _is_edited(old, ours, column)
        }
        all_gone = len(self._edits.deleted) == len(self._old) > _FEW_ROWS
        notes = ["It is on the critical items list."] if self._verdict(ours) else []
        if events := self._events.get(old.key):
            names = listed([self._project.events[key].name for key in events])
            notes.append(f"Deleting it clears the links from {names}.")
        if all_gone:
            notes.append("The file has none of the exported rows.")
        here = f"Edited. {self._summary(edited)}" if edited else "In the worksheet"
        if self._decisions.takes(
            old.key,
            WHOLE_ROW,
            Versions("", here, DELETED if is_base_known else MISSING),
            row=mode_title(self._project, ours),
            is_clash=bool(edited)
            or self._is_newly_linked(old.key)
            or all_gone
            or not is_base_known,
            note=" ".join(notes),
        ):
            del self._modes[old.key]

    def _is_newly_linked(self, row: Key) -> bool:
        """Tell whether an event has been linked to a row since the export."""
        then = self._returned.base_project.events
        linked = self._events.get(row, [])
        return any(key not in then or row not in then[key].failure_modes for key in linked)

    def _restore(self, old: FailureMode, values: Values) -> None:
        title = mode_title(self._returned.base_project, old)
        versions = Versions("", DELETED, f"Edited. {self._summary(values)}")
        if self._decisions.takes(old.key, WHOLE_ROW, versions, row=title, is_clash=True):
            # A column that was deleted here does not come back for the sake of an old text.
            kept = {column.key for column in self._ours.extra_columns}
            extra = {key: text for key, text in old.extra.items() if key in kept}
            self._modes[old.key] = self._with_values(replace(old, extra=extra), values)

    def _add(self, key: Key, values: Values, twins: _Twins) -> Key:
        """Add a row, or merge it with its twin that is new here too. Gives the key that it has."""
        mode = self._with_values(FailureMode(key=key), values)
        namesakes = twins.get((mode.function, mode.component, mode.name), [])
        if twin := next((twin for twin in namesakes if _may_be_one(twin, mode)), None):
            namesakes.remove(twin)
            self._edit(twin.key, values, FailureMode())
            return twin.key
        rest = {name: value for name, value in values.items() if name not in ("number", "name")}
        is_rescaled = not self._rescaled.isdisjoint(values)
        if self._decisions.takes(
            key,
            WHOLE_ROW,
            Versions("", "", f"Added. {self._summary(rest)}".strip()),
            row=mode_title(self._project, mode),
            is_clash=is_rescaled,
            note=_RESCALED if is_rescaled else "",
        ):
            self._modes[key] = mode
        return key

    def _merge_columns(self) -> tuple[ExtraColumn, ...]:
        old = {column.key: column.heading for column in self._returned.base.extra_columns}
        taken = {loose_name(column.heading) for column in worksheet_fields(self._ours).values()}
        columns = {column.key: column for column in self._ours.extra_columns}
        for key, heading in self._edits.new_headings.items():
            if key in columns and loose_name(heading) not in taken:
                versions = Versions(old[key], columns[key].heading, heading)
                if self._decisions.takes_text(key, "Heading", versions):
                    columns[key] = ExtraColumn(key=key, heading=heading)
        used = {key for mode in self._modes.values() for key in mode.extra}
        for key, column in self._edits.fields.items():
            if key in used and key not in columns:
                columns[key] = ExtraColumn(key=key, heading=column.heading)
        return tuple(columns.values())

    def _merge_names(self) -> Project:
        project = self._project
        for key, name in self._edits.new_names.items():
            old = self._links.exported[key]
            versions = Versions(old.name, self._links.name(key), name)
            if self._decisions.takes_text(key, f"Name of the {old.kind}", versions):
                project = renamed(project, key, name)
        return project

    def _with_links_and_ids(
        self, project: Project, modes: list[FailureMode]
    ) -> tuple[Project, tuple[FailureMode, ...]]:
        """Add the functions and components that the changed rows need, and settle their IDs."""
        changed = [at for at, mode in enumerate(modes) if mode is not self._present.get(mode.key)]
        project, added = self._links.with_items(project, [modes[at] for at in changed])
        replaceable = self._replaceable_ids()
        arrivals = []  # Rows whose ID follows a function that they did not have here.
        for at in changed:
            mode, ours = relinked(modes[at], added), self._present.get(modes[at].key)
            if ours is None or ours.number != mode.number:
                mode = following_function(project, mode)
            if ours is None and mode.number in replaceable:
                mode = replace(mode, number=None)
            if mode.number is None and (ours is None or ours.function != mode.function):
                arrivals.append(at)
            modes[at] = mode
        return project, with_free_ids(project, modes, _lacking_ids(project, modes, arrivals))

    def _replaceable_ids(self) -> set[str]:
        """A new row with one of these was copied or left blank, and gets an ID of its own."""
        ids: set[str] = set()
        sides = ((self._project, self._ours), (self._returned.base_project, self._returned.base))
        for project, worksheet in sides:
            ids.update(mode_id(project, mode) for mode in worksheet.modes if mode.number is None)
        has_ids = not self._ours.modes or any(mode.number != "" for mode in self._ours.modes)
        return ids | {""} if has_ids else ids - {""}

    def _with_values(self, mode: FailureMode, values: Values) -> FailureMode:
        extra = {name: text for name, text in values.items() if self._fields[name].kind == "extra"}
        own = {name: value for name, value in values.items() if name not in extra}
        if "number" in values:
            own["serial"] = 0
        filled = {key: text for key, text in {**mode.extra, **extra}.items() if text}
        return replace(mode, **own, extra=filled)

    def _text(self, column: Field, value: Any) -> str:
        if column.kind == "link":
            return self._links.name(value)
        return flag_text(value) if column.kind == "flag" else rating_text(value)

    def _summary(self, values: Values) -> str:
        cells = ((self._fields[name], value) for name, value in values.items())
        return "; ".join(f"{c.heading}: {self._text(c, value) or '(blank)'}" for c, value in cells)


def _lacking_ids(project: Project, modes: list[FailureMode], arrivals: list[int]) -> list[int]:
    """Pick the arrivals whose ID is blank or taken. The other rows keep theirs, so count first."""
    arrived = set(arrivals)
    ranking = [at for at in range(len(modes)) if at not in arrived] + arrivals
    repeats = {ranking[at] for at in repeated_rows(project, [modes[at] for at in ranking])}
    return [at for at in arrivals if at in repeats or not mode_id(project, modes[at])]


def _shown_value(project: Project, mode: FailureMode, column: Field) -> Any:
    return mode_id(project, mode) if column.name == "number" else value_of(mode, column)


def _is_edited(old: FailureMode, new: FailureMode, column: Field) -> bool:
    if column.name == "number" and old.function == new.function and old.serial != new.serial:
        return True
    return bool(value_of(old, column) != value_of(new, column))


def _linked_events(project: Project) -> dict[Key, list[Key]]:
    events: dict[Key, list[Key]] = {}
    for event in project.events.values():
        for mode in event.failure_modes:
            events.setdefault(mode, []).append(event.key)
    return events


def _may_be_one(ours: FailureMode, theirs: FailureMode) -> bool:
    """A failure mode may have a row for each of its causes, effects or mission phases."""
    pairs = ((getattr(ours, n), getattr(theirs, n)) for n in ("causes", "end_effect", "phase"))
    return all(one == other or not (one and other) for one, other in pairs)
