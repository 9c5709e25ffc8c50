"""Checks that Sonodrill puts every voxel where nibabel, SimpleITK, pydicom and GDCM do, with the same value.

Exits with 1 if any file is refused or read differently. Build Sonodrill first, with `./sonodrill --version`.
"""

import argparse
import itertools
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nibabel as nib
import numpy as np
import pydicom
import SimpleITK as sitk
from pydicom import uid
from pydicom.pixels.processing import apply_modality_lut
from pydicom.pixels.utils import pixel_array

from compressed_files import write_compressed
from peer_files import RAS_FROM_LPS, Array, write_all

HERE = Path(__file__).resolve().parent

# NIfTI-1 keeps its grid in single precision.
TOLERANCE_MM = 0.001

# A peer may scale values in single precision.
RELATIVE_TOLERANCE = 1e-6

# JPEG 2000's irreversible wavelet is in floating point, so decoders may differ by a step, or by a few at 16 bits.
LOSSY_GROUP = "JPEG 2000, lossy"
LOSSY_RELATIVE_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Reading:
    values: Array
    ras_from_index: Array


def read_nibabel(path: Path) -> Reading:
    image: Any = nib.load(path)
    return Reading(image.get_fdata(), image.affine)


def read_simpleitk(path: Path) -> Reading:
    image = sitk.ReadImage(sitk.ImageSeriesReader.GetGDCMSeriesFileNames(str(path)) if path.is_dir() else str(path))
    lps = np.eye(4)
    lps[:3, :3] = np.reshape(image.GetDirection(), (3, 3)) * image.GetSpacing()
    lps[:3, 3] = image.GetOrigin()
    return Reading(sitk.GetArrayFromImage(image).T, RAS_FROM_LPS @ lps)


def read_pydicom(folder: Path) -> Reading:
    """Decodes with pylibjpeg or pyjpegls, or by itself: with anything but GDCM."""
    syntax = syntax_of(folder)
    plugins = {uid.RLELossless: "pydicom"} | dict.fromkeys(uid.JPEGLSTransferSyntaxes, "pyjpegls")
    return read_slices(folder, plugins.get(syntax, "pylibjpeg") if syntax.is_compressed else "")


def read_gdcm(folder: Path) -> Reading:
    """pydicom does not hand RLE to GDCM, but SimpleITK does."""
    return read_simpleitk(folder) if syntax_of(folder) == uid.RLELossless else read_slices(folder, "gdcm")


def syntax_of(folder: Path) -> uid.UID:
    return uid.UID(pydicom.dcmread(next(folder.iterdir())).file_meta.TransferSyntaxUID)


def read_slices(folder: Path, plugin: str) -> Reading:
    slices = [pydicom.dcmread(file) for file in folder.iterdir()]
    row, column = np.reshape(np.array(slices[0].ImageOrientationPatient, float), (2, 3))
    # Sorted against the normal, so that agreement cannot come from sharing Sonodrill's order.
    slices.sort(key=lambda data: -float(np.cross(row, column) @ np.array(data.ImagePositionPatient, float)))
    first, last = (np.array(slices[n].ImagePositionPatient, float) for n in (0, -1))
    between_rows, between_columns = map(float, slices[0].PixelSpacing)
    lps = np.eye(4)
    lps[:3] = np.transpose([row * between_columns, column * between_rows, (last - first) / (len(slices) - 1), first])
    planes = [apply_modality_lut(pixel_array(data, decoding_plugin=plugin), data) for data in slices]
    return Reading(np.array(planes).T, RAS_FROM_LPS @ lps)


def read_ours(dump: Path) -> Reading:
    numbers = np.fromfile(dump, ">f8")
    affine = np.vstack([numbers[3:15].reshape(4, 3).T, [0, 0, 0, 1]])
    return Reading(numbers[15:].reshape(numbers[:3].astype(int), order="F"), affine)


