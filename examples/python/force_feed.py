"""Feeds along the planned axis, and more slowly as the thrust grows."""

import numpy as np

from sonodrill.controller import Controller, Move, Observation, Task

AIR_MM_PER_S = 10.0
BONE_MM_PER_S = 4.0
HALF_SPEED_N = 40.0
STOP_SHORT_MM = 2.0


class ForceFeed(Controller):
    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self.first: Observation | None = None
        self.fed_mm = 0.0

    def step(self, seen: Observation) -> Move:
        first = self.first = self.first or seen
        # The first four seconds take out the start's offset, in the air.
        offset = max(0.0, 1 - (seen.time_s - first.time_s) / 4)
        if seen.may_feed and offset == 0:
            in_air = seen.tip_mm[0] < -self.task.screw_length_mm - 4
            speed = AIR_MM_PER_S if in_air else BONE_MM_PER_S / (1 + seen.force_n / HALF_SPEED_N)
            self.fed_mm += speed * self.task.period_s
        x = min(first.tip_mm[0] + self.fed_mm, -STOP_SHORT_MM)
        return Move(np.r_[x, offset * first.tip_mm[1:]], offset * first.angles_deg, done=x == -STOP_SHORT_MM)
