"""Study files: one study as TOML, with its links given by name."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from riskapp.analysis.tops.choosing import find_top
from riskapp.display.numbers import listed
from riskapp.formats.files import Imported, extension_of, read_bytes, write_bytes
from riskapp.formats.sheets.encodings import decode
from riskapp.logistics.errors import BrokenLinkError, InputPath, StudyError
from riskapp.logistics.inputs import Written
from riskapp.logistics.kinds import KINDS, kind_named
from riskapp.logistics.links import check_study, with_links_changed
from riskapp.model.edits.studies import add_study
from riskapp.model.errors import InputError, did_you_mean, located
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.scenario_uses import end_states_of
from riskapp.model.studies import Study

EXTENSIONS = (".toml",)
MAX_BYTES = 2 * 2**20

_KIND_LINE = re.compile(r"""^[ \t]*["']?kind["']?[ \t]*=""", re.IGNORECASE | re.MULTILINE)
# The TOML parser takes quadratic time over a key with very many dots.
_DEEP_KEY = re.compile(r"""(?:\.[ \t]*(?:[\w-]+|"(?:[^"\\\n]|\\.)*"|'[^'\n]*')[ \t]*){40}""")
_POSITION = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)$")


def looks_like_study(content: bytes) -> bool:
    try:
        return bool(_KIND_LINE.search(_text_of(content[:MAX_BYTES])[0]))
    except InputError:
        return False


def add_study_file(project: Project, path: Path) -> Imported:
    """Add the study in a file. The gates and events that it links to must be in the project."""
    try:
        text, code_page = _text_of(read_bytes(path, MAX_BYTES))
        study = _study_of(project, _parsed(text, code_page), path)
        if errors := check_study(project, study).errors:
            raise errors[0]
    except InputError as error:
        error.file = path
        raise
    project = add_study(project, study)
    warnings = [f"It is not UTF-8, and was read as {code_page}."] if code_page else []
    if (name := project.studies[study.key].name) != study.name:
        warnings.append(f"There is already a study '{study.name}', so this one is '{name}'.")
    return Imported(project, f"the study '{name}'", tuple(located(each, path) for each in warnings))


def write_study(project: Project, path: Path, name: str | None = None) -> list[str]:
    """Write the named study, or else the first."""
    extension_of(path, EXTENSIONS)
    studies = studies_named(project, name)
    study = studies[0]
    kind = kind_named(study.kind)
    inputs = with_links_changed(kind, study.inputs, lambda at, link: _by_name(project, at, link))
    document = {"kind": study.kind, "name": study.name, "note": study.note or None, **inputs}
    write_bytes(path, tomli_w.dumps(_without_blanks(document)).encode("utf-8", "replace"))
    warnings = [f"The study has an error. {each}" for each in check_study(project, study).errors]
    if others := [f"'{other.name}'" for other in studies[1:]]:
        warnings.append(
            f"Only '{study.name}' was written. --study picks from {listed(others, 20)}."
        )
    if study.linked_keys():
        warnings.append("Its links name gates and events; import it together with their tree.")
    return warnings


def studies_named(project: Project, name: str | None) -> list[Study]:
    """Give the study of that name, or with no name all of them. There is at least one."""
    studies = list(project.studies.values())
    if not studies:
        raise InputError(
            "The project has no study.", "Import a study file, or add one under Logistics."
        )
    if name is None:
        return studies
    exact = [study for study in studies if study.name == name]
    if found := exact or [study for study in studies if study.name.casefold() == name.casefold()]:
        return found
    names = [study.name for study in studies]
    known = listed([f"'{each}'" for each in names], most=20)
    raise InputError(
        f"There is no study called '{name}'.", f"{did_you_mean(name, names)}There is {known}."
    )


def _text_of(content: bytes) -> tuple[str, str]:
    try:
        text, code_page = decode(content)
    except InputError:
        raise InputError("This is not a whole text file.", "Save the study as UTF-8.") from None
    # No-break spaces come with text that is pasted from a document.
    return re.sub("\r\n?", "\n", text).replace("\xa0", " "), code_page


def _parsed(text: str, code_page: str) -> dict[str, Any]:
    too_deep = InputError("The file is nested far deeper than any study.", "Check that it is one.")
    if _DEEP_KEY.search(text):
        raise too_deep
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        position = _POSITION.search(str(error))
        line = int(position[1]) if position and position[1] else text.count("\n") + 1
        raise InputError(
            f"This is not valid TOML: {_POSITION.sub('', str(error))[:100]}.",
            _advice(text.split("\n")[line - 1], code_page),
            place=f"line {line}",
        ) from None


