import ast
from dataclasses import FrozenInstanceError, dataclass
from pathlib import Path
from typing import Annotated, Literal

import pytest

import riskapp.logistics
from riskapp.logistics.inputs import (
    ChoiceInput,
    NumberInput,
    RowsInput,
    TableInput,
    TextInput,
    declared_inputs,
)
from riskapp.logistics.kinds import KINDS
from riskapp.logistics.paths import field_at, with_field
from riskapp.logistics.reading import read_values


@dataclass(frozen=True)
class Leg:
    start: Annotated[str, TextInput("From", "", key="from")]


@dataclass(frozen=True)
class Journey:
    crew: Annotated[int, NumberInput("Crew", "")]
    cargo: Annotated[float | None, NumberInput("Cargo", "", unit="kg")]
    drive: Annotated[Literal["ion", "chemical"], ChoiceInput("Drive", "", labels=("Ion", "Fuel"))]
    legs: Annotated[tuple[Leg, ...], RowsInput("Legs", "", noun="leg", limit=3)]


def test_a_fields_name_and_type_complete_its_declaration():
    crew, cargo, drive, legs = declared_inputs(Journey).values()
    assert (crew.key, crew.whole, crew.optional) == ("crew", True, False)
    assert (cargo.key, cargo.whole, cargo.optional) == ("cargo", False, True)
    assert drive.options == {"ion": "Ion", "chemical": "Fuel"}
    assert [each.key for each in legs.inputs] == ["from"]


def test_changing_one_input_copies_the_inputs():
    inputs = read_values(KINDS["habitat"], KINDS["habitat"].published)
    path = ("subsystems", 1, "parts", 2, "mass")
    changed = with_field(inputs, path, 7.0)
    assert (changed.subsystems[1].parts[2].mass, field_at(inputs, path)) == (7, 200)
    assert with_field(changed, path, 200) == inputs
    with pytest.raises(FrozenInstanceError):
        inputs.mission = 2


def _paths(inputs):
    for declared in inputs:
        yield declared.key
        if isinstance(declared, TableInput):
            yield from (f"{declared.key}.{inner}" for inner in _paths(declared.inputs))


def test_every_input_that_an_error_blames_is_declared():
    """An error names its input in a string, which mypy cannot check."""
    declared = {}
    for kind in KINDS.values():
        package = kind.inputs_class.__module__.split(".")[-2]
        declared.setdefault(package, set()).update(_paths(kind.inputs))
    for package, paths in declared.items():
        files = (Path(riskapp.logistics.__file__).parent / package).glob("*.py")
        nodes = [node for file in files for node in ast.walk(ast.parse(file.read_bytes()))]
        arguments = [n.value for n in nodes if isinstance(n, ast.keyword) and n.arg == "at"]
        blamed = {each.value for each in arguments if isinstance(each, ast.Constant)}
        assert blamed
        assert blamed <= paths, package
