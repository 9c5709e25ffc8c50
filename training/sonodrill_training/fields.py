"""Blurs and random fields, in pixels."""

import cv2
import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from .images import Floats

_NOISE = np.random.default_rng(0).standard_normal((1024, 1024), np.float32)


def noise(shape: tuple[int, ...], random: Generator) -> Floats:
    """Returns white standard normal noise, which must not be written to."""
    height, width = shape
    if max(shape) >= len(_NOISE):
        return random.standard_normal(shape, np.float32)
    top, left = random.integers(len(_NOISE) - height), random.integers(len(_NOISE) - width)
    return _NOISE[top : top + height, left : left + width]


def patches(shape: tuple[int, ...], across: float, down: float, random: Generator) -> Floats:
    """Returns smooth noise of about unit deviation, whose features have a width and a height."""
    height, width = shape
    coarse = noise((int(height / down) + 2, int(width / across) + 2), random)
    return np.asarray(cv2.resize(coarse, (width, height), interpolation=cv2.INTER_CUBIC), np.float32)


def wave(width: int, across: float, random: Generator) -> Floats:
    """Returns one row of smooth noise."""
    return np.asarray(patches((1, width), across, 1, random)[0], np.float32)


def blur(image: Floats, across: float, down: float) -> Floats:
    size = 2 * round(2.5 * across) + 1, 2 * round(2.5 * down) + 1
    return np.asarray(cv2.GaussianBlur(image, size, sigmaX=across, sigmaY=down), np.float32)


def bump(x: NDArray[np.floating]) -> Floats:
    """Is close to exp(-x²/2), and much quicker."""
    return np.asarray(np.square(np.maximum(1 - x * x / 5, 0)), np.float32)


def ramp(x: NDArray[np.floating]) -> Floats:
    return np.asarray(np.clip(x, 0, 1), np.float32)


def log_uniform(low: float, high: float, random: Generator) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))
