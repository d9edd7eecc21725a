"""Layshaft gearboxes: the problems `layshaft-gearbox` and `gearbox-split`."""
