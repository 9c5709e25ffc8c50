"""Trains the networks that find bone in ultrasound."""
