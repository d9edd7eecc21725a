"""Shafts and their rolling bearings. Nothing here knows of gears."""
