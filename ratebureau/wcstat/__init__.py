"""Reads WCSTAT, the fixed-width format in which carriers send unit reports."""
