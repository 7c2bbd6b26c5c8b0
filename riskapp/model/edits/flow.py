"""Edits of the functional flow. Branches, gates and blocks are named by their keys."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from riskapp.model.errors import EditRefusedError
from riskapp.model.flow import (
    MAX_NESTED_GATES,
    Block,
    Branch,
    Flow,
    FlowGate,
    FlowGateKind,
    Part,
    Step,
    contents,
    parts_of,
)
from riskapp.model.keys import Key, put
from riskapp.model.project import Project


@dataclass(frozen=True, slots=True)
class Place:
    """The gap before a branch's step at `index`, or after its last step."""

    branch: Key
    index: int


class FlowIndex:
    """Every part of a project's flows, with what holds it."""

    def __init__(self, flows: Mapping[Key, Flow]) -> None:
        self.parts: dict[Key, Part] = {}
        self.holders: dict[Key, Part | None] = {}
        self.flows: dict[Key, Flow] = {}
        for flow in flows.values():
            for part, holder in flow.parts():
                self.parts[part.key] = part
                self.holders[part.key] = holder
                self.flows[part.key] = flow

    def before(self, key: Key) -> Place:
        """Give the gap in front of a step, or at the start of a branch."""
        holder = self.holders[key]
        if not isinstance(holder, Branch):
            return Place(key, 0)
        return Place(holder.key, [step.key for step in holder.steps].index(key))

    def after(self, key: Key) -> Place:
        """Give the gap behind a step, or at the end of a branch."""
        part, place = self.parts[key], self.before(key)
        return replace(
            place, index=len(part.steps) if isinstance(part, Branch) else place.index + 1
        )

    def enclosing(self, key: Key) -> list[Part]:
        """List what holds a part, from the inside out."""
        holders = []
        while holder := self.holders[key]:
            holders.append(holder)
            key = holder.key
        return holders

    def outermost_steps(self, keys: Collection[Key]) -> list[Step]:
        """Pick, in reading order, the steps that are not inside others of those given."""
        steps = {
            key: part
            for key, part in self.parts.items()
            if key in keys and not isinstance(part, Branch)
        }
        return [
            step
            for key, step in steps.items()
            if not any(holder.key in steps for holder in self.enclosing(key))
        ]


def flow_of(project: Project, function: Key | None) -> Flow | None:
    """Find the flow inside a function, or with None the mission's."""
    return next((flow for flow in project.flows.values() if flow.function == function), None)


def with_flow(project: Project, function: Key | None) -> tuple[Project, Flow]:
    """Find a function's flow, starting an empty one if it has none."""
    if flow := flow_of(project, function):
        return project, flow
    flow = Flow(function=function, sequence=Branch())
    return replace(project, flows=put(project.flows, flow)), flow


def set_flow_note(project: Project, function: Key | None, note: str) -> Project:
    project, flow = with_flow(project, function)
    return replace(project, flows=put(project.flows, replace(flow, note=note)))


def new_gate(kind: FlowGateKind, steps: Sequence[Step] = ()) -> FlowGate:
    """Make a gate around steps: side by side under AND and OR, else one after another."""
    side_by_side = kind in (FlowGateKind.AND, FlowGateKind.OR)
    runs = [(step,) for step in steps] if side_by_side else [tuple(steps)]
    return _fitted(FlowGate(kind=kind, branches=tuple(Branch(steps=run) for run in runs)))


def copied(step: Step) -> Step:
    """Copy a step under new keys. Its blocks stand for the same functions."""
    if isinstance(step, Block):
        return Block(function=step.function)
    branches = tuple(
        Branch(label=branch.label, steps=tuple(map(copied, branch.steps)), rejoins=branch.rejoins)
        for branch in step.branches
    )
    return FlowGate(kind=step.kind, branches=branches)


def insert_steps(project: Project, place: Place, steps: Sequence[Step]) -> Project:
    return _spliced(project, place, steps, leaving=())


def move_steps(project: Project, keys: Collection[Key], place: Place) -> Project:
    """Move blocks and gates, with all that they hold, to a gap of any branch."""
    index = FlowIndex(project.flows)
    steps = index.outermost_steps(keys)
    leaving = {step.key for step in steps}
    if any(holder.key in leaving for holder in index.enclosing(place.branch)):
        raise EditRefusedError("A gate cannot go inside itself.", "Choose a place outside it.")
    return _spliced(project, place, steps, leaving)


def wrap_steps(project: Project, keys: Collection[Key], kind: FlowGateKind) -> tuple[Project, Key]:
    """Put a new gate around some steps of one branch and those between. Also gives its key."""
    index = FlowIndex(project.flows)
    places = [index.before(step.key) for step in index.outermost_steps(keys)]
    if len({place.branch for place in places}) != 1:
        raise EditRefusedError(
            "A gate goes around steps of one branch.", "Select steps that follow one another."
        )
    run = contents(index.parts[places[0].branch])[places[0].index : places[-1].index + 1]
    gate = new_gate(kind, [step for step in run if not isinstance(step, Branch)])
    return _spliced(project, places[0], [gate], {step.key for step in run}), gate.key


