"""Registration against small_gicp and Open3D, segmentation against the paper's FPN, and the simulated scanner."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from harness import Array, Bench, Line, duration, median, percentile, spread

# The peers work in millimetres, about the middle of the pedicle.
PAIRING_MM = 2.0
TUKEY_MM = 1.5
MOST_ITERATIONS = 30

# Takes a frame's points and the last pose, and returns the new pose and the CPU time.
Fit = Callable[[Array, Array], tuple[Array, float]]


def vectors(listed: list[dict[str, float]]) -> Array:
    return np.array([[v["x"], v["y"], v["z"]] for v in listed])


def pose(columns: list[dict[str, float]], pedicle: Array) -> Array:
    matrix = np.eye(4)
    matrix[:3] = vectors(columns).T
    matrix[:3, 3] = 1000 * (matrix[:3, 3] - pedicle)
    return matrix


def error_mm(found: Array, truth: Array) -> float:
    return float(np.linalg.norm((found @ np.linalg.inv(truth))[:3, 3]))


def with_small_gicp(points: Array, _normals: Array) -> Fit:
    """It takes no normals from outside."""
    import small_gicp

    target = small_gicp.PointCloud(points)
    tree = small_gicp.KdTree(target)
    small_gicp.estimate_normals(target, tree, num_neighbors=10)

    def fit(frame: Array, last: Array) -> tuple[Array, float]:
        start = time.process_time()
        result = small_gicp.align(
            target,
            small_gicp.PointCloud(frame),
            tree,
            last,
            registration_type="PLANE_ICP",
            max_correspondence_distance=PAIRING_MM,
            max_iterations=MOST_ITERATIONS,
            translation_epsilon=0.02,
        )
        return result.T_target_source, time.process_time() - start

    return fit


def with_open3d(points: Array, normals: Array) -> Fit:
    """It builds the target's tree in every call, so the time of a call that has no other work is taken off."""
    import open3d

    open3d.utility.set_max_threads(1)
    icp = open3d.pipelines.registration
    target = open3d.geometry.PointCloud(open3d.utility.Vector3dVector(points))
    target.normals = open3d.utility.Vector3dVector(normals)
    method = icp.TransformationEstimationPointToPlane(icp.TukeyLoss(TUKEY_MM))

    def call(frame: Array, last: Array, iterations: int) -> tuple[Array, float]:
        start = time.process_time()
        source = open3d.geometry.PointCloud(open3d.utility.Vector3dVector(frame))
        criteria = icp.ICPConvergenceCriteria(1e-3, 1e-3, iterations)
        result = icp.registration_icp(source, target, PAIRING_MM, last, method, criteria)
        return result.transformation, time.process_time() - start

    def fit(frame: Array, last: Array) -> tuple[Array, float]:
        found, seconds = call(frame, last, MOST_ITERATIONS)
        return found, seconds - call(frame[:1], last, 0)[1]

    return fit


def follow(sequences: list[dict[str, Any]], prepare: Callable[[Array, Array], Fit]) -> tuple[list[float], list[float]]:
    """Returns the errors and the times. A peer is given the first frame's true pose, where we must search for it."""
    errors, times = [], []
    for sequence in sequences:
        pedicle = vectors([sequence["pedicle"]])[0]
        fit = prepare(1000 * (vectors(sequence["target_points"]) - pedicle), vectors(sequence["target_normals"]))
        found = pose(sequence["frames"][0]["truth"], pedicle)
        for frame in sequence["frames"][1:]:
            found, seconds = fit(1000 * np.array(frame["points"]).reshape(-1, 3), found)
            errors.append(error_mm(found, pose(frame["truth"], pedicle)))
            times.append(seconds)
    return errors, times


def registration(bench: Bench) -> list[Line]:
    sequences = bench.figures("study.accuracy.RegistrationBenchmark", bench.size(6, 2))
    frames = [(frame, vectors([s["pedicle"]])[0]) for s in sequences for frame in s["frames"][1:]]
    our_errors = [error_mm(pose(f["ours"], at), pose(f["truth"], at)) for f, at in frames if f["ours"]]
    our_times = [frame["seconds"] for frame, _ in frames]
    peers = {"small_gicp": follow(sequences, with_small_gicp), "Open3D": follow(sequences, with_open3d)}
    ratio = min(median(times) for _, times in peers.values()) / median(our_times)
    errors = {"ours": our_errors} | {name: errors for name, (errors, _) in peers.items()}
    return [
        Line(
            f"Registration of one frame: {len(frames)} frames of {len(sequences)} patients",
            spread(our_times),
            "; ".join(f"{name} {spread(times)}" for name, (_, times) in peers.items())
            + f": {ratio:.1f} times ours at best",
            "at the pedicle, median (p95): "
            + ", ".join(f"{name} {median(e):.2f} ({percentile(e, 95):.2f}) mm" for name, e in errors.items())
            + f"; we rejected {len(frames) - len(our_errors)}",
            "3 times as fast, no less accurate",
            ratio >= 3 and median(our_errors) == min(map(median, errors.values())),
        )
    ]


def segmentation(bench: Bench) -> list[Line]:
    fpn = [bench.fpn] if bench.fpn else []
    figures = bench.figures("study.accuracy.SegmentationBenchmark", bench.size(6, 2), *fpn)
    ours = median(figures["our_seconds"])
    our_mm = figures["our_score"]["mean_surface_distance_mm"]
    line = Line(
        "Segmentation of a whole volume",
        spread(figures["our_seconds"]),
        accuracy=f"mean surface distance in {figures['our_score']['images']} slices: {our_mm:.2f} mm",
    )
    tracking = figures["tracking_seconds"]
    tracked = Line(
        f"Segmentation while tracking: {len(tracking)} volumes",
        f"{spread(tracking)}; mean {duration(float(np.mean(tracking)))}",
        target="8 ms",
        met=median(tracking) <= 0.008,
    )
    if not fpn:
        return [tracked, line]
    peer_mm = figures["peer_score"]["mean_surface_distance_mm"]
    return [
        tracked,
        replace(
            line,
            peer=f"FPN {duration(figures['peer_seconds'])}: {figures['peer_seconds'] / ours:.0f} times ours",
            accuracy=f"{line.accuracy}; FPN {peer_mm:.2f} mm",
            target="within 0.1 mm of the FPN",
            met=our_mm <= peer_mm + 0.1,
        ),
    ]


def volume(bench: Bench) -> list[Line]:
    seconds = bench.figures("study.accuracy.VolumeBenchmark", bench.size(6, 2))
    slowest = max(map(median, seconds))
    return [
        Line(
            "One simulated volume, with every artefact",
            f"{duration(median(seconds))}; {duration(slowest)} for the slowest of {len(seconds)} patients",
            target="40 ms",
            met=median(seconds) <= 0.040,
        )
    ]
