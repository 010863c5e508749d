# Once, in the repository's settings: under Pages, set the source to "GitHub Actions".
name: Publish

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: publish

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    env:
      RENTALBOOK_REPOSITORY: ${{ github.repository }}
      RENTALBOOK_REVISION: ${{ github.sha }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: .ci/run
      - run: .venv/bin/python scripts/pdf.py _build/html _build/rentalbook.pdf
      - uses: actions/upload-artifact@v7
        with:
          name: pdf
          path: _build/rentalbook.pdf
      - uses: actions/upload-artifact@v7
        with:
          name: notebooks
          path: _build/html/_sources/chapters/*.ipynb
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  pages:
    needs: build
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v5

  # Colab opens only notebooks that are in a repository, and these have a cell that sets it up.
  colab:
    needs: build
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: notebooks
          path: chapters
      - name: Replace the colab branch with the notebooks
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          gh auth setup-git
          git init --quiet --initial-branch colab
          git add chapters
          git -c user.name="$GITHUB_ACTOR" -c user.email="$GITHUB_ACTOR@users.noreply.github.com" \
            commit --quiet --message "Publish the notebooks of $GITHUB_SHA"
          git push --force "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY" colab