def unwrap_gate(project: Project, key: Key) -> Project:
    """Remove a gate and keep its steps, one after another."""
    index = FlowIndex(project.flows)
    steps = [step for branch in _gate(index, key).branches for step in branch.steps]
    return _spliced(project, index.before(key), steps, {key})


def change_gate(project: Project, key: Key, kind: FlowGateKind) -> Project:
    """Give a gate another kind. Branches that the kind has no room for join its last one."""
    gate = _gate(FlowIndex(project.flows), key)
    return replace_part(project, _fitted(replace(gate, kind=kind)))


def add_branch(project: Project, key: Key, branch: Branch) -> Project:
    """Give an AND or an OR gate one more branch."""
    gate = _gate(FlowIndex(project.flows), key)
    if gate.kind not in (FlowGateKind.AND, FlowGateKind.OR):
        raise EditRefusedError(
            f"{gate.kind} gates take no more branches.", "Change the gate to AND or OR first."
        )
    return replace_part(project, replace(gate, branches=(*gate.branches, branch)))


def replace_part(project: Project, changed: Part) -> Project:
    """Put a part in the place of the one with its key, for example a branch with a new label."""

    def swap(branch: Branch) -> Branch:
        if isinstance(changed, Branch):
            return changed if branch.key == changed.key else branch
        steps = tuple(changed if step.key == changed.key else step for step in branch.steps)
        return replace(branch, steps=steps)

    return _rewritten(project, swap)


def remove_parts(project: Project, keys: Collection[Key]) -> Project:
    """Remove blocks, gates and branches with all that they hold. The functions stay.

    A branch that its gate cannot do without is emptied instead.
    """

    def pruned(step: Step) -> Step:
        if isinstance(step, Block):
            return step
        kept = tuple(branch for branch in step.branches if branch.key not in keys)
        return replace(step, branches=kept) if len(kept) >= 2 else step

    def prune(branch: Branch) -> Branch:
        if branch.key in keys:
            return Branch(key=branch.key)
        steps = tuple(pruned(step) for step in branch.steps if step.key not in keys)
        return replace(branch, steps=steps)

    return _rewritten(project, prune)


def without_functions(project: Project, functions: Collection[Key]) -> Project:
    """Remove the blocks and the own flows of functions that have been deleted."""
    flows = {key: flow for key, flow in project.flows.items() if flow.function not in functions}
    if len(flows) < len(project.flows):
        project = replace(project, flows=flows)
    blocks = (block for flow in flows.values() for block in flow.blocks())
    return remove_parts(project, {block.key for block in blocks if block.function in functions})


def _gate(index: FlowIndex, key: Key) -> FlowGate:
    gate = index.parts[key]
    if not isinstance(gate, FlowGate):
        raise EditRefusedError("This is not a gate.", "Select one of a gate's circles.")
    return gate


def _fitted(gate: FlowGate) -> FlowGate:
    """Give a gate the number of branches that its kind takes."""
    fewest = 1 if gate.kind.repeats else 2
    branches = [*gate.branches, *(Branch() for _ in range(fewest - len(gate.branches)))]
    if gate.kind not in (FlowGateKind.AND, FlowGateKind.OR):
        steps = tuple(step for branch in branches[fewest - 1 :] for step in branch.steps)
        branches[fewest - 1 :] = [replace(branches[fewest - 1], steps=steps)]
    if gate.kind.repeats:
        branches = [replace(branches[0], rejoins=True)]
    return replace(gate, branches=tuple(branches))


def _spliced(
    project: Project, place: Place, steps: Sequence[Step], leaving: Collection[Key]
) -> Project:
    """Take the `leaving` steps out wherever they are, and put `steps` into a gap."""

    def splice(branch: Branch) -> Branch:
        position = place.index if branch.key == place.branch else len(branch.steps)
        before = [step for step in branch.steps[:position] if step.key not in leaving]
        after = [step for step in branch.steps[position:] if step.key not in leaving]
        added = steps if branch.key == place.branch else ()
        return replace(branch, steps=(*before, *added, *after))

    edited = _rewritten(project, splice)
    for key, flow in edited.flows.items():
        if flow is not project.flows[key] and _gate_depth(flow.sequence) > MAX_NESTED_GATES:
            raise EditRefusedError(
                f"Gates can lie at most {MAX_NESTED_GATES} deep inside one another.",
                "Give one of the functions a flow of its own.",
            )
    return edited


def _gate_depth(sequence: Branch) -> int:
    depths: dict[Key, int] = {}
    for part, holder in parts_of(sequence):
        around = depths[holder.key] if holder else 0
        depths[part.key] = around + 1 if isinstance(part, FlowGate) else around
    return max(depths.values())


def _rewritten(project: Project, rewrite: Callable[[Branch], Branch]) -> Project:
    """Pass every branch through `rewrite`, inner ones first."""

    def rebuilt(branch: Branch) -> Branch:
        steps = tuple(
            replace(step, branches=tuple(map(rebuilt, step.branches)))
            if isinstance(step, FlowGate)
            else step
            for step in branch.steps
        )
        return rewrite(replace(branch, steps=steps))

    changed = [
        replace(flow, sequence=sequence)
        for flow in project.flows.values()
        if (sequence := rebuilt(flow.sequence)) != flow.sequence
    ]
    return replace(project, flows=put(project.flows, *changed)) if changed else project
