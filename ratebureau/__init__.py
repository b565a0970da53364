"""Builds a workers' compensation rate filing from a rating bureau's raw data.

These five names are the whole Python API. docs/python.md describes them.
"""

from ratebureau.api import load, read_table, run, tables
from ratebureau.findings import FilingError

__all__ = ["FilingError", "load", "read_table", "run", "tables"]
