"""The `*.risk` file: UTF-8 JSON with a format version, holding inputs only."""

import dataclasses
import hashlib
import json
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from riskapp.formats.files import PROJECT_FORMAT, read_bytes, write_bytes
from riskapp.formats.migrations import MIGRATIONS
from riskapp.model.errors import InputError
from riskapp.model.project import Project
from riskapp.model.title_block import TitleBlock

FORMAT_VERSION = 2

_RESTORE = "Correct it in a text editor, or go back to an earlier copy."
# Made once: a large project asks for them a million times.
_SCALAR, _SEQUENCE = str | int | float | None, tuple | list


class ProjectFile(BaseModel):
    """The file's outermost object, from which pydantic derives its checks and its schema."""

    # An unknown key is refused, because the next save would lose it.
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    format: str
    version: int
    project: Project


def save_project(project: Project, path: Path) -> None:
    write_bytes(path, project_bytes(project))


def load_project(path: Path) -> Project:
    """Open a project of any format version, or raise `InputError` with the place at fault."""
    try:
        return project_from_bytes(read_bytes(path))
    except InputError as error:
        error.file = path
        raise


def project_from_bytes(content: bytes) -> Project:
    """Like `load_project`, for a file's content."""
    try:
        document = json.loads(content, object_pairs_hook=_without_repeats)
        if b"\\u" in content:  # An escape can spell half a character, which no file could hold.
            json.dumps(document, ensure_ascii=False).encode()
        project = ProjectFile.model_validate(_upgraded(document)).project
        _check_keys(project)
    except json.JSONDecodeError as error:
        raise InputError(
            f"This is not a whole Riskapp project ({error.msg}).",
            _RESTORE,
            place=f"line {error.lineno}",
        ) from None
    except ValidationError as error:
        problem, place = _telling_error(error)
        raise InputError(problem, _RESTORE, place=place) from None
    except UnicodeError:
        raise InputError("The text is not valid Unicode.", _RESTORE) from None
    except (ValueError, RecursionError):
        raise InputError("This is not a Riskapp project.", _RESTORE) from None
    return project


def project_bytes(project: Project) -> bytes:
    """Write a project in a stable order, one value to a line, with defaults left out."""
    document = {"format": PROJECT_FORMAT, "version": FORMAT_VERSION, "project": _plain(project)}
    text = json.dumps(document, ensure_ascii=False, indent=1, allow_nan=False) + "\n"
    return text.encode("utf-8", "replace")


def fingerprint(project: Project) -> str:
    """Sum up the inputs briefly. The title block, acceptances and the random keys do not count."""
    numbers: dict[bytes, bytes] = {}
    content = re.sub(
        rb'"[0-9a-f]{16}"',
        lambda key: numbers.setdefault(key[0], b"%d" % len(numbers)),
        project_bytes(
            dataclasses.replace(project, title=TitleBlock(), retired_names=(), acceptances=())
        ),
    )
    return hashlib.sha256(content).hexdigest()[:16]


def _plain(value: Any) -> Any:
    """Turn the model's records into JSON's own types, leaving out the fields at their default."""
    if isinstance(value, _SCALAR):
        return value
    if isinstance(value, _SEQUENCE):
        return [_plain(item) for item in value]
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return {
        name: _plain(item)
        for name, default in _defaults(value.__class__)
        if (item := getattr(value, name)) != default
    }


@cache
def _defaults(record: type) -> list[tuple[str, object]]:
    # A kind is always written: it tells the members of a union apart.
    return [
        (field.name, dataclasses.MISSING if field.name == "kind" else _default(field))
        for field in dataclasses.fields(record)
    ]


def _default(field: dataclasses.Field[object]) -> object:
    return {} if field.default_factory is dict else field.default


def _telling_error(error: ValidationError) -> tuple[str, str]:
    """Pydantic tries each member of a union; only the one whose `kind` fits is of interest."""
    details = error.errors(include_url=False, include_input=False)[:1000]
    misfits = {detail["loc"][:-1] for detail in details if detail["type"] == "literal_error"}
    fitting = [
        detail
        for detail in details
        if not any(detail["loc"][: len(misfit)] == misfit for misfit in misfits)
    ]
    deepest = max(fitting or details, key=lambda detail: len(detail["loc"]))
    place = " > ".join(str(step) for step in deepest["loc"] if "[" not in str(step))
    return f"{deepest['msg']}.", place


def _upgraded(document: object) -> dict[str, Any]:
    if not isinstance(document, dict) or document.get("format") != PROJECT_FORMAT:
        raise InputError("This is not a Riskapp project.", "Choose a .risk file, or import it.")
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise InputError("The format version is missing or damaged.", _RESTORE, place="version")
    if version > FORMAT_VERSION:
        raise InputError(
            f"The project has format version {version}, and this Riskapp reads up to version "
            f"{FORMAT_VERSION}.",
            "Open it with a newer Riskapp.",
        )
    for step in range(version, FORMAT_VERSION):
        document = MIGRATIONS[step](document)
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Refuse what a bad merge leaves behind; JSON readers keep the last one in silence."""
    merged = dict(pairs)
    if len(merged) < len(pairs):
        seen: set[str] = set()
        for name, _ in pairs:
            if name in seen:
                raise InputError(f"'{name}' is given twice in one place.", _RESTORE)
            seen.add(name)
    return merged


def _check_keys(project: Project) -> None:
    for field in dataclasses.fields(project):
        items = getattr(project, field.name)
        if not isinstance(items, Mapping):
            continue
        for key, item in items.items():
            if item.key != key:
                raise InputError(
                    "The item's key is not the one that it is filed under.",
                    _RESTORE,
                    place=f"{field.name} > {key}",
                )
