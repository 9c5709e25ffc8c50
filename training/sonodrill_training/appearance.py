"""Augmentations that make a simulated slice look as if other tissue or another scanner had made it."""

from dataclasses import replace

import cv2
import numpy as np
from numpy.random import Generator

from .images import Floats, Slice

_NOISE = np.random.default_rng(0).standard_normal((1024, 1024), np.float32)


def other_tissue(source: Slice, random: Generator) -> Slice:
    """Varies the bone's echo and its shadow, and adds things that are not bone."""
    image = source.image
    rows = np.arange(image.shape[0], dtype=np.float32)[:, None]
    below = rows - np.nan_to_num(source.bone_rows, nan=1e4)
    if random.random() < 0.4:
        # A rough or slanted cortex hardly stands out.
        near = np.clip(1.5 - np.abs(below) / 4, 0, 1)
        image = image - random.uniform(0.3, 1) * near * np.maximum(image - _blur(image, 2, 5), 0)
    if random.random() < 0.5:
        # A higher frequency draws a thinner echo.
        off = (rows - np.nan_to_num(source.band_rows, nan=1e4)) / random.uniform(0.7, 2)
        strength = random.uniform(0.05, 0.35) * np.clip(1 + 0.5 * _patches(image, 20, random), 0, 2)
        image = image + strength * _blur(_bump(off), 1, 0.1)
    if random.random() < 0.6:
        shadow = np.clip((below - 2) / random.uniform(2, 30), 0, 1)
        image = image * (1 - random.uniform(0.2, 0.9) * _blur(shadow, random.uniform(0.5, 4), 0.1))
    if random.random() < 0.6:
        # Compounding from several angles softens the shadow's edges and wipes out ghosts.
        deep = _blur(np.clip((below - 3) / random.uniform(5, 25), 0, 1), 4, 0.1)
        soft = cv2.blur(image, (int(random.integers(4, 18)) * 2 + 1, int(random.integers(1, 8)) * 2 + 1))
        image = image + random.uniform(0.5, 1) * deep * (soft - image)
    above: Floats = np.clip(-below / 4 - 1, 0, 1)
    for _ in range(random.integers(4)):
        image = image + _fascia(above, random)
    if random.random() < 0.4:
        # Vessels and lean muscle are dark, but the tissue under them is not.
        dark = np.clip(2 * _patches(image, int(random.integers(10, 35)), random) - 1.5, 0, 1)
        image = image * (1 - random.uniform(0.3, 0.9) * above * dark)
    return replace(source, image=np.asarray(image, np.float32))


def other_scanner(image: Floats, random: Generator) -> Floats:
    """Varies the resolution, the speckle's size, the gain along depth and the grey map over wide ranges."""
    if random.random() < 0.7:
        smooth = _blur(image, random.uniform(0.5, 2), random.uniform(0.4, 1.3))
        # A speckle filter leaves strong edges alone.
        detail = image - smooth
        limit = random.uniform(0.03, 0.3)
        image = image - np.clip(detail, -limit, limit)
    if random.random() < 0.5:
        grain = _blur(_noise(image, random), random.uniform(0.4, 1.5), random.uniform(0.3, 0.8))
        image = image * (1 + random.uniform(0, 0.2) * grain / grain.std())
    gain = 1 + random.uniform(0, 0.2) * _patches(image, 50, random)
    if random.random() < 0.6:
        depth = np.linspace(0, 1, image.shape[0], dtype=np.float32)[:, None]
        gain = gain * np.exp(random.uniform(-1.8, 0.3) * np.maximum(depth - random.uniform(0, 0.6), 0))
    return regraded(image * gain, 1.0, random)


def regraded(image: Floats, strength: float, random: Generator) -> Floats:
    """Changes the black level, gamma and gain, and adds Gaussian noise; a strength of 1 is the widest."""
    black = strength * random.uniform(-0.08, 0.15)
    gamma = float(np.exp(strength * random.uniform(-0.5, 0.7)))
    gain = float(np.exp(strength * random.uniform(-0.3, 0.45)))
    graded = gain * (np.maximum(image - black, 1e-6) / (1 - black)) ** gamma
    if random.random() < 0.4:
        graded += strength * random.uniform(0, 0.04) * _noise(image, random)
    return np.asarray(np.clip(graded, 0, 1), np.float32)


def _fascia(allowed: Floats, random: Generator) -> Floats:
    """Returns a bright arc that fades at its ends, and where it is not allowed."""
    height, width = allowed.shape
    x = np.arange(width, dtype=np.float32) - random.uniform(0, width)
    arc = random.uniform(0, height) + random.normal(0, 0.25) * x + random.normal(0.002, 0.004) * x * x
    off = (np.arange(height, dtype=np.float32)[:, None] - arc) / random.uniform(0.6, 2.2)
    return allowed * (random.uniform(0.1, 0.45) * _bump(x / random.uniform(10, 70)) * _bump(off))


def _bump(x: Floats) -> Floats:
    """Is close to exp(-x²/2), and much quicker."""
    return np.asarray(np.square(np.maximum(1 - x * x / 5, 0)), np.float32)


def _noise(like: Floats, random: Generator) -> Floats:
    height, width = like.shape
    top, left = random.integers(len(_NOISE) - height), random.integers(len(_NOISE) - width)
    return _NOISE[top : top + height, left : left + width]


def _patches(like: Floats, pixels: int, random: Generator) -> Floats:
    height, width = like.shape
    coarse = random.standard_normal((height // pixels + 2, width // pixels + 2), np.float32)
    return np.asarray(cv2.resize(coarse, (width, height), interpolation=cv2.INTER_CUBIC), np.float32)


def _blur(image: Floats, across: float, down: float) -> Floats:
    size = 2 * round(2.5 * across) + 1, 2 * round(2.5 * down) + 1
    return np.asarray(cv2.GaussianBlur(image, size, sigmaX=across, sigmaY=down), np.float32)
