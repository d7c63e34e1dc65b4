# Each target builds the virtual environment first, so Python and make are all that it needs.
PYTHON ?= python3
BIN := .venv/bin
# Solvers and tests start many processes, and each would compile the sources again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: bench check cyclic-five cyclic-six lint open-problems reports test

check: .venv/.tool  ## The ledger, with Z3 as its engine
	$(BIN)/tristable check --engine z3 --out tristable-out

test: .venv/.dev
	$(BIN)/pytest -n auto --maxprocesses 4 -q

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

reports: .venv/.tool  ## Old witnesses go first, or they would be tried before the search
	rm -rf reports/witnesses reports/closest
	$(BIN)/tristable check --engine z3 --effort deep --out reports

open-problems: .venv/.tool  ## Each search and heuristic of the stored table; about an hour
	$(BIN)/python -m rebuild.open_problems reports/open-problems $(ONLY)

cyclic-five: .venv/.cluster  ## It continues from its log, if one is there
	$(BIN)/tristable campaign rebuild/cyclic.py cyclic-five --out reports/cyclic-five

cyclic-six: .venv/.cluster  ## Only the estimate, from as many paths as 40 minutes allow
	$(BIN)/tristable campaign rebuild/cyclic.py cyclic-six --estimate --conflicts 20000 \
		--jobs 1 --timeout 2400 --out reports/cyclic-six

bench: .venv/.bench  ## Against hand-written models; about half an hour
	$(BIN)/python benchmarks/bench.py $(SECTIONS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.tool: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable .
	touch $@

.venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable '.[$*]'
	touch $@ .venv/.tool
