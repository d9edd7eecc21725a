"""Where the gear models come from."""

ISO_6336 = "ISO 6336:2019, parts 1 to 3, method B: load capacity of spur and helical gears."
SCUFFING = "ISO/TS 6336-20 and -21:2022: scuffing, by flash and by integral temperature."
LAYSHAFT_TASK = (
    "Bondarenko & Ustinenko (2008), Optimising layshaft gearboxes for the least centre distance "
    "(NTU KhPI, in Russian), sets the task. The model is our own."
)
