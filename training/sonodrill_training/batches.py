"""Draws augmented batches."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from . import appearance, geometry
from .images import Floats, Images, Slice, Slices

# Sizes vary so that a network cannot lean on its distance from the border. It reads short windows while it tracks.
SIZES = ((128, 192), (96, 192), (256, 96), (192, 128), (160, 192), (160, 128), (128, 128), (192, 192), (256, 192))

Augmentation = Callable[[Slice, int, int, Generator], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Mix:
    """Where the images of a batch come from."""

    parts: Sequence[tuple[float, Slices, Augmentation]]
    """For each part its share, its slices, and how they are changed."""
    identity: object
    """Tells a checkpoint of these images from one of others."""

    @staticmethod
    def of(images: "Images | Mix") -> "Mix":
        if isinstance(images, Mix):
            return images
        return Mix([(0.6, images, in_a_volume), (0.4, images, foreign)], images.patients)

    @staticmethod
    def for_shipping(patients: Images, sketches: Slices) -> "Mix":
        simulated = [(0.52, patients, in_a_volume), (0.04, patients, alone), (0.06, patients, foreign)]
        return Mix([*simulated, (0.38, sketches, alone)], patients.patients)

    def draw(self, count: int, random: Generator) -> tuple[Floats, Floats]:
        """Returns images [count, 3, height, width] and their bands' rows [count, width]. Large images come in fewer."""
        height, width = SIZES[random.integers(len(SIZES))]
        count = max(2, round(count * SIZES[0][0] * SIZES[0][1] / (height * width)))
        # Each part gets its share of every batch, which keeps the batch's statistics steady.
        limits = np.cumsum([share for share, _, _ in self.parts])
        pairs = []
        for place in (np.arange(count) + random.random()) / count * limits[-1]:
            _, slices, change = self.parts[int(np.searchsorted(limits, place))]
            source = slices[int(random.integers(len(slices)))]
            pairs.append(change(geometry.mirrored(source) if random.random() < 0.5 else source, height, width, random))
        return np.stack([image for image, _ in pairs]), np.stack([rows for _, rows in pairs])


def draw(images: Images, count: int, random: Generator) -> tuple[Floats, Floats]:
    """As `Mix.draw`, for a network of one's own that takes single images [count, height, width]."""
    channels, rows = Mix.of(images).draw(count, random)
    return channels[:, 1], rows


def in_a_volume(source: Slice, height: int, width: int, random: Generator) -> tuple[Floats, Floats]:
    channels, rows = geometry.window(source, height, width, random)
    return appearance.regraded(channels[:: random.choice([1, -1])], 0.2, random), rows


def alone(source: Slice, height: int, width: int, random: Generator) -> tuple[Floats, Floats]:
    """Leaves the neighbours out, as a 2D probe does."""
    image, rows = geometry.cropped(source, height, width, random)
    image = appearance.regraded(image, 0.5, random)
    if random.random() < 0.4:
        image, rows = geometry.bordered(image, rows, random)
    return np.stack([image] * 3), rows


def warped(source: Slice, height: int, width: int, random: Generator) -> tuple[Floats, Floats]:
    image, rows = geometry.warped(source, height, width, random)
    image, rows = geometry.bordered(appearance.other_scanner(image, random), rows, random)
    return np.stack([image] * 3), rows


def foreign(source: Slice, height: int, width: int, random: Generator) -> tuple[Floats, Floats]:
    """Changes a simulated slice beyond what any simulated scanner shows."""
    return warped(appearance.other_tissue(source, random), height, width, random)
