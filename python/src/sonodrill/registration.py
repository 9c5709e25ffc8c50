"""A registration method of your own, for `--registration my.py` and for studies. Lengths are in millimetres."""

import itertools
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["Alignment", "Bone", "Frame", "Registration"]


@dataclass(frozen=True)
class Bone:
    """The labelled vertebrae near the probe, in the patient frame (RAS), as a signed distance: negative inside."""

    distances_mm: NDArray[np.float32]
    """The value at [i, j, k] is that of the point origin_mm + spacing_mm * (i, j, k)."""
    origin_mm: NDArray[np.float64]
    spacing_mm: float

    def distance_mm(self, points_mm: ArrayLike) -> NDArray[np.float64]:
        """Interpolates the distance at (n, 3) points. Beyond the grid it keeps growing."""
        free = (np.asarray(points_mm, dtype=np.float64) - self.origin_mm) / self.spacing_mm
        last = np.array(self.distances_mm.shape) - 1
        inside = np.clip(free, 0, last)
        cell = np.minimum(inside.astype(np.intp), last - 1)
        distance: NDArray[np.float64] = self.spacing_mm * np.linalg.norm(free - inside, axis=-1)
        for corner in itertools.product((0, 1), repeat=3):
            weight = np.where(corner, inside - cell, 1 - (inside - cell)).prod(axis=-1)
            distance += weight * self.distances_mm[tuple(np.moveaxis(cell + corner, -1, 0))]
        return distance

    def normals(self, points_mm: ArrayLike) -> NDArray[np.float64]:
        """Returns the unit vectors that point out of the bone at (n, 3) points."""
        points = np.asarray(points_mm, dtype=np.float64)
        steps = np.eye(3) * self.spacing_mm / 2
        slope = np.stack([self.distance_mm(points + step) - self.distance_mm(points - step) for step in steps], -1)
        unit: NDArray[np.float64] = slope / np.maximum(np.linalg.norm(slope, axis=-1, keepdims=True), 1e-12)
        return unit

    def surface_mm(self) -> NDArray[np.float64]:
        """Returns the (n, 3) points at which the surface crosses the grid's lines."""
        crossings = []
        inside = self.distances_mm < 0
        for axis, step in enumerate(np.eye(3, dtype=np.intp)):
            near = np.argwhere(np.diff(inside, axis=axis))
            before, after = self.distances_mm[tuple(near.T)], self.distances_mm[tuple((near + step).T)]
            crossings.append(near + np.outer(before / (before - after), step))
        points: NDArray[np.float64] = self.origin_mm + self.spacing_mm * np.concatenate(crossings)
        return points


@dataclass(frozen=True)
class Frame:
    """The bone that one ultrasound frame shows, in the probe frame, whose +z points into the patient."""

    points_mm: NDArray[np.float64]
    """(n, 3). Some are not bone."""
    confidence: NDArray[np.float64]
    """(n,): how sure the detector is of each, from 0 to 1."""


@dataclass(frozen=True)
class Alignment:
    """Where a method ended."""

    patient_from_probe_mm: ArrayLike
    """(4, 4), rigid."""
    score: float
    """From 0 to 1, such as the share of the points that lie on the bone. It only ranks the starts of a search."""
    iterations: int = 0
    converged: bool = True
    """False rejects the frame, unless the echo fit follows."""


class Registration(ABC):
    """Aligns frames to one patient. Build search trees in the constructor."""

    refined_by_echo_fit: ClassVar[bool] = False
    """Whether Sonodrill refines each pose by its echo fit. If not, this method's own pose steers the drill."""

    def __init__(self, bone: Bone) -> None:
        self.bone = bone

    @abstractmethod
    def align(self, frame: Frame, start_mm: NDArray[np.float64]) -> Alignment:
        """Returns the best pose near a (4, 4) start, however poor: a search tries some 35 starts, most of them wrong.

        The result must depend on the arguments alone, since any of several processes may get the next call.
        """
