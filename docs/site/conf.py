"""Sphinx settings for the book that tools/site.py builds."""

project = html_title = "fisherylib"
author = "The fisherylib contributors"
copyright = "2026, MIT licence"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx-mathjax-offline"]
exclude_patterns = ["downloads"]

default_role = "code"
autodoc_member_order = "bysource"
autodoc_typehints = "none"

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"
nb_render_markdown_format = "myst"
nb_code_prompt_show = "Show the plotting code"
nb_code_prompt_hide = "Hide the plotting code"
# The default fetches the widget scripts from the network.
nb_ipywidgets_js = {}

html_theme = "sphinx_book_theme"
html_theme_options = {"use_download_button": False, "show_toc_level": 2, "navbar_persistent": []}
html_context = {"default_mode": "light"}
html_copy_source = False
html_static_path = ["static"]
html_css_files = ["book.css"]
