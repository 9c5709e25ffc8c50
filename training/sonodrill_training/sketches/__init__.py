"""Slices drawn in two dimensions, far more varied than the simulator's. No real image goes into one.

The simulator has one kind of soft tissue, and straight rays. A sketch keeps a generated patient's outline of bone, or
takes a plain shaft's, and draws everything else at random: layers, fibres, shadows and the scanner.
"""

from pathlib import Path

import numpy as np
from numpy.random import Generator
from tqdm import tqdm

from ..images import Images, Slice, Slices, Stack
from . import outlines, scanner, tissue

HEIGHT = 192
WIDTH = 176


def draw(patients: Slices, random: Generator) -> Slice:
    skin = outlines.skin(WIDTH, random)
    bone = outlines.bone(patients, skin, HEIGHT, random)
    image, shown = scanner.image(tissue.scatter(skin, bone.rows, HEIGHT, random), skin, bone, random)
    return Slice(image, bone.rows, np.where(shown, bone.rows, np.float32(np.nan)))


def pool(patients: Images, count: int, file: Path) -> Stack:
    """Returns so many sketches, which are drawn once and kept in a file."""
    if not file.exists():
        seed = patients.patients[0]
        numbers = tqdm(range(count), file.stem, mininterval=2)
        Stack.of((draw(patients, np.random.default_rng([seed, n])) for n in numbers), count).save(file)
    return Stack.load(file)
