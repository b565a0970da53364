"""Writes a made-up state, with known trends, for demonstrations, tests and benchmarks."""