def _advice(line: str, code_page: str) -> str:
    if re.search("[\u201c\u201d\u2018\u2019]", line):
        return "Use straight quotes, not curly ones."
    if code_page and not line.isascii():
        return f"The file was read as {code_page}, which may be wrong. Save it as UTF-8."
    if re.search(r"= *[0-9]+,[0-9]+ *(#|$)", line):
        return "Write numbers with a decimal point, and nothing between the thousands."
    return 'Write one key = value a line, each key once, and text or quantities in quotes: "4 h".'


def _study_of(project: Project, document: dict[str, Any], path: Path) -> Study:
    if "kind" not in document:
        remedy = f'Begin it with kind = "depot" or another of {", ".join(KINDS)}.'
        raise InputError("The file does not say what kind of study it is.", remedy)
    heading = {key: document.pop(key, "") for key in ("kind", "name", "note")}
    for key, value in heading.items():
        if not isinstance(value, str):
            raise InputError("It is not text.", "Write it in quotes.", place=key)
    kind = kind_named(heading["kind"].strip().casefold())
    return Study(
        name=" ".join(heading["name"].split()) or path.stem,
        kind=kind.name,
        inputs=with_links_changed(kind, document, lambda at, link: link_by_key(project, at, link)),
        note=heading["note"],
    )


def link_by_key(project: Project, at: InputPath, link: Written) -> Written:
    """Turn a link that gives names into one that holds keys."""
    if "end_state" in link and link.keys().isdisjoint(("gate", "event")):
        rest = {key: value for key, value in link.items() if key != "end_state"}
        return {"gate": _end_state_named(project, at, link["end_state"]), **rest}
    if "end_state" in link or ("gate" in link) == ("event" in link):
        remedy = 'Write it like { gate = "NAME", over = "5 year" }.'
        raise StudyError("A link names one gate or one event, or an end state.", remedy, at=at)
    rest = {key: value for key, value in link.items() if key not in ("gate", "event")}
    node = _key_named(project, at, link.get("gate", link.get("event")))
    if "events" in rest:
        names = rest["events"] if isinstance(rest["events"], list) else [rest["events"]]
        rest["events"] = [_key_named(project, at, name) for name in names]
        if gates := [project.gates[key].name for key in rest["events"] if key in project.gates]:
            raise BrokenLinkError(f"{gates[0]} is a gate.", "List the events under it.", at=at)
    return {"gate": node, **rest}


def _end_state_named(project: Project, at: InputPath, written: object) -> Key:
    name = str(written).strip()[:200]
    keys = {state.name: key for key, state in end_states_of(project).items()}
    if name not in keys:
        remedy = f"{did_you_mean(name, keys)}Import its event trees first, or in the same command."
        raise BrokenLinkError(f"No end state is called '{name}'.", remedy, at=at)
    return keys[name]


def _key_named(project: Project, at: InputPath, written: object) -> Key:
    name = str(written).strip()[:200]
    if not project.gates and not project.events:
        raise BrokenLinkError(
            f"It is linked to '{name}', but there is no fault tree to read it from.",
            "Put the tree and the study in one project, as with 'riskapp import project.risk "
            "tree.xml study.toml', and solve that project; or type a value.",
            at=at,
        )
    # An event may share its name with a tree, which `find_top` would prefer.
    events = {event.name: key for key, event in project.events.items()}
    try:
        return events.get(name) or find_top(project, name)
    except InputError:
        known = [*events, *(gate.name for gate in project.gates.values())]
        remedy = f"{did_you_mean(name, known)}Import its fault tree first, or in the same command."
        raise BrokenLinkError(f"No one gate or event is called '{name}'.", remedy, at=at) from None


def _by_name(project: Project, at: InputPath, link: Written) -> Written:
    def name_of(key: object) -> str:
        node = project.gates.get(str(key)) or project.events.get(str(key))
        if node is None:
            raise BrokenLinkError("Its link is broken.", "Link it again, or type a value.", at=at)
        return node.name

    node = link.get("gate")
    if state := end_states_of(project).get(str(node)):
        return {"end_state": state.name}
    named: dict[str, Any] = {"gate" if str(node) in project.gates else "event": name_of(node)}
    events = link.get("events")
    names = [name_of(key) for key in events] if isinstance(events, list) else None
    return named | {"over": link.get("over"), "events": names}


def _without_blanks(value: Any) -> Any:
    """TOML has no null."""
    if isinstance(value, Mapping):
        return {key: _without_blanks(item) for key, item in value.items() if item is not None}
    if isinstance(value, list):
        return [_without_blanks(item) for item in value if item is not None]
    return value
