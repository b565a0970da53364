"""Reads tables and extracts, however they were saved. Start at `reader.read_batches`."""
