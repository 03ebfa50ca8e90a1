import argparse
import sys
from pathlib import Path

from fisherylib.errors import FisheryError

from .book import build_site

SECONDS = 20

parser = argparse.ArgumentParser(prog="python -m tools.site")
parser.add_argument("out", type=Path, help="the folder to write")
parser.add_argument(
    "--seconds",
    type=float,
    default=SECONDS,
    help=f"the time to spend on each explorer (default {SECONDS}). More gives finer "
    "steps, and 0 gives each slider only its ends and its start.",
)
options = parser.parse_args()
try:
    build_site(options.out, options.seconds)
except FisheryError as error:
    sys.exit(str(error))
print(f"The site is in {options.out / 'index.html'}")
