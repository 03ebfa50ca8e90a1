"""Where a figure of two panels can be cut, to stack them on a narrow screen."""

import numpy as np

WIDE = 2  # Only a figure so many times as wide as it is high has one row of panels.
OFF_CENTRE = 0.06  # How far from the middle the cut may be, as a share of the width.


def find_gutter(inked: np.ndarray, height: int) -> int | None:
    """The empty column of pixels nearest to the middle, if there is one."""
    width = len(inked)
    empty = np.flatnonzero(~inked)
    if width < WIDE * height or not len(empty):
        return None
    nearest = int(empty[np.argmin(abs(empty - width / 2))])
    return nearest if abs(nearest - width / 2) <= OFF_CENTRE * width else None
