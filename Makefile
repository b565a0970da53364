PYTHON ?= python3
UV := .uv/bin/uv
COMPILE := .venv/bin/python -m compileall -q ratebureau checks assets pipelines

.PHONY: install develop demo test lint benchmark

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

$(UV):
	$(PYTHON) -m venv .uv
	.uv/bin/python -m pip install --quiet --disable-pip-version-check uv
