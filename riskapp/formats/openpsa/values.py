"""Reading Open-PSA expressions, and recognising those that are plain, editable data."""

import math
from collections.abc import Callable
from statistics import NormalDist

from riskapp.formats.openpsa.definitions import Definition
from riskapp.formats.openpsa.document import Element
from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.event_data import MeasuredData
from riskapp.model.expressions import (
    ARGUMENT_COUNTS,
    MAX_NESTING,
    MISSION_TIME,
    Expression,
    Operation,
    Reference,
    operation,
    wrong_argument_count,
)
from riskapp.model.laws import Formula, PeriodicTest, Probability, Rate, Repairable, Weibull
from riskapp.model.quantities import Dimension, Quantity, parse_number
from riskapp.model.scenarios.instructions import PathOperation, PathValue
from riskapp.model.uncertainty import DEFAULT_LEVEL, Distribution, Uncertainty, deviate

FindParameter = Callable[[Element, Definition], Reference]

TRUTH_TAGS = ("constant", "bool", "true", "false")  # XFTA writes the last two.

PATH_TESTS = ("test-initiating-event", "test-functional-event")

_OPERATORS = {operator.lower(): operator for operator in ARGUMENT_COUNTS}
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
_NEEDS_MORE = {
    "extern-function": "It calls an external function, and no code in a file is ever run.",
    **dict.fromkeys(PATH_TESTS, "It tests a path, which only an event tree's own values can do."),
}


def read_truth(element: Element, owner: Definition) -> bool:
    """Read `<constant value="true"/>` and its like."""
    text = element.tag if element.tag in _TRUTHS else element.get("value", "").strip().lower()
    if text not in _TRUTHS:
        raise owner.error(f"'{text}' is neither true nor false.", "Correct it.", element)
    return _TRUTHS[text]


def read_count(element: Element, attribute: str, owner: Definition) -> int:
    """Read an attribute that must be a whole number, such as a vote's `min`."""
    text = owner.source.required(element, attribute)
    if not (text.isascii() and text.isdigit() and len(text) < 10):
        problem = f"The {attribute} of <{element.tag}> is '{text[:40]}', not a whole number."
        raise owner.error(problem, "Correct it.", element)
    return int(text)


def read_number(text: str, element: Element, owner: Definition) -> float:
    """Read a number from one of an element's attributes, and blame that element if it is none."""
    try:
        return parse_number(text)
    except InputError as error:
        raise owner.error(error.problem, error.remedy, element) from None


def read_expression(
    element: Element, owner: Definition, find: FindParameter, depth: int = 0
) -> Expression:
    """Read a number, a parameter, the mission time, or an operator with its arguments."""
    tag = element.tag
    if tag in ("float", "int"):
        return read_number(element.get("value", ""), element, owner)
    if tag in TRUTH_TAGS:
        return float(read_truth(element, owner))
    if tag == "parameter":
        return find(element, owner)
    if tag in ("system-mission-time", "mission-time"):
        return _mission_time(element, owner)
    if tag not in _OPERATORS:
        problem = _NEEDS_MORE.get(tag, f"<{tag}> is not a known expression.")
        remedy = did_you_mean(tag, [*ARGUMENT_COUNTS, "float", "parameter"])
        raise owner.error(problem, remedy + "Put a value or a formula in its place.", element)
    if depth >= MAX_NESTING:
        problem = f"The expression is nested more than {MAX_NESTING} deep."
        raise owner.error(problem, "Split it into parameters.", element)
    arguments = [
        read_expression(part, owner, find, depth + 1) for part in _operands(element, owner)
    ]
    if tag == "exponential" and len(arguments) == 1:
        arguments.append(MISSION_TIME)
    if problem := wrong_argument_count(_OPERATORS[tag], len(arguments)):
        raise owner.error(problem, "Correct the expression.", element)
    if tag == "lognormal-deviate" and len(arguments) == 2:
        return _two_argument_lognormal(arguments[0], arguments[1], element, owner)
    return Operation(_OPERATORS[tag], tuple(arguments))


def read_path_value(
    element: Element, owner: Definition, read_part: Callable[[Element], PathValue], depth: int = 0
) -> PathValue:
    """Read the operators above the tests of a path. `read_part` reads those, and all the rest."""
    is_operator = element.tag in _OPERATORS and depth < MAX_NESTING
    if not is_operator or next(element.iter(*PATH_TESTS), None) is None:
        return read_part(element)
    operator, parts = _OPERATORS[element.tag], _operands(element, owner)
    if problem := wrong_argument_count(operator, len(parts)):
        raise owner.error(problem, "Correct the expression.", element)
    arguments = (read_path_value(part, owner, read_part, depth + 1) for part in parts)
    return PathOperation(operator, tuple(arguments))


def _mission_time(element: Element, owner: Definition) -> Expression:
    unit = element.get("unit", "").strip() or "h"
    try:
        hours = Quantity.parse(f"1 {unit}", Dimension.TIME).to("h")
    except InputError:
        problem = f"The mission time cannot be in '{unit[:40]}'."
        raise owner.error(problem, "Write hours or years.", element) from None
    return MISSION_TIME if hours == 1 else operation("div", MISSION_TIME, hours)


