"""The one error that means "the input is wrong", as opposed to "the program is"."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from typing import Any

from synth._util.size_limits import MOST_ERRORS

_LONGEST_QUOTE = 60


class InputError(ValueError):
    """Bad input. The message says how to fix it; `key` and `file` say where it is.

    One error may stand for several: `errors` lists them, and `str` gives a line for each.
    """

    def __init__(self, message: str, key: str = "", file: str = "") -> None:
        super().__init__(message, key, file)
        self.message = message
        self.key = key
        self.file = file

    @property
    def errors(self) -> Sequence["InputError"]:
        return (self,)

    def __str__(self) -> str:
        line = ": ".join(part for part in (self.file, self.key, self.message) if part)
        return " ".join(line.splitlines())


class _MultipleErrors(InputError):
    def __init__(self, errors: Sequence[InputError]) -> None:
        super().__init__(errors[0].message, errors[0].key, errors[0].file)
        self._errors = tuple(errors)

    @property
    def errors(self) -> Sequence[InputError]:
        return self._errors

    def __str__(self) -> str:
        return "\n".join(map(str, self._errors))

    def __reduce__(self) -> tuple[Any, ...]:
        return _MultipleErrors, (self._errors,)


def together(errors: Sequence[InputError]) -> InputError:
    """One error that stands for all of these."""
    single = list({str(one): one for error in errors for one in error.errors}.values())
    if len(single) > MOST_ERRORS:
        more = InputError("there are more errors. Fix these, and run again.", file=single[0].file)
        single = [*single[:MOST_ERRORS], more]
    return single[0] if len(single) == 1 else _MultipleErrors(single)


@contextmanager
def located(key: str = "", file: str | PathLike[str] = "") -> Iterator[None]:
    """Place any InputError raised inside under `key`, and in `file`."""
    try:
        yield
    except InputError as error:
        raise placed(error, key, file) from None


def placed(error: InputError, key: str = "", file: str | PathLike[str] = "") -> InputError:
    """The same error under `key`, and in `file` unless it names one already."""
    return together(
        [InputError(e.message, joined(key, e.key), e.file or str(file)) for e in error.errors]
    )


def joined(outer: str, inner: str) -> str:
    """The dotted key of `inner` within `outer`."""
    return f"{outer}.{inner}" if outer and inner and inner[0] != "[" else outer + inner


class ErrorCollector:
    """Gathers the errors of independent checks, to raise them together."""

    def __init__(self) -> None:
        self.found: list[InputError] = []

    @contextmanager
    def at(self, key: str = "") -> Iterator[None]:
        """Collect an InputError raised inside, under `key`, and carry on after the block."""
        try:
            yield
        except InputError as error:
            self.add(placed(error, key))

    def add(self, error: InputError) -> None:
        self.found.extend(error.errors)
        if len(self.found) > MOST_ERRORS:
            self.check()

    def check(self) -> None:
        """Raise all that was collected, if there is any."""
        if self.found:
            raise together(self.found) from None


def shortened(text: object) -> str:
    """A user's text, fit for one line of a message."""
    shown = str(text)
    if len(shown) > _LONGEST_QUOTE:
        shown = shown[: _LONGEST_QUOTE - 3] + "..."
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in shown)


def quoted(text: object) -> str:
    return f'"{shortened(text)}"'
