"""The files that each run writes for people to read."""
