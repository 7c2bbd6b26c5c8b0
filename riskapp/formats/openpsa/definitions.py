"""What the files define, where, and which definition a name means from a given place."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import PureWindowsPath

from riskapp.formats.openpsa.document import Element, XmlFile
from riskapp.formats.openpsa.names import HINT
from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.keys import Key

_NOUNS = {
    "define-gate": "gate",
    "define-basic-event": "basic-event",
    "define-house-event": "house-event",
    "define-parameter": "parameter",
    "define-ccf-group": "common-cause group",
}
_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_SCENARIO_LAYER = (
    "define-initiating-event",
    "define-initiating-event-group",
    "define-event-tree",
    "define-rule",
    "define-consequence",
    "define-consequence-group",
    "define-alignment",
)
NODE_REFERENCES = ("gate", "basic-event", "house-event", "event")
_ANNOTATIONS = ("label", "attributes")
_COULD_COUNT = re.compile("^define|ccf|substitution|delete-term|recovery-rule|exchange-event")


@dataclass(slots=True)
class Annotations:
    """The label and the attributes of an element."""

    label: str = ""
    attributes: dict[str, str] = field(default_factory=dict)
    hints: dict[str, str] = field(default_factory=dict)  # What our own export could not say.


@dataclass(slots=True, eq=False)
class Definition:
    """One `define-...` element, with what is needed to blame it in a message."""

    noun: str
    element: Element
    source: XmlFile
    scope: str  # The containers around it, such as "Lander.Left".
    identifier: str  # Its own name if it is public, else its whole path.
    annotations: Annotations
    body: list[Element]
    name: str = ""  # In the project.
    key: Key = ""

    @property
    def subject(self) -> str:
        return f"{self.noun.replace('-event', ' event')} {self.name}"

    def error(self, problem: str, remedy: str, element: Element | None = None) -> InputError:
        at = self.element if element is None else element
        return self.source.error(at, problem, remedy, self.subject)

    def misplaced(self, part: Element) -> InputError:
        return self.error(f"<{part.tag}> does not belong here.", "Remove it.", part)

    def warn(self, kind: str, message: str, element: Element | None = None) -> None:
        self.source.warn(self.element if element is None else element, kind, message, self.subject)

    def only_part(self) -> Element | None:
        """Give the one element of the body, if any. More than one is an error."""
        if len(self.body) > 1:
            raise self.error(
                f"<{self.body[1].tag}> follows <{self.body[0].tag}>, where only one is allowed.",
                "Join them under one operator, or remove one.",
                self.body[1],
            )
        return self.body[0] if self.body else None


class Namespace:
    """Gates and events share one namespace; parameters and groups each have their own."""

    def __init__(self) -> None:
        self.by_identifier: dict[str, Definition] = {}
        self.repeats: list[tuple[Definition, Definition]] = []  # Pairs that read the same.
        self._by_path: dict[str, Definition] = {}

    def __iter__(self) -> Iterator[Definition]:
        return iter(self.by_identifier.values())

    def add(self, new: Definition, path: str) -> None:
        """Add a definition. A second of one name must say the same, or fill in an empty one."""
        # In one container, a public and a private definition of a name have the same path.
        neighbour = self._by_path.get(path)
        if neighbour and _differ(neighbour, new):
            raise _redefinition(neighbour, new)
        old = self.by_identifier.setdefault(new.identifier, new)
        self._by_path[path] = old
        if old is new:
            return
        if old.noun != new.noun or _differ(old, new):
            raise _redefinition(old, new)
        if old.body and new.body:
            self.repeats.append((old, new))
        elif new.body:
            old.element, old.source, old.scope, old.body = (
                new.element,
                new.source,
                new.scope,
                new.body,
            )
        old.annotations.label = old.annotations.label or new.annotations.label
        old.annotations.attributes = new.annotations.attributes | old.annotations.attributes

    def find(self, reference: str, scope: str, noun: str | None = None) -> Definition | None:
        """Look in the same container, then at public names and whole paths, then outwards."""
        other_kind = None
        for found in self._candidates(reference, scope):
            if found and noun in (None, found.noun):
                return found
            other_kind = other_kind or found
        return other_kind

    def _candidates(self, reference: str, scope: str) -> Iterator[Definition | None]:
        yield self._by_path.get(f"{scope}.{reference}")
        yield self.by_identifier.get(reference)
        yield self._by_path.get(reference)
        while scope := scope.rpartition(".")[0]:
            yield self._by_path.get(f"{scope}.{reference}")

    def suggestion(self, reference: str, others: Sequence[str]) -> str:
        hidden = (name for name in self.by_identifier if name.endswith(f".{reference}"))
        if private := next(hidden, None):
            return f"Did you mean '{private}', which is private? "
        return did_you_mean(reference, [*self.by_identifier, *others])


class Definitions:
    """Collected from all the files before any name is looked up, so their order is free."""

    def __init__(self, file_names: Sequence[str]) -> None:
        self.nodes, self.parameters, self.groups = Namespace(), Namespace(), Namespace()
        self.trees: dict[str, Annotations] = {}
        self.scenario_layer: list[tuple[Element, XmlFile]] = []
        self.substitutions: list[Definition] = []
        self.hints: dict[str, str] = {}
        self.own_exports: set[XmlFile] = set()
        self._file_names = file_names

    def add_file(self, root: Element, source: XmlFile) -> None:
        annotations, body = split_annotations(root, source)
        self.hints |= annotations.hints
        if annotations.hints:
            self.own_exports.add(source)
        self._add_all(body, source, "", private=False)

    def add_members(self, group: Definition) -> list[Definition]:
        """Define a group's members, unless a file also defines them on their own."""
        members: list[Definition] = []
        for element in (member for part in group.body if part.tag == "members" for member in part):
            name = group.source.required(element, "name")
            member = self.nodes.find(name, group.scope)
            path = f"{group.scope}.{name}" if group.scope else name
            private = group.identifier != group.element.get("name", "").strip()
            if member is None or (private and member.identifier != path and "." not in name):
                annotations = _member_annotations(group.annotations, len(members) + 1)
                identifier = path if private else name
                member = Definition(
                    "basic-event", element, group.source, group.scope, identifier, annotations, []
                )
                member.name = annotations.hints.get("name", identifier)
                self.nodes.add(member, path)
            elif member.noun == "gate":
                raise group.error(f"'{name}' is not a basic event.", "Remove this member.", element)
            elif member.noun == "basic-event" and member.body:
                member.warn("group members", f"The data of group {group.name} replaces its own.")
            members.append(member)
        return members

    def check_repeats(self) -> None:
        """Refuse two definitions that read the same, but whose names mean different things.

        That shows only when everything is defined, the members of groups too.
        """
        for first, again in (*self.nodes.repeats, *self.parameters.repeats, *self.groups.repeats):
            for element in (inner for part in again.body for inner in part.iter()):
                if self._meaning(element, first.scope) is not self._meaning(element, again.scope):
                    name = element.get("name", "").strip()
                    why = f" Both name '{name}', but that is private, and not the same in both."
                    raise _redefinition(first, again, why)
            message = "It is defined twice, alike. The first is used."
            labels = first.annotations.label, again.annotations.label
            if labels[1] and labels[0] != labels[1]:
                message = (
                    f"It is defined twice, as '{labels[0]}' and as '{labels[1]}', and counts as "
                    "one. If these are two things, rename one."
                )
            again.warn("repeated definitions", message)

    def _meaning(self, element: Element, scope: str) -> Definition | None:
        """Find what an element refers to from within a container, if it is a reference."""
        name = element.get("name", "").strip()
        if element.tag == "parameter":
            return self.parameters.find(name, scope)
        if element.tag in NODE_REFERENCES:
            return self.nodes.find(name, scope, noun_wanted(element))
        return None

    def _add_all(self, body: list[Element], source: XmlFile, scope: str, *, private: bool) -> None:
        for element in body:
            if element.tag in _NOUNS or element.tag in _CONTAINERS:
                self._add(element, source, scope, private=_is_private(element, source, private))
            elif element.tag in _SCENARIO_LAYER:
                self.scenario_layer.append((element, source))
            elif element.tag == "define-substitution":
                self.substitutions.append(plain_definition(element, source, scope))
            elif element.tag != "left-out":
                self._leave_out(element, source)

    def _add(self, element: Element, source: XmlFile, scope: str, *, private: bool) -> None:
        annotations, body = split_annotations(element, source)
        if element.tag == "model-data":
            self._add_all(body, source, scope, private=private)
            return
        name = source.required(element, "name")
        path = f"{scope}.{name}" if scope else name
        if element.tag in _CONTAINERS:
            self.trees.setdefault(path, annotations)
            self._add_all(body, source, path, private=private)
            return
        noun, identifier = _NOUNS[element.tag], path if private else name
        definition = Definition(noun, element, source, scope, identifier, annotations, body)
        definition.name = annotations.hints.get("name", identifier)
        namespaces = {"parameter": self.parameters, "common-cause group": self.groups}
        namespaces.get(noun, self.nodes).add(definition, path)

    def _leave_out(self, element: Element, source: XmlFile) -> None:
        if element.tag == "include":
            wanted = element.get("file") or element.get("href") or ""
            if PureWindowsPath(wanted).name not in self._file_names:
                raise source.error(
                    element,
                    f"It includes '{wanted}', but one file never makes Riskapp open another.",
                    "Give both files together.",
                )
        elif any(_COULD_COUNT.search(part.tag) for part in element.iter()):
            raise source.error(
                element,
                f"<{element.tag}> is not known here, and leaving it out could change the results.",
                did_you_mean(element.tag, [*_NOUNS, *_CONTAINERS, *_SCENARIO_LAYER])
                + "Correct or remove it.",
            )
        else:
            source.warn(element, "unknown elements", f"The unknown <{element.tag}> is left out.")


