"""Bytes and text to values: numbers, units and TOML."""
