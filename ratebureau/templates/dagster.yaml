# The workspace's Dagster instance. docs/operations.md shows how to move it to PostgreSQL.
telemetry:
  enabled: false
nux:
  enabled: false
concurrency:
  runs:
    max_concurrent_runs: 2
# A command-line run that was killed outright would hold its place in the queue for ever.
run_monitoring:
  enabled: true
  max_runtime_seconds: 14400
retention:
  sensor:
    purge_after_days:
      skipped: 7
