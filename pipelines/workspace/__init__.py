"""Keeping a workspace going from year to year: new filings, changed files and alerts."""
