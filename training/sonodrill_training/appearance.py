"""Augmentations that make a simulated slice look as if other tissue or another scanner had made it."""

from dataclasses import replace

import cv2
import numpy as np
from numpy.random import Generator

from .fields import blur, bump, noise, patches
from .images import Floats, Slice


def other_tissue(source: Slice, random: Generator) -> Slice:
    """Varies the bone's echo and its shadow, and adds things that are not bone."""
    image = source.image
    rows = np.arange(image.shape[0], dtype=np.float32)[:, None]
    below = rows - np.nan_to_num(source.bone_rows, nan=1e4)
    if random.random() < 0.4:
        # A rough or slanted cortex hardly stands out.
        near = np.clip(1.5 - np.abs(below) / 4, 0, 1)
        image = image - random.uniform(0.3, 1) * near * np.maximum(image - blur(image, 2, 5), 0)
    if random.random() < 0.5:
        # A higher frequency draws a thinner echo.
        off = (rows - np.nan_to_num(source.band_rows, nan=1e4)) / random.uniform(0.7, 2)
        strength = random.uniform(0.05, 0.35) * np.clip(1 + 0.5 * patches(image.shape, 20, 20, random), 0, 2)
        image = image + strength * blur(bump(off), 1, 0.1)
    if random.random() < 0.6:
        shadow = np.clip((below - 2) / random.uniform(2, 30), 0, 1)
        image = image * (1 - random.uniform(0.2, 0.9) * blur(shadow, random.uniform(0.5, 4), 0.1))
    if random.random() < 0.6:
        # Compounding from several angles softens the shadow's edges and wipes out ghosts.
        deep = blur(np.clip((below - 3) / random.uniform(5, 25), 0, 1), 4, 0.1)
        soft = cv2.blur(image, (int(random.integers(4, 18)) * 2 + 1, int(random.integers(1, 8)) * 2 + 1))
        image = image + random.uniform(0.5, 1) * deep * (soft - image)
    above: Floats = np.clip(-below / 4 - 1, 0, 1)
    for _ in range(random.integers(4)):
        image = image + _fascia(above, random)
    if random.random() < 0.4:
        # Vessels and lean muscle are dark, but the tissue under them is not.
        size = random.uniform(10, 35)
        dark = np.clip(2 * patches(image.shape, size, size, random) - 1.5, 0, 1)
        image = image * (1 - random.uniform(0.3, 0.9) * above * dark)
    return replace(source, image=np.asarray(image, np.float32))


def other_scanner(image: Floats, random: Generator) -> Floats:
    """Varies the resolution, the speckle's size, the gain along depth and the grey map over wide ranges."""
    if random.random() < 0.7:
        smooth = blur(image, random.uniform(0.5, 2), random.uniform(0.4, 1.3))
        # A speckle filter leaves strong edges alone.
        detail = image - smooth
        limit = random.uniform(0.03, 0.3)
        image = image - np.clip(detail, -limit, limit)
    if random.random() < 0.5:
        grain = blur(noise(image.shape, random), random.uniform(0.4, 1.5), random.uniform(0.3, 0.8))
        image = image * (1 + random.uniform(0, 0.2) * grain / grain.std())
    gain = 1 + random.uniform(0, 0.2) * patches(image.shape, 50, 50, random)
    if random.random() < 0.6:
        depth = np.linspace(0, 1, image.shape[0], dtype=np.float32)[:, None]
        gain = gain * np.exp(random.uniform(-1.8, 0.3) * np.maximum(depth - random.uniform(0, 0.6), 0))
    return regraded(image * gain, 1.0, random)


def regraded(image: Floats, strength: float, random: Generator) -> Floats:
    """Changes the black level, gamma and gain of images, and adds noise; a strength of 1 is the widest."""
    black = strength * random.uniform(-0.08, 0.15)
    gamma = float(np.exp(strength * random.uniform(-0.5, 0.7)))
    gain = float(np.exp(strength * random.uniform(-0.3, 0.45)))
    graded = gain * (np.maximum(image - black, 1e-6) / (1 - black)) ** gamma
    if random.random() < 0.4:
        graded += strength * random.uniform(0, 0.04) * noise(image.shape[-2:], random)
    return np.asarray(np.clip(graded, 0, 1), np.float32)


def _fascia(allowed: Floats, random: Generator) -> Floats:
    """Returns a bright arc that fades at its ends, and where it is not allowed."""
    height, width = allowed.shape
    x = np.arange(width, dtype=np.float32) - random.uniform(0, width)
    arc = random.uniform(0, height) + random.normal(0, 0.25) * x + random.normal(0.002, 0.004) * x * x
    off = (np.arange(height, dtype=np.float32)[:, None] - arc) / random.uniform(0.6, 2.2)
    return allowed * (random.uniform(0.1, 0.45) * bump(x / random.uniform(10, 70)) * bump(off))
