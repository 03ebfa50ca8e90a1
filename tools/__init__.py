"""Upkeep of this repository. None of it is in the wheel."""

from pathlib import Path

ROOT = Path(__file__).parent.parent
# In the order to read them.
PAPERS = (
    "gupta_sharma_2016",
    "inshore_offshore_taxation",
    "kar_chakraborty_2009",
    "hailu_2024",
)
NOTEBOOKS = ("primer", *PAPERS, "three_instruments")
