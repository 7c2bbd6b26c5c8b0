"""The properties of what is selected in an event tree or in the master logic diagram."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, assert_never

from riskapp.figures.scenarios import wording
from riskapp.figures.scenarios.explaining import end_sentences
from riskapp.figures.scenarios.spots import Spot, SpotRole
from riskapp.formats.events.fields import parse_uncertainty, uncertainty_text
from riskapp.formats.scenario_text import (
    LINKED_FREQUENCIES,
    failure_text,
    frequency_text,
    nodes_of,
    read_failure,
    read_frequency,
)
from riskapp.gui.scenarios import linking
from riskapp.gui.scenarios.tree_editor import EventTreeEditor
from riskapp.gui.session import Session
from riskapp.gui.widgets.form import Form, FormField
from riskapp.model.edits import event_trees, responses
from riskapp.model.edits import scenarios as edits
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.scenarios.initiators import (
    InitiatingEvent,
    LossCause,
    TypedFrequency,
)

_NONE = "(none)"
_MOST_CHOICES = 200  # Any other name can be typed.
_FREQUENCY_HELP = (
    "A rate with its unit, such as 0.02 /year; the name of a gate, an event or a parameter; or the "
    "rate of the parts or failure modes that Edit links chooses. A gate gives its probability "
    "divided by the mission time."
)
_FAILURE_HELP = "The short name of a gate or an event, or a fraction such as 0.02 or a formula."


class FormRow(NamedTuple):
    """A field with its text, and the edit that takes a new text."""

    field: FormField
    text: str
    take: Callable[[str], object] = lambda _: None


class RowForm(Form):
    """A form whose fields each carry their own text and edit."""

    def __init__(self) -> None:
        super().__init__(lambda name, text: self._takers[name](text))
        self._takers: dict[str, Callable[[str], object]] = {}

    def show_form_rows(self, rows: Iterable[FormRow], subject: object) -> None:
        rows = list(rows)
        self._takers = {row.field.name: row.take for row in rows}
        self.show_rows([(row.field, row.text) for row in rows], subject)


def initiator_rows(session: Session, initiator: InitiatingEvent) -> Iterator[FormRow]:
    """Give an initiating event's fields, which both diagrams show."""
    project, key, frequency = session.project, initiator.key, initiator.frequency
    field = partial(FormField, group="Initiating event")
    trees = {tree.name: tree.key for tree in project.event_trees.values()}
    tree = project.event_trees.get(initiator.tree or "")

    def change(**fields: Any) -> None:
        step = f"Change the {' and '.join(fields)} of {initiator.name}"
        session.apply(step, lambda p: edits.change_initiator(p, key, **fields))

    def rename(name: str) -> None:
        edit = partial(responses.rename_initiator, key=key, name=name)
        session.apply("Rename an initiating event", edit)

    yield FormRow(field("initiator", "Name"), initiator.name, rename)
    yield FormRow(
        field("initiator label", "Label"), initiator.label, lambda text: change(label=text)
    )
    names = [node.name for node in nodes_of(project)[:_MOST_CHOICES]]
    choices = (*LINKED_FREQUENCIES, *names)
    yield FormRow(
        field(
            "frequency", "Frequency", "suggest", _FREQUENCY_HELP, choices, "", "A rate, or a gate"
        ),
        frequency_text(project, frequency),
        lambda text: change(frequency=read_frequency(project, text, frequency)),
    )
    if isinstance(frequency, TypedFrequency):
        yield FormRow(
            field(
                "uncertainty",
                "Uncertainty",
                help="Such as lognormal 3, or gamma 0.5.",
                placeholder="None",
            ),
            uncertainty_text(frequency.uncertainty) if frequency.uncertainty else "",
            lambda text: change(
                frequency=replace(frequency, uncertainty=parse_uncertainty(text) if text else None)
            ),
        )
    yield FormRow(field("source", "Source"), initiator.source, lambda text: change(source=text))
    yield FormRow(
        field("response", "Event tree", "choice", "Several may share one.", (_NONE, *trees)),
        tree.name if tree else _NONE,
        lambda text: change(tree=trees.get(text)),
    )


