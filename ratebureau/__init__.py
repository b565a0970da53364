"""Builds a workers' compensation rate filing from a rating bureau's raw data."""
