import random
from dataclasses import replace

import pytest

from riskapp.formats.project_file import load_project, save_project
from riskapp.formats.study_file import add_study_file, looks_like_study, write_study
from riskapp.formats.study_text import input_text, typed_input
from riskapp.logistics.kinds import KINDS
from riskapp.logistics.paths import entries
from riskapp.logistics.solving import first_answer
from riskapp.model.errors import InputError, RiskappError
from riskapp.model.progress import Progress
from riskapp.model.project import Project
from tests.logistics.linked import DATA, satellite, with_study

FILES = sorted([*(DATA / "studies").glob("*.toml"), *(DATA / "hand-off").glob("*.toml")])
DEPOT = (DATA / "studies" / "depot.toml").read_text()
LINKED = (DATA / "hand-off" / "servicing.toml").read_text()


def _only_study(project):
    (study,) = project.studies.values()
    return replace(study, key="")


@pytest.fixture
def read(tmp_path):
    def read_content(content, project=None):
        path = tmp_path / "study.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return add_study_file(project or Project(), path)

    return read_content


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_study_survives_the_project_file_a_study_file_and_the_form(path, tmp_path):
    tree = satellite()
    project = add_study_file(tree, path).project
    study = _only_study(project)
    save_project(project, tmp_path / "p.risk")
    write_study(load_project(tmp_path / "p.risk"), tmp_path / "out.toml")
    assert _only_study(add_study_file(tree, tmp_path / "out.toml").project) == study
    for entry in entries(KINDS[study.kind].inputs, study.inputs):
        if entry.written is not None:
            text = input_text(project, entry.declared, entry.written)
            assert typed_input(project, entry.declared, text) == entry.written


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_ending_reads_the_same(encoding, ending, read):
    text = f'name = "Dépôt à l’équateur"\n{DEPOT}'
    content = text.replace("\n", ending).replace("= 10", "=\xa010").encode(encoding)
    assert looks_like_study(content)
    assert _only_study(read(content).project) == _only_study(read(text).project)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (DEPOT.replace('"4 h"', "4 h"), r"line 5: .*in quotes"),
        (DEPOT.replace('"4 h"', "\u201c4 h\u201d"), "straight quotes"),
        (DEPOT.replace("0.95", "0,95"), "decimal point"),
        (DEPOT.replace("lead_time", "leadtime"), "Did you mean 'lead_time'"),
        (DEPOT.replace('"depot"', '"depto"'), "Did you mean 'depot'"),
        (DEPOT.replace("kind", "Kind"), "what kind of study"),
        (DEPOT.replace("= 10\n", "= 1979-05-27\n"), "not a number"),
        ("a = " + "[" * 5000, "nested"),
        ("a" + ".a" * 500_000 + " = 1", "nested"),
        ("#" * 3_000_000, "limit of 2 MB"),
        (bytes(range(256)), "not a whole text file"),
        (LINKED.replace("SatelliteLost", "SateliteLost"), "Did you mean 'SatelliteLost'"),
        (LINKED.replace("over", "ovr"), "Did you mean 'over'"),
        (LINKED.replace('"5 year"', '"5 kg"'), "unit of mass"),
        (LINKED.replace('"Antenna"', '"Wheels"'), "Wheels is a gate"),
        (LINKED.replace("SatelliteLost", "Wheels"), "Propellant is not under Wheels"),
    ],
    ids=range(16),
)
def test_a_bad_file_gets_a_plain_message(content, message, read):
    with pytest.raises(InputError, match=f"study.toml.*{message}"):
        read(content, satellite())


def test_a_second_study_of_one_name_is_kept_under_another(read, tmp_path):
    twice = read(DEPOT, read(DEPOT).project)
    assert "this one is 'study 2'" in twice.warnings[0]
    (warning,) = write_study(twice.project, tmp_path / "out.toml")
    assert warning == "Only 'study' was written. --study picks from 'study 2'."


ODD = [
    "0",
    "-1",
    "1",
    "2",
    "1e-9",
    "1e9",
    "1e-29",
    "nan",
    "[]",
    "{}",
    '""',
    "true",
    "[[1]]",
    "0.999999",
]
ODD += ["{gate = 1}", '{event = "Payload"}', '{gate = "Wheels", events = {}}', "[{}]", "12:00:00"]


def mutated(text, chance):
    lines = text.splitlines()
    for _ in range(chance.randint(1, 2)):
        index = chance.randrange(len(lines))
        start, equals, value = lines[index].rpartition(" = ")
        unit = value.partition(" ")[2]
        cut = chance.randrange(len(lines[index]) + 1)
        lines[index] = chance.choice(
            [
                "",
                lines[index][:cut] + chance.choice('"[]{}=,.\\é') + lines[index][cut + 1 :],
                start + equals + chance.choice(ODD),
                *[f'{start}{equals}"{chance.choice(ODD[:7])} {unit}'] * 3,
            ]
        )
    return "\n".join(lines)


def test_fuzzed_files_give_an_answer_or_a_plain_error(read):
    chance, tree, solved = random.Random(1), satellite(), 0
    for _ in range(300):
        try:
            project = read(mutated(chance.choice(FILES).read_text(), chance), tree).project
            study = _only_study(project)
            if study.kind in ("habitat", "depot"):  # The quick ones.
                solved += bool(first_answer(project, study, Progress()).answer.sentence)
        except RiskappError:
            continue
    assert solved > 10


def test_a_study_with_an_error_is_written_whole_with_a_warning(tmp_path):
    project, _ = with_study(Project(), "depot", lead_time="-1 h")
    (warning,) = write_study(project, tmp_path / "out.toml")
    assert warning.startswith("The study has an error. Lead time")
    assert 'lead_time = "-1 h"' in (tmp_path / "out.toml").read_text()
