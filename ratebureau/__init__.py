"""Builds a workers' compensation rate filing from a rating bureau's raw data.

These four names are the whole Python API. docs/outputs.md describes them.
"""

from ratebureau.api import read_table, run, tables
from ratebureau.findings import FilingError

__all__ = ["FilingError", "read_table", "run", "tables"]
