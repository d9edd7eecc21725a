"""Find problems, load a user's own, and fingerprint their code."""
