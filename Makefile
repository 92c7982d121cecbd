PYTHON ?= python3
VENV ?= .venv
JOBS ?= 2
BENCH ?= $(filter-out headline,$(basename $(notdir $(wildcard tests/benchmarks/*.py))))
BIN := $(VENV)/bin
TUTORIALS := tests/docs/test_notebook.py tests/docs/test_tutorials.py

.PHONY: demo test lint docs reference wheel paper bench headline

demo: $(VENV)/.base
	$(BIN)/metaheur solve tnllp n28 --plot build/n28.svg
	@echo "The design is drawn in build/n28.svg."

# The tests start hundreds of processes, which need bytecode even where Python may not write it.
# With worksteal a folder stays with one worker, so that its kernels are compiled once.
test: $(VENV)/.dev
	$(BIN)/python -m compileall -q metaheur problems plugins
	$(BIN)/python -m pytest -q -n 2 --dist worksteal $(TUTORIALS:%=--ignore=%)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.dev
	$(BIN)/python docs/reference/generate.py --check
	$(BIN)/zensical build --strict --clean
	$(BIN)/python -m pytest -q -n 2 $(TUTORIALS)

reference: $(VENV)/.base
	$(BIN)/python docs/reference/generate.py

wheel: $(VENV)/.dev
	rm -rf dist
	$(BIN)/python -m build --no-isolation
	bash tests/release/wheel.sh $(PYTHON) dist/*.whl

paper: $(VENV)/.base
	$(BIN)/metaheur study run docs/examples/paper/study.toml -o build/paper --jobs $(JOBS)
	$(BIN)/python docs/examples/paper/tables.py build/paper

bench: $(VENV)/.dev
	@for name in $(BENCH); do PYTHONPATH=tests $(BIN)/python -m benchmarks.$$name || exit; done

headline: $(VENV)/.base
	PYTHONPATH=tests $(BIN)/python -m benchmarks.headline

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	@touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[dev]"
	@touch $@ $(VENV)/.base
