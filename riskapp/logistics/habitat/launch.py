"""The route, propellants and stages that lift a payload for the least launch mass.

A stage multiplies the mass above it by a growth factor that depends on the arc, the stage's
number and the propellant. So routes are ranked by the sum of the factors' logarithms, over
states (place, burns used). The sum of delta-v would pick the wrong route.
"""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass

import networkx as nx

from riskapp.display.numbers import counted, number
from riskapp.logistics.errors import NoFeasibleDesignError, StudyTooLargeError
from riskapp.logistics.habitat.inputs import (
    Arc,
    LaunchNetwork,
    Propellant,
)

MOST_ROUTES = 25
_MOST_STEPS = 300_000
_ARRIVED = ("", -1)

State = tuple[str, int]


@dataclass(frozen=True, slots=True)
class Burn:
    """A stage before it is sized: its masses as shares of the mass at ignition."""

    arc: Arc
    propellant: Propellant
    propellant_share: float
    structure_share: float

    @property
    def payload_share(self) -> float:
        return 1 - self.propellant_share - self.structure_share


@dataclass(frozen=True, slots=True)
class Stage:
    """A burn, sized for the mass that it carries."""

    burn: Burn
    ignition_mass: float

    @property
    def propellant_mass(self) -> float:
        return self.burn.propellant_share * self.ignition_mass

    @property
    def structure_mass(self) -> float:
        return self.burn.structure_share * self.ignition_mass

    @property
    def mass(self) -> float:
        return self.propellant_mass + self.structure_mass


@dataclass(frozen=True, slots=True)
class Route:
    """The stages that deliver a payload. Masses are in kilograms."""

    payload: float
    stages: tuple[Stage, ...]  # From the ground up.

    @property
    def places(self) -> list[str]:
        return [self.stages[0].burn.arc.start, *(stage.burn.arc.end for stage in self.stages)]

    @property
    def launch_mass(self) -> float:
        return self.stages[0].ignition_mass

    @property
    def delta_v(self) -> float:
        return sum(stage.burn.arc.delta_v for stage in self.stages)

    def __str__(self) -> str:
        return " → ".join(self.places)


def graph_of(network: LaunchNetwork) -> "nx.DiGraph[str]":
    """Give the places as nodes. Each edge holds its `arc`."""
    return nx.DiGraph([(arc.start, arc.end, {"arc": arc}) for arc in network.arcs])


def ranked_routes(network: LaunchNetwork, payload: float, most: int = MOST_ROUTES) -> list[Route]:
    """Give the lightest loop-free routes, the best first.

    It is an A* search, whose estimate of the growth still to come is the least by Dijkstra's
    algorithm when loops are allowed.
    """
    states = _buildable_states(network)
    still_to_grow = nx.single_source_dijkstra_path_length(states.reverse(copy=False), _ARRIVED)
    routes: list[Route] = []
    waiting: list[tuple[float, int, float, tuple[Burn, ...]]] = [(0.0, 0, 0.0, ())]
    steps = 0
    while waiting and len(routes) < most and steps < _MOST_STEPS:
        _, _, grown, burns = heapq.heappop(waiting)
        place = burns[-1].arc.end if burns else network.origin
        if place == network.destination:
            routes.append(_sized(burns, payload))
            continue
        visited = {burn.arc.start for burn in burns}
        for state, edge in states[place, len(burns)].items():
            steps += 1
            if state in still_to_grow and state[0] not in visited:
                total = grown + edge["weight"]
                entry = (total + still_to_grow[state], steps, total, (*burns, edge["burn"]))
                heapq.heappush(waiting, entry)
    if waiting and not routes:
        raise StudyTooLargeError(
            "The network has too many loops to search.", "Allow fewer burns.", at="launch.max_burns"
        )
    if not routes:
        raise _why_no_route(network, states)
    return routes


def best_burn(network: LaunchNetwork, arc: Arc, burns_before: int) -> Burn:
    """Pick the propellant that carries the most. A stage that carries nothing cannot be built."""
    burns = []
    for propellant in network.propellants:
        burnt = -math.expm1(-arc.delta_v / (propellant.specific_impulse * network.gravity))
        burns.append(Burn(arc, propellant, burnt, burnt * propellant.structure_ratio(burns_before)))
    return max(burns, key=lambda burn: burn.payload_share)


def _buildable_states(network: LaunchNetwork) -> "nx.DiGraph[State]":
    """Link the states (place, burns used) by the stages that can be built."""
    graph = graph_of(network)
    states: nx.DiGraph[State] = nx.DiGraph()
    states.add_nodes_from([(network.origin, 0), _ARRIVED])
    places = [network.origin]
    for used in range(network.max_burns):
        reached: dict[str, None] = {}
        for start, end in graph.out_edges(places):
            burn = best_burn(network, graph[start][end]["arc"], used)
            if burn.payload_share > 0:
                growth = -math.log(burn.payload_share)
                states.add_edge((start, used), (end, used + 1), weight=growth, burn=burn)
                reached[end] = None
        if network.destination in reached:
            states.add_edge((network.destination, used + 1), _ARRIVED, weight=0.0)
        places = [place for place in reached if place != network.destination]
    return states


def _sized(burns: Sequence[Burn], payload: float) -> Route:
    stages, mass = [], payload
    for burn in reversed(burns):
        mass /= burn.payload_share
        stages.append(Stage(burn, mass))
    return Route(payload, tuple(reversed(stages)))


def _why_no_route(network: LaunchNetwork, states: "nx.DiGraph[State]") -> NoFeasibleDesignError:
    graph, journey = graph_of(network), f"from {network.origin} to {network.destination}"
    if not nx.has_path(graph, network.origin, network.destination):
        remedy = "Add an arc; each is one-way."
        return NoFeasibleDesignError(f"No arcs lead {journey}.", remedy, at="launch.arcs")
    places = nx.shortest_path(graph, network.origin, network.destination)
    if len(places) - 1 > network.max_burns:
        return NoFeasibleDesignError(
            f"There is no route {journey} of at most {counted(network.max_burns, 'burn')}.",
            f"Allow at least {len(places) - 1}.",
            at="launch.max_burns",
        )
    used = next(
        used
        for used in range(len(places) - 1)
        if not states.has_edge((places[used], used), (places[used + 1], used + 1))
    )
    arc = graph.edges[places[used], places[used + 1]]["arc"]
    return NoFeasibleDesignError(
        f"Every route {journey} has a stage that cannot be built: no propellant can give stage "
        f"{used + 1} the {number(arc.delta_v)} m/s from {arc.start} to {arc.end} and still "
        "carry its own structure.",
        "Raise a specific impulse, lower a structure ratio, or split that arc.",
        at="launch.propellants",
    )
