"""Measures an exported model on unaugmented images."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import onnxruntime

from .images import BAND_PIXELS, PIXEL_MM, Floats, Slice, Slices, padded
from .networks import NEIGHBOURS

# A surface point further than this from the bone has found something else.
STRAY_MM = 2.0


def surface(probabilities: Floats, band_pixels: float) -> Floats:
    """Returns each column's centroid about its most probable pixel; NaN where none reaches one half."""
    rows = np.arange(len(probabilities), dtype=np.float32)[:, None]
    weights = probabilities * (np.abs(rows - probabilities.argmax(0)) <= band_pixels)
    centroids = (weights * rows).sum(0) / np.maximum(weights.sum(0), 1e-6)
    return np.where(probabilities.max(0) >= 0.5, centroids, np.nan).astype(np.float32)


def predictor(model: Path) -> Callable[[Slice], Floats]:
    """Returns what gives a slice's probabilities, as the segmentation service would."""
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])
    wants_neighbours = session.get_inputs()[0].shape[1] == NEIGHBOURS

    def predict(source: Slice) -> Floats:
        height, width = source.image.shape
        channels = source.channels() if wants_neighbours else source.image[None]
        bone: Floats = session.run(["bone"], {"image": padded(channels)[None]})[0][0, 0, :height, :width]
        return bone

    return predict


def score(model: Path, images: Slices, every: int = 1) -> dict[str, float]:
    """Returns figures pooled over every n-th image. Depth errors are positive where the surface is found too deep."""
    predict = predictor(model)
    shared = either = 0
    lines = []
    for index in range(0, len(images), every):
        truth = images[index]
        bone = predict(truth)
        label = np.abs(np.arange(len(bone))[:, None] - truth.band_rows) <= BAND_PIXELS / 2
        shared += int((label & (bone >= 0.5)).sum())
        either += int((label | (bone >= 0.5)).sum())
        lines.append([surface(bone, BAND_PIXELS), truth.bone_rows, truth.band_rows])
    found, first_bone, labelled = np.concatenate(lines, axis=1) * PIXEL_MM
    errors = found - first_bone
    on_bone = np.abs(errors) <= STRAY_MM
    figures = {
        "images": len(lines),
        "iou": shared / max(1, either),
        "lines_found": (on_bone & np.isfinite(labelled)).sum() / max(1, np.isfinite(labelled).sum()),
        "stray_points": (np.isfinite(found) & ~on_bone).sum() / max(1, np.isfinite(found).sum()),
    }
    if on_bone.any():
        figures["depth_error_median_mm"] = np.median(np.abs(errors[on_bone]))
        figures["depth_error_p95_mm"] = np.percentile(np.abs(errors[on_bone]), 95)
        figures["depth_bias_mm"] = errors[on_bone].mean()
    return {name: round(float(value), 4) for name, value in figures.items()}
