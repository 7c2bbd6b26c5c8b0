"""The properties of what is selected in an event tree or in the master logic diagram."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, assert_never

from riskapp.figures.scenarios import wording
from riskapp.figures.scenarios.explaining import end_sentences
from riskapp.figures.scenarios.spots import Spot, SpotRole
from riskapp.formats.events.fields import parse_uncertainty, uncertainty_text
from riskapp.gui.scenarios import linking
from riskapp.gui.scenarios.tree_editor import EventTreeEditor
from riskapp.gui.session import Session
from riskapp.gui.widgets.form import Form, FormField
from riskapp.model.edits import event_trees, responses
from riskapp.model.edits import scenarios as edits
from riskapp.model.errors import InputError
from riskapp.model.event_data import RateOrigin
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.quantities import Dimension, Quantity
from riskapp.model.scenarios.initiators import (
    Frequency,
    InitiatingEvent,
    LinkedFrequency,
    LossCause,
    NodeFrequency,
    ParameterFrequency,
    TypedFrequency,
)

_NONE = "(none)"
_MOST_CHOICES = 200  # Any other name can be typed.
_LINKED = {
    "From its parts": LinkedFrequency(RateOrigin.PARTS),
    "From its failure modes": LinkedFrequency(RateOrigin.FAILURE_MODES),
}
_FREQUENCY_HELP = (
    "A rate with its unit, such as 0.02 /year; the name of a gate, an event or a parameter; or the "
    "rate of the parts or failure modes that Edit links chooses. A gate gives its probability "
    "divided by the mission time."
)
_FAILURE_HELP = "The short name of a gate or an event, or a fraction such as 0.02 or a formula."


class FormRow(NamedTuple):
    field: FormField
    text: str
    take: Callable[[str], object] = lambda _: None


class EntryForm(Form):
    """A form whose fields each carry their own text and edit."""

    def __init__(self) -> None:
        super().__init__(lambda name, text: self._entries[name].take(text))
        self._entries: dict[str, FormRow] = {}

    def show_entries(self, entries: Iterator[FormRow], subject: object) -> None:
        self._entries = {entry.field.name: entry for entry in entries}
        fields = [entry.field for entry in self._entries.values()]
        self.show_fields(fields, {name: own.text for name, own in self._entries.items()}, subject)


def initiator_entries(session: Session, initiator: InitiatingEvent) -> Iterator[FormRow]:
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
    names = [node.name for node in linking.nodes_of(project)[:_MOST_CHOICES]]
    choices = (*_LINKED, *names)
    yield FormRow(
        field(
            "frequency", "Frequency", "suggest", _FREQUENCY_HELP, choices, "", "A rate, or a gate"
        ),
        _frequency_text(project, frequency),
        lambda text: change(frequency=_read_frequency(project, text, frequency)),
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


def cause_entries(session: Session, cause: LossCause) -> Iterator[FormRow]:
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
        yield from initiator_entries(session, initiator)
    else:
        yield FormRow(field("reason", "Screened out because", "text"), cause.screened_out, screen)


def spot_entries(editor: EventTreeEditor) -> Iterator[FormRow]:
    spot, scene = editor.spot, editor.scene
    match spot.role:
        case SpotRole.START:
            if scene.initiator:
                yield from initiator_entries(editor.session, scene.initiator)
            yield from _tree_entries(editor)
        case SpotRole.COLUMN | SpotRole.FORK | SpotRole.UNASKED:
            yield from _column_entries(editor, spot)
        case SpotRole.BRANCH:
            yield from _branch_entries(editor, spot)
        case SpotRole.END:
            yield from _end_entries(editor, spot)
        case _:
            assert_never(spot.role)


def _tree_entries(editor: EventTreeEditor) -> Iterator[FormRow]:
    tree, field = editor.tree, partial(FormField, group="Event tree")
    change = partial(editor.change, f"Change {tree.name}", event_trees.change_event_tree)
    yield FormRow(field("tree", "Name"), tree.name, lambda text: change(name=text))
    yield FormRow(field("note", "Note", "text"), tree.note, lambda text: change(note=text))
    if first := wording.path_text(editor.session.project, tree.start):
        yield FormRow(field("first", "Before the first fork", "shown"), first)


def _column_entries(editor: EventTreeEditor, spot: Spot) -> Iterator[FormRow]:
    tree, field = editor.tree, partial(FormField, group="Functional event")
    column = tree.functional_events[tree.columns()[spot.column]]
    change = partial(editor.change, f"Label {column.name}", event_trees.change_column, column.key)
    yield FormRow(field("name", "Name"), column.name, partial(editor.set_text, spot))
    yield FormRow(field("label", "Label"), column.label, lambda text: change(label=text))
    if spot.role is SpotRole.FORK:
        yield _link_entry(editor, spot, "Failure at this box", "Functional event")
    else:
        heading = Spot(SpotRole.COLUMN, tree.start.key, column.key)
        yield _link_entry(editor, heading, "Failure, for the whole column", "Functional event")


def _branch_entries(editor: EventTreeEditor, spot: Spot) -> Iterator[FormRow]:
    path, field = editor.tree.path(spot.path), partial(FormField, group="Branch")
    is_own = linking.is_own_to_path(editor.tree, spot)
    yield FormRow(field("state", "State"), path.state, partial(editor.set_text, spot))
    yield _link_entry(editor, spot, "Taken with" if is_own else "Failure at this fork", "Branch")
    collected = wording.path_text(editor.session.project, path) or "Nothing, so it is always taken."
    yield FormRow(field("collected", "This path needs", "shown"), collected)


def _link_entry(editor: EventTreeEditor, spot: Spot, label: str, group: str) -> FormRow:
    project = editor.session.project
    names = tuple(node.name for node in linking.nodes_of(project)[:_MOST_CHOICES])

    def link(text: str) -> None:
        editor.change("Link a fork", linking.linked, spot, linking.read_failure(project, text))

    return FormRow(
        FormField("failure", label, "suggest", _FAILURE_HELP, names, "", "Gate or fraction", group),
        linking.failure_text(project, linking.failure_at(editor.tree, spot)),
        link,
    )


def _end_entries(editor: EventTreeEditor, spot: Spot) -> Iterator[FormRow]:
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


def _frequency_text(project: Project, frequency: Frequency | None) -> str:
    match frequency:
        case None:
            return ""
        case TypedFrequency():
            return str(frequency.rate)
        case ParameterFrequency():
            parameter = project.parameters.get(frequency.parameter)
            return parameter.name if parameter else ""
        case NodeFrequency():
            return wording.node_name(project, frequency.node)
        case LinkedFrequency():
            return next(text for text, linked in _LINKED.items() if linked == frequency)
        case _:
            assert_never(frequency)


def _read_frequency(project: Project, text: str, former: Frequency | None) -> Frequency | None:
    named: dict[str, Frequency | None] = {
        **{own.name: ParameterFrequency(own.key) for own in project.parameters.values()},
        **{node.name: NodeFrequency(node.key) for node in linking.nodes_of(project)},
        **_LINKED,
        "": None,
    }
    if text.strip() in named:
        return named[text.strip()]
    try:
        rate = Quantity.parse(text, Dimension.RATE)
    except InputError as error:
        remedy = "Write it like 0.02 /year, or name a gate, an event or a parameter."
        raise InputError(error.problem, remedy) from None
    if rate.value < 0:
        raise InputError("A frequency cannot be negative.")
    return TypedFrequency(rate, former.uncertainty if isinstance(former, TypedFrequency) else None)
