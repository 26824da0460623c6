"""Where batches run: pools, clusters and processes."""
