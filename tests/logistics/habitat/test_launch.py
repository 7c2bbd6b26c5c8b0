import math

import pytest

from riskapp.logistics.errors import NoFeasibleDesignError, StudyError
from riskapp.logistics.habitat import solver
from riskapp.logistics.habitat.launch import ranked_routes
from riskapp.logistics.habitat.published import PLACE_NAMES
from riskapp.logistics.habitat.study import HABITAT
from riskapp.logistics.paths import with_value
from riskapp.logistics.reading import read_values
from riskapp.model.progress import Progress
from tests.logistics.habitat.cases import rows, solved, with_launch

NUMBERS = {place: str(number) for number, place in enumerate(PLACE_NAMES, 1)}


def _studies(written):
    return solver.parameter_studies(read_values(HABITAT, written), Progress())


def test_all_49_published_stage_masses():
    network = solved(HABITAT.published).design.network
    for row in rows("staging"):
        route = ranked_routes(network, float(row["payload_t"]))[0]
        masses = {"launch_mass": route.launch_mass}
        for number, stage in enumerate(route.stages, 1):
            masses[f"stage{number}_propellant"] = stage.propellant_mass
            masses[f"stage{number}_total"] = stage.mass
        assert masses[row["quantity"]] == pytest.approx(float(row["published_t"]), abs=0.0501)


def test_every_route_is_ranked():
    routes = solved(with_launch(max_burns=8, payload="12.41 t")).design.routes
    assert ["-".join(NUMBERS[place] for place in route.places) for route in routes] == [
        row["route"] for row in rows("routes")
    ]
    assert [route.launch_mass / 1000 for route in routes] == pytest.approx(
        [float(row["recomputed_dv9300_g9.83_t"]) for row in rows("routes")], abs=0.001
    )


def test_the_sensitivity_charts_and_the_six_cases():
    exhibits = _studies(with_launch(payload="12.41 t"))
    launch_masses = [mass for chart in exhibits.charts for mass in chart.series[0].y]
    assert launch_masses == pytest.approx(
        [float(row["recomputed_dv9300_g9.83_t"]) for row in rows("sensitivity")], abs=0.001
    )
    cases = exhibits.tables[0].rows
    assert [row[3] for row in cases] == [12290, 10690, 8360, 12290, 11920, 13740]
    assert [row[5] for row in cases] == [11920, 9750, 7430, 11920, 11920, 13740]


def test_a_point_where_no_stage_can_be_built_is_a_gap():
    path = ("launch", "propellants", 0, "specific_impulse")
    top = _studies(with_value(HABITAT.published, path, "400 s")).charts[0].series[0]
    assert [x for x, y in zip(top.x, top.y, strict=True) if math.isnan(y)] == [350, 360, 370]


def test_a_route_never_loops_to_reach_a_lighter_stage():
    arcs = [("A", "B", 1), ("B", "A", 1), ("A", "C", 4000)]
    written = with_launch(
        arcs=[{"from": start, "to": end, "delta_v": f"{dv} m/s"} for start, end, dv in arcs],
        propellants=[
            {"name": "P", "specific_impulse": "450 s", "structure_ratios": [0.5, 0.5, 0.01]}
        ],
        origin="A",
        destination="C",
    )
    network = read_values(HABITAT, written).launch
    assert [route.places for route in ranked_routes(network, 1)] == [["A", "C"]]


@pytest.mark.parametrize(
    ("written", "message"),
    [
        (with_launch(max_burns=1), "at most 1 burn. Allow at least 2"),
        (with_launch(origin="LSP", destination="EES"), "No arcs lead from LSP to EES"),
        (
            with_value(
                HABITAT.published, ("launch", "propellants", 0, "specific_impulse"), "379 s"
            ),
            "stage 1 the 9300 m/s from EES to LEO",
        ),
    ],
)
def test_having_no_route_says_what_binds(written, message):
    with pytest.raises(NoFeasibleDesignError, match=message):
        solved(written)


def test_a_mistyped_place_suggests_the_nearest():
    with pytest.raises(StudyError, match="Did you mean 'LSP'"):
        solved(with_launch(destination="lsp"))
