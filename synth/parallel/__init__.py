"""Share work among processes, on this machine or on a Dask cluster."""
