"""Sonodrill for researchers. The simulation runs in Java; this package finds it, starts it and talks to it."""

from sonodrill.errors import SonodrillError
from sonodrill.launcher import find_launcher

__all__ = ["SonodrillError", "find_launcher"]
