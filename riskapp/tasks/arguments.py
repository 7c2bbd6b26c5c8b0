"""Checks a script's arguments against a function's annotations, as the commands do theirs."""

import inspect
import os
from collections.abc import Callable, Iterable
from functools import wraps
from numbers import Integral, Real
from typing import ParamSpec, SupportsInt, TypeGuard, TypeVar, get_args

from riskapp.model.errors import InputError
from riskapp.model.project import Project

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

_REMEDIES = {
    "project": "Get one from riskapp.load(path) or riskapp.import_files(riskapp.Project(), path).",
    "paths": "Give each file as an argument of its own, or put a * before a list of them.",
    "mission_time": "Write it with its unit, such as '8760 h'.",
}
_LONGEST_SHOWN = 60


def with_checked_arguments(
    function: Callable[_Arguments, _Result],
) -> Callable[_Arguments, _Result]:
    """Refuse an argument of the wrong type by its name, before any work is done or file written."""
    signature = inspect.signature(function)

    @wraps(function)
    def checked(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        call = signature.bind(*args, **kwargs)
        for name, value in call.arguments.items():
            parameter = signature.parameters[name]
            if parameter.kind is parameter.VAR_POSITIONAL:
                call.arguments[name] = tuple(_checked(parameter, item) for item in value)
            else:
                call.arguments[name] = _checked(parameter, value)
        return function(*call.args, **call.kwargs)

    return checked


def _checked(parameter: inspect.Parameter, value: object) -> object:
    """Give the value to use. A whole number such as 1e4, or one of numpy's, becomes an `int`."""
    types = get_args(parameter.annotation) or (parameter.annotation,)
    if value is None and type(None) in types:
        return None
    if int in types and _is_whole(value):
        return int(value)
    if wanted := _wanted_instead(types, value):
        remedy = _REMEDIES.get("project" if Project in types else parameter.name, "")
        raise InputError(f"'{parameter.name}' must be {wanted}, not {_shown(value)}.", remedy)
    return value


def _wanted_instead(types: tuple[object, ...], value: object) -> str:
    """Say what the types ask for, or give '' if the value will do."""
    if Project in types:
        wanted, fits = "a project", isinstance(value, Project)
    elif os.PathLike[str] in types:
        wanted, fits = "a file's path", isinstance(value, str | os.PathLike)
    elif Iterable[str] in types:
        wanted, fits = "text or a list of texts", isinstance(value, Iterable)
    elif str in types:
        wanted, fits = "text", isinstance(value, str)
    elif int in types:
        wanted, fits = "a whole number", _is_whole(value)
    elif float in types:
        wanted, fits = "a number", isinstance(value, Real)
    elif bool in types:
        wanted, fits = "True or False", value in (True, False, None)
    else:  # A choice of words, which the function lists in its own error.
        return ""
    return "" if fits else wanted


def _is_whole(value: object) -> TypeGuard[SupportsInt]:
    """True is no count: `simulate=True` would otherwise be a single history."""
    if isinstance(value, float):
        return value.is_integer()
    return value is not True and isinstance(value, Integral)


def _shown(value: object) -> str:
    text = repr(value)
    return text if len(text) <= _LONGEST_SHOWN else f"a {type(value).__name__}"
