"""What a node of an event tree means, for its tooltip and its form."""

from typing import assert_never

from riskapp.display.numbers import counted, probability
from riskapp.figures.scenarios import wording
from riskapp.figures.scenarios.spots import Scene, Spot, SpotRole
from riskapp.model.edits.responses import column_failure
from riskapp.model.scenarios.event_trees import Fork, FunctionalEvent
from riskapp.model.scenarios.instructions import Collect


def explanation(scene: Scene, spot: Spot) -> list[str]:
    """Give the lines that explain one node of either drawing."""
    project, tree = scene.project, scene.tree
    column = next((own for own in tree.functional_events if own.key == spot.column), None)
    name, path = column.name if column else "", tree.path(spot.path)
    match spot.role:
        case SpotRole.START:
            item = scene.initiator or tree
            lines = [item.name, item.label, wording.start_remark(scene)]
            lines.append(wording.path_text(project, path))
        case SpotRole.COLUMN | SpotRole.FORK:
            lines = _question_lines(scene, column, tree.fork_of(spot.path))
        case SpotRole.BRANCH:
            lines = [f"{name}: {path.state}", wording.path_text(project, path)]
        case SpotRole.UNASKED:
            lines = [f"{name} is not asked on this path. Double-click, or press Tab, to ask it."]
        case SpotRole.END:
            lines = [wording.end_text(project, path), *end_sentences(scene, spot)]
        case _:
            assert_never(spot.role)
    return [line for line in lines if line]


def _question_lines(scene: Scene, column: FunctionalEvent | None, fork: Fork | None) -> list[str]:
    """Name a functional event, and what decides it: in one fork, or else in its whole column."""
    lines = [column.name, column.label] if column else []
    failure = None
    if fork:
        failure = fork.failure
    elif column:
        failure = column_failure(scene.tree, column)
    if failure:
        lines.append(f"Failure: {wording.instruction_text(scene.project, failure)}")
    if isinstance(failure, Collect) and failure.node in scene.project.gates:
        lines.append(scene.project.gates[failure.node].label)
    return lines


def end_sentences(scene: Scene, spot: Spot) -> list[str]:
    """Give the figures of one row or, in the sequence diagram, say how many rows end there."""
    routes = [spot.route] if spot.route else [own for own in scene.rows if own[-1] == spot.path]
    if any(not scene.unlinked.isdisjoint(route) for route in routes):
        return ["No figure yet: a fork on the way here has no gate or fraction."]
    if len(routes) > 1:
        return [f"The total of {counted(len(routes), 'sequence')}, which the event tree lists."]
    chance = scene.rows.get(routes[0]) if routes else None
    if chance is None:
        return []
    exact = probability(chance.probability)
    sentences = [chance.why_impossible or f"Probability {exact}, given the initiating event."]
    if chance.frequency:
        sentences.append(f"Frequency {wording.per_year(chance.frequency)}.")
    if chance.product_differs:
        sentences.append(
            f"Multiplying the branches would give {probability(chance.product)}, which is wrong: "
            "they share events."
        )
    return sentences
