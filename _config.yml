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

parse:
  myst_enable_extensions: [colon_fence, dollarmath]

# Left empty on purpose: the address comes from RENTALBOOK_REPOSITORY when the book is published.
repository:
  url: ""

html:
  favicon: _static/favicon.svg

sphinx:
  local_extensions:
    booksite: _ext
  recursive_update: true
  config:
    # Named in full to leave out Thebe, a default that throws an error on every page.
    extensions:
      - plain_settings  # First, before anything imports Matplotlib.
      - sphinx_togglebutton
      - sphinx_copybutton
      - myst_nb
      - jupyter_book
      - sphinx_comments
      - sphinx_external_toc
      - sphinx_book_theme
      - sphinx_exercise
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - booksite
    autodoc_member_order: bysource
    autodoc_typehints: none
    default_role: code
    exercise_style: solution_follow_exercise
    html_context:
      default_mode: auto
    html_theme_options:
      back_to_top_button: false  # It covers the text on a phone.
      navbar_persistent: []  # The sidebar has the search box already.
      use_fullscreen_button: false
    language: en
    # _ext/booksite/offline.py copies only this part of MathJax, and its menu would load others.
    mathjax_path: mathjax/tex-chtml-full.js
    mathjax3_config:
      options: {enableMenu: false}
    myst_heading_anchors: 3
    napoleon_attr_annotations: false
    napoleon_google_docstring: false
    # Types are shown as written. Otherwise each would have to be a link, and most lead nowhere.
    napoleon_use_keyword: false
    napoleon_use_param: false
    napoleon_use_rtype: false
    nb_code_prompt_hide: Hide code
    nb_code_prompt_show: Show code
    nb_execution_raise_on_error: true
    nb_render_markdown_format: myst
    nitpick_ignore: [[py:exc, TypeError], [py:exc, ValueError]]
    numfig_format:
      figure: Figure %s
    use_jupyterbook_latex: false
