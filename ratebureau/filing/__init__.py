"""A filing folder: its assumptions and its input files."""
