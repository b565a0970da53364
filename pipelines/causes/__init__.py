"""Why the rate indication moved from one run to another. Every figure here comes from the one engine."""
