"""The DuckDB file that holds a filing's tables."""
