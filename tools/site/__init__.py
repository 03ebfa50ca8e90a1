"""`make site`: the notebooks and the docs as a static book that needs no network."""
