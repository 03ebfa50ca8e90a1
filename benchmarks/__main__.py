"""`make bench`: print the table of docs/performance.md."""

import os
import platform

from . import commands, numerics, sliders

# The commands come first, since peak memory is the largest of all child processes so far.
results = [
    result for part in (commands, numerics, sliders) for result in part.measure()
]
print(
    f"\n{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n"
)
print("| Work | Ours | Baseline | Ratio | Target |\n|:--|--:|--:|--:|:--|")
print("\n".join(result.row() for result in results))
