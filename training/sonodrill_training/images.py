"""Reads what `sonodrill export-images` writes."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]

FORMAT_VERSION = 1
INDEX = "images.json"

# The networks take heights and widths that are multiples of this.
SIZE_STEP = 32


class BadInputError(Exception):
    """Something that the user can mend. The message says how."""


@dataclass(frozen=True)
class Slice:
    """Brightness from 0 to 1, and for each column a row between pixels, or NaN."""

    image: Floats
    bone_rows: Floats
    """The first bone, whether or not it can be seen."""
    band_rows: Floats
    """The centre of the label."""


class Images:
    """The slices of some patients. Pixels stay on disk until they are read."""

    def __init__(self, folder: Path, patients: list[int], pixel_mm: float, band_mm: float) -> None:
        self.patients = patients
        self.pixel_mm = pixel_mm
        self.band_pixels = band_mm / pixel_mm
        self._arrays = [
            [np.load(folder / f"{seed}-{part}.npy", mmap_mode="r") for part in ("images", "bone", "band")]
            for seed in patients
        ]

    def __len__(self) -> int:
        return len(self._arrays) * len(self._arrays[0][0])

    def __getitem__(self, index: int) -> Slice:
        number, patient = divmod(index, len(self._arrays))
        image, bone, band = (np.array(array[number], np.float32) for array in self._arrays[patient])
        return Slice(image / np.float32(255), bone, band)


def read(folder: Path) -> tuple[Images, Images]:
    """Returns the patients to train on, and the last tenth, which is held out."""
    try:
        index = json.loads((folder / INDEX).read_text())
        if index["format_version"] > FORMAT_VERSION:
            raise BadInputError(f"{folder / INDEX}: has a newer format than this version reads. Update Sonodrill.")
        patients = index["patients"]
        split = len(patients) - max(1, len(patients) // 10)
        if split < 1:
            raise BadInputError(f"{folder}: holds too few patients to keep one for testing. Export 2 or more.")
        sizes = index["pixel_mm"], index["band_mm"]
        return Images(folder, patients[:split], *sizes), Images(folder, patients[split:], *sizes)
    except (OSError, EOFError, ValueError, KeyError, TypeError) as error:
        raise BadInputError(f"{folder}: cannot be read ({error}). Delete it, and it is exported again.") from error


def band(rows: Floats, height: int, thickness: float) -> Floats:
    """Returns the share of each pixel that the band covers, so that a column's centroid is the band's centre."""
    centres = np.nan_to_num(rows, nan=-1e4)[..., None, :]
    distance = np.abs(np.arange(height, dtype=np.float32)[:, None] - centres)
    shares: Floats = np.clip(np.float32(thickness / 2 + 0.5) - distance, 0, 1)
    return shares


def padded(image: Floats) -> Floats:
    """Adds black at the right and the bottom, as the segmentation service does."""
    return np.pad(image, [(0, -size % SIZE_STEP) for size in image.shape])
