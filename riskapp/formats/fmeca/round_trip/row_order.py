"""Where the rows of a merged worksheet go."""

from collections.abc import Mapping, Sequence

from riskapp.model.fmeca import FailureMode
from riskapp.model.keys import Key


def by_function(order: Sequence[Key], modes: Mapping[Key, FailureMode]) -> list[Key]:
    """Add the rest of `modes` to `order`: after the rows of their function, or at the end."""
    kept = [key for key in order if key in modes]
    last_rows = {modes[key].function: key for key in kept if modes[key].function}
    known, following = set(kept), dict[Key | None, list[Key]]()
    for key, mode in modes.items():
        if key not in known:
            following.setdefault(last_rows.get(mode.function or ""), []).append(key)
    keys = []
    for key in kept:
        keys += [key, *following.get(key, ())]
    return keys + following.get(None, [])


def interleaved(order: Sequence[Key], other: Sequence[Key]) -> list[Key]:
    """Add the rest of `other` to `order`, each after the row that it follows.

    Rows at the end of `other` go to the end.
    """
    known, following = set(order), dict[Key | None, list[Key]]()
    previous, run = None, list[Key]()
    for key in other:
        if key in known:
            following[previous] = run
            previous, run = key, []
        else:
            run.append(key)
    keys = list(following.get(None, ()))
    for key in order:
        keys += [key, *following.get(key, ())]
    return keys + run
