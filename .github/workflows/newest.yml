# Warns of a new release that breaks the book, before a reader who installs without pins meets it.
name: Newest dependencies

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
      - run: python -m pytest -n 2 --dist loadscope
        env:
          RENTALBOOK_REQUIRE_BROWSER: "1"
