"""Comparing pictures that were drawn by different programs."""

import base64
import io

import numpy as np
from PIL import Image, ImageFilter

BLUR = 2  # Pixels. Programs differ in how they fit letters and lines to the grid.
VISIBLE = 45  # A difference in one colour, out of 255, after the blur.
ALIKE = 0.02  # The share of ink that may differ between two drawings of one thing.


def of_png(png):
    return Image.open(io.BytesIO(bytes(png))).convert("RGB")


def of_figure(figure):
    figure.canvas.draw()
    return Image.fromarray(np.asarray(figure.canvas.buffer_rgba())).convert("RGB")


def of_canvas(explorer):
    address = explorer.locator("canvas").evaluate("canvas => canvas.toDataURL()")
    return of_png(base64.b64decode(address.partition(",")[2]))


def differing_share(picture, truth):
    """The share of the true picture's ink that differs visibly."""
    ours, theirs = (
        np.asarray(each.filter(ImageFilter.GaussianBlur(BLUR)), int)
        for each in (picture.resize(truth.size, Image.Resampling.BOX), truth)
    )
    differs = abs(ours - theirs).max(axis=2) > VISIBLE
    return differs.sum() / (theirs.min(axis=2) < 255 - VISIBLE).sum()
