"""Draws augmented batches."""

import numpy as np
from numpy.random import Generator

from . import appearance, geometry
from .images import Floats, Images, Slice

# Sizes vary so that a network cannot lean on its distance from the border.
SIZES = ((256, 96), (256, 192), (192, 128), (160, 192), (160, 128), (256, 128))

# The share of images that are changed beyond what the simulated scanner shows.
FOREIGN_SHARE = 0.4


def draw(images: Images, count: int, random: Generator) -> tuple[Floats, Floats]:
    """Returns images [count, height, width] and their bands' rows [count, width]. Large images come in fewer."""
    height, width = SIZES[random.integers(len(SIZES))]
    count = max(2, round(count * SIZES[0][0] * SIZES[0][1] / (height * width)))
    pairs = [_augmented(images[int(n)], height, width, random) for n in random.integers(len(images), size=count)]
    return np.stack([image for image, _ in pairs]), np.stack([rows for _, rows in pairs])


def _augmented(source: Slice, height: int, width: int, random: Generator) -> tuple[Floats, Floats]:
    if random.random() < 0.5:
        source = geometry.mirrored(source)
    if random.random() < FOREIGN_SHARE:
        image, rows = geometry.warped(appearance.other_tissue(source, random), height, width, random)
        return geometry.bordered(appearance.other_scanner(image, random), rows, random)
    regraded = Slice(appearance.regraded(source.image, 0.2, random), source.bone_rows, source.band_rows)
    return geometry.cropped(regraded, height, width, random)
