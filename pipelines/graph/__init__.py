"""Presents the catalog to Dagster, as assets, checks, jobs, a schedule and sensors."""
