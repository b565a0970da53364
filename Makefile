PYTHON ?= python3
UV := .uv/bin/uv

.PHONY: install demo test lint benchmark

install: $(UV)
	$(UV) sync --quiet --frozen --no-dev --inexact
	.venv/bin/python -m compileall -q ratebureau checks assets pipelines

demo: install
	.venv/bin/ratebureau demo

test: $(UV)
	$(UV) run --frozen --all-extras pytest -n 2

lint: $(UV)
	$(UV) run --frozen --all-extras ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports

benchmark: $(UV)
	$(UV) run --frozen --all-extras python benchmarks/measure.py $(or $(DIR),/tmp/ratebureau-benchmark)

$(UV):
	$(PYTHON) -m venv .uv
	.uv/bin/python -m pip install --quiet --disable-pip-version-check uv
