"""Declare each output once, with its label, unit and description."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field


@dataclass(frozen=True)
class Output:
    """What a problem reports under one name. With `columns`, it is a table of the details.

    The description stands on its own. Without a `label`, the name serves, as words.
    """

    description: str
    unit: str = ""
    _: KW_ONLY
    label: str = ""
    decimals: int | None = None  # as it is shown; by default, they follow from its size and unit
    columns: Mapping[str, "Output"] = field(default_factory=dict)


def label_of(name: str, label: str = "") -> str:
    """The declared label of an input, variable or output, or else its name as words.

    >>> label_of("centre_distance"), label_of("time_2", "Time to 8 m/s")
    ('Centre distance', 'Time to 8 m/s')
    """
    return label or (name[:1].upper() + name[1:]).replace("_", " ")


def units_of(outputs: Mapping[str, Output]) -> dict[str, str]:
    """Of the outputs and the tables' columns. A result has one unit for each name."""
    columns = [item for table in outputs.values() for item in table.columns.items()]
    return {name: each.unit for name, each in (*columns, *outputs.items()) if not each.columns}
