# Tries both ends of the versions that pyproject.toml allows, as a reader without pins may have.
name: Newest and oldest dependencies

on:
  schedule:
    - cron: "17 5 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  newest:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.x"
      - run: python -m pip install --editable ".[book,test]"
      - run: jupyter-book build . --all -W -n --keep-going
      - run: python -m pytest -n 2
        env:
          RENTALBOOK_REQUIRE_BROWSER: "1"

  oldest:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: python -m pip install --constraint pins.txt uv
      - run: uv pip compile pyproject.toml --resolution lowest-direct --output-file floors.txt
      - run: uv pip install --system --constraint floors.txt --editable ".[book,test]"
      # The chapters must run, but their stored outputs are those of the pinned versions.
      - run: python -m pytest -n 2 rentalbook tests --ignore tests/browser

  wheels:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: make wheels
