"""Inputs that both toothed-belt problems declare alike."""

from functools import partial

from synth import field

cord_stiffness_field = partial(
    field,
    "Cord stiffness EF: tension per mm of belt width, over the strain that it causes",
    "N/mm",
    example=11_000,
    min=1,
    max=1e8,
    typical=(200, 200_000),
    aliases=("EF",),
)
pitch_error_field = partial(
    field,
    "Pitch error of belt and pulley together, plus or minus",
    "mm",
    default=0,
    min=0,
    max=5,
    typical=(0, 0.3),
)
layer_field = partial(
    field,
    "Model of the belt's teeth: the paper's continuous elastic layer, or tooth by tooth",
    default="continuous",
    label="Tooth model",
)
