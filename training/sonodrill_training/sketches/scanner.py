"""Turns a sketch's tissue and bone into a B-mode image. Lengths are in pixels of 0.3 mm."""

import cv2
import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ..fields import blur, bump, log_uniform, noise, patches, ramp, wave
from ..images import STEEPEST_COSINE, Floats
from .outlines import Bone

# Bone whose surroundings are darker than this grey cannot be seen, and gets no label.
DARKEST_VISIBLE = 0.04
FAR = 1e4


def image(
    tissue_decibels: Floats, skin_rows: Floats, bone: Bone, random: Generator
) -> tuple[Floats, NDArray[np.bool_]]:
    """Returns the brightness, and the columns in which the bone shows."""
    height, width = tissue_decibels.shape
    rows = np.arange(height, dtype=np.float32)[:, None]
    below = rows - np.nan_to_num(bone.rows, nan=FAR)
    tissue = _ratio(tissue_decibels)
    intensity = tissue * _passing(below, random) + _echo(below, bone, random) + _clutter(below, bone, random)
    coupled = np.ones(width, np.float32)
    if random.random() < 0.3:
        intensity, coupled = _with_poor_contact(intensity, rows - skin_rows, random)

    across = log_uniform(0.5, 2.2, random)
    intensity = blur(intensity, across, log_uniform(0.35, 1, random))
    # Below the focus, the beam widens.
    wide = blur(intensity, across * random.uniform(1, 3), 0.3)
    intensity += ramp(rows / height * 1.6 - random.uniform(0.2, 0.9)) * (wide - intensity)
    intensity *= _speckle(intensity.shape, across, random) * _ratio(_gain(intensity.shape, bone, random))
    hiss = blur(np.square(noise(intensity.shape, random)), across / 2, 0.5)
    intensity += hiss * _ratio(np.float32(random.uniform(-55, -28)) + random.uniform(0, 10) * rows / height)
    grey = _compressed(intensity, random)

    at = np.clip(np.nan_to_num(bone.rows).astype(int), 0, height - 1)
    visible = blur(grey, 3, 2)[at, np.arange(width)] > DARKEST_VISIBLE
    return grey, (bone.cosines >= STEEPEST_COSINE) & (bone.rows < height - 1) & visible & (coupled > 0.3)


def _ratio(decibels: NDArray[np.floating]) -> Floats:
    return np.asarray(np.exp(decibels * np.float32(np.log(10) / 10)), np.float32)


