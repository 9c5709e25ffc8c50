"""Scores `sonodrill segment` on real ultrasound: a cadaver's fibula against its CT, and a phantom's near field."""

import argparse
import csv
import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import trimesh
from numpy.typing import NDArray

LAUNCHER = Path(__file__).resolve().parents[2] / "sonodrill"
PIXEL_MM = 0.21568
STRAY_MM = 2
FOUND_WIDTH_MM = 3
NEAR_FIELD_MM = 4

# Further off than this, a point is not the fibula seen with a wrong pose or a little too wide, but something else.
ELSEWHERE_MM = 5

Rows = list[dict[str, str]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds ultrasound/")
    parser.add_argument("--model", help="an ONNX file, in place of the shipped network")
    parser.add_argument("--last-percent", type=int, default=100, help="of the sweep, for a model trained on the rest")
    parser.add_argument("--threshold", help="in place of segment's own")
    arguments = parser.parse_args()
    folder = arguments.data / "ultrasound"
    detector = ["--model", arguments.model] if arguments.model else []
    detector += ["--threshold", arguments.threshold] if arguments.threshold else []
    figures = {"fibula": fibula(folder, detector, arguments.last_percent), "phantom": phantom(folder, detector)}
    print(json.dumps(figures, indent=2))


def fibula(folder: Path, detector: list[str], last_percent: int) -> dict[str, float]:
    sweep = folder / "fibula_sweep"
    stamps = sorted(int(row["timestamp"]) for row in _table(sweep / "image_to_ct.csv"))
    first = stamps[len(stamps) * (100 - last_percent) // 100]
    options = ["--pixel-mm", str(PIXEL_MM), "--poses", str(sweep / "image_to_ct.csv"), *detector]
    rows = [row for row in _segment(sweep / "frames", options) if int(Path(row["file"]).stem) >= first]
    points = np.array([[float(row[axis]) for axis in ("r_mm", "a_mm", "s_mm")] for row in rows])
    distances = _distances(folder / "fibula/Fibula.stl", points)

    frames = np.array([int(Path(row["file"]).stem) for row in rows])
    with_bone = {stamp for row in _table(sweep / "bone_surface.csv") if (stamp := int(row["timestamp"])) >= first}
    found = sum((distances[frames == stamp] <= STRAY_MM).sum() * PIXEL_MM >= FOUND_WIDTH_MM for stamp in with_bone)
    return {
        "points": len(rows),
        "median_mm": round(float(np.median(distances)), 2),
        "p95_mm": round(float(np.percentile(distances, 95)), 2),
        "over_2_mm_percent": _percent(distances > STRAY_MM),
        "over_2_mm_percent_in_frames_with_bone": _percent(distances[np.isin(frames, list(with_bone))] > STRAY_MM),
        "over_5_mm_percent": _percent(distances > ELSEWHERE_MM),
        "frames_with_bone": len(with_bone),
        "frames_found": int(found),
    }


def phantom(folder: Path, detector: list[str]) -> dict[str, float]:
    configuration = ["--plus-config", str(folder / "plus/SpinePhantomFreehand_config.xml")]
    rows = _segment(folder / "plus/SpinePhantomFreehand.igs.mha", configuration + detector)
    depths = np.array([float(row["depth_mm"]) for row in rows])
    return {"points": len(rows), "in_first_4_mm_percent": _percent(depths < NEAR_FIELD_MM)}


def _segment(scan: Path, options: list[str]) -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / "points.csv"
        subprocess.run([LAUNCHER, "segment", scan, *options, "--out", out], check=True, stdout=subprocess.DEVNULL)
        return _table(out)


def _distances(mesh_file: Path, points: NDArray[np.float64]) -> NDArray[np.float64]:
    mesh = trimesh.load_mesh(mesh_file)
    # A far point has many candidate triangles, and all at once they would fill the memory.
    parts = np.array_split(points, len(points) // 2000 + 1)
    return np.concatenate([trimesh.proximity.closest_point(mesh, part)[1] for part in parts])


def _table(file: Path) -> Rows:
    with file.open(newline="") as lines:
        return list(csv.DictReader(lines))


def _percent(chosen: NDArray[np.bool_]) -> float:
    return round(100 * float(chosen.mean()), 1)


if __name__ == "__main__":
    main()
