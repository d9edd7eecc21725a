"""The outputs and tables of a gearbox's shafts and bearings."""

from synth import Output

SHAFT = Output("Name of the shaft")
POSITION = Output("Position of its middle, from the inner face of the front wall", "mm")
BEARING_COLUMNS = {
    "shaft": SHAFT,
    "position": POSITION,
    "designation": Output("Name by which the bearing is ordered"),
    "kind": Output("Kind of rolling bearing"),
    "rows": Output("Number of such cages side by side"),
    "gear": Output("Pair whose gear runs on the bearing"),
    "bore": Output("Diameter of the bearing's bore, d", "mm"),
    "outer_diameter": Output("Diameter of the bearing's outside, D", "mm"),
    "width": Output("Width of the bearing, with all its rows", "mm"),
    "dynamic_rating": Output("Basic dynamic load rating that is assumed, C", "N"),
    "static_rating": Output("Basic static load rating that is assumed, C0", "N"),
    "radial_load": Output("Greatest radial load, with K_A", "N"),
    "axial_load": Output("Greatest axial load, with K_A", "N"),
    "static_safety": Output("Static safety factor under the greatest load, S0"),
    "life": Output("Basic rating life in hours of the duty, L10", "h"),
}
SHAFT_OUTPUTS = {
    "bearing_mass": Output("Mass of the bearings, estimated from their sizes", "kg"),
    "shaft_deflection": Output("Greatest deflection of a shaft at any loaded gear", "mm"),
    "shaft_slope": Output("Greatest slope of a shaft at any loaded gear", "mrad"),
    "shaft_safety": Output(
        "Least safety factor of a shaft, against fatigue or against yield under the overload"
    ),
    "bearing_life": Output("Least basic rating life of any bearing in hours of the duty, L10", "h"),
    "bearing_static_safety": Output(
        "Least static safety factor of the bearings that carry the shafts, S0"
    ),
    "bearing_tilt": Output(
        "Greatest mean slope of a shaft in its bearing, over what that kind allows",
        "%",
        label="Bearing tilt over its limit",
    ),
    "bearing_speed": Output(
        "Greatest speed of a bearing in the case, over the usual limit for its kind and size",
        "%",
        label="Bearing speed over its usual limit",
    ),
    "bearing_gap": Output("Least wall between the bearings of two shafts", "mm"),
    "shoulder_height": Output("Least height of a shoulder against which a bearing rests", "mm"),
    "shaft_clearance": Output(
        "Least radial room under a gear's roots, after its shaft and any needle bearing and rim",
        "mm",
    ),
    "shafts": Output(
        "Lengths of each shaft, from its front",
        label="Steps of the shafts",
        columns={
            "shaft": SHAFT,
            "start": Output(
                "Position of its front end, from the inner face of the front wall", "mm"
            ),
            "length": Output("Length along the shaft", "mm"),
            "diameter": Output("Diameter of the shaft", "mm"),
            "carries": Output("Parts that sit on this length"),
        },
    ),
    "bearings": Output("Bearings that carry the shafts", columns=BEARING_COLUMNS),
}
