ifeq ($(OS),Windows_NT)
$(error On Windows, run LabCal in Docker or in WSL)
endif

PYTHON ?= python3
BIN := .venv/bin
BIOME := npx --yes @biomejs/biome@2.6.11
# The tests start many processes, and each would compile all of LabCal again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint constraints

demo: .venv/.run
	$(BIN)/labcal demo $(if $(PORT),--port $(PORT))

test: .venv/.test
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile \
		--no-loadscope-reorder $(ARGS)

lint: export LABCAL_DATA_DIR := .venv/lint-data
lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIOME) lint --error-on-warnings
	$(BIN)/lint-imports --no-logo
	$(BIN)/mypy
	$(BIN)/python manage.py makemigrations --check --dry-run

constraints: $(BIN)/pip
	$(BIN)/pip install --upgrade --upgrade-strategy eager --editable ".[test,lint]"
	head -n 1 constraints.txt > .venv/constraints.txt
	$(BIN)/pip freeze --exclude-editable >> .venv/constraints.txt
	mv .venv/constraints.txt constraints.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "LabCal needs Python 3.11 or later. Name one: make PYTHON=python3.11"; exit 1; }
	$(PYTHON) -m venv .venv

.venv/.test: EXTRAS := [test]
.venv/.lint: EXTRAS := [test,lint]
.venv/.lint: ALSO := .venv/.test
.venv/.run .venv/.test .venv/.lint: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".$(EXTRAS)"
	touch $@ $(ALSO)
