"""`riskapp example`: the examples that come with the program."""

from pathlib import Path
from typing import Annotated

import typer

from riskapp.cli.output import JsonFlag, print_json, print_written
from riskapp.formats.files import read_bytes, write_bytes
from riskapp.formats.shipped import EXAMPLES, example_path
from riskapp.model.errors import InputError


def command(
    name: Annotated[str | None, typer.Argument(help="Leave it out to list the examples.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Where to write it; NAME.risk by default.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """List the examples, or write a copy of one."""
    if name is None:
        if output:
            raise typer.BadParameter("name the example to write.", param_hint="NAME")
        if as_json:
            examples = [{"name": key, "description": text} for key, text in EXAMPLES.items()]
            print_json({"examples": examples}, [])
        else:
            print("\n".join(f"{key:<15}{text}" for key, text in EXAMPLES.items()))
        return
    content = read_bytes(example_path(name))
    path = output or Path(f"{name}.risk")
    if not output and path.exists() and read_bytes(path) != content:
        raise InputError("This file is in the way.", "Give another name with -o.", file=path)
    write_bytes(path, content)
    print_written(path, [], as_json)
