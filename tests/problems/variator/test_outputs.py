import synth
from problems.variator.inputs import Inputs
from tests.problems.conformance import declarations, unclear, undeclared
from tests.problems.variator.vehicles import baja, formulate, shaped

SPRINGS = [{"name": "red", "preload": 1200, "stiffness": 12}]


def test_the_outputs_of_a_distance_of_events_and_of_listed_springs_are_declared():
    inputs = baja(distance=30, driver_springs=SPRINGS, driven_springs=SPRINGS)
    inputs |= {"hill_climb": {}, "back_shift": {}}
    problem = formulate(inputs, {"flyweight_mass": 0.8, "helix_angle": 26})
    assert undeclared(problem, synth.solve(problem)) == []
    assert not any(unclear(*each) for each in declarations(Inputs, problem))
    assert problem.outputs["time_2"].label == "Time to 10 m/s"
    assert problem.outputs["time_to_distance"].label == "Time to 30 m"


def test_the_variables_of_each_kind_of_cam_are_described_and_are_not_outputs():
    for kind in ("mean-rate", "overload", "free"):
        problem = formulate(shaped(kind))
        assert not any(unclear(*each) for each in declarations(Inputs, problem))
        assert not problem.variables.keys() & problem.outputs.keys()
