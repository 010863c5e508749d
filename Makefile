PYTHON ?= python3
BIN := .venv/bin
ifeq ($(OS),Windows_NT)
PYTHON := python
BIN := .venv/Scripts
endif
READY := .venv/ready
# Each chapter starts a kernel, which would otherwise compile pandas and Matplotlib again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: book pdf test bench stress lint refresh lab lock clean

book: $(READY)  ## Run every chapter and build the site in _build/html
	$(BIN)/jupyter-book build . --all -W -n --keep-going

pdf: book  ## Print the site as _build/rentalbook.pdf; needs Chromium or Chrome
	$(BIN)/python scripts/pdf.py _build/html _build/rentalbook.pdf

test: $(READY)  ## Unit tests, doctests, and every chapter against its stored outputs
	$(BIN)/python -m pytest -n 2 --dist loadscope

lint: $(READY)  ## ruff on all code, mypy on the source
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(READY)  ## Speed against CVXPY and SimPy, then growth with size (Linux and macOS)
	$(BIN)/python -m uv pip install --quiet --constraint requirements.txt --editable ".[bench]"
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.growth

stress: $(READY)  ## Solve a few thousand extreme random systems and check every answer
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.stress

refresh: $(READY)  ## Rewrite the notebooks from their .md sources (CHAPTERS="intro model" for some)
	$(BIN)/python scripts/refresh.py $(CHAPTERS)

lab: $(READY)  ## Open the chapters in JupyterLab
	JUPYTER_CONFIG_DIR="$(CURDIR)/.jupyter" $(BIN)/jupyter-lab chapters/intro.ipynb

lock: $(READY)  ## Pin the dependencies again, for all platforms
	$(BIN)/uv pip compile pyproject.toml --extra book --extra test --universal --quiet \
		--python-version 3.11 --fork-strategy fewest --no-annotate \
		--custom-compile-command "make lock" -o requirements.txt

clean:
	rm -rf _build

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	$(BIN)/python -m uv pip install --quiet --requirement requirements.txt --editable .
	touch $@