def plain_definition(element: Element, source: XmlFile, scope: str = "") -> Definition:
    """Read the head of a definition that is always public, such as an event tree's."""
    annotations, body = split_annotations(element, source)
    noun = element.tag.removeprefix("define-").replace("-", " ")
    identifier = source.required(element, "name")
    name = annotations.hints.get("name", identifier)
    return Definition(noun, element, source, scope, identifier, annotations, body, name)


def split_annotations(element: Element, source: XmlFile) -> tuple[Annotations, list[Element]]:
    """Part an element's label and attributes, wherever they stand, from its content."""
    annotations, body = Annotations(), []
    for child in element:
        if child.tag not in _ANNOTATIONS:
            body.append(child)
        elif child.tag == "label":
            annotations.label = " ".join("".join(map(str, child.itertext())).split())
        else:
            for attribute in child:
                name, value = source.required(attribute, "name"), attribute.get("value", "")
                if name.startswith(HINT):
                    annotations.hints[name.removeprefix(HINT)] = value
                else:
                    annotations.attributes[name] = value
    annotations.label = annotations.hints.get("label", annotations.label)
    return annotations, body


def noun_wanted(reference: Element) -> str | None:
    """Give the kind of gate or event that a reference asks for, if it says."""
    return reference.get("type") if reference.tag == "event" else reference.tag.removeprefix("set-")


