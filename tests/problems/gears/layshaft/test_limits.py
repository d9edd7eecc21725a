"""Limits that the layshaft's exact search has to meet at their edges."""

import dataclasses

import synth
from problems.gears.layshaft import problem as layshaft


def solve(**limits):
    gears = [{"ratio": 2.6, "hours": 5}, {"ratio": 1.3, "hours": 40}]
    inputs = layshaft.Inputs(torque=200, speed=3000, gears=gears, modules=[2.5], helix_angles=[20])
    built = layshaft.build(inputs)
    limits = {**built.limits, **{name: synth.Limit(max=most) for name, most in limits.items()}}
    return synth.solve(dataclasses.replace(built, limits=limits, details=None))


def test_a_mass_that_no_box_can_meet_gets_a_light_box_as_the_nearest():
    smallest, nearest = solve(), solve(mass=1.0)
    assert nearest.status == "infeasible"
    assert nearest.best["mass"] <= smallest.best["mass"]
    assert [name for name, margin in nearest.margins.items() if margin < 0] == ["mass"]


def test_a_mass_limit_that_the_smallest_box_just_meets_keeps_it():
    smallest = solve()
    assert solve(mass=smallest.best["mass"]).best == smallest.best


def test_a_width_ratio_of_many_digits_is_still_proved():
    assert solve(width_ratio=0.2740601505).status == "optimal"
