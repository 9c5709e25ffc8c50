"""What a sketch's soft tissue scatters back, in decibels about its mean. Lengths are in pixels of 0.3 mm."""

import cv2
import numpy as np
from numpy.random import Generator

from ..fields import blur, bump, log_uniform, patches, ramp, wave
from ..images import Floats

PHANTOM_SHARE = 0.15
GEL_DECIBELS = -45


def scatter(skin_rows: Floats, bone_rows: Floats, height: int, random: Generator) -> Floats:
    """Draws flat layers, then drapes them between skin and bone."""
    shape = height, len(skin_rows)
    rows = np.arange(height, dtype=np.float32)[:, None]
    flat = _phantom(shape, random) if random.random() < PHANTOM_SHARE else _layers(shape, random)
    below_skin = rows - skin_rows
    down = below_skin + _drape(bone_rows, below_skin, random)
    down += random.uniform(0, 7) * ramp(below_skin / 50) * patches(shape, random.uniform(25, 70), 40, random)
    across = np.broadcast_to(np.arange(shape[1], dtype=np.float32), shape).copy()
    draped = cv2.remap(flat, across, down.astype(np.float32), cv2.INTER_LINEAR, borderMode=cv2.BORDER_REFLECT)
    for _ in range(random.integers(3) if random.random() < 0.35 else 0):
        draped = _with_vessel(np.asarray(draped, np.float32), random)
    surface = random.uniform(2, 20) * bump(below_skin / random.uniform(0.6, 1.5))
    return np.asarray(draped + surface + GEL_DECIBELS * ramp((-1 - below_skin) / 2), np.float32)


def _drape(bone_rows: Floats, below_skin: Floats, random: Generator) -> Floats:
    """Returns how far the layers rise over the bone, as fascia and periosteum do."""
    floor = np.nan_to_num(bone_rows, nan=float(np.nanmax(bone_rows, initial=0) + 10))[None]
    lift = blur(floor, random.uniform(6, 25), 0.1)
    return np.asarray(random.uniform(0, 0.9) * (lift.mean() - lift) * ramp(below_skin / (lift + 10)), np.float32)


def _layers(shape: tuple[int, int], random: Generator) -> Floats:
    height, width = shape
    rows = np.arange(height, dtype=np.float32)[:, None]
    x = np.arange(width, dtype=np.float32) - width / 2
    decibels = _fibres(shape, 0, random) + random.uniform(-8, 3)
    decibels += random.uniform(0, 8) * ramp(random.uniform(4, 9) - rows)
    depth = log_uniform(8, 55, random)
    while depth < height:
        border = depth + random.normal(0, min(0.25, depth / 250)) * x + random.uniform(0, 6) * wave(width, 60, random)
        below = rows - border
        decibels += ramp(below / 2) * (_fibres(shape, random.normal(0, 0.2), random) + random.normal(0, 4) - decibels)
        brightness = random.uniform(3, 20) * ramp(random.uniform(0.5, 1.5) + 0.5 * wave(width, 25, random))
        decibels += brightness * bump(below / log_uniform(0.6, 2.5, random))
        depth += log_uniform(15, 110, random)
    return decibels


def _fibres(shape: tuple[int, int], slope: float, random: Generator) -> Floats:
    """Returns streaks, and thin bright septa along the zeros of a smooth field."""
    decibels = random.uniform(0.5, 4) * patches(shape, log_uniform(3, 22, random), random.uniform(1.2, 3), random)
    decibels += random.uniform(0, 3) * patches(shape, 25, 12, random)
    pitch = log_uniform(4, 18, random)
    septa = bump(patches(shape, pitch * random.uniform(2.5, 9), pitch, random) * (pitch / random.uniform(0.7, 1.6)))
    decibels += (
        log_uniform(3, 20, random) * septa * ramp(random.uniform(-0.2, 0.8) + 0.6 * patches(shape, 18, 8, random))
    )
    shear = np.array([[1, 0, 0], [slope, 1, 0]], np.float32)
    return np.asarray(cv2.warpAffine(decibels, shear, shape[::-1], borderMode=cv2.BORDER_REFLECT), np.float32)


def _phantom(shape: tuple[int, int], random: Generator) -> Floats:
    """Returns gelatine or rubber: even, but for specks and bubbles."""
    specks = ramp(patches(shape, random.uniform(3, 12), random.uniform(1.5, 3), random) - random.uniform(1, 3))
    return random.uniform(5, 20) * specks + random.uniform(0, 2) * patches(shape, 30, 20, random)


def _with_vessel(decibels: Floats, random: Generator) -> Floats:
    """Adds something dark with a bright wall, under which the tissue is brighter, not darker."""
    height, width = decibels.shape
    across = random.uniform(4, 25)
    down = min(across * random.uniform(0.3, 1), 14)
    x = (np.arange(width, dtype=np.float32) - random.uniform(0, width)) / across
    y = (np.arange(height, dtype=np.float32)[:, None] - random.uniform(10, height)) / down
    outside = (np.sqrt(x * x + y * y) - 1) * down
    wall = random.uniform(0, 12) * bump(outside) * ramp(np.abs(y))
    enhancement = random.uniform(0, 5) * ramp(3 - 3 * np.abs(x)) * ramp(y)
    return np.asarray(decibels + wall + enhancement - random.uniform(8, 30) * ramp(-outside / 2), np.float32)
