"""Post-optimality analysis: sensitivities, tolerances, and limits that conflict."""
