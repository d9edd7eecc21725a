"""A `Solid` as a shape of the Open CASCADE kernel, which the extra "cad" brings."""

import cmath
import math
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from OCP import collections as arrays
from OCP.BRepAlgoAPI import BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakeWire,
    BRepBuilderAPI_Sewing,
)
from OCP.BRepPrimAPI import BRepPrimAPI_MakeCylinder
from OCP.Geom import Geom_BSplineSurface
from OCP.gp import gp_Ax1, gp_Ax2, gp_Circ, gp_Dir, gp_Pln, gp_Pnt
from OCP.ShapeFix import ShapeFix_Solid
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS
from scipy.interpolate import make_interp_spline

from synth._util.errors import InputError
from synth.model.figures import Profile
from synth.model.solids import Segment, Solid
from synth.model.variables import Array

_UP = gp_Dir(0, 0, 1)
AXIS = gp_Ax1(gp_Pnt(0, 0, 0), _UP)
_HELIX_TOLERANCE = 1e-4  # mm
_CUBIC_ERROR = 0.03  # of a spline through points of a circle: this times r·step⁴
_SEWING_TOLERANCE = 1e-6  # mm


class _Wall(NamedTuple):
    """The outside or the inside of a segment. Its wires run anticlockwise."""

    faces: list[Any]
    wires: list[Any]  # at the start and at the end
    radii: tuple[float, float]  # the least and the greatest


def shape_of(solid: Solid, profiles: Mapping[str, Profile], origin: float) -> Any:
    """With the point `origin` of its axis at z = 0."""
    moved = [s._replace(start=s.start - origin, end=s.end - origin) for s in solid.segments]
    first, *others = (_segment(segment, profiles) for segment in moved)
    if not others:
        return first
    fusion, lists = BRepAlgoAPI_Fuse(), [arrays.List_TopoDS_Shape() for _ in range(2)]
    for index, shape in enumerate((first, *others)):
        lists[index > 0].Append(shape)
    fusion.SetArguments(lists[0])
    fusion.SetTools(lists[1])
    fusion.Build()
    bodies = _members(fusion.Shape(), TopAbs_ShapeEnum.TopAbs_SOLID) if fusion.IsDone() else []
    if len(bodies) != 1:
        raise InputError("its lengths do not join into one piece.")
    return bodies[0]


def _segment(segment: Segment, profiles: Mapping[str, Profile]) -> Any:
    sides = (segment.outside, segment.inside) if segment.inside else (segment.outside,)
    outer, *inner = (
        _swept(segment, profiles[side]) if isinstance(side, str) else _turned(segment, side / 2)
        for side in sides
    )
    if any(wall.radii[1] >= outer.radii[0] for wall in inner):
        raise InputError("its bore breaks through its outside.")
    sewing = BRepBuilderAPI_Sewing(_SEWING_TOLERANCE)
    for face in (face for wall in (outer, *inner) for face in wall.faces):
        sewing.Add(face)
    for end, z in enumerate((segment.start, segment.end)):
        cap = BRepBuilderAPI_MakeFace(gp_Pln(gp_Pnt(0, 0, z), _UP), outer.wires[end], False)
        for wall in inner:
            cap.Add(TopoDS.Wire(wall.wires[end].Reversed()))
        sewing.Add(cap.Face())
    sewing.Perform()
    [shell] = _members(sewing.SewedShape(), TopAbs_ShapeEnum.TopAbs_SHELL)
    return ShapeFix_Solid().SolidFromShell(TopoDS.Shell(shell))


def _turned(segment: Segment, radius: float) -> _Wall:
    places = [gp_Ax2(gp_Pnt(0, 0, z), _UP) for z in (segment.start, segment.end)]
    face = BRepPrimAPI_MakeCylinder(places[0], radius, segment.end - segment.start).Face()
    return _Wall([face], [_wire([gp_Circ(place, radius)]) for place in places], (radius, radius))


def _swept(segment: Segment, profile: Profile) -> _Wall:
    """Each face is the product of two splines: one through its points, and one along the helix."""
    points, twist = profile.points(), math.radians(segment.twist)
    radii = float(np.abs(points).min()), float(np.abs(points).max())
    step = (_HELIX_TOLERANCE / _CUBIC_ERROR / radii[1]) ** 0.25
    along = np.linspace(0, 1, max(math.ceil(abs(twist) / step), 3) + 1 if twist else 2)
    turns = np.exp(1j * (math.radians(segment.angle) + twist * (along - 0.5)))
    turning = _spline(along, turns)
    heights = _spline(along, segment.start + (segment.end - segment.start) * along).c
    pitch = [_surface(piece, turning, heights) for piece in _smooth_pieces(profile)]
    surfaces = [
        surface.Rotated(AXIS, math.tau * count / profile.repeats)
        for count in range(profile.repeats)
        for surface in pitch
    ]
    faces = [BRepBuilderAPI_MakeFace(surface, _SEWING_TOLERANCE).Face() for surface in surfaces]
    return _Wall(faces, [_wire([each.VIso(end) for each in surfaces]) for end in (0, 1)], radii)


def _smooth_pieces(profile: Profile) -> Iterator[Any]:
    pitch = profile.points()[: len(profile.x)]
    pitch = np.append(pitch, pitch[0] * cmath.rect(1, math.tau / profile.repeats))
    for first, last in pairwise([*profile.corners, len(profile.x)]):
        points = pitch[first : last + 1]
        lengths = np.append(0, np.cumsum(np.abs(np.diff(points))))
        yield _spline(lengths / lengths[-1], points)


def _spline(parameters: Array, values: Array) -> Any:
    return make_interp_spline(parameters, values, k=min(len(values) - 1, 3))


def _surface(across: Any, turning: Any, heights: Array) -> Any:
    poles = arrays.Array2_gp_Pnt(1, len(across.c), 1, len(heights))
    for (row, column), point in np.ndenumerate(np.outer(across.c, turning.c)):
        poles.SetValue(row + 1, column + 1, gp_Pnt(point.real, point.imag, heights[column]))
    counted = (np.unique(spline.t, return_counts=True) for spline in (across, turning))
    knots, multiplicities = zip(*counted, strict=True)
    return Geom_BSplineSurface(
        poles,
        *(_array(arrays.Array1_double, each) for each in knots),
        *(_array(arrays.Array1_int, each) for each in multiplicities),
        across.k,
        turning.k,
    )


def _array(kind: Any, values: Array) -> Any:
    array = kind(1, len(values))
    for index, value in enumerate(values.tolist(), 1):
        array.SetValue(index, value)
    return array


def _wire(curves: list[Any]) -> Any:
    wire = BRepBuilderAPI_MakeWire()
    for curve in curves:
        wire.Add(BRepBuilderAPI_MakeEdge(curve).Edge())
    return wire.Wire()


def _members(shape: Any, kind: Any) -> list[Any]:
    explorer, found = TopExp_Explorer(shape, kind), []
    while explorer.More():
        found.append(explorer.Current())
        explorer.Next()
    return found