def _member_annotations(group: Annotations, number: int) -> Annotations:
    """A member has no element of its own to carry these, so our export gives them to the group."""
    prefix = f"member{number}-"
    keys = ("name", "label", "note", "source", "assumption", "kind")
    hints = {key: group.hints[prefix + key] for key in keys if prefix + key in group.hints}
    return Annotations(hints.get("label", ""), {}, hints)


def _is_private(element: Element, source: XmlFile, inherited: bool) -> bool:
    role = element.get("role", "").strip().lower()
    if role not in ("", "private", "public"):
        raise source.error(element, f"'{role}' is not a role.", "Write private or public.")
    return role == "private" if role else inherited


def _redefinition(old: Definition, new: Definition, why: str = "") -> InputError:
    return new.error(
        f"It is already defined, differently, in {old.source.path.name} at line "
        f"{old.element.sourceline}.{why}",
        "Remove or rename one, or make them private to their fault trees.",
    )


def _differ(old: Definition, new: Definition) -> bool:
    """Whether two definitions both have content, and it does not read the same."""
    if not (old.body and new.body):
        return False
    for attribute in ("unit", "model"):
        stated = {item.element.get(attribute, "").strip().lower() for item in (old, new)}
        if len(stated) > 1:
            return True
    return _outline(old.body) != _outline(new.body)


def _outline(body: list[Element]) -> list[object]:
    return [(part.tag, sorted(part.items()), len(part)) for top in body for part in top.iter()]
