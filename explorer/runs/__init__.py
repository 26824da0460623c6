"""The run folder, and the Dask workers that fill it."""
