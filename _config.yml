title: Who gets the copy?
author: the rentalbook developers
copyright: "2026"
only_build_toc_files: true
# Pages are built from the .md half of each pair. only_build_toc_files misses hidden folders.
exclude_patterns: [_build, ".*", "**/.*", "**.ipynb"]

execute:
  execute_notebooks: force
  timeout: 600
  stderr_output: error

bibtex_bibfiles: [chapters/references.bib]

parse:
  myst_enable_extensions: [colon_fence, dollarmath]

sphinx:
  extra_extensions: [sphinx_proof, sphinx.ext.autodoc]
  config:
    bibtex_reference_style: author_year
    myst_heading_anchors: 3
    nb_execution_raise_on_error: true
    nb_render_markdown_format: myst