def _operands(element: Element, owner: Definition) -> list[Element]:
    operands: list[Element] = []
    for child in element:
        if (element.tag, child.tag) not in (("histogram", "bin"), ("switch", "case")):
            operands.append(child)
        elif len(child) == 2:
            operands += child
        else:
            raise owner.error(f"<{child.tag}> takes 2 values.", "Correct it.", child)
    return operands


def _two_argument_lognormal(
    first: Expression, second: Expression, element: Element, owner: Definition
) -> Expression:
    """SCRAM reads the logarithm's mean and deviation; others, a mean and an error factor."""
    if isinstance(first, float) and isinstance(second, float) and 0 < first < 1 < second:
        message = "Its lognormal is read as a mean and an error factor at the level 0.95."
        owner.warn("lognormals", message, element)
        return operation("lognormal-deviate", first, second, DEFAULT_LEVEL)
    if not (isinstance(first, float) and first <= 0):
        message = (
            "Its lognormal is read, as SCRAM does, as the mean and deviation of the logarithm. "
            "If these are a mean and an error factor, add the level 0.95."
        )
        owner.warn("lognormals", message, element)
    mean = operation("exp", operation("add", first, operation("mul", 0.5, second, second)))
    factor = operation("exp", operation("mul", NormalDist().inv_cdf(DEFAULT_LEVEL), second))
    return operation("lognormal-deviate", mean, factor, DEFAULT_LEVEL)


def plain_data(expression: Expression) -> MeasuredData:
    """Give the simplest kind of data that says the same as an expression."""
    if spread := _with_spread(expression):
        return Probability(*spread)
    law = _plain_law(expression) if isinstance(expression, Operation) else None
    return law or Formula(expression)


def _plain_law(law: Operation) -> MeasuredData | None:
    """Recognise a law of time whose arguments are plain numbers, or a rate with a spread."""
    *arguments, time = law.arguments or (None,)
    exposure = Quantity(time, "h") if isinstance(time, float) else None
    if time != MISSION_TIME and exposure is None:
        return None
    match law.operator, arguments:
        case "Weibull", (float(scale), float(shape), float(onset)):
            return Weibull(Quantity(scale, "h"), shape, Quantity(onset, "h"), exposure)
        case "exponential", (value,) if rate := _rate(value):
            return Rate(*rate, exposure)
        case _ if exposure:
            return None  # The laws with repair have no time of their own.
        case "GLM", (0.0, value, float(repair)) if rate := _rate(value):
            return Repairable(rate[0], Quantity(repair, "/h"), rate[1])
        case "periodic-test", (value, float(interval), float(first)):
            return _tested(value, interval, first, None)
        case "periodic-test", (value, float(repair), float(interval), float(first)):
            return _tested(value, interval, first, Quantity(repair, "/h"))
    return None


def _tested(
    value: Expression, interval: float, first: float, repair_rate: Quantity | None
) -> PeriodicTest | None:
    if (rate := _rate(value)) is None:
        return None
    first_test = None if first == interval else Quantity(first, "h")
    return PeriodicTest(rate[0], Quantity(interval, "h"), first_test, rate[1], repair_rate)


def _rate(expression: Expression) -> tuple[Quantity, Uncertainty | None] | None:
    spread = _with_spread(expression)
    if not spread or (spread[1] and spread[1].distribution is Distribution.BETA):
        return None
    return Quantity(spread[0], "/h"), spread[1]


def _with_spread(expression: Expression) -> tuple[float, Uncertainty | None] | None:
    """Recognise a number, or a distribution of plain numbers, as a mean and its uncertainty."""
    if isinstance(expression, float):
        return expression, None
    if not isinstance(expression, Operation):
        return None
    parameters: tuple[float, ...]
    match expression.operator, expression.arguments:
        case "lognormal-deviate", (float(value), float(factor), float(level)):
            parameters = (factor, level)
        case "beta-deviate", (float(alpha), float(beta)) if alpha > 0 and beta > 0:
            value, parameters = alpha / (alpha + beta), (alpha,)
        case "gamma-deviate", (float(shape), float(scale)):
            value, parameters = shape * scale, (shape,)
        case "normal-deviate", (float(value), float(deviation)) if value > 0:
            parameters = (deviation / value,)
        case "uniform-deviate", (float(low), float(high)) if 0 <= low < high:
            value, parameters = (low + high) / 2, ((high - low) / (high + low),)
        case _:
            return None
    distribution = Distribution(expression.operator.removesuffix("-deviate"))
    uncertainty = Uncertainty(distribution, tuple(float(f"{part:.15g}") for part in parameters))
    try:
        deviate(value, uncertainty)
    except InputError:
        return None  # As a formula, the checks will say what is wrong in the file's own terms.
    return (value, uncertainty) if math.isfinite(value + sum(parameters)) else None
