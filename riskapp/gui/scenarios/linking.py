"""Letting a gate, an event or a fraction decide a fork, and going to that gate."""

from contextlib import suppress

from riskapp.display.numbers import probability
from riskapp.figures.scenarios.spots import Spot, SpotRole
from riskapp.formats.scenario_text import nodes_of, read_failure
from riskapp.gui.scenarios.tree_editor import NEW, EventTreeEditor
from riskapp.gui.widgets.labels import Label
from riskapp.gui.widgets.picker import Entries, Picker, matching
from riskapp.model.edits import event_trees as edits
from riskapp.model.edits import faulttree, responses
from riskapp.model.errors import EditRefusedError, InputError
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.scenarios.event_trees import EventTree, Failure
from riskapp.model.scenarios.initiators import NodeFrequency
from riskapp.model.scenarios.instructions import Collect, Fraction

LINKABLE = (SpotRole.COLUMN, SpotRole.FORK, SpotRole.BRANCH)

_FRACTION = "fraction"  # The key of a picker's entry.


def failure_at(tree: EventTree, spot: Spot) -> Failure | None:
    """Give what decides a column or a fork or, among several states, what one of them takes."""
    fork = tree.fork_of(spot.path)
    if fork is None:
        return responses.column_failure(tree, tree.functional_events[tree.columns()[spot.column]])
    if is_own_to_path(tree, spot):
        own = [each for each in tree.path(spot.path).instructions if isinstance(each, Failure)]
        return own[0] if len(own) == 1 else None
    return fork.failure


def is_own_to_path(tree: EventTree, spot: Spot) -> bool:
    """Whether a branch is one of states that are not simply a failure and its opposite."""
    fork = tree.fork_of(spot.path)
    if fork is None or spot.role is not SpotRole.BRANCH or fork.failure:
        return False
    collected = (each for path in fork.paths for each in path.instructions)
    return len(fork.paths) != 2 or any(isinstance(each, Failure) for each in collected)


def linked(project: Project, key: Key, spot: Spot, failure: Failure | None) -> Project:
    """Link a spot of a tree. The first link in a column is the whole column's."""
    tree = project.event_trees[key]
    fork = tree.fork_of(spot.path)
    if is_own_to_path(tree, spot):
        others = [own for own in tree.path(spot.path).instructions if not isinstance(own, Failure)]
        return edits.set_instructions(project, key, spot.path, [*others, *filter(None, [failure])])
    forks = [own for own in tree.forks.values() if own.functional_event == spot.column]
    is_first = not any(path.instructions for own in forks for path in own.paths)
    if fork is None or (len(fork.paths) == 2 and (is_first or len(forks) == 1)):
        return responses.link_whole_column(project, key, spot.column, failure)
    return edits.link_fork(project, key, fork.key, failure)


def pick_link(editor: EventTreeEditor, typed: str = "") -> None:
    """Ask what decides the selection: a gate, an event, a fraction or a new fault tree."""
    project, spot = editor.session.project, editor.spot
    titles = {node.key: f"{node.name}   {node.label}" for node in nodes_of(project)}

    def find(text: str) -> Entries:
        entries = matching(titles, text)
        entries.sort(key=lambda entry: project.node(entry[0]).name != text.strip())
        with suppress(InputError):
            if isinstance(fraction := read_failure(project, text), Fraction):
                value = fraction.value
                shown = probability(value) if isinstance(value, float) else text
                return [(_FRACTION, f"The fraction {shown}"), *entries]
        return [*entries, (NEW, f"New fault tree: {text}" if text else "New fault tree")]

    def take(key: Key, text: str) -> None:
        if key == NEW:
            start_fault_tree(editor, text)
        else:
            failure = read_failure(project, text) if key == _FRACTION else Collect(key)
            editor.change("Link a fork", linked, spot, failure)

    is_own = is_own_to_path(editor.tree, spot)
    title = "What leads to this state?" if is_own else "What makes it fail?"
    picker = Picker(editor.view, title, "Type a gate, an event, or a fraction", find, take)
    hint = "A fraction is independent of all else. Use a gate where equipment is shared."
    picker.body.addWidget(Label(hint, tone="muted"))
    picker.line.setText(typed)
    picker.open()


def start_fault_tree(editor: EventTreeEditor, label: str = "") -> None:
    """Link the selection to the top of a new fault tree, and go there."""
    spot, tree = editor.spot, editor.tree
    label = label or f"{tree.functional_events[tree.columns()[spot.column]].name} fails"
    top = faulttree.new_gate(editor.session.project, GateKind.OR, label)

    def edit(project: Project, key: Key) -> Project:
        return linked(faulttree.add_tree(project, top, label), key, spot, Collect(top.key))

    editor.change("New fault tree for a fork", edit)
    editor.session.reveal(top.key)


def destination(editor: EventTreeEditor) -> Key | None:
    """Give the gate, the event or the other event tree that the selection refers to."""
    spot, project = editor.spot, editor.session.project
    if spot.role in LINKABLE:
        failure = failure_at(editor.tree, spot)
        return failure.node if isinstance(failure, Collect) else None
    if spot.role is SpotRole.START and (initiator := editor.scene.initiator):
        frequency = initiator.frequency
        return frequency.node if isinstance(frequency, NodeFrequency) else None
    sequence = project.sequences.get(editor.tree.path(spot.path).target or "")
    return sequence.transfer if sequence else None


def follow(editor: EventTreeEditor) -> None:
    """Go to the gate, the event or the event tree that the selection refers to."""
    if (key := destination(editor)) is None:
        raise EditRefusedError("This is linked to no gate or tree.")
    editor.session.reveal(key)
