ifeq ($(OS),Windows_NT)
PYTHON ?= python
BIN := .venv/Scripts
else
PYTHON ?= python3
BIN := .venv/bin
endif
# A sound .venv is kept, whichever Python made it, unless the command names another.
SET_UP := $(PYTHON) scripts/set_up.py $(if $(findstring command,$(origin PYTHON)),--this-python)
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
LOCK := $(BIN)/python -m uv pip compile pyproject.toml --universal --quiet --python-version 3.11 \
	--fork-strategy fewest --no-annotate --custom-compile-command "make lock"
# HiGHS's newer interior-point method, a peer in the benchmarks, needs these at one version.
HIPO := highspy==1.16.0 highspy-extras==1.16.0
# Each chapter starts a kernel, which would otherwise compile pandas and Matplotlib again.
unexport PYTHONDONTWRITEBYTECODE
# Paths and output are then the same under any locale.
export PYTHONUTF8 = 1

.PHONY: book pdf reproduce test lint bench stress refresh lab lock wheels clean venv library-venv

book: venv  ## Run every chapter and build the site in _build/html
	$(BIN)/jupyter-book build . --all -W -n --keep-going

pdf: book  ## Print the site as _build/rentalbook.pdf; needs Chromium or Chrome
	$(BIN)/python scripts/pdf.py _build/html _build/rentalbook.pdf

reproduce: library-venv  ## Write the paper's Figures 1-7 and Table 1 to _build/reproduce
	$(BIN)/python scripts/reproduce.py

test: venv  ## Unit tests, doctests, and every chapter against its stored outputs
	$(BIN)/python -m pytest -n 2

lint: venv  ## ruff on all code, mypy on the source, and that the paper's code stands alone
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python scripts/check_paper_part.py

bench: venv  ## Speed against other tools, then growth with size (Linux and macOS)
	$(INSTALL) --requirement benchmarks/requirements.txt
	$(INSTALL) --no-deps --upgrade --target _build/hipo $(HIPO)
	$(BIN)/python -m benchmarks.speed
	PYTHONPATH=_build/hipo OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.hard
	$(BIN)/python -m benchmarks.growth

stress: export OPENBLAS_NUM_THREADS = 1
stress: venv  ## Check thousands of extreme random systems, and the chapters with random settings
	$(BIN)/python -m benchmarks.stress
	$(BIN)/python -m benchmarks.policies
	$(BIN)/python -m benchmarks.limits
	$(BIN)/python tests/book/rerun.py --more --sweep 10 --streams 2

refresh: venv  ## Rewrite the notebooks from their .md sources (CHAPTERS="intro model" for some)
	$(BIN)/python scripts/refresh.py $(CHAPTERS)

lab: export JUPYTER_CONFIG_DIR = $(CURDIR)/.jupyter
lab: venv  ## Open the chapters in JupyterLab
	$(BIN)/jupyter-lab chapters/intro.ipynb

lock: venv  ## Pin the dependencies again, for all platforms
	$(LOCK) --extra book --extra test --constraint constraints.txt -o pins.txt
	$(LOCK) --extra bench --constraint pins.txt -o benchmarks/requirements.txt
	$(BIN)/python scripts/check_wheels.py

wheels: venv  ## Check that every pin has a wheel for each Python and platform
	$(BIN)/python scripts/check_wheels.py

clean:
	rm -rf _build

venv:
	@$(SET_UP) book

library-venv:
	@$(SET_UP) library
