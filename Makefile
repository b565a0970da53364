# UV_PYTHON=3.13 chooses the Python of .venv. PYTHON only installs uv.
PYTHON ?= python3
UV := .uv/bin/uv
COMPILE := .venv/bin/python -m compileall -q ratebureau checks assets pipelines

.PHONY: install develop demo test lint benchmark cycle backfills

install: $(UV)
	$(UV) sync --quiet --frozen --no-dev --inexact
	$(COMPILE)

develop: $(UV)
	$(UV) sync --quiet --frozen --all-extras
	$(COMPILE)

demo: install
	.venv/bin/ratebureau demo

test: develop
	.venv/bin/pytest -n 2

lint: develop
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports

benchmark: develop
	.venv/bin/python benchmarks/measure.py $(or $(DIR),/tmp/ratebureau-benchmark)

# These two are too long for CI. SEEDS="1 2 3" plays the cycle once for each.
cycle: develop
	.venv/bin/pytest -s tests/pipelines/long_cycle.py

# Needs PostgreSQL and redis-server, which it starts on loopback.
backfills: develop
	$(UV) run --frozen --all-extras --with dagster-celery --with redis python -m pytest tests/pipelines/long_backfills.py

$(UV):
	$(PYTHON) -m venv .uv
	.uv/bin/python -m pip install --quiet --disable-pip-version-check uv