def cause_rows(session: Session, cause: LossCause) -> Iterator[FormRow]:
    """Give the fields of a box of the master logic diagram. Only a leaf has more than a label."""
    project, field = session.project, partial(FormField, group="Cause" if cause.parent else "Loss")
    initiators = {own.name: own for own in project.initiators.values()}
    initiator = project.initiators.get(cause.initiator or "")

    def apply(step: str, edit: Callable[..., Project], *arguments: object) -> None:
        session.apply(step, lambda project: edit(project, cause.key, *arguments))

    def choose(name: str) -> None:
        if name in initiators:
            apply("Choose an initiating event", edits.make_initiator, initiators[name])
        elif initiator:
            apply("Clear an initiating event", edits.unsettle)

    def screen(reason: str) -> None:
        if reason.strip():
            apply("Screen out", edits.screen_out, reason)
        else:
            apply("Take a cause in again", edits.unsettle)

    relabel = partial(apply, "Rename a cause", edits.label_cause)
    yield FormRow(field("label", "Label"), cause.label, relabel)
    if edits.causes_under(project, cause.key):
        return
    chooser = field("stands for", "Initiating event", "choice", choices=(_NONE, *initiators))
    yield FormRow(chooser, initiator.name if initiator else _NONE, choose)
    if initiator:
        yield from initiator_rows(session, initiator)
    else:
        yield FormRow(field("reason", "Screened out because", "text"), cause.screened_out, screen)


def spot_rows(editor: EventTreeEditor) -> Iterator[FormRow]:
    """Give the fields of what is selected in the event tree, or else of its start."""
    spot, scene = editor.spot, editor.scene
    match spot.role:
        case SpotRole.START:
            if scene.initiator:
                yield from initiator_rows(editor.session, scene.initiator)
            yield from _tree_rows(editor)
        case SpotRole.COLUMN | SpotRole.FORK | SpotRole.UNASKED:
            yield from _column_rows(editor, spot)
        case SpotRole.BRANCH:
            yield from _branch_rows(editor, spot)
        case SpotRole.END:
            yield from _end_rows(editor, spot)
        case _:
            assert_never(spot.role)


def _tree_rows(editor: EventTreeEditor) -> Iterator[FormRow]:
    tree, field = editor.tree, partial(FormField, group="Event tree")
    change = partial(editor.change, f"Change {tree.name}", event_trees.change_event_tree)
    yield FormRow(field("tree", "Name"), tree.name, lambda text: change(name=text))
    yield FormRow(field("note", "Note", "text"), tree.note, lambda text: change(note=text))
    if first := wording.path_text(editor.session.project, tree.start):
        yield FormRow(field("first", "Before the first fork", "shown"), first)


def _column_rows(editor: EventTreeEditor, spot: Spot) -> Iterator[FormRow]:
    tree, field = editor.tree, partial(FormField, group="Functional event")
    column = tree.functional_events[tree.columns()[spot.column]]
    change = partial(editor.change, f"Label {column.name}", event_trees.change_column, column.key)
    yield FormRow(field("name", "Name"), column.name, partial(editor.set_text, spot))
    yield FormRow(field("label", "Label"), column.label, lambda text: change(label=text))
    if spot.role is SpotRole.FORK:
        yield _link_row(editor, spot, "Failure at this box", "Functional event")
    else:
        heading = Spot(SpotRole.COLUMN, tree.start.key, column.key)
        yield _link_row(editor, heading, "Failure, for the whole column", "Functional event")


def _branch_rows(editor: EventTreeEditor, spot: Spot) -> Iterator[FormRow]:
    path, field = editor.tree.path(spot.path), partial(FormField, group="Branch")
    is_own = linking.is_own_to_path(editor.tree, spot)
    yield FormRow(field("state", "State"), path.state, partial(editor.set_text, spot))
    yield _link_row(editor, spot, "Taken with" if is_own else "Failure at this fork", "Branch")
    collected = wording.path_text(editor.session.project, path) or "Nothing, so it is always taken."
    yield FormRow(field("collected", "This path needs", "shown"), collected)


def _link_row(editor: EventTreeEditor, spot: Spot, label: str, group: str) -> FormRow:
    project = editor.session.project
    names = tuple(node.name for node in nodes_of(project)[:_MOST_CHOICES])

    def link(text: str) -> None:
        editor.change("Link a fork", linking.linked, spot, read_failure(project, text))

    return FormRow(
        FormField("failure", label, "suggest", _FAILURE_HELP, names, "", "Gate or fraction", group),
        failure_text(project, linking.failure_at(editor.tree, spot)),
        link,
    )


def _end_rows(editor: EventTreeEditor, spot: Spot) -> Iterator[FormRow]:
    session, field = editor.session, partial(FormField, group="Sequence")
    sequences = session.project.sequences
    sequence = sequences.get(editor.tree.path(spot.path).target or "")
    names = tuple(sorted(own.name for own in sequences.values()))

    def relabel(key: Key, label: str) -> None:
        session.apply("Label an end state", lambda p: edits.change_sequence(p, key, label=label))

    name = field("end", "End state", "suggest", choices=names)
    yield FormRow(name, sequence.name if sequence else "", partial(editor.set_text, spot))
    if sequence:
        yield FormRow(field("label", "Label"), sequence.label, partial(relabel, sequence.key))
    sentences = "\n\n".join(end_sentences(editor.scene, spot))
    yield FormRow(field("figures", "Result", "shown"), sentences or "None yet.")
