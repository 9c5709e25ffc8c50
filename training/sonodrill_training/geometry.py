"""Augmentations that move pixels. They move the label's centre line, so the band keeps its thickness."""

from dataclasses import replace

import cv2
import numpy as np
from numpy.random import Generator

from .images import SIZE_STEP, Floats, Slice

# Neighbouring columns whose labels are more rows apart than this lie on different surfaces.
LARGEST_STEP = 4.0


def mirrored(source: Slice) -> Slice:
    neighbours = source.neighbours and (source.neighbours[0][:, ::-1], source.neighbours[1][:, ::-1])
    return Slice(source.image[:, ::-1].copy(), source.bone_rows[::-1], source.band_rows[::-1], neighbours)


def cropped(source: Slice, height: int, width: int, random: Generator) -> tuple[Floats, Floats]:
    """As `window`, for the slice without its neighbours."""
    channels, rows = window(replace(source, neighbours=None), height, width, random)
    return channels[1], rows


def window(source: Slice, height: int, width: int, random: Generator) -> tuple[Floats, Floats]:
    """Returns a window of the padded channels with their pixels untouched, and the band's rows in it.

    A short window mostly holds some bone and its shadow, as those do that the service reads while it tracks.
    """
    whole = source.channels()
    full_height, full_width = (
        max(size + -size % SIZE_STEP, least) for size, least in zip(source.image.shape, (height, width), strict=True)
    )
    top = _start(full_height - height, random)
    left = _start(full_width - width, random)
    rows = np.full(width, np.nan, np.float32)
    seen = source.band_rows[left : left + width]
    rows[: len(seen)] = seen
    labelled = seen[np.isfinite(seen)]
    if len(labelled) and random.random() < 0.75:
        top = int(np.clip(random.choice(labelled) - random.uniform(0.1, 0.75) * height, 0, full_height - height))
    channels = np.zeros((len(whole), height, width), np.float32)
    part = whole[:, top : top + height, left : left + width]
    channels[:, : part.shape[1], : part.shape[2]] = part
    return channels, _inside(rows - top, height)


def warped(source: Slice, height: int, width: int, random: Generator) -> tuple[Floats, Floats]:
    """Returns the image rescaled, rotated, bent and shifted, and the band's rows in it. Bone lands at any depth."""
    scale = np.exp(random.uniform(np.log(0.6), np.log(1.35)))
    angle = random.normal(0, np.radians(6))
    rotation = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    linear = rotation @ np.diag([scale * np.exp(random.uniform(-0.1, 0.7)), scale])

    columns = np.arange(len(source.band_rows))
    line = np.stack([columns, source.band_rows])
    labelled = np.flatnonzero(np.isfinite(source.band_rows))
    anchor = line[:, random.choice(labelled)] if len(labelled) else np.array(source.image.shape[::-1]) / 2
    anchor = np.array([(anchor[0] + columns.mean()) / 2, anchor[1]])
    shift = np.array([width / 2, random.uniform(0.05, 0.75) * height]) - linear @ anchor

    x = np.arange(width, dtype=np.float32)
    wavelength = random.uniform(90, 400)
    bend = random.uniform(0, 0.08) * wavelength * np.sin(2 * np.pi * (x / wavelength + random.random()))

    dx = (x - shift[0]).astype(np.float32)
    dy = np.arange(height, dtype=np.float32)[:, None] - (bend + shift[1]).astype(np.float32)
    (a, b), (c, d) = np.linalg.inv(linear).astype(np.float32)
    image = cv2.remap(source.image, a * dx + b * dy, c * dx + d * dy, cv2.INTER_LINEAR)
    rows = _resampled(linear @ line + shift[:, None], width) + bend
    return np.asarray(image, np.float32), _inside(rows.astype(np.float32), height)


def bordered(image: Floats, rows: Floats, random: Generator) -> tuple[Floats, Floats]:
    """Blackens the margins that padding, and a scanner's own frame, leave."""
    height, width = (size - int(random.integers(SIZE_STEP)) for size in image.shape)
    left = int(random.integers(SIZE_STEP)) if random.random() < 0.2 else 0
    framed = np.zeros_like(image)
    framed[:height, left:width] = image[:height, left:width]
    kept = np.full_like(rows, np.nan)
    kept[left:width] = rows[left:width]
    return framed, _inside(kept, height)


def _start(room: int, random: Generator) -> int:
    """Favours the two ends, since the service always shows the network an image's true edges."""
    return int(np.clip(round(random.uniform(-0.3, 1.3) * room), 0, room))


def _inside(rows: Floats, height: int) -> Floats:
    return np.where((rows >= 0) & (rows <= height - 1), rows, np.float32(np.nan))


def _resampled(points: Floats, width: int) -> Floats:
    """Returns the row of a broken line at each column; the shallowest where it has several."""
    (x0, y0), (x1, y1) = points[:, :-1], points[:, 1:]
    joined = (np.abs(y1 - y0) < LARGEST_STEP) & (x1 > x0)
    x0, y0, x1, y1 = (values[joined] for values in (x0, y0, x1, y1))
    rows = np.full(width, np.nan, np.float32)
    for extra in range(int(np.ceil((x1 - x0).max(initial=0)))):
        column = np.ceil(x0) + extra
        hit = (column < x1) & (column >= 0) & (column < width)
        np.fmin.at(rows, column[hit].astype(int), (y0 + (y1 - y0) * (column - x0) / (x1 - x0))[hit])
    return rows
