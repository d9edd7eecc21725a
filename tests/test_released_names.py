"""What a release has made public stays where it was. Add to these lists; never take from them."""

import inspect
import subprocess
import sys
from importlib import import_module

import pytest

from tests.studies import STUDIES

ENGINE = {
    "synth": "Choice Curve Details Figure Found InputError InputModel Integer Limit Output Problem "
    "Profile Real Result field from_pymoo load run solve to_pymoo",
    "synth.authoring": "Absent Array Columns Design Place Population Progress Search Segment Solid "
    "Table Variable "
    "Window combinations compiled evaluate_designs located map_in_threads merge minimax "
    "missing_input read_quantity refine_grid search_by_rank study_text take walk_front",
    "synth.cli": "main",
    "synth.jit": "compiled",
    "problems.gears.rating": "CONTACT_RATIO_RANGE UNITS",
}
RELATIONS = {
    "gears.rating": "rate_pairs Conditions",
    "gears.steel": "case_hardened through_hardened nitrided",
    "gears.geometry": "centre_distance",
    "gears.sizing": "contact_centre_distance least_module",
    "gears.shaper": "set_up_shaper critical_section",
    "gears.miner": "strength_under_spectrum",
    "gears.planetary.bearings": "bearing_load required_rating fitting_rating",
    "gears.planetary.relations": "stage_ratio assembly_remainder planet_gap load_sharing_factor "
    "stage_loss",
    "gears.wind.weibull": "exceedance rotor_spectrum",
    "shafts.beam": "bending_line",
    "shafts.strength": "strength_at_size shoulder hub_seat fatigue_safety yield_safety "
    "safety_over_life",
    "shafts.bearings": "ball_ratings roller_ratings thrusts dynamic_load static_safety rating_life",
    "shafts.sizes": "standard_bearings",
    "belts.geometry": "belt_length centre_distance wrap_angle",
    "belts.toothed.relations": "Mesh ideal_pitch_correction best_pitch_correction "
    "diameter_correction tip_diameter standard_cord_offset",
    "belts.toothed.friction": "creep_free_load slip_load",
    "belts.v.relations": "basic_power length_factor wrap_factor run_in_tension",
    "belts.ring.relations": "belt_speed bending_stress centrifugal_stress belt_life rated_pull "
    "ring_pull ring_tension conventional_tension",
    "belts.span.modes": "critical_speed natural_frequencies mode_shapes rest_frequency",
    "belts.span.averaging": "backbone forced_branches parametric_amplitude forced_amplitude "
    "parametric_branches",
    "belts.idler.path": "Layout path_over_a_turn polar_radius kinematic_ratio",
    "belts.idler.dynamics": "spectrum tight_compliance slack_compliance bush_compliance",
    "belts.idler.cam": "synthesise rim curvature_radius",
    "belts.idler.second_belt": "second_belt",
    "clutch.faces": "arc_face exponential_face polygon_face face_length smallest_angle "
    "locking_length",
    "clutch.relations": "friction_factor torque_radii slip_torque uniform_pressure "
    "worn_in_pressure torque_radius_bound",
    "variator.geometry": "shift mating_diameter pulleys_for_ratios",
    "variator.closed_forms": "driven_travel run_angle curved_groove_diameter ratio_slope "
    "driver_max_diameter",
    "variator.forces": "belt_tension elastic_thrust tension_thrust flyweight_thrust helix_thrust "
    "grip_thrust grip_margin",
    "variator.springs": "driver_preload engagement_speed driver_stiffness driven_spring",
    "variator.cams": "straight_cam measured_cam cam_for_thrust overload_factor",
    "variator.ramp": "roller_track hinged_track ramp_surface",
}
RECORDS = {
    "problems.belts.span.modes": "Span",
    "problems.belts.idler.dynamics": "Drive",
    "problems.shafts.bearings": "Bearing",
    "problems.shafts.strength": "Notch Strength",
}


@pytest.mark.parametrize(("module", "names"), (ENGINE | RECORDS).items(), ids=ENGINE | RECORDS)
def test_each_name_imports(module, names):
    assert [name for name in names.split() if not hasattr(import_module(module), name)] == []


@pytest.mark.parametrize(("module", "names"), RELATIONS.items(), ids=RELATIONS)
def test_each_relation_imports_and_has_a_worked_example(module, names):
    module = import_module(f"problems.{module}")
    assert [n for n in names.split() if ">>>" not in inspect.getdoc(getattr(module, n))] == []


@pytest.mark.parametrize(
    ("module", "page"), [("synth", "python-api.md"), ("synth.authoring", "authoring.md")]
)
def test_each_public_name_of_the_engine_is_listed_and_documented(module, page):
    names = import_module(module).__all__
    text = (STUDIES.parent / "docs" / page).read_text(encoding="utf-8")
    assert names == ENGINE[module].split()
    assert [name for name in names if f"`{name}" not in text] == []


def test_the_command_starts_without_numpy():
    code = "import sys, synth.cli; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
