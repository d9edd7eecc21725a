"""Split a layshaft gearbox's ratios for the least size."""

from functools import partial
from typing import Any, Literal, Self

import numpy as np
import pydantic

from problems.gears import sizing, sources
from problems.gears.gearbox.outputs import CONSTANT_MESH_RATIO
from problems.gears.gearbox.ratios import DIRECT, check_gears, rule_of_thumb_split
from problems.gears.layshaft.figures import size_against_split
from problems.gears.layshaft.outputs import SPLIT_OUTPUTS
from synth import Details, Found, InputError, InputModel, Limit, Problem, Real, field
from synth.authoring import Array, Columns, Design, Progress, Search, refine_grid, take

_SCAN, _HALVINGS = 65, 40  # of the ratio, which this narrows to rounding


class Strength(InputModel):
    permissible_contact_stress: float | None = field(
        "Permissible contact stress for this mesh's running time, sigma_HP",
        "MPa",
        default=None,
        example=1400,
        min=50,
        max=5000,
    )
    permissible_root_stress: float | None = field(
        "Permissible root stress, sigma_FP; with it, bending is checked",
        "MPa",
        default=None,
        example=700,
        min=10,
        max=5000,
    )


class _Ratio(InputModel):
    ratio: float = field(
        "Overall ratio of this gear; 1 is the direct gear, and needs no stress", min=0.2, max=20
    )


class Gear(Strength, _Ratio):
    """Fields come in the reverse order of the bases, so the ratio is first."""


class Inputs(InputModel):
    torque: float = field(
        "Torque at the input shaft", "N*m", example=400, above=0, max=1e7, typical=(2, 2e4)
    )
    gears: list[Gear] = field(
        "List of 2 to 8 gears",
        example=[
            {"ratio": 3.2, "permissible_contact_stress": 2100},
            {"ratio": 1.9, "permissible_contact_stress": 1900},
            {"ratio": 1.35, "permissible_contact_stress": 1700},
            {"ratio": 1.0},
        ],
    )
    constant_mesh: Strength = field(
        "Permissible stresses of the pair that drives the layshaft",
        example={"permissible_contact_stress": 1500},
    )
    teeth: Literal["helical", "spur"] = field(
        "Kind of teeth", default="helical", label="Kind of teeth"
    )
    width_ratio: float = field("Face width over centre distance", default=0.3, min=0.05, max=2)
    load_factor: float = field(
        "Factor on the torque for both contact and root stress, K_H = K_F",
        default=1.3,
        min=1,
        max=10,
        assumed=True,
    )
    min_teeth: int = field(
        "Fewest teeth on the smaller gear of a pair, for the bending check",
        default=13,
        min=5,
        max=100,
        label="Fewest teeth",
    )
    form_factor: float = field(
        "Tooth form factor for the bending check, Y_F*Y_S*Y_beta", default=3.5, min=1, max=10
    )

    @pydantic.model_validator(mode="after")
    def _every_mesh_has_a_strength(self) -> Self:
        check_gears([gear.ratio for gear in self.gears])
        keyed = {
            f"gears[{n}]": gear for n, gear in enumerate(self.gears, 1) if gear.ratio != DIRECT
        }
        for key, mesh in {"constant_mesh": self.constant_mesh, **keyed}.items():
            if mesh.permissible_contact_stress is None:
                raise InputError(
                    'is missing. Add it, like "1500 MPa".', f"{key}.permissible_contact_stress"
                )
        return self

    def meshes(self) -> dict[str, Strength]:
        gears = {f"gear_{n}": gear for n, gear in enumerate(self.gears, 1) if gear.ratio != DIRECT}
        return {"constant": self.constant_mesh, **gears}


def build(inputs: Inputs) -> Problem:
    bending = any(mesh.permissible_root_stress for mesh in inputs.meshes().values())
    about = CONSTANT_MESH_RATIO
    split = Real(1.0, 3.0, valid=(0.2, 10), description=about.description, label=about.label)
    return Problem(
        {"constant_mesh_ratio": split},
        partial(_evaluate, inputs),
        minimise=["centre_distance"],
        limits={"most_teeth": Limit(min=inputs.min_teeth)} if bending else {},
        outputs=SPLIT_OUTPUTS,
        baseline="the rule-of-thumb split, sqrt(first gear)",
        sources=[sources.LAYSHAFT_TASK],
        exact=_least_by_convexity,
        details=partial(_details, inputs),
    )


