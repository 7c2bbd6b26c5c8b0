"""Definitions that could mean two things, and common-cause groups that have an error."""

import pytest

import riskapp
from riskapp.formats.openpsa.reader import add_open_psa
from riskapp.model.errors import InputError
from riskapp.model.project import Project
from tests.analysis.events.models import top_probability
from tests.formats.openpsa.test_reader import DATA, A, B, basic, floats, tree

FANS = '<basic-event name="Fan1"/><basic-event name="Fan2"/>'
COOLING = tree(f"<and>{FANS}</and>", name="Cooling").replace('"Top"', '"NoAir"')
POWER = tree(f"<and>{A}{B}</and>", DATA, name="Power")


def factor(value, level=""):
    return f'<factor level="{level}">{floats(value)}</factor>'


def group(factors, model="beta-factor", members=FANS, value=None):
    return (
        f'<define-CCF-group name="Fans" model="{model}"><members>{members}</members>'
        f"<distribution>{value or floats(0.01)}</distribution>{factors}</define-CCF-group>"
    )


def parameter(name, value, attributes=""):
    return f'<define-parameter name="{name}" {attributes}>{value}</define-parameter>'


def private(definition):
    return definition.replace(">", ' role="private">', 1)


def within(name, body):
    return f'<define-fault-tree name="{name}">{body}</define-fault-tree>'


@pytest.fixture
def model(tmp_path):
    def write(body):
        (tmp_path / "model.xml").write_text(f"<opsa-mef>\n{body}</opsa-mef>")
        return tmp_path / "model.xml"

    return write


@pytest.fixture
def read(model):
    return lambda body, project=None: add_open_psa(project or Project(), [model(body)])


@pytest.mark.parametrize(("level", "warnings"), [("", 0), (3, 0), (2, 1)])
def test_beta_fails_all_the_members_at_any_level_from_2(read, level, warnings):
    three = FANS + '<basic-event name="Fan3"/>'
    imported = read(tree(f"<and>{three}</and>") + group(factor(0.1, level), members=three))
    assert top_probability(imported.project, "Top") == pytest.approx(0.001 + 0.999 * 0.009**3)
    assert len(imported.warnings) == warnings


FAULTY_GROUPS = [
    (group(factor(0.9, 1)), "level 1, which is the independent share"),
    (group(factor(0.9, 1) + factor(0.1, 2)), "level 1, which is the independent share"),
    (group(factor(0.1, 3)), "level 3, but it has 2 members"),
    (group(factor(1.5)), "outside 0 to 1"),
    (group(""), "no factors"),
    (group(factor(0.1), model="gamma"), "not a known model"),
    (group(factor(0.1, 2), model="alpha-factor"), "level 1 is missing"),
    (group(factor(0) + factor(0), model="alpha-factor"), "add up to 0"),
    (group(factor(0.5) + factor(0.1), model="phi-factor"), "add up to 0.6"),
    (group(factor(0.1), value=floats(2)), "2"),
    (group(factor(0.1), value='<parameter name="Q"/>'), "'Q' is not defined"),
    (group(factor(0.1), members='<basic-event name="Fan1"/>'), "two or more members"),
    (
        group(factor(0.1), members=FANS + '<event name="H"/>') + '<define-house-event name="H"/>',
        "house event",
    ),
]


@pytest.mark.parametrize(("faulty", "words"), FAULTY_GROUPS)
def test_a_faulty_group_under_the_only_top_is_refused(read, faulty, words):
    for project in (Project(), read(POWER).project):
        with pytest.raises(InputError, match=f"line 2, common-cause group Fans: .*{words}"):
            read(COOLING + faulty, project)


@pytest.mark.parametrize(("faulty", "words"), FAULTY_GROUPS)
@pytest.mark.parametrize("other_tree", ["", COOLING])
def test_a_faulty_group_leaves_other_tops_their_results(run, model, faulty, words, other_tree):
    path = model(POWER + other_tree + faulty)
    answer = run("analyze", path, "--top", "Top", "--json").json
    assert answer["results"][0]["probability"] == pytest.approx(0.02)
    assert any(words in text and "line 2, common-cause" in text for text in answer["warnings"])
    assert run("check", path).status == 1


@pytest.mark.parametrize("faulty", [faulty for faulty, _ in FAULTY_GROUPS])
def test_a_top_above_a_faulty_group_gets_no_result_after_saving(run, read, tmp_path, faulty):
    riskapp.save(read(POWER + COOLING + faulty).project, saved := tmp_path / "saved.risk")
    refused = run("analyze", saved, "--top", "NoAir")
    assert (refused.status, "group Fans" in refused.err) == (1, True)


def test_a_faulty_group_never_replaces_a_sound_one(read):
    project = read(POWER + COOLING + group(factor(0.1))).project
    with pytest.raises(InputError, match="level 1"):
        read(POWER + COOLING + group(factor(0.9, 1)), project)


FEED = f'<define-gate name="Feed"><or>{B}<not>{A}</not></or></define-gate>'
OWN_A = private(basic("A", floats(0.5)))
USES_Q = basic("Feed", '<parameter name="Q"/>')
OWN_FAN = private(basic("Fan1", ""))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (FEED + OWN_A, FEED + OWN_A),
        (FEED, OWN_A + FEED),
        (USES_Q + parameter("Q", floats(0.1)), USES_Q + private(parameter("Q", floats(0.2)))),
        (parameter("Q", floats(1), 'unit="hours"'), parameter("Q", floats(1), 'unit="years"')),
        (group(factor(0.1)), group(factor(0.1), model="MGL")),
        (group(factor(0.1)), group(factor(0.1)) + OWN_FAN),
        ("", basic("Pump", floats(0.1)) + private(basic("Pump", floats(0.2)))),
    ],
)
def test_definitions_that_only_look_alike_are_refused(read, first, second):
    with pytest.raises(InputError, match="already defined, differently"):
        read(DATA + within("Port", first) + within("Starboard", second))


def test_definitions_that_mean_the_same_count_once(read):
    imported = read(within("Port", FEED) + within("Starboard", FEED) + DATA)
    assert top_probability(imported.project, "Feed") == pytest.approx(0.92)
    assert "defined twice, alike" in imported.warnings[0]


def test_one_name_with_two_labels_is_pointed_out(read):
    pumps = (basic("Pump", f"<label>{side}</label>{floats(0.1)}") for side in ("Left", "Right"))
    assert "as 'Left' and as 'Right', and counts as one" in read("".join(pumps)).warnings[0]


HISTOGRAM = (
    f"<histogram>{floats(0)}<bin>{floats(0.25, 0.001)}</bin><bin>{floats(1, 0.005)}</bin>"
    "</histogram>"
)


@pytest.mark.parametrize(
    "data",
    [
        basic("A", HISTOGRAM),
        basic("A", '<parameter name="Q"/>') + parameter("Q", f"<mul>{floats(1)}{HISTOGRAM}</mul>"),
    ],
)
def test_a_histogram_is_read_by_weights_and_says_so(read, data):
    imported = read(tree(A, data))
    assert top_probability(imported.project, "Top") == pytest.approx((0.125 + 5 * 0.625) / 6)
    (warning,) = imported.warnings
    assert "histogram is read as the bin's weight" in warning
