"""`make bench`: print the table of docs/performance.md, or the parts that are named."""

import os
import platform
import sys

from . import commands, making, numerics, sliders

# The commands come first, since peak memory is the largest of any child so far.
PARTS = {
    "commands": commands,
    "numerics": numerics,
    "sliders": sliders,
    "making": making,
}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"No benchmark {min(unknown)!r}. The parts are {', '.join(PARTS)}.")
results = []
for name, part in PARTS.items():
    if name in (sys.argv[1:] or PARTS):
        print(f"Measuring: {name}", flush=True)
        results += part.measure()
cores, python = os.cpu_count(), platform.python_version()
print(f"\n{platform.machine()}, {cores} cores, Python {python}\n")
print("| Work | Ours | Baseline | Ratio | Target |\n|:--|--:|--:|--:|:--|")
print("\n".join(result.row() for result in results))
