# The workspace's Dagster instance. docs/deployment.md shows how to move it to PostgreSQL.
telemetry:
  enabled: false
nux:
  enabled: false
concurrency:
  runs:
    max_concurrent_runs: 2
# These end a run that never starts, or hangs. The sensor `failed_runs` ends one that was killed.
run_monitoring:
  enabled: true
  poll_interval_seconds: 60
  start_timeout_seconds: 180
  max_runtime_seconds: 14400
retention:
  sensor:
    purge_after_days:
      skipped: 7
