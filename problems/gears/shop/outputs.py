"""The tables that every design with teeth has for the shop."""

from problems.gears.outputs import GEAR_OUTPUTS
from synth import Output


def _size(description: str, label: str = "") -> Output:
    return Output(description, "mm", label=label, decimals=3)


SHOP_DATA = Output(
    "What a shop needs to cut and measure each gear",
    label="Data for the shop",
    columns={
        "name": Output("Name of the gear, and of its drawing", label="Gear"),
        "quantity": Output("Number of these gears in the drive"),
        "kind": Output("Kind of teeth: external or internal"),
        "teeth": GEAR_OUTPUTS["teeth"],
        "module": Output("Normal module of the teeth, m_n", "mm", label="Normal module"),
        "pressure_angle": Output("Normal pressure angle of the basic rack, alpha_n", "deg"),
        "helix_angle": Output("Helix angle at the reference circle, beta", "deg"),
        "hand": Output("Hand of the helix: right, left, or none for a spur gear"),
        "shift": Output(
            "Profile shift coefficient without backlash, x, with the sign of ISO 21771",
            label="Profile shift",
            decimals=4,
        ),
        "face_width": Output("Width of the teeth along the axis, b", "mm"),
        "reference_diameter": GEAR_OUTPUTS["reference_diameter"],
        "base_diameter": _size("Diameter of the base circle, d_b"),
        "tip_diameter": GEAR_OUTPUTS["tip_diameter"],
        "root_diameter": GEAR_OUTPUTS["root_diameter"],
        "form_diameter": _size(
            "Diameter at which the involute meets the root fillet, d_Ff", "Root form diameter"
        ),
        "basic_rack": Output(
            "Addendum, dedendum and root radius of the basic rack, in modules",
            label="Rack: addendum / dedendum / radius",
        ),
        "accuracy_grade": Output("Accuracy grade of ISO 1328-1", label="Grade, ISO 1328-1"),
        "material": Output("Steel, with the endurance limits that the rating assumes"),
        "flank_roughness": Output(
            "Greatest roughness of the flanks, Rz", "um", label="Flank roughness, Rz"
        ),
        "root_roughness": Output(
            "Greatest roughness of the root fillets, Rz", "um", label="Root roughness, Rz"
        ),
        "modifications": Output("Crowning and tip relief that the rating assumes"),
        "mates": Output("Gears that it meshes with, and the centre distance of each"),
        "thickness_allowance": _size(
            "Upper allowance of the normal tooth thickness, A_sne, which makes the least backlash"
        ),
        "thickness_tolerance": _size("Amount by which a tooth may be thinner still, T_sn"),
        "span_teeth": Output(
            "Number of teeth that the span is measured over, k", label="Teeth spanned"
        ),
        "span": _size("Span of a gear with no backlash, W_k", "Span, without backlash"),
        "span_max": _size("Greatest span of the finished gear", "Span, upper limit"),
        "span_min": _size("Least span of the finished gear", "Span, lower limit"),
        "ball_diameter": _size("Diameter of the two measuring balls, D_M"),
        "size_over_balls": _size(
            "Size over two balls, or between them in a ring, with no backlash, M_dK",
            "Size over balls, without backlash",
        ),
        "size_over_balls_max": _size(
            "Greatest size over or between two balls of the finished gear",
            "Size over balls, upper limit",
        ),
        "size_over_balls_min": _size(
            "Least size over or between two balls of the finished gear",
            "Size over balls, lower limit",
        ),
        "remarks": Output("What else the shop must know"),
    },
)
PARTS = Output(
    "Parts of the gearbox, numbered as in its section",
    label="List of parts",
    columns={
        "item": Output("Number of the part in the section's drawing"),
        "part": Output("Name of the part"),
        "quantity": Output("Number of these parts in the gearbox"),
        "supply": Output("Source of the part: made, bought, or cut on a shaft"),
        "description": Output("What the part is, with its main sizes in mm"),
        "material": Output("Steel of a part that is made"),
    },
)
GEARBOX_TABLES = {"parts": PARTS, "shop_data": SHOP_DATA}