def _size_meshes(inputs: Inputs, split: Array) -> tuple[Array, dict[str, dict[str, Any]]]:
    """The centre distance that the box needs, and what each mesh asks for."""
    meshes: dict[str, dict[str, Any]] = {}
    teeth_at_unit_distance = {}
    for name, mesh in inputs.meshes().items():
        ratio = mesh.ratio / split if isinstance(mesh, Gear) else split
        torque = inputs.torque * (split if isinstance(mesh, Gear) else np.ones_like(split))
        load = (ratio, torque * inputs.load_factor, inputs.width_ratio)
        contact = sizing.contact_centre_distance(
            *load, mesh.permissible_contact_stress, sizing.CONTACT_CONSTANT[inputs.teeth]
        )
        meshes[name] = {"ratio": ratio, "torque": torque, "contact_centre_distance": contact}
        if mesh.permissible_root_stress is not None:
            # The most teeth that bending allows grow with the cube of the centre distance.
            module = sizing.least_module(
                1.0, *load, mesh.permissible_root_stress, inputs.form_factor
            )
            teeth = teeth_at_unit_distance[name] = sizing.pinion_diameter(1.0, ratio) / module
            meshes[name]["bending_centre_distance"] = np.cbrt(inputs.min_teeth / teeth)
    distance = np.max([_needed_distance(mesh) for mesh in meshes.values()], axis=0)
    for name, teeth in teeth_at_unit_distance.items():
        row, most_teeth = meshes[name], teeth * distance**3
        row["least_module"] = sizing.pinion_diameter(distance, row["ratio"]) / most_teeth
        row["most_teeth"] = np.round(most_teeth, 9)
    return distance, meshes


def _needed_distance(mesh: Columns) -> Array:
    contact = mesh["contact_centre_distance"]
    return np.asarray(np.maximum(contact, mesh.get("bending_centre_distance", contact)))


def _evaluate(inputs: Inputs, design: Columns) -> dict[str, Array]:
    distance, meshes = _size_meshes(inputs, design["constant_mesh_ratio"])
    outputs = {"centre_distance": distance, "face_width": inputs.width_ratio * distance}
    if teeth := [mesh["most_teeth"] for mesh in meshes.values() if "most_teeth" in mesh]:
        outputs["most_teeth"] = np.min(teeth, axis=0)
    return outputs


def _least_by_convexity(problem: Problem, _: Progress) -> Found | None:
    """Each mesh's ln a is convex in ln u, so their maximum has one minimum: close in on it."""
    variable = problem.variables["constant_mesh_ratio"]
    if not (
        variable.is_continuous and problem.objectives == problem.minimise == ("centre_distance",)
    ):
        return None
    search = Search()

    def costs(trials: Columns) -> list[Array]:
        return [search.evaluate(problem, take(trials, 0)).costs.T]

    best = refine_grid(costs, problem.variables, scan=_SCAN, halvings=_HALVINGS)
    found = search.evaluate(problem, best)
    too_large = found.costs[0, 0] > problem.upper_bound("centre_distance")  # then so is any other
    if not (found.feasible[0] or too_large):
        return None  # a limit of the study's own rules it out
    note = (
        f"Proved by convexity, for a constant-mesh ratio from {variable.low:g} to "
        f"{variable.high:g}. This is a first estimate; layshaft-gearbox gives real teeth."
    )
    return Found(designs=found.rows(), proved=True, notes=[note], evaluations=search.evaluations)


def _details(inputs: Inputs, _: Problem, design: Design) -> Details:
    rule = rule_of_thumb_split(gear.ratio for gear in inputs.gears)
    own = design["constant_mesh_ratio"]
    distances, meshes = _size_meshes(inputs, np.array([own, rule]))
    columns = dict.fromkeys(key for mesh in meshes.values() for key in mesh)
    table = [
        {"name": name, **{key: mesh[key][0] if key in mesh else None for key in columns}}
        for name, mesh in meshes.items()
    ]
    notes, unchecked = [], ["Scuffing, shafts and bearings are not checked."]
    if "most_teeth" not in design:
        unchecked.append("Bending is not checked. To check it, give permissible_root_stress.")
    elif "form_factor" not in inputs.model_fields_set:
        notes.append(f"Bending uses an assumed form_factor of {inputs.form_factor:g}.")
    outputs = {
        "baseline_constant_mesh_ratio": rule,
        "baseline_centre_distance": distances[1],
        "gain": 100 * (1 - distances[0] / distances[1]),
    }
    marks = {"this split": (own, distances[0]), "rule of thumb": (rule, distances[1])}
    splits = np.linspace(0.9 * min(1, own), max(3, own, rule), 120)
    scanned = _size_meshes(inputs, splits)[1]
    needed = {name: _needed_distance(mesh) for name, mesh in scanned.items()}
    figure = size_against_split(splits, needed, marks)
    return Details(
        outputs=outputs,
        tables={"meshes": table},
        notes=notes,
        unchecked=unchecked,
        figures=[figure],
    )
