title: Resident killer whales
author: the rkw contributors
only_build_toc_files: true
exclude_patterns: [_build, .venv, "**.ipynb_checkpoints", ".*_cache", dist, data, tests]
bibtex_bibfiles: [book/references.bib]

# For a plain `jupyter-book build .`. `rkw build` runs the chapters itself, with papermill.
execute:
  execute_notebooks: force
  timeout: -1

# The PDF is a report. It has no code cells, except in the pages `with_code`.
rkw_pdf:
  with_code: [book/first_lesson]
  leave_out:
    - book/manual/rerunning
    - book/manual/scenario_files
    - book/manual/commands
    - book/manual/api
    - book/manual/architecture
    - book/manual/performance

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

html:
  home_page_in_navbar: true

launch_buttons:
  notebook_interface: ""
  binderhub_url: ""

sphinx:
  recursive_update: true
  extra_extensions:
    - sphinx-mathjax-offline
    - sphinx_exercise
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - rkw.build.extension
  config:
    autodoc_default_options: {members: true, member-order: bysource}
    autodoc_typehints: none
    add_module_names: false
    bibtex_reference_style: round  # author and year; see rkw.build.extension
    default_role: code
    html_static_path: [book/_static]
    html_context: {default_mode: auto}
    html_css_files: [book.css]
    html_js_files: [explorer.js]
    html_show_copyright: false
    html_show_search_summary: false  # excerpts need a server
    html_theme_options:
      navbar_persistent: []  # or there are two search bars
      use_fullscreen_button: false
    language: en
    math_numfig: true
    napoleon_google_docstring: false
    napoleon_use_ivar: true
    napoleon_use_rtype: false
    nb_code_prompt_hide: Hide the code
    nb_code_prompt_show: Show the code
    nb_execution_raise_on_error: true
    nb_render_markdown_format: myst
    nitpick_ignore_regex: [["py:.*", ".*"]]  # types from other libraries
    numfig_format: {figure: "Figure %s", table: "Table %s"}
    smartquotes_action: q  # leave -- and ... as they are
    toc_object_entries: false
