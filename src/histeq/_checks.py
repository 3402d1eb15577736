"""Checks of simple arguments. Each error names the argument, what came and what is allowed."""

import math
import reprlib
from numbers import Integral, Real
from typing import Any, get_args

import numpy as np

_NO_LIMIT = 2**63 - 1


def complaint(name: str, allowed: str, value: object) -> str:
    """Say what is wrong with an argument."""
    return f"{name} must be {allowed}, not {reprlib.repr(value)}"


def one_or(count: int) -> str:
    """Name the two counts that are allowed, which may be the same."""
    return "1" if count == 1 else f"1 or {count}"


class Choice:
    """An argument that takes one of the strings of a ``Literal`` or a tuple."""

    def __init__(self, name: str, literal: Any) -> None:
        self._name = name
        words = get_args(literal) or literal
        self._codes: dict[str, int] = {word: code for code, word in enumerate(words)}

    def code(self, value: object) -> int:
        """Return the position of `value` among the choices."""
        if isinstance(value, str) and value in self._codes:
            return self._codes[value]
        allowed = "one of " + ", ".join(map(repr, self._codes))
        raise (ValueError if isinstance(value, str) else TypeError)(
            complaint(self._name, allowed, value)
        )


def flag(value: object, name: str) -> bool:
    """Return a truth value. Strings are refused, since "false" is true."""
    if value is True or value is False:
        return value
    if isinstance(value, np.bool_ | Integral) and value in (0, 1):
        return bool(value)
    raise TypeError(complaint(name, "True or False", value))


def integer(value: object, name: str, low: int, high: int = _NO_LIMIT) -> int:
    """Return an integer from `low` to `high`."""
    if type(value) is int and low <= value <= high:
        return value
    allowed = f"an integer from {low}" + (f" to {high}" if high < _NO_LIMIT else "")
    if not isinstance(value, Integral) or isinstance(value, bool):
        raise TypeError(complaint(name, allowed, value))
    if not low <= int(value) <= high:
        raise ValueError(complaint(name, allowed, value))
    return int(value)


def _real(value: object, name: str, allowed: str) -> float:
    if type(value) is float:
        return value
    if not isinstance(value, Real) or isinstance(value, bool):
        raise TypeError(complaint(name, allowed, value))
    try:
        return float(value)
    except OverflowError:
        raise ValueError(complaint(name, allowed, value)) from None


def number(value: object, name: str, low: float = -math.inf, high: float = math.inf) -> float:
    """Return a finite number from `low` to `high`."""
    allowed = f"a number from {low:g} to {high:g}" if math.isfinite(high) else "a finite number"
    result = _real(value, name, allowed)
    if not (low <= result <= high and math.isfinite(result)):
        raise ValueError(complaint(name, allowed, value))
    return result


def positive(value: object, name: str) -> float:
    """Return a finite number above zero."""
    allowed = "a finite number above 0"
    result = _real(value, name, allowed)
    if not 0 < result < math.inf:
        raise ValueError(complaint(name, allowed, value))
    return result


def clip_limit(value: object) -> float:
    """Return a clip limit as the core takes it: 0 for none."""
    unlimited = value is None or (isinstance(value, float | np.floating) and value == math.inf)
    return 0.0 if unlimited else positive(value, "clip_limit")


def pair(value: object, name: str, allowed: str) -> tuple[Any, Any]:
    """Return the two items of a tuple, list or array."""
    first, second = _items(value, name, allowed, 2)
    return first, second


def numbers(
    value: object, name: str, low: float = -math.inf, high: float = math.inf, rising: bool = False
) -> tuple[float, float]:
    """Return two finite numbers from `low` to `high`."""
    first, second = (number(item, name, low, high) for item in pair(value, name, "two numbers"))
    if rising and not first < second:
        raise ValueError(complaint(name, "in rising order", value))
    return first, second


def each_axis(value: object, name: str, axes: int, low: int) -> tuple[int, ...]:
    """Return one integer from `low` for each spatial axis."""
    items = _items(value, name, f"an integer for each of the {axes} spatial axes", axes)
    return tuple(integer(item, name, low) for item in items)


def _items(value: object, name: str, allowed: str, count: int) -> Any:
    if not isinstance(value, tuple | list | np.ndarray):
        raise (ValueError if isinstance(value, str) else TypeError)(complaint(name, allowed, value))
    if getattr(value, "ndim", 1) != 1 or len(value) != count:
        raise ValueError(complaint(name, allowed, value))
    return value
