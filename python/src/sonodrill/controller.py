"""A controller of your own, for `sonodrill drill CASE --controller my.py` and for studies.

Positions are in the screw frame, in millimetres: its origin is the planned tip and its x runs along the screw, so the
entry is at x = -screw_length_mm. The angles (theta, phi) give the bit's direction as
(cos theta cos phi, cos theta sin phi, sin theta). The plan is therefore y = z = theta = phi = 0.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["Controller", "Move", "Observation", "Stop", "Task"]


@dataclass(frozen=True)
class Task:
    """What is known before the drill moves."""

    screw_length_mm: float
    period_s: float
    """From one frame to the next."""
    latency_s: float
    """From a frame's acquisition to its target, as a rule."""
    corridor_x_mm: NDArray[np.float64]
    """(n,): where the corridor's sections lie."""
    corridor_offsets_mm: NDArray[np.float64]
    """(n, 16): the drill stays in bone while y cos(2 pi k / 16) + z sin(2 pi k / 16) <= offset k."""
    rng: np.random.Generator
    """Seeded from the first frame, so a lock-step run repeats."""


@dataclass(frozen=True)
class Observation:
    """What one frame shows. These are measurements, with their errors."""

    time_s: float
    """Since the first frame."""
    tip_mm: NDArray[np.float64]
    """(3,)"""
    angles_deg: NDArray[np.float64]
    """(2,): theta and phi."""
    force_n: float
    tracker_from_screw_mm: NDArray[np.float64]
    """(4, 4): the bone's pose in the room, which shows the breathing."""
    may_feed: bool
    """False in a hold, in which the target must go no deeper."""


@dataclass(frozen=True)
class Move:
    """Where the drill should be one period from now."""

    tip_mm: ArrayLike
    angles_deg: ArrayLike = (0.0, 0.0)
    done: bool = False
    """The hole is finished. The operation ends after five such answers."""


@dataclass(frozen=True)
class Stop:
    """Gives up, which aborts the operation."""

    reason: str


class Controller(ABC):
    """Steers one operation. Load anything slow, such as a network, when the file is imported."""

    def __init__(self, task: Task) -> None:
        self.task = task

    @abstractmethod
    def step(self, seen: Observation) -> Move | Stop:
        """Is called once a frame. Live, an answer that takes over half a period is dropped, and the drill waits."""
