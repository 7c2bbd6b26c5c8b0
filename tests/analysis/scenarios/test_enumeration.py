"""Random models against a walk of their XML for every combination of failures."""

import itertools
import math
import random
from collections import defaultdict

import pytest
from lxml import etree

from tests.analysis.scenarios.writing import (
    ask,
    end,
    event,
    initiator,
    number,
    ref,
    set_house,
    solved,
    tag,
    tree,
)

EVENTS = [f"e{at}" for at in range(7)]
ENDS = ("S0", "S1", "S2")


def random_model(rng):
    nodes, gates = [*EVENTS, "h"], []
    for at in range(8):
        inputs = [ref(name) for name in rng.sample(nodes, 3)]
        formula = rng.choice(
            [tag("and", *inputs[:2]), tag("or", *inputs[:2]), tag("or", *inputs)] * 2
            + [tag("atleast", *inputs, min=2), tag("xor", *inputs[:2]), tag("not", inputs[0])]
        )
        gates.append(tag("define-gate", formula, name=f"g{at}"))
        nodes.append(f"g{at}")

    def grown(columns, ends):
        if not columns or rng.random() < 0.15:
            return rng.choice(ends)
        failure = rng.choice(nodes[4:]) if rng.random() < 0.8 else rng.choice([0.2, 0.7])
        switch = set_house("h", rng.random() < 0.5) if rng.random() < 0.3 else ""
        return switch + ask(columns[0], failure, *(grown(columns[1:], ends) for _ in range(2)))

    ends = [end(name) for name in ENDS]
    shared = tag("define-branch", grown("C", ends), name="Shared")
    link = tag("define-sequence", tag("event-tree", name="U"), name="Link")
    first = grown("AB", [*ends, tag("branch", name="Shared"), end("Link")])
    pairs = [
        tag("define-consequence", tag("initiating-event", name=i), end(s), name=i + s)
        for i in "IJ"
        for s in ENDS[:2]
    ]
    members = [tag("consequence", name=i + s) for i in "IJ" for s in ENDS[:2]]
    return [
        initiator(tag("parameter", name="f")),
        initiator(ref(rng.choice(nodes[8:])), name="J"),
        tree(first, link, shared, sequences=ENDS),
        tree(grown("DE", ends), name="U", columns="DE", sequences=()),
        *pairs,
        tag("define-consequence-group", *members, name="Group"),
        tag("define-fault-tree", *gates, name="F"),
        tag("define-parameter", number(3.0), name="f", unit="years-1"),
        tag("define-house-event", tag("constant", value="false"), name="h"),
    ]


class PlainWalk:
    def __init__(self, parts):
        self.root = etree.fromstring(tag("opsa-mef", *parts))
        self.defined = {own.get("name"): own for own in self.root.iter() if "define" in own.tag}

    def holds(self, formula, failed):
        if formula.tag == "event":
            name = formula.get("name")
            return self.holds(self.defined[name][0], failed) if "g" in name else name in failed
        count = sum(self.holds(part, failed) for part in formula)
        rules = {"and": count == len(formula), "or": count > 0, "atleast": count >= 2}
        return (rules | {"xor": count == 1, "not": count == 0})[formula.tag]

    def ends(self, steps, failed, fractions=(), asked=None):
        """Give the sequence and the fractions of each path that these failures allow."""
        for step in steps:
            if step.tag == "collect-formula" and not self.holds(step[0], failed):
                return
            if step.tag == "collect-expression":
                value = float(step[0].get("value") or 1 - float(step[0][1].get("value")))
                fractions += ((asked, value),)
            elif step.tag == "set-house-event":
                failed = failed | {"h"} if step[0].get("value") == "true" else failed - {"h"}
            elif step.tag == "fork":
                for path in step:
                    taken = step.get("functional-event"), path.get("state")
                    yield from self.ends(path, failed, fractions, taken)
            elif step.tag == "branch":
                yield from self.ends(self.defined["Shared"], failed, fractions)
            elif step.get("name") == "Link":
                yield from self.ends(self.defined["U"][-1], failed, fractions)
            elif step.tag == "sequence":
                yield step.get("name"), fractions

    def outcomes(self):
        for states in itertools.product([False, True], repeat=len(EVENTS)):
            failed = frozenset(itertools.compress(EVENTS, states))
            starts = "IJ" if self.holds(self.defined["J"][0], failed) else "I"
            for sequence, fractions in self.ends(self.defined["T"][-1], failed):
                yield from ((start, sequence, fractions, failed) for start in starts)


def weight(start, fractions):
    return (3.0 if start == "I" else 1.0) * math.prod(value for _, value in fractions)


def frequency(outcomes, chances):
    return math.fsum(
        weight(start, fractions)
        * math.prod(chances[name] if name in failed else 1 - chances[name] for name in EVENTS)
        for start, _, fractions, failed in outcomes
    )


def assert_agrees(found, outcomes, chances):
    total = frequency(outcomes, chances)
    assert found.frequency == pytest.approx(total, rel=1e-12, abs=1e-15)
    groups = defaultdict(set)
    for start, _, fractions, failed in outcomes:
        groups[start, fractions].add(failed)
    minimal = [
        (start, sorted(own), weight(start, fractions) * math.prod(chances[name] for name in own))
        for (start, fractions), sets in groups.items()
        for own in sets
        if not any(other < own for other in sets)
    ]
    listed = sorted((own.initiator, list(own.names), own.value) for own in found.cut_sets.listed)
    assert listed == [(start, own, pytest.approx(value)) for start, own, value in sorted(minimal)]
    events = {own.name: own.classic for own in found.events}
    for name in EVENTS:
        certain, impossible = (frequency(outcomes, chances | {name: p}) for p in (1, 0))
        assert (name in events) == (abs(certain - impossible) > 1e-13)
        if own := events.get(name):
            held = sum(value for _, names, value in minimal if name in names)
            assert own.fussell_vesely == pytest.approx(held / sum(each[2] for each in minimal))
            assert (own.birnbaum, own.raw, 1 / own.rrw) == pytest.approx(
                (certain - impossible, certain / total, impossible / total)
            )


@pytest.mark.parametrize("seed", range(25))
def test_a_random_model_agrees_with_enumeration(tmp_path, seed):
    rng = random.Random(seed)
    parts, chances = random_model(rng), {name: rng.uniform(0.01, 0.6) for name in EVENTS}
    result = solved(tmp_path, *parts, *itertools.starmap(event, chances.items()), listed=10_000)
    outcomes = list(PlainWalk(parts).outcomes())
    assert not [warning for warning in result.warnings if "fork" in warning]
    for start in result.initiators:
        assert start.total_probability == pytest.approx(1 if start.frequency else 0)
        assert sum(row.probability for row in start.rows.values()) == pytest.approx(
            start.total_probability
        )
        for sequence in start.sequences:
            own = [each for each in outcomes if each[:2] == (start.name, sequence.name)]
            assert_agrees(sequence, own, chances)
            assert bool(sequence.why_impossible) == (not own)
    assert_agrees(result.end_states[0], [own for own in outcomes if own[1] != "S2"], chances)
