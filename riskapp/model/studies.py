"""Logistics studies as the project holds them. Their solvers give the inputs their meaning."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from riskapp.model.keys import Key, new_key


@dataclass(frozen=True, slots=True, kw_only=True)
class Study:
    """One logistics question. `kind` names its solver in `logistics.kinds`."""

    key: Key = field(default_factory=new_key)
    name: str
    kind: str
    # The keys and values of a study file, except that a link holds keys in place of names:
    # {"gate": key of a gate or an event, "over": "5 year", "events": [keys]}.
    inputs: Mapping[str, Any]
    note: str = ""
    # Inputs of the published case that the analyst has taken as their own, as dotted paths.
    kept: tuple[str, ...] = ()

    def linked_keys(self) -> set[Key]:
        """Give the gates and events that its inputs are linked to."""
        keys: list[object] = []
        waiting: list[object] = [self.inputs]
        while waiting:
            item = waiting.pop()
            if isinstance(item, Mapping):
                events = item.get("events")
                keys += [item.get("gate"), *(events if isinstance(events, list) else ())]
                waiting += item.values()
            elif isinstance(item, list):
                waiting += item
        return {key for key in keys if isinstance(key, str)}
