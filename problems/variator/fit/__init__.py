"""Calibrate a variator's model from logged launches."""
