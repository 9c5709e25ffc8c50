"""Sonodrill for researchers. The simulation runs in Java; this package finds it, starts it and talks to it.

Importing it registers the Gymnasium environments `sonodrill/Drill-v0` and `sonodrill/View-v0`.
"""

import gymnasium

from sonodrill.errors import SonodrillError
from sonodrill.launcher import find_launcher

__all__ = ["SonodrillError", "find_launcher"]

gymnasium.register(
    "sonodrill/Drill-v0", "sonodrill.envs:DrillEnv", vector_entry_point="sonodrill.vector:DrillVectorEnv"
)
gymnasium.register("sonodrill/View-v0", "sonodrill.envs:ViewEnv", vector_entry_point="sonodrill.vector:ViewVectorEnv")
