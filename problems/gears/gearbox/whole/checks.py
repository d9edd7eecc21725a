"""Each way in which the shafts and bearings may fail, place by place.

A place is worded to end a sentence, so that a result can name the one that falls short.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from problems.gears.gearbox.whole.frame import Frame, Framer
from problems.gears.gearbox.whole.response import Duties, Response
from problems.shafts import bearings
from problems.shafts.assembly import Cage, Shaft
from problems.shafts.catalogue import Shelf
from problems.shafts.checks import Check, at
from problems.shafts.supports import UNLOADED
from synth.authoring import Array

_FACE_HEIGHT = 5.0  # mm, by which a loose gear's thrust face stands above its bore
_ROWS_EXPONENT = 7 / 9  # of a dynamic rating, in the rows of rollers (ISO 281)


def the(shaft: str) -> str:
    return "the layshaft" if shaft == "layshaft" else f"the {shaft} shaft"


def named(mesh: str) -> str:
    return "the constant mesh" if mesh == "constant" else mesh


def beside(shaft: Shaft, station: int) -> str:
    """The gear that is nearest to a station."""
    return named(min(shaft.seats, key=lambda mesh: abs(shaft.seats[mesh].station - station)))


def bearing_place(frame: Frame, shaft: str, end: int) -> str:
    own = frame.shafts[shaft]
    which = "rear" if end else "pilot" if frame.pilot and shaft == "output" else "front"
    return f"{the(shaft)}'s {which} bearing, beside {beside(own, own.bearings[end])}"


def as_bearing(cages: Shelf, cage: Cage) -> Any:
    """All its rows together."""
    one = cages.at(cage.number)
    return one._replace(
        kind="needle",
        width=one.width * cage.rows,
        dynamic_rating=one.dynamic_rating * cage.rows**_ROWS_EXPONENT,
        static_rating=one.static_rating * cage.rows,
    )


def fits(framer: Framer, frame: Frame, pair_width: Array) -> Iterator[Check]:
    """Whatever the teeth are."""
    cages = framer.catalogue.cages
    for name, shaft in frame.shafts.items():
        for part, height in shaft.shoulders.items():
            place = f"{the(name)}'s {part}"
            if "under" not in part:
                place = bearing_place(frame, name, int(part.startswith("rear")))
            yield at("shoulder_height", place, height)
        for mesh, seat in shaft.seats.items():
            if seat.cage:
                spare = framer.hub_length(pair_width) - as_bearing(cages, seat.cage).width
                yield at("width_margin", f"the needle bearing under {mesh}", spare)
    if frame.pilot:
        spare = pair_width - as_bearing(cages, frame.pilot).width
        yield at("width_margin", bearing_place(frame, "output", 0), spare)


def stiffness(response: Response, duties: Duties) -> Iterator[Check]:
    for (shaft, at_constant), (deflection, slope) in response.at_gears.items():
        where = "the constant mesh, in " if at_constant else ""
        places = [f"{the(shaft)} at {where}{mesh}" for mesh in duties.meshes]
        yield Check("shaft_deflection", places, deflection.least())
        yield Check("shaft_slope", places, 1000 * slope.least())


def strength(response: Response) -> Iterator[Check]:
    for name, shaft in response.frame.shafts.items():
        places = [f"{the(name)} beside {beside(shaft, at)}" for at in shaft.notch_stations]
        yield Check("shaft_safety", places, response.safeties(name))


def rolling_cage(bearing: Any, load: Array, turns: Array) -> tuple[Array, Array]:
    """Its life and its static safety. The last axis of the loads is the gear that is engaged."""
    ratings = {
        name: getattr(bearing, name)[..., None] for name in ("dynamic_rating", "static_rating")
    }
    bearing = bearing._replace(**ratings)
    with np.errstate(divide="ignore"):
        life = bearings.rating_life(bearing, load, turns)
        static = bearings.static_safety(bearing, load, 0.0).min(axis=-1)
    return np.minimum(life, UNLOADED), np.minimum(static, UNLOADED)


def loose_gear_safeties(
    framer: Framer, response: Response, pair_width: Array
) -> Mapping[tuple[str, str], Array]:
    """Of the cage under each, by shaft and mesh. It turns only while it carries no load."""
    safeties = {}
    for name, shaft in response.frame.shafts.items():
        for mesh, seat in shaft.seats.items():
            if seat.cage:
                cage = as_bearing(framer.catalogue.cages, seat.cage)
                face = seat.bore / 2 + _FACE_HEIGHT
                load = response.on_cage(name, mesh, face, framer.hub_length(pair_width))
                safeties[name, mesh] = bearings.static_safety(cage, load, 0.0)
    return safeties


def needles(framer: Framer, response: Response, pair_width: Array) -> Iterator[Check]:
    for (_, mesh), safety in loose_gear_safeties(framer, response, pair_width).items():
        yield at("needle_safety", f"the needle bearing under {mesh}", safety)
    if pilot := response.frame.pilot:
        life, static = rolling_cage(as_bearing(framer.catalogue.cages, pilot), *response.pilot())
        place = bearing_place(response.frame, "output", 0)
        yield at("bearing_life", place, life)
        yield at("bearing_static_safety", place, static)


def walls(
    framer: Framer, frame: Frame, distance: Any, outer: Mapping[str, Array]
) -> Iterator[Check]:
    """The metal between neighbouring bearings, whose `outer` diameters are by shaft."""
    driving = framer.driving
    for name in (name for name in framer.names if name != driving):
        end = int(name == "output")
        place = f"{the(name)}'s bearing and {bearing_place(frame, driving, end)}"
        yield at("bearing_gap", place, np.round(distance - (outer[name] + outer[driving]) / 2, 9))
