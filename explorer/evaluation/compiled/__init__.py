"""The evaluator's long loops, compiled by Numba."""
