"""What a problem and a result are."""
