"""Explains why the rate indication moved from one run to another, by working the exhibits out again."""
