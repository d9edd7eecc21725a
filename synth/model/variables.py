"""What the search may choose: a real number, a whole number, or one of a list."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from fractions import Fraction
from functools import cached_property
from numbers import Real as Number
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from synth._util.errors import InputError
from synth._util.spelling import match

Array: TypeAlias = NDArray[Any]
Columns: TypeAlias = Mapping[str, Array]
Window: TypeAlias = Callable[[Columns], tuple[Any, Any]]

ROUNDING = 1e-12  # numbers that differ by this share, or less, are the same number
NO_WINDOW = (-math.inf, math.inf)
_ON_GRID = 1e-9  # in steps: how far rounding may leave a bound from a grid point


@dataclass(frozen=True, kw_only=True)
class _Declared:
    description: str = ""
    label: str = ""  # by default, the variable's name as words
    decimals: int | None = None  # as it is shown; by default, they follow from its size and unit
    # The range within which a study may set the variable; by default, the variable's own.
    valid: tuple[float, float] | None = None
    # Whether some designs lack it. A study may then give it as 0, as their results do.
    may_be_absent: bool = False
    # Given the variables declared before this one, the range outside which no design is wanted.
    window: Window | None = field(default=None, compare=False)

    @property
    def count(self) -> float:
        """How many values there are; infinite for a continuous range."""
        raise NotImplementedError

    def pick(self, fraction: Array, low: Any, high: Any) -> tuple[Array, Any]:
        """The value `fraction` of the way through [low, high], and how many values lie there."""
        raise NotImplementedError

    @property
    def is_fixed(self) -> bool:
        return self.count == 1

    @property
    def is_continuous(self) -> bool:
        return math.isinf(self.count)

    def grid(self) -> Array:
        """Every value of a variable that is not continuous; numbers ascend."""
        count = int(self.count)
        return self.pick((np.arange(count) + 0.5) / count, -np.inf, np.inf)[0]


@dataclass(frozen=True)
class Real(_Declared):
    """Any number from `low` to `high`; with a `step`, only its multiples."""

    low: float
    high: float
    unit: str = ""
    _: KW_ONLY
    step: float | None = None

    def __post_init__(self) -> None:
        _check_range(self.low, self.high)
        if self.step is not None and not (self.step > 0 and self.count >= 1):
            raise InputError(
                f"no multiple of {self.step:g} lies from {self.low:g} to {self.high:g}. "
                "Widen the range, or give one value."
            )

    @property
    def count(self) -> float:
        if self.step is None:
            return 1 if self.low == self.high else math.inf
        first, last = _multiples(self.low, self.high, self.step)
        return float(last - first + 1)

    def pick(self, fraction: Array, low: Any, high: Any) -> tuple[Array, Any]:
        if self.step is None:
            low, high = _overlap(low, high, self.low, self.high)
            return np.minimum(low + fraction * (high - low), high), math.inf
        ends = _multiples(self.low, self.high, self.step)
        index, count = _pick_index(fraction, *_multiples(low, high, self.step), *ends)
        return multiple(index, self.step), count


@dataclass(frozen=True)
class Integer(_Declared):
    """A whole number from `low` to `high`, both included."""

    low: int
    high: int
    unit: str = ""

    def __post_init__(self) -> None:
        _check_range(self.low, self.high)
        if self.low % 1 or self.high % 1:
            raise InputError("the ends of the range must be whole numbers.")

    @property
    def count(self) -> float:
        return self.high - self.low + 1

    def pick(self, fraction: Array, low: Any, high: Any) -> tuple[Array, Any]:
        return _pick_index(fraction, *_multiples(low, high, 1), self.low, self.high)


@dataclass(frozen=True)
class Choice(_Declared):
    """One of a list of numbers, or of names."""

    values: Sequence[Any]
    unit: str = ""

    def __post_init__(self) -> None:
        if isinstance(self.values, str) or len(self.values) == 0:
            raise InputError("needs a list of at least one value.")
        object.__setattr__(self, "values", tuple(dict.fromkeys(self.values)))
        if self.is_numeric and not all(map(math.isfinite, self.values)):
            raise InputError("every value in the list must be finite.")

    @cached_property
    def is_numeric(self) -> bool:
        return all(isinstance(v, Number) and not isinstance(v, bool) for v in self.values)

    @cached_property
    def _ordered(self) -> Array:
        if self.is_numeric:
            return np.sort(np.array(self.values))
        alike = len(set(map(type, self.values))) == 1 and np.isscalar(self.values[0])
        return np.array(self.values) if alike else np.fromiter(self.values, dtype=object)

    @property
    def low(self) -> Any:
        return self._ordered[0]

    @property
    def high(self) -> Any:
        return self._ordered[-1]

    @property
    def count(self) -> float:
        return len(self.values)

    def pick(self, fraction: Array, low: Any, high: Any) -> tuple[Array, Any]:
        end = len(self.values) - 1
        first: Any = 0
        last: Any = end
        if self.is_numeric:
            first = np.searchsorted(self._ordered, np.fmax(low, -np.inf), "left")
            last = np.searchsorted(self._ordered, high, "right") - 1
        index, count = _pick_index(fraction, first, last, 0, end)
        return self._ordered[index], count


Variable: TypeAlias = Real | Integer | Choice


def option_named(choice: Choice, given: object) -> Any:
    """The one of its values that a user's text spells."""
    by_name = {str(option): option for option in choice.values}
    return by_name[match(str(given), by_name, "choice")]


def multiple(count: Any, step: float) -> Any:
    """So many steps, as they would be written.

    >>> multiple(3, 0.1), multiple(3, 2.5e-13)
    (0.3, 7.5e-13)
    """
    written = Fraction(f"{step:.15g}")
    return count * float(written.numerator) / float(written.denominator)


def _check_range(low: float, high: float) -> None:
    if not (math.isfinite(low) and math.isfinite(high)):
        raise InputError("both ends of the range must be finite numbers.")
    if low > high:
        raise InputError(f"the range from {low:g} to {high:g} is empty. Put the lower end first.")


def _multiples(low: Any, high: Any, step: float) -> tuple[Any, Any]:
    return np.ceil(low / step - _ON_GRID), np.floor(high / step + _ON_GRID)


def _overlap(low: Any, high: Any, least: float, most: float) -> tuple[Any, Any]:
    """[low, high] cut to [least, most]. Where they do not meet, one point as near as can be."""
    if low is NO_WINDOW[0] and high is NO_WINDOW[1]:
        return least, most
    low = np.minimum(np.fmax(low, least), most)
    return low, np.maximum(np.fmin(high, most), low)


def _pick_index(fraction: Array, low: Any, high: Any, least: Any, most: Any) -> tuple[Array, Any]:
    low, high = _overlap(low, high, least, most)
    count = high - low + 1
    return np.minimum(low + np.floor(fraction * count), high).astype(np.int64), count
