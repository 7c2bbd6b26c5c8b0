"""Plain data as strict JSON can hold it."""

import math
from collections.abc import Mapping
from typing import Any


def strict_json(value: Any) -> Any:
    """Give a copy with None for NaN and infinity, and with lists for tuples."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: strict_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict_json(item) for item in value]
    return value
