"""Adapts the shipped network to a lab's own scanner."""
