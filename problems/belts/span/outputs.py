"""The outputs of `belt-span`."""

from synth import Output

_FREQUENCIES = {
    f"frequency_{number}": Output(
        f"{nth} natural frequency at belt_speed; 0 at or above the critical speed",
        "Hz",
        label=f"{nth} natural frequency",
    )
    for number, nth in enumerate(("First", "Second", "Third"), 1)
}
_RESONANCES = {
    "excitation": Output("Number of the excitation, counted from 1"),
    "kind": Output("Kind of resonance: forced or parametric"),
    "modes": Output("Mode that is forced, or the two modes that a pulsation pumps"),
    "belt_speed": Output("Belt speed at which the resonance occurs", "m/s"),
    "frequency": Output("Frequency of the excitation at the resonance", "Hz"),
}
_RESPONSE = {
    "belt_speed": Output("Speed of the belt", "m/s"),
    "forced_amplitude": Output("Largest amplitude along the span from runouts and forces", "mm"),
    "parametric_amplitude": Output("Largest amplitude along the span from pulsations", "mm"),
}

OUTPUTS = {
    **_FREQUENCIES,
    "rest_frequency": Output(
        "First natural frequency of the plucked, standing span at its running tension; to fit the "
        "belt, use installation_frequency",
        "Hz",
        label="Natural frequency at rest",
    ),
    "installation_tension": Output(
        "Tension to set in the standing, unloaded belt, on fixed centres", "N"
    ),
    "installation_frequency": Output(
        "First natural frequency of the plucked, standing span at installation_tension", "Hz"
    ),
    "critical_speed": Output("Belt speed at which the straight span loses its stiffness", "m/s"),
    "speed_ratio": Output(
        "Highest belt speed over the critical speed", label="Speed over critical speed"
    ),
    "grip_safety": Output(
        "Pull that Euler's law allows at the bottom of each pulsation, over the actual pull",
        label="Safety factor against slip",
    ),
    "amplitude": Output(
        "Sum of the largest forced and parametric amplitudes, even if they peak at different "
        "speeds; the span's length at or above the critical speed",
        "mm",
        label="Vibration amplitude",
    ),
    "forced_amplitude": Output(
        "Largest amplitude along the span and over the speeds, from all runouts and forces at "
        "their worst phase; the span's length at or above the critical speed",
        "mm",
    ),
    "parametric_amplitude": Output(
        "Largest amplitude along the span and over the speeds, summed over the pulsations; 0 if "
        "the straight span is stable",
        "mm",
    ),
    "excitation_ratio": Output(
        "Highest frequency of excitation over the sixth natural frequency, at belt_speed",
        label="Excitation over sixth frequency",
    ),
    "stretch_ratio": Output(
        "Tension that the vibration adds by stretching the span, over the margin of tension "
        "against divergence at belt_speed",
        label="Stretch over tension margin",
    ),
    "pulsation_ratio": Output(
        "Strongest pulsation over that which opens a zone of instability at a mode's own frequency",
        label="Pulsation over second-zone threshold",
    ),
    "worst_speed": Output(
        "Belt speed at which the span vibrates most", "m/s", label="Speed of largest amplitude"
    ),
    "resonances": Output(
        "Speeds in service at which an excitation meets a mode, or can pump a pair of modes",
        columns=_RESONANCES,
    ),
    "response": Output(
        "Forced and parametric amplitudes as the belt speed rises slowly",
        label="Amplitude against speed",
        columns=_RESPONSE,
    ),
}

SUMMARY = (
    *("tension", "length", "amplitude", "forced_amplitude", "parametric_amplitude", "worst_speed"),
    *("installation_tension", "installation_frequency", "grip_safety", "frequency_1"),
    *("frequency_2", "rest_frequency", "critical_speed"),
)