def _passing(below: Floats, random: Generator) -> Floats:
    """Returns the share of the tissue's echo that each pixel keeps. Beams from several angles reach under the edges."""
    height, width = below.shape
    lit = ramp(0.5 - below / random.uniform(1, 4))
    deep = np.clip(below, 0, height)
    for reach in (random.uniform(0, 0.12), random.uniform(0, 0.3)) if random.random() < 0.75 else ():
        x = np.arange(width, dtype=np.float32)
        y = np.broadcast_to(np.arange(height, dtype=np.float32)[:, None], below.shape).copy()
        sides = sum(
            cv2.remap(lit, x + way * reach * deep, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
            for way in (-1, 1)
        )
        lit = np.maximum(lit, random.uniform(0.05, 0.3) * sides * ramp(deep / 6))
    lit = blur(lit, random.uniform(0.5, 3), 0.1) ** np.float32(random.uniform(1, 2))
    # A thick slice and a wide aperture make the edges softer the further they are from the bone.
    soft = cv2.blur(np.log(lit + np.float32(0.003)), (2 * int(random.integers(2, 22)) + 1, 1))
    depth = ramp(blur(ramp(deep / random.uniform(15, 70)), 12, 0.1) * 2)
    return np.asarray(lit + random.uniform(0.3, 1) * depth * (np.exp(cv2.blur(soft, (9, 5))) - lit), np.float32)


def _echo(below: Floats, bone: Bone, random: Generator) -> Floats:
    """Is centred on the surface. It fades with the slope, and may be no brighter than muscle."""
    width = below.shape[1]
    decibels = random.triangular(-2, 13, 26) + random.uniform(1, 5) * wave(width, random.uniform(8, 35), random)
    peak = _ratio(decibels) * bone.cosines ** np.float32(random.uniform(1.5, 7))
    thickness = log_uniform(0.5, 1.9, random) / np.maximum(bone.cosines, 0.35)
    return np.asarray(peak * bump(below / thickness) ** 2, np.float32)


def _clutter(below: Floats, bone: Bone, random: Generator) -> Floats:
    """Returns the haze, ghosts and mirrored tissue that fill the top of a shadow."""
    deep = np.clip(below, 0, len(below))
    fade = random.triangular(-16, -1, 3) - deep * (10 / log_uniform(7, 75, random))
    floor = random.uniform(-40, -13)
    texture = random.uniform(0, 3.5) * patches(below.shape, log_uniform(5, 25, random), random.uniform(1.5, 5), random)
    decibels = np.maximum(fade, floor) + texture
    for _ in range(random.integers(3)):
        ghost = bump((deep - random.uniform(8, 60)) / random.uniform(0.8, 2.5))
        decibels += random.uniform(0, 11) * ghost * ramp(wave(below.shape[1], 20, random) + 0.3)
    facing = 0.5 + 0.5 * blur(np.square(bone.cosines)[None], 4, 0.1)
    return _ratio(decibels) * facing * ramp(below)


def _with_poor_contact(intensity: Floats, below_skin: Floats, random: Generator) -> tuple[Floats, Floats]:
    """Air on the skin, most often at the array's end, repeats its echo and darkens what lies under it."""
    width = intensity.shape[1]
    centre = random.choice([0, width, random.uniform(0, width)])
    air = ramp(
        (log_uniform(3, 40, random) - np.abs(np.arange(width, dtype=np.float32) - centre)) / random.uniform(2, 15)
    )
    coupled = _ratio(-random.uniform(6, 35) * air)
    pitch = random.uniform(4, 20)
    repeats = bump(((below_skin + pitch / 2) % pitch - pitch / 2) / random.uniform(0.6, 1.5)) ** 2
    level = _ratio(random.uniform(-10, 22) - np.maximum(below_skin, 0) * random.uniform(0.25, 1))
    return intensity * coupled + air * repeats * level * ramp(below_skin + 2), coupled


def _speckle(shape: tuple[int, ...], across: float, random: Generator) -> Floats:
    """Has a mean of 1. Compounding, a speckle filter and pixels larger than the grain all take away its contrast."""
    grain = across * random.uniform(0.5, 1.1), random.uniform(0.3, 0.9)
    power = sum(np.square(blur(noise(shape, random), *grain)) for _ in range(2))
    contrast = log_uniform(0.15, 1, random)
    return np.asarray(1 + contrast * (power / np.mean(power) - 1), np.float32)


def _gain(shape: tuple[int, ...], bone: Bone, random: Generator) -> Floats:
    """Returns what attenuation and the time gain leave together, in decibels."""
    height = shape[0]
    rows = np.arange(height, dtype=np.float32)[:, None]
    top = float(np.nanmin(bone.rows, initial=height * random.uniform(0.4, 1)))
    gain = random.uniform(0, 2.5) * patches(shape, 45, 60, random)
    if random.random() < 0.85:
        knee = top + random.uniform(-35, 35) + random.uniform(0, 18) * wave(shape[1], 50, random)
        gain -= log_uniform(0.08, 0.55, random) * np.maximum(rows - np.maximum(knee, 0), 0)
    for _ in range(random.integers(3)):
        # Tendons and the edges of muscles cast faint shadows of their own.
        x = (np.arange(shape[1], dtype=np.float32) - random.uniform(0, shape[1])) / log_uniform(2, 20, random)
        gain -= random.uniform(0, 8) * bump(x) * ramp((rows - random.uniform(0, height)) / random.uniform(8, 40))
    near = random.random()
    if near < 0.25:
        # The near field saturates, and the fall from it looks like a shadow's.
        gain += random.uniform(8, 35) * ramp(1 - rows / max(10, top * random.uniform(0.3, 1.2))) ** random.uniform(
            0.5, 2
        )
    elif near < 0.45:
        gain -= random.uniform(0, 12) * ramp(1 - rows / random.uniform(20, 70))
    return gain


def _compressed(intensity: Floats, random: Generator) -> Floats:
    decibels = np.log(intensity + np.float32(1e-7)) * np.float32(10 / np.log(10))
    grey = ramp(np.float32(random.uniform(0.3, 0.68)) + decibels / np.float32(log_uniform(28, 70, random)))
    return grey ** np.float32(log_uniform(0.85, 1.9, random))
