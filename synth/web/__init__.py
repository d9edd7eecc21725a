"""`drivesynth serve`: a local page that edits studies, solves them and shows their results."""
