"""Choose a toothed belt and its two pulleys."""

from functools import partial

from problems.belts.toothed import drive_rating, drive_search, outputs, relations
from problems.belts.toothed.catalogue import Catalogue
from problems.belts.toothed.drive_defaults import limits, valid_range, variables
from problems.belts.toothed.drive_details import details
from problems.belts.toothed.drive_inputs import Inputs
from problems.belts.toothed.drive_narrowing import prepare
from synth import Problem

__all__ = ["Inputs", "build"]

_SUMMARY = (
    *("belt", "width", "pulley_diameter", "driver_teeth", "driven_teeth", "belt_teeth"),
    *("belt_length", "centre_distance", "ratio", "rated_power", "load_safety", "starting_safety"),
    *("tooth_load_safety", "installation_tension", "installation_frequency", "shaft_load"),
)


def build(inputs: Inputs) -> Problem:
    catalogue = Catalogue(inputs)
    sources = [source for family in catalogue.families for source in family.sources]
    return Problem(
        variables(inputs, catalogue),
        partial(drive_rating.evaluate, inputs, catalogue),
        minimise=["width", "pulley_diameter"],
        limits=limits(inputs, catalogue, inputs.uses_families),
        valid_range=valid_range(inputs.uses_families),
        outputs=outputs.toothed_belt(inputs, catalogue),
        summary=_SUMMARY,
        sources=[relations.SOURCE, *dict.fromkeys(sources)],
        prepare=partial(prepare, inputs, catalogue),
        exact=partial(drive_search.search, inputs, catalogue),
        details=partial(details, inputs, catalogue),
        as_built=partial(drive_rating.as_built, inputs),
    )
