"""Builds one filing, one step after another: plans it, builds or reuses each table, and publishes the output."""
