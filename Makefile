PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: book test lint bench setup

# Pass flags with ARGS, as in: make book ARGS="--data mine --end 2026"
book: $(READY)
	$(BIN)/rkw build $(ARGS)

test: $(READY)
	$(BIN)/pytest --numprocesses auto --maxprocesses 6 --dist loadfile \
		--nbval-lax --nbval-current-env --nbval-cell-timeout 900 book tests rkw

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(READY)
	$(BIN)/pytest --capture=no --quiet tests/benchmarks

setup: $(READY)

$(READY): requirements.txt pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements.txt
	touch $@
