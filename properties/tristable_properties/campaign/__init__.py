"""Long sampling runs: seeded batches on Dask, and a log from which a run continues."""
