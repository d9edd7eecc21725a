PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check $(INSTALL_FLAGS)

.PHONY: demo test lint reproduce benchmark

demo: .venv/product
	$(BIN)/drivesynth run studies/examples/car-gearbox-whole.toml

test: .venv/tools
	$(BIN)/pytest -n auto --dist worksteal -q

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

reproduce: .venv/product
	$(BIN)/drivesynth run studies

benchmark: .venv/tools
	$(BIN)/python -m benchmarks

.venv/product: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "drivesynth needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(INSTALL) -e .
	touch $@

.venv/tools: .venv/product
	$(INSTALL) -e '.[dev,cluster,cad]'
	touch $@
