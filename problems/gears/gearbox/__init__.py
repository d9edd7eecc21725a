"""A gearbox that shifts between pairs on one centre distance, with or without a layshaft."""
