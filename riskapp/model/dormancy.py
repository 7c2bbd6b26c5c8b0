"""Which events sleep as spares, and their dormancy in words: cold, warm or hot."""

from collections.abc import Iterable, Mapping

from riskapp.model.errors import InputError
from riskapp.model.faulttree import Gate, inputs_that_count
from riskapp.model.gate_kinds import GateKind
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.quantities import full_value, parse_number

COLD, HOT = 0.0, 1.0
DORMANCY_CHOICES = ("cold", "warm 0.1", "warm 0.5", "hot")  # To offer. Any share can be typed.
_NAMED = {"cold": COLD, "hot": HOT}


def dormancy_text(dormancy: float) -> str:
    """Write 'cold', 'hot' or, in full precision, 'warm 0.25'."""
    words = (word for word, value in _NAMED.items() if value == dormancy)
    return next(words, f"warm {full_value(dormancy)}")


def parse_dormancy(text: str) -> float:
    """Read 'cold', 'hot', 'warm 0.25', '0.25' or '25 %'. No text is hot."""
    words = text.casefold().replace("spare", "").replace("standby", "").strip() or "hot"
    if words in _NAMED:
        return _NAMED[words]
    remedy = "Write cold, hot, or the share of its rate that it has asleep, such as warm 0.2."
    try:
        value = parse_number(words.removeprefix("warm").strip(" ():"))
    except InputError:
        raise InputError(f"'{text.strip()[:60]}' gives no dormancy.", remedy) from None
    if not COLD <= value <= HOT:
        raise InputError(f"The dormancy {text.strip()[:60]} is outside 0 to 1.", remedy)
    return value


def modules(gates: Mapping[Key, Gate], heads: Iterable[Key]) -> set[Key]:
    """Give some nodes and the causes under them, which sleep with them as one spare."""
    found: set[Key] = set()
    waiting = list(heads)
    while waiting:
        if (key := waiting.pop()) not in found:
            found.add(key)
            if key in gates:
                waiting += inputs_that_count(gates[key], gates)
    return found


def spares_of(gates: Mapping[Key, Gate], gate: Gate) -> tuple[Key, ...]:
    """Give a spare gate's inputs after the primary. Any other gate has none."""
    return inputs_that_count(gate, gates)[1:] if gate.kind is GateKind.SPARE else ()


def sleepers(gates: Mapping[Key, Gate]) -> set[Key]:
    """Give the gates and events that are a spare, or a part of one."""
    return modules(gates, (key for gate in gates.values() for key in spares_of(gates, gate)))


def shared_dormancy(project: Project, heads: Iterable[Key]) -> float | None:
    """Give the dormancy of the events in some modules, if there are any and they agree."""
    keys = modules(project.gates, heads) & project.events.keys()
    values = {project.events[key].dormancy for key in keys}
    return values.pop() if len(values) == 1 else None
