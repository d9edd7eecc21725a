"""Run studies, sweeps and batches into result folders."""
