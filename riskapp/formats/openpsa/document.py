"""An Open-PSA file as XML: decoded, parsed with nothing expanded or fetched, and tidied."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from lxml import etree

from riskapp.formats.files import read_bytes
from riskapp.formats.sheets.encodings import decode
from riskapp.formats.trees.messages import Notes
from riskapp.formats.unknown_files import WHAT_IS_READ
from riskapp.model.errors import InputError, located

Element = etree._Element

MAX_BYTES = 100 * 2**20
MAX_TAGS = 2_000_000
MAX_DEPTH = 256  # The XML parser's own limit.

_ROOTS = ("opsa-mef", "open-psa")
_BEFORE_MARKUP = b"\xef\xbb\xbf\xfe\xff \t\r\n"  # Byte-order marks and blanks.
_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,200}encoding\s*=\s*["']([\w.-]+)""")
_FIRST_TAG = re.compile(r"<!--.*?(?:-->|\Z)|<(?:[\w.-]+:)?([A-Za-z][\w.-]*)", re.DOTALL)

_DEFINITION = {"name", "role"}
_SCENARIO_REFERENCES = (
    "initiating-event initiating-event-group event-tree branch sequence rule consequence "
    "consequence-group test-initiating-event"
)
_ATTRIBUTES = {
    **dict.fromkeys(("gate", "basic-event", "house-event", *_ROOTS), frozenset({"name"})),
    **dict.fromkeys(("float", "int", "bool", "constant"), frozenset({"value"})),
    "event": {"name", "type"},
    "parameter": {"name", "unit"},
    "system-mission-time": {"unit"},
    "atleast": {"min"},
    "cardinality": {"min", "max"},
    "attribute": {"name", "value", "type"},
    "factor": {"level"},
    "include": {"file", "href"},
    "define-parameter": _DEFINITION | {"unit"},
    "define-ccf-group": _DEFINITION | {"model"},
    **dict.fromkeys(_SCENARIO_REFERENCES.split(), frozenset({"name"})),
    "define-initiating-event": _DEFINITION | {"event-tree"},
    "define-initiating-event-group": _DEFINITION | {"event-tree"},
    "define-phase": _DEFINITION | {"time-fraction"},
    "define-substitution": _DEFINITION | {"type"},
    "fork": {"functional-event"},
    "path": {"state"},
    "test-functional-event": {"name", "state"},
    **dict.fromkeys(
        ("set-house-event", "set-gate", "set-basic-event", "set-parameter"),
        frozenset({"name", "direction"}),
    ),
}
_NOT_ANALYSED = {
    "define-extern-library": "External library",
    "define-extern-function": "External function",
}


@dataclass(frozen=True, slots=True)
class XmlFile:
    """The file that elements come from, for messages."""

    path: Path
    notes: Notes

    def error(self, element: Element, problem: str, remedy: str, subject: str = "") -> InputError:
        return InputError(problem, remedy, file=self.path, place=_place(element, subject))

    def warn(self, element: Element, kind: str, message: str, subject: str = "") -> None:
        self.notes.add(kind, located(message, self.path, _place(element, subject)))

    def required(self, element: Element, attribute: str) -> str:
        value = (element.get(attribute) or "").strip()
        if not value:
            raise self.error(element, f"<{element.tag}> has no {attribute}.", "Give it one.")
        return value


def looks_like_open_psa(content: bytes) -> bool:
    """Whether the first element is Open-PSA's root, however broken the rest may be."""
    text = content[: 2**18].replace(b"\0", b"").lstrip(_BEFORE_MARKUP).decode("latin-1")
    tags = (found[1].casefold() for found in _FIRST_TAG.finditer(text) if found[1])
    return text.startswith("<") and next(tags, "") in _ROOTS


def read_document(source: XmlFile) -> Element:
    """Give the root, with tags in lower case and without what is not analysed."""
    root = _parse(_decode(read_bytes(source.path, MAX_BYTES), source), source.path)
    if _plain(root.tag) not in _ROOTS:
        raise source.error(
            root,
            f"This is not an Open-PSA model: it starts with <{_plain(root.tag)}>.",
            f"Choose a file whose outer element is <opsa-mef>. {WHAT_IS_READ}",
        )
    for element in list(root):
        if noun := _NOT_ANALYSED.get(_plain(element.tag)):
            message = f"{noun} '{element.get('name')}' is left out: no code in a file is run."
            source.warn(element, "what is not analysed", message)
            del element[:]
            element.attrib.clear()
            element.tag = "left-out"
    for element in root.iter():
        _tidy(element, source)
    return root


def _place(element: Element, subject: str) -> str:
    return f"line {element.sourceline}" + (f", {subject}" if subject else "")


def _decode(content: bytes, source: XmlFile) -> str:
    """Editors change the encoding and leave the declaration, so that is not trusted first."""
    try:
        text, guessed = decode(content)
    except InputError:
        problem, remedy = "This is not XML text, or it is cut short.", "Export the model again."
        raise InputError(problem, remedy, file=source.path) from None
    if not guessed:
        return text
    declared = _DECLARED_ENCODING.match(content)
    if declared and not declared[1].lower().startswith(b"utf"):
        with suppress(UnicodeError, LookupError):
            return content.decode(declared[1].decode())
    message = f"The file does not state its true encoding, so it was read as {guessed}."
    source.notes.add("encodings", located(f"{message} Check the accents.", source.path))
    return text


def _parse(text: str, path: Path) -> Element:
    if text.count("<") > MAX_TAGS:
        raise InputError(
            f"The file has more than the limit of {MAX_TAGS:,} tags.", "Split it.", file=path
        )
    if "<!DOCTYPE" in text and (entity := text.find("<!ENTITY")) >= 0:
        raise _entity_error(path, text.count("\n", 0, entity) + 1)
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        remove_comments=True,
        remove_pis=True,
    )
    try:
        root = etree.fromstring(text.encode("utf-8", "replace"), parser)
    except etree.XMLSyntaxError as error:
        reason = re.sub(r",? line \d+, column \d+$", "", str(error.msg)).strip()
        if "Excessive depth" in reason:
            reason = f"elements are nested more than {MAX_DEPTH} deep"
        raise InputError(
            f"The XML is broken: {reason}.",
            "Correct it in a text editor, or export the model again.",
            file=path,
            place=f"line {error.lineno or 1}",
        ) from None
    for entry in parser.error_log:
        if "ENTITY" in entry.type_name:
            raise _entity_error(path, entry.line)
    return root


def _entity_error(path: Path, line: int) -> InputError:
    return InputError(
        "The file uses XML entities, which are never expanded.",
        "Write their text out in full.",
        file=path,
        place=f"line {line}",
    )


def _plain(tag: str) -> str:
    return tag.rpartition("}")[2].lower()


def _tidy(element: Element, source: XmlFile) -> None:
    tag = element.tag
    if tag not in _ATTRIBUTES and tag != (plain := _plain(tag)):
        element.tag = tag = plain
    known = _ATTRIBUTES.get(tag) or (_DEFINITION if tag.startswith("define-") else ())
    for name in map(str, element.attrib):
        if name in known or name.startswith("{"):
            continue
        if name.lower() in known:
            element.set(name.lower(), element.get(name, ""))
        else:
            message = f"The unknown attribute '{name}' of <{tag}> is left out."
            source.warn(element, "unknown attributes", message)
    inside = None if tag == "label" else element.text
    for text, where in ((inside, "in"), (element.tail, "after")):
        if text and not text.isspace():
            message = f"The stray text '{' '.join(text.split())[:60]}' {where} <{tag}> is left out."
            source.warn(element, "stray text", message)
