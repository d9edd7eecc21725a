"""The search for the best train, and the bound on its mass."""
