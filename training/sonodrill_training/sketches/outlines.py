"""Where a sketch's skin and bone lie. Lengths are in pixels of 0.3 mm."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ..fields import log_uniform, wave
from ..images import Floats, Slices

NO_BONE_SHARE = 0.12
PATIENT_SHARE = 0.4

# Bone lies at least this far under the skin.
THINNEST_COVER = 6


@dataclass(frozen=True)
class Bone:
    rows: Floats
    """The first bone in each column, or NaN."""
    cosines: Floats
    """Of the beam's incidence within the slice."""


def skin(width: int, random: Generator) -> Floats:
    """Returns the skin's row: flat against the probe, or curved under a layer of gel."""
    if random.random() < 0.5:
        return np.full(width, random.uniform(-6, 0), np.float32)
    x = np.linspace(-1, 1, width, dtype=np.float32) - random.uniform(-0.7, 0.7)
    curve = random.uniform(0, 16) * x * x + random.uniform(0, 4) * wave(width, random.uniform(40, 90), random)
    return np.asarray(np.clip(curve - curve.min() + random.uniform(-2, 12), 0, 36), np.float32)


def bone(patients: Slices, skin_rows: Floats, height: int, random: Generator) -> Bone:
    width = len(skin_rows)
    rows = np.full(width, np.nan, np.float32)
    kind = random.random()
    if kind > 1 - PATIENT_SHARE:
        rows = _vertebra(patients, width, random) + _depth(height, random)
    elif kind > NO_BONE_SHARE:
        for _ in range(random.choice([1, 1, 1, 2, 2, 3])):
            rows = np.fmin(rows, _shaft(width, random) + _depth(height, random))
    rows = rows + random.uniform(0, 0.6) * wave(width, random.uniform(5, 15), random)
    if np.isfinite(rows).any():
        rows += max(0, np.nanmax(skin_rows + THINNEST_COVER - rows))
    # At a step from one bone to another, the gentler side is the surface's own slope.
    steps = np.abs(np.diff(rows, prepend=np.nan, append=np.nan))
    slopes = np.nan_to_num(np.fmin(steps[:-1], steps[1:]), nan=1e3)
    return Bone(rows.astype(np.float32), (1 / np.sqrt(1 + slopes * slopes)).astype(np.float32))


def _depth(height: int, random: Generator) -> float:
    return float(random.triangular(0.02, 0.3, 0.85) * height)


def _vertebra(patients: Slices, width: int, random: Generator) -> Floats:
    """Returns a generated patient's outline at another scale, with its top at row 0."""
    source = patients[int(random.integers(len(patients)))].bone_rows
    if np.isnan(source).all():
        return np.full(width, np.nan, np.float32)
    scale = log_uniform(0.7, 1.8, random)
    x = (np.arange(width) - width / 2) / scale + len(source) * random.uniform(0.3, 0.7)
    columns = np.arange(len(source))
    rows = np.interp(x, columns, source, np.nan, np.nan)
    nearest = source[np.clip(np.round(x).astype(int), 0, len(source) - 1)]
    rows = scale * np.where(np.abs(rows - nearest) > 2, nearest, rows)
    return np.asarray(rows - np.nanmin(rows, initial=1e4), np.float32)


def _shaft(width: int, random: Generator) -> Floats:
    """Returns the top of a long bone or a rib, cut across or along, with its top at row 0."""
    angles = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    radius = np.ones_like(angles)
    for lobes, most in ((2, 0.2), (3, 0.2), (4, 0.07), (5, 0.04)):
        radius += random.uniform(0, most) * np.cos(lobes * angles + random.uniform(0, 2 * np.pi))
    radius *= log_uniform(13, 70, random)
    x, y = radius * np.cos(angles), radius * np.sin(angles)
    if random.random() < 0.2:
        x *= random.uniform(2, 8)
        y = y * 0.6 + random.normal(0, 0.15) * x
    x += width * random.uniform(0.05, 0.95)
    rows = np.full(width, np.nan)
    (x0, y0), (x1, y1) = (x, y), (np.roll(x, -1), np.roll(y, -1))
    share = (np.arange(width) - x0[:, None]) / (x1 - x0)[:, None]
    crossings = np.where((share >= 0) & (share <= 1), y0[:, None] + share * (y1 - y0)[:, None], np.inf).min(0)
    rows = np.where(np.isfinite(crossings), crossings, rows)
    return np.asarray(rows - np.nanmin(rows, initial=1e4), np.float32)
