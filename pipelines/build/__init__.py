"""What the Dagster assets do when they run: plan a filing, build its tables, and publish them."""
