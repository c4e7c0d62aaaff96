title: Fisheries Geostatistics, Reproduced
author: the shoalstat contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build, .venv]

execute:
  execute_notebooks: cache
  timeout: 1800
  stderr_output: error

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

bibtex_bibfiles:
  - book/reference/references.bib

html:
  home_page_in_navbar: true

launch_buttons:
  notebook_interface: ""
  binderhub_url: ""
  colab_url: ""

sphinx:
  extra_extensions:
    - sphinx_exercise
    - sphinx-mathjax-offline
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
  config:
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    html_static_path: [book/_static]
    html_css_files: [book.css]
    nb_execution_raise_on_error: true
    nb_execution_show_tb: true
    nb_merge_streams: true
    nb_custom_formats: {}
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_ivar: true
    napoleon_use_rtype: false
