"""Pandera schemas, Great Expectations suites and data edits."""
