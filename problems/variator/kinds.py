"""Check that a table of inputs has the keys of its `kind`, and no others."""

from collections.abc import Iterable

from synth import InputError, InputModel
from synth.authoring import missing_input


def check_keys(table: InputModel, kind: str, needed: Iterable[str], unused: Iterable[str]) -> None:
    for key in needed:
        if getattr(table, key) is None:
            raise missing_input(table, key, f'the kind "{kind}" needs it')
    for key in unused:
        if getattr(table, key) is not None:
            raise InputError(f'does not apply to the kind "{kind}". Remove it.', key)
