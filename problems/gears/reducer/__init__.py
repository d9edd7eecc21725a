"""The problem `reducer`: a gearbox of one fixed ratio, in one to three stages."""
