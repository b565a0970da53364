"""Reads spreadsheets: each format into plain grids, and the grids into tables."""