def distance_mm(ours: Reading, theirs: Reading, lossy: bool) -> float:
    """Pairs the voxels by position and returns the widest gap. Raises ValueError if they do not pair or agree."""
    index_map = np.rint(np.linalg.inv(ours.ras_from_index) @ theirs.ras_from_index)
    axes = np.abs(index_map[:3, :3]).argmax(axis=0)
    flipped = tuple(n for n in range(3) if index_map[axes[n], n] < 0)
    values = np.flip(ours.values.transpose(axes), flipped)
    if values.shape != theirs.values.shape:
        raise ValueError("the sizes differ")
    largest = np.abs(values).max()
    allowed = 1 + LOSSY_RELATIVE_TOLERANCE * largest if lossy else RELATIVE_TOLERANCE * largest
    if not (difference := np.abs(values - theirs.values).max()) <= allowed:
        raise ValueError(f"the values differ by {difference:g}")
    # Both maps are affine, so the widest gap is at a corner.
    gap = 0.0
    for corner in itertools.product(*[(0, size - 1) for size in values.shape]):
        index = np.ones(4)
        index[axes] = [values.shape[n] - 1 - at if n in flipped else at for n, at in enumerate(corner)]
        gap = max(gap, float(np.linalg.norm(ours.ras_from_index @ index - theirs.ras_from_index @ [*corner, 1])))
    if gap > TOLERANCE_MM:
        raise ValueError(f"a voxel lies {gap:.3f} mm away")
    return gap


def peers_for(path: Path) -> list[Callable[[Path], Reading]]:
    if path.name.startswith("compressed"):
        return [read_pydicom, read_gdcm]
    if path.is_dir():
        return [read_pydicom, read_simpleitk]
    if path.name.startswith("nibabel"):
        return [read_nibabel]
    return [read_nibabel, read_simpleitk] if ".nii" in path.suffixes else [read_simpleitk]


def samples(data: Path) -> list[tuple[str, Path]]:
    """Returns the public scans that hold one oriented volume."""
    patterns = ["anatomy/*/*.nii.gz", "formats/nifti/[!e]*", "formats/nrrd/[CS]*", "formats/*/*.mha", "*/dicom_ct"]
    paths = sorted(path for pattern in patterns for path in data.glob(pattern))
    if not paths:
        sys.exit(f"{data} holds none of the public samples")
    return [("public samples", path.resolve()) for path in paths]


def compare(files: list[tuple[str, Path]], out: Path) -> int:
    """Prints a table, and returns the number of disagreements."""
    gaps: dict[tuple[str, str], list[float]] = defaultdict(list)
    faults = 0
    for n, (group, path) in enumerate(files):
        if (refusal := out / f"{n}.refused").exists():
            print(f"REFUSED {refusal.read_text()}")
            faults += 1
            continue
        ours = read_ours(out / f"{n}.bin")
        for name, file in [(group, path), ("NIfTI by Sonodrill", out / f"{n}.nii")]:
            for peer in peers_for(file):
                peer_name = peer.__name__.removeprefix("read_")
                try:
                    gaps[name, peer_name].append(distance_mm(ours, peer(file), name == LOSSY_GROUP))
                except ValueError as error:
                    print(f"DIFFERS {path} ({name}), read by {peer_name}: {error}")
                    faults += 1
    print(f"{'files':24}{'peer':12}{'agree':>6}{'widest gap, mm':>16}")
    for (name, peer_name), agreed in sorted(gaps.items()):
        print(f"{name:24}{peer_name:12}{len(agreed):6}{max(agreed, default=np.nan):16.1e}")
    print(f"{len(files)} files, {faults} refused or different")
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--classpath", default=str(HERE.parents[1] / "cli" / "target" / "lib" / "*"))
    parser.add_argument("--data", type=Path, help="the folder of public data, to compare its scans too")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    sitk.ProcessObject.SetGlobalWarningDisplay(False)
    sitk.ProcessObject.SetGlobalDefaultNumberOfThreads(1)
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch)
        files = [*write_all(out, options.seed), *write_compressed(out, options.seed)]
        files += samples(options.data) if options.data else []
        (out / "inputs.txt").write_text("".join(f"{path}\n" for _, path in files), encoding="utf-8")
        subprocess.run(
            [
                "java",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                options.classpath,
                HERE / "ReadVolumes.java",
                out,
            ],
            check=True,
        )
        return 1 if compare(files, out) else 0


if __name__ == "__main__":
    sys.exit(main())
