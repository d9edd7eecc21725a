"""The inputs, outputs and limits that the gear problems share."""
