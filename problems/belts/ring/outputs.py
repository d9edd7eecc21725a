"""What `ring-drive` reports."""

from synth import Output

_CONVENTIONAL = "the conventional drive"

OUTPUTS = {
    "ring_diameter": Output("Diameter of the ring, on which the roller runs", "mm"),
    "groove_diameter": Output("Pitch diameter of the ring's belt groove", "mm"),
    "pulley_diameter": Output("Pitch diameter of the driven pulley", "mm"),
    "smallest_diameter": Output("Diameter of the belt's tightest bend: groove or pulley", "mm"),
    "largest_diameter": Output("Diameter of the largest wheel: ring or pulley", "mm"),
    "life": Output("Fatigue life of the belt over the duty cycle", "h", label="Belt life"),
    "full_load_life": Output(
        "Fatigue life of the belt at steady full power", "h", label="Belt life at full power"
    ),
    "life_with_centrifugal_stress": Output(
        "Fatigue life of the belt over the duty cycle, with the centrifugal stress added", "h"
    ),
    "power": Output("Full power over all the belts, as given or derived", "kW"),
    "capacity": Output("Power at which the ring drive would slip", "kW", label="Power capacity"),
    "capacity_ratio": Output(
        "Power at which the ring drive would slip, over the full power", label="Safety against slip"
    ),
    "belt_speed": Output("Speed of the belt along its pitch line", "m/s"),
    "pull": Output("Tight-side minus slack-side tension of each belt, at full power", "N"),
    "peak_stress": Output("Tensile plus bending stress of the belt, at full power", "MPa"),
    "centrifugal_stress": Output("Centrifugal stress of the belt, left out of its life", "MPa"),
    "least_belt_length": Output(
        "Length of the shortest belt that leaves a running gap between ring and pulley",
        "mm",
        label="Shortest belt that fits",
    ),
    "centre_distance": Output("Distance from the ring's centre to the pulley's", "mm"),
    "eccentricity": Output("Distance from the roller's centre to the ring's", "mm"),
    "shaft_distance": Output("Distance between the shafts, with the ring at rest", "mm"),
    "wrap_angle": Output("Arc that the belt covers on the smaller of groove and pulley", "deg"),
    "conventional_driver_diameter": Output(f"Diameter of {_CONVENTIONAL}'s driver pulley", "mm"),
    "conventional_driven_diameter": Output(f"Diameter of {_CONVENTIONAL}'s driven pulley", "mm"),
    "conventional_centre_distance": Output(
        f"Distance between the shafts of {_CONVENTIONAL}, if its pulleys fit the belt", "mm"
    ),
    "conventional_belt_speed": Output(f"Speed of the belt in {_CONVENTIONAL}", "m/s"),
    "conventional_peak_stress": Output(
        f"Tensile plus bending stress of the belt in {_CONVENTIONAL}, at full power", "MPa"
    ),
    "conventional_life": Output(
        f"Fatigue life of the belt in {_CONVENTIONAL}, over the duty cycle",
        "h",
        label="Conventional belt life",
    ),
    "conventional_full_load_life": Output(
        f"Fatigue life of the belt in {_CONVENTIONAL}, at steady full power",
        "h",
        label="Conventional belt life at full power",
    ),
    "baseline_life": Output(
        f"Fatigue life of the belt in {_CONVENTIONAL}; the same as conventional_life",
        "h",
        label="Baseline belt life",
    ),
    "baseline_largest_diameter": Output(f"Diameter of {_CONVENTIONAL}'s larger pulley", "mm"),
    "gain": Output(
        f"Fall in the largest wheel's diameter against {_CONVENTIONAL}",
        "%",
        label="Gain in largest diameter",
    ),
    "duty": Output(
        "Stress and life of the belt at each load, when the study gives a duty cycle",
        label="Duty cycle",
        columns={
            "load": Output("Load as a fraction of the full power"),
            "share": Output("Fraction of the running time at this load", label="Share of time"),
            "peak_stress": Output("Tensile plus bending stress of the belt at this load", "MPa"),
            "life": Output("Fatigue life of the belt at this load alone", "h", label="Belt life"),
            "conventional_peak_stress": Output(
                f"Tensile plus bending stress of the belt in {_CONVENTIONAL}, at this load", "MPa"
            ),
            "conventional_life": Output(
                f"Fatigue life of the belt in {_CONVENTIONAL}, at this load alone",
                "h",
                label="Conventional belt life",
            ),
        },
    ),
}
