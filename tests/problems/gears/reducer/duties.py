"""Run `reducer` on a study that is given as dicts."""

from tests.problems.gears.pairs import solved

P, L, S = "parallel", "planetary", "stepped-planetary"
DUTY = {"torque": 60, "speed": 1450, "life": 5000, "ratio": 9, "stages": [P, P]}
FEW = {"modules": [1.5, 2, 2.5], "helix_angles": [12]}  # which keeps the search short
PINIONS = {f"stage_{number}_pinion_teeth": [19, 23, 28] for number in (1, 2)}


def reducer(inputs=None, variables=None, **tables):
    """An input of None is left out."""
    inputs = {name: value for name, value in (DUTY | (inputs or {})).items() if value is not None}
    return solved(inputs, variables or {}, "reducer", **tables)


def small(inputs=None, **tables):
    return reducer(FEW | (inputs or {}), PINIONS, **tables)


def column(result, table, name):
    return [row[name] for row in result.tables[table]]


def rated_alone(result, number, **inputs):
    """A parallel stage by `gear-pair`, from the tables."""
    stage, mesh = result.tables["stages"][number - 1], result.tables["meshes"][number - 1]
    pinion, wheel = (row for row in result.tables["gears"] if row["stage"] == number)
    duty = {"torque": stage["torque"] / stage["ratio"], "speed": stage["speed"] * stage["ratio"]}
    sizes = {
        name: stage[name] for name in ("module", "helix_angle", "face_width", "centre_distance")
    }
    sizes |= {"teeth_1": pinion["teeth"], "teeth_2": wheel["teeth"], "shift_1": pinion["shift"]}
    return solved(duty | {"shaft_slope": mesh.get("shaft_slope", 0)} | inputs, sizes)
