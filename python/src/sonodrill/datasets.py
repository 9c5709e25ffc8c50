"""Loads the data sets that `--dataset` writes. The arrays need NumPy alone, and `to_pandas` needs pandas."""

import csv
import json
import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sonodrill.errors import SonodrillError

if TYPE_CHECKING:
    import pandas as pd

_FORMAT_VERSION = 1
_MANIFEST = "dataset.json"
_DRAFT = "sonodrill-draft-"  # Begins the folder of an operation that is running, or was killed.

_STATE = ("x_m", "y_m", "z_m", "theta_rad", "phi_rad")
_POSE = ("x_m", "y_m", "z_m", "qx", "qy", "qz", "qw")
_WHOLE = ("frame", "slices", "volume", "first_point", "point_count")
_WORDS = ("state", "rejection_cause")


@dataclass(frozen=True)
class Table:
    """Columns by name. A missing number is NaN, and a missing place in an array is -1."""

    columns: dict[str, NDArray[Any]]

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.columns[name]

    def __len__(self) -> int:
        return len(self["frame"])

    def states(self, name: str) -> NDArray[np.float64]:
        """Returns a group such as "estimate" as rows of x, y, z, theta and phi, in the screw's frame."""
        return self._group(name, _STATE)

    def poses(self, name: str) -> NDArray[np.float64]:
        """Returns a group such as "tracker_from_probe" as 4 x 4 matrices, in metres."""
        return _matrices(self._group(name, _POSE))

    def to_pandas(self) -> "pd.DataFrame":
        """Returns a table indexed by `frame`, on which frames, steps and truth can be joined."""
        import pandas as pd

        return pd.DataFrame(self.columns).set_index("frame")

    def _group(self, name: str, parts: tuple[str, ...]) -> NDArray[np.float64]:
        return np.column_stack([self[f"{name}_{part}"] for part in parts])


@dataclass(frozen=True)
class DataSet:
    """One simulated operation. Only `truth` and `true_labels` hold what the services could not know."""

    folder: Path
    about: dict[str, Any]

    @cached_property
    def frames(self) -> Table:
        """One row for each segmented frame: the tracked tools, and registration's fit."""
        return _table(self.folder / "frames.csv")

    @cached_property
    def steps(self) -> Table:
        """One row for each step of the controller."""
        return _table(self.folder / "steps.csv")

    @cached_property
    def truth(self) -> Table:
        """The simulator's ground truth, row for row beside `frames`."""
        return _table(self.folder / "truth" / "poses.csv")

    @property
    def true_labels(self) -> Path:
        """The NIfTI label map that the hole was graded against. It may hold the target alone."""
        return self.folder / "truth" / "labels.nii.gz"

    @property
    def patient_from_screw(self) -> NDArray[np.float64]:
        """The planned screw's frame, whose origin is the planned tip, in RAS metres."""
        matrix: NDArray[np.float64] = _matrices(np.array([self.about["patient_from_screw"]]))[0]
        return matrix

    @cached_property
    def slices(self) -> NDArray[np.uint8]:
        """What segmentation read, by [frames["slices"], slice, depth, width]. It is mapped, not read."""
        return _mapped(self.folder / "slices.npy")

    @cached_property
    def volumes(self) -> NDArray[np.uint8]:
        """Whole volumes, by [frames["volume"], depth, elevation, width]. It is mapped, not read."""
        return _mapped(self.folder / "volumes.npy")

    def points(self, row: int) -> NDArray[np.float32]:
        """Returns the bone found in a row of `frames`: x, y and z in the probe's frame, and a confidence."""
        first = self.frames["first_point"][row]
        return self._points[first : first + self.frames["point_count"][row]]

    @cached_property
    def _points(self) -> NDArray[np.float32]:
        return _mapped(self.folder / "points.npy")


def load_dataset(folder: str | os.PathLike[str]) -> DataSet:
    """Opens a data set, or the one in an operation's folder."""
    for place in (Path(folder), Path(folder) / "dataset"):
        if (place / _MANIFEST).is_file():
            about = json.loads((place / _MANIFEST).read_text(encoding="utf-8"))
            if about["format_version"] > _FORMAT_VERSION:
                raise SonodrillError(f"{place} has format_version {about['format_version']}. Update this package.")
            return DataSet(place, about)
    raise SonodrillError(f"{folder} holds no data set. Write one with 'sonodrill drill --lockstep --dataset'.")


def load_datasets(folder: str | os.PathLike[str]) -> list[DataSet]:
    """Opens every data set below a folder, in the order of their paths."""
    found = sorted(
        file.parent
        for file in Path(folder).rglob(_MANIFEST)
        if not any(part.startswith(_DRAFT) for part in file.relative_to(folder).parts)
    )
    return [load_dataset(place) for place in found or [Path(folder)]]


def _table(file: Path) -> Table:
    with file.open(newline="", encoding="utf-8") as lines:
        names, *rows = csv.reader(lines)
    if any(len(row) != len(names) for row in rows):
        raise SonodrillError(f"{file} has a line that is cut short. Copy or export the data set again.")
    return Table({name: _column(name, [row[n] for row in rows]) for n, name in enumerate(names)})


def _column(name: str, cells: list[str]) -> NDArray[Any]:
    if name in _WORDS:
        return np.array(cells, dtype=np.str_)
    if name == "accepted":
        return np.array([cell == "true" for cell in cells], dtype=np.bool_)
    if name in _WHOLE:
        return np.array([int(cell or -1) for cell in cells], dtype=np.int64)
    return np.array([float(cell or "nan") for cell in cells], dtype=np.float64)


def _mapped(file: Path) -> NDArray[Any]:
    array: NDArray[Any] = np.load(file, mmap_mode="r")
    return array


def _matrices(poses: NDArray[np.float64]) -> NDArray[np.float64]:
    x, y, z, w = poses[:, 3:].T
    rotations = [
        [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)],
        [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)],
        [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)],
    ]
    matrices = np.tile(np.eye(4), (len(poses), 1, 1))
    matrices[:, :3, :3] = np.moveaxis(np.array(rotations), -1, 0)
    matrices[:, :3, 3] = poses[:, :3]
    return matrices
