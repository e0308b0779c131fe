# Each target sets up what it needs. Choose the interpreter with: make demo PYTHON=python3.12
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench proto docs

demo: .venv/.installed
	$(BIN)/planproof example trucks demo/export --force
	$(BIN)/planproof run demo/export --out demo/out

# ONLY names folders or files under tests/. Some tests start the command anew, so its bytecode is kept.
test: .venv/.installed-dev
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n auto --maxprocesses 8 --dist worksteal $(PYTEST_OPTIONS) $(addprefix tests/,$(ONLY))

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.installed-dev $(if $(filter rivals,$(or $(ONLY),rivals)),.venv-rivals/.installed) \
		$(if $(filter sequences,$(or $(ONLY),sequences)),.venv-solver/.installed)
	$(BIN)/python -m benchmarks $(ONLY)

proto: .venv/.installed-dev
	$(BIN)/python -m grpc_tools.protoc -I schema --python_out=schema --pyi_out=schema \
		--grpc_python_out=schema schema/planproof_schema/v1/planproof.proto

docs: .venv/.installed-dev
	$(BIN)/python docs/generate.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "PlanProof needs Python 3.11 or later")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@ .venv/.installed

# prodsys needs an older NumPy than PlanProof does.
.venv-rivals/.installed: benchmarks/rival_models/requirements.txt
	$(PYTHON) -m venv .venv-rivals
	.venv-rivals/bin/python -m pip install --quiet --disable-pip-version-check --requirement $<
	touch $@

# OR-Tools needs an older protobuf than PlanProof does. Of job-shop-lib, only the instances are read.
.venv-solver/.installed:
	$(PYTHON) -m venv .venv-solver
	.venv-solver/bin/python -m pip install --quiet --disable-pip-version-check ortools==9.15.6755
	.venv-solver/bin/python -m pip install --quiet --disable-pip-version-check --no-deps job-shop-lib==1.7.2
	touch $@
