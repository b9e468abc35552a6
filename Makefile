BIN := .venv/bin
export PIP_DISABLE_PIP_VERSION_CHECK := 1

.PHONY: setup demo test lint docs

setup: .venv/.installed

.venv/.installed: pyproject.toml scripts/find-python.sh scripts/install.py
	@test -x $(BIN)/python || { python=$$(sh scripts/find-python.sh) && "$$python" -m venv .venv; }
	$(BIN)/python scripts/install.py --dev
	@touch $@

demo: setup
	$(BIN)/crackwake run demo

test: setup
	$(BIN)/pytest --numprocesses 2 --dist loadfile

docs: setup
	$(BIN)/mkdocs build --strict

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
