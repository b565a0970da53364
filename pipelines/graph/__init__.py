"""The catalog as Dagster sees it: assets, checks, metadata, and the step that materializes them."""
