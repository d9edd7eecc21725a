"""Trains of planetary and helical stages, for `planetary-stage` and `wind-gearbox`."""
