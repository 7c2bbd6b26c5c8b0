"""Expressions as one line of text, such as `exponential(1.5 * BaseRate, mission_time)`.

Python's parser gives the syntax tree. Nothing in the text is ever run.
"""

import ast
import json
import keyword
from collections.abc import Mapping
from contextlib import suppress

from riskapp.model.errors import InputError, did_you_mean
from riskapp.model.expressions import (
    ARGUMENT_COUNTS,
    MAX_NESTING,
    MISSION_TIME,
    Expression,
    Operation,
    Parameter,
    Reference,
    wrong_argument_count,
)
from riskapp.model.keys import Key
from riskapp.model.quantities import full_value, parse_number

_LONGEST_TEXT = 20_000
_REMEDY = "Write it like exponential(1.5 * BaseRate, mission_time), with decimal points."
_CONSTANTS = {"mission_time": MISSION_TIME, "pi": Operation("pi")}
_SIGNS = {"add": ("+", 1), "sub": ("-", 1), "mul": ("*", 2), "div": ("/", 2)}  # And precedence.
_ARITHMETIC = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "div", ast.Pow: "pow"}
_FUNCTION_NAMES = {
    operator: operator.removesuffix("-deviate").replace("-", "_") for operator in ARGUMENT_COUNTS
} | {"and": "all", "or": "any", "not": "none"}
_OPERATORS = {name.casefold(): operator for operator, name in _FUNCTION_NAMES.items()}


def formula_text(expression: Expression, parameters: Mapping[Key, Parameter]) -> str:
    """Write an expression so that `FormulaReader` reads the same value back."""

    def write(part: Expression, binding: int = 0) -> str:
        if isinstance(part, Reference):
            found = parameters.get(part.parameter)
            return _name_text(found.name if found else "deleted parameter")
        if not isinstance(part, Operation):
            return full_value(part)
        if part in _CONSTANTS.values():
            return "mission_time" if part == MISSION_TIME else part.operator
        if part.operator in _SIGNS and len(part.arguments) > 1:
            sign, precedence = _SIGNS[part.operator]
            first, *others = part.arguments
            terms = [write(first, precedence), *(write(other, precedence + 1) for other in others)]
            text = f" {sign} ".join(terms)
            return f"({text})" if precedence < binding else text
        name = _FUNCTION_NAMES.get(part.operator, part.operator)
        return f"{name}({', '.join(map(write, part.arguments))})"

    return write(expression)


class FormulaReader:
    """Reads formulas. A parameter whose name is not one plain word goes in double quotes."""

    def __init__(self, parameters: Mapping[Key, Parameter]) -> None:
        self.parameters = parameters
        self._keys = {parameter.name: key for key, parameter in parameters.items()}

    def read(self, text: str) -> Expression:
        if len(text) > _LONGEST_TEXT:
            problem = f"The formula is longer than {_LONGEST_TEXT:,} characters."
            raise InputError(problem, "Split it into parameters.")
        with suppress(InputError):
            return parse_number(text)
        try:
            tree = ast.parse(text.strip().removeprefix("=").strip(), mode="eval")
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise InputError(f"'{text[:100]}' is not a formula.", _REMEDY) from None
        return _read(tree.body, self._keys, 0)


def _name_text(name: str) -> str:
    plain = name.isascii() and name.isidentifier() and not keyword.iskeyword(name)
    return name if plain and name not in _CONSTANTS else json.dumps(name, ensure_ascii=False)


def _read(node: ast.expr, keys: Mapping[str, Key], depth: int) -> Expression:
    if depth > MAX_NESTING:
        raise InputError(
            f"The formula is nested more than {MAX_NESTING} deep.", "Split it into parameters."
        )

    def apply(operator: str, *arguments: ast.expr) -> Operation:
        if problem := wrong_argument_count(operator, len(arguments)):
            raise InputError(problem, "Check the commas; decimals take a point.")
        return Operation(operator, tuple(_read(part, keys, depth + 1) for part in arguments))

    match node:
        case ast.Name(id=name) if name in _CONSTANTS:
            return _CONSTANTS[name]
        case ast.Name(id=name) | ast.Constant(value=str(name)):
            if name not in keys:
                hint = did_you_mean(name, [*keys, *_CONSTANTS])
                raise InputError(f"There is no parameter '{name}'.", hint + "Add it first.")
            return Reference(keys[name])
        case ast.Constant(value=int(value) | float(value)) if value < 1e308:
            return float(value)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            negated = apply("neg", operand)
            (inner,) = negated.arguments
            return -inner if isinstance(inner, float) else negated
        case ast.BinOp(op=sign) if type(sign) in _ARITHMETIC:
            return apply(_ARITHMETIC[type(sign)], *_terms(node))
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            if name.casefold() not in _OPERATORS:
                hint = did_you_mean(name, _FUNCTION_NAMES.values())
                raise InputError(f"There is no function '{name}'.", hint + _REMEDY)
            return apply(_OPERATORS[name.casefold()], *arguments)
    raise InputError("This is not a formula of numbers, parameters and functions.", _REMEDY)


def _terms(node: ast.BinOp) -> list[ast.expr]:
    """Flatten a + b + c, which the parser nests to the left."""
    terms, left = [node.right], node.left
    chains = not isinstance(node.op, ast.Pow)
    while chains and isinstance(left, ast.BinOp) and type(left.op) is type(node.op):
        terms.append(left.right)
        left = left.left
    return [left, *reversed(terms)]
