"""Stable keys: links hold these, so renaming and renumbering break nothing."""

import os
from collections.abc import Collection, Mapping
from typing import Protocol, TypeVar

Key = str


class Keyed(Protocol):
    @property
    def key(self) -> Key: ...


KeyedItem = TypeVar("KeyedItem", bound=Keyed)


def new_key() -> Key:
    """Make a key. It is random, so a stale link can never point at a newer item."""
    return os.urandom(8).hex()


def by_key(*items: KeyedItem) -> dict[Key, KeyedItem]:
    return {item.key: item for item in items}


def put(items: Mapping[Key, KeyedItem], *changed: KeyedItem) -> dict[Key, KeyedItem]:
    """Copy a collection with some items replaced in place, or added at the end."""
    return {**items, **by_key(*changed)}


def drop(items: Mapping[Key, KeyedItem], keys: Collection[Key]) -> dict[Key, KeyedItem]:
    """Copy a collection without some items."""
    gone = set(keys)
    return {key: item for key, item in items.items() if key not in gone}


def unused_name(wanted: str, taken: Collection[str]) -> str:
    """Give the wanted name, with a number after it if it is taken."""
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted} {number}"
    return name
