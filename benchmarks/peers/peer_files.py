"""Writes small volumes in many variants, with nibabel, SimpleITK and pydicom."""

import gzip
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nibabel as nib
import numpy as np
import pydicom
import SimpleITK as sitk
from numpy.typing import NDArray
from pydicom import uid
from pydicom.dataset import Dataset, FileMetaDataset

Array = NDArray[Any]

SHAPE = (5, 6, 7)
TYPES = ["int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64", "float32", "float64"]
RAS_FROM_LPS = np.diag([-1.0, -1.0, 1.0, 1.0])


def affines(rng: np.random.Generator) -> Iterator[Array]:
    """Yields index-to-RAS matrices for all 48 axis orders, each upright and tilted."""
    for order, signs, tilted in itertools.product(
        itertools.permutations(range(3)), itertools.product((1, -1), repeat=3), (False, True)
    ):
        tilt = nib.eulerangles.euler2mat(*rng.uniform(-0.4, 0.4, 3)) if tilted else np.eye(3)
        affine = np.eye(4)
        affine[:3, :3] = tilt @ np.eye(3)[:, order] * signs * rng.uniform(0.4, 3, 3)
        affine[:3, 3] = rng.uniform(-300, 300, 3)
        yield affine


def random_values(rng: np.random.Generator, dtype: str) -> Array:
    """Returns values that use the type's sign and, as far as a double holds them, its whole range."""
    if dtype.startswith("float"):
        return rng.normal(0, 1000, SHAPE).astype(dtype)
    limits = np.iinfo(dtype)
    return rng.integers(max(limits.min, -(2**52)), min(limits.max, 2**52), SHAPE, endpoint=True).astype(dtype)


def with_nibabel(stem: Path, affine: Array, rng: np.random.Generator) -> Path:
    classes: list[Any] = [nib.Nifti1Image, nib.Nifti2Image, nib.Nifti1Pair, nib.Nifti2Pair]
    choice = int(rng.integers(len(classes)))
    header = classes[choice].header_class(endianness=rng.choice(["<", ">"]))
    dtype = str(rng.choice(TYPES))
    header.set_data_dtype(dtype)
    # nibabel fits floats into a narrow type with a slope and an intercept.
    scaled = dtype in ("uint8", "int16") and rng.random() < 0.6
    image = classes[choice](random_values(rng, "float64" if scaled else dtype), affine, header)
    qform, sform = [(1, 0), (0, 2), (1, 1)][rng.integers(3)]
    image.set_qform(affine, qform)
    image.set_sform(affine, sform)
    if rng.random() < 0.3:
        image.header.extensions.append(nib.nifti1.Nifti1Extension("comment", b"an extension"))
    path = stem.with_suffix((".nii" if choice < 2 else ".hdr") + str(rng.choice(["", ".gz"])))
    image.to_filename(path)
    return path


def with_simpleitk(path: Path, affine: Array, rng: np.random.Generator) -> Path:
    lps = RAS_FROM_LPS @ affine
    spacing = np.linalg.norm(lps[:3, :3], axis=0)
    image = sitk.GetImageFromArray(random_values(rng, str(rng.choice(TYPES))).T)
    image.SetSpacing(spacing.tolist())
    image.SetDirection((lps[:3, :3] / spacing).ravel().tolist())
    image.SetOrigin(lps[:3, 3].tolist())
    sitk.WriteImage(image, str(path), useCompression=bool(rng.integers(2)))
    return path


def with_pydicom(folder: Path, affine: Array, rng: np.random.Generator) -> Path:
    folder.mkdir()
    lps = RAS_FROM_LPS @ affine
    spacing = np.linalg.norm(lps[:3, :3], axis=0)
    syntaxes = [
        uid.ImplicitVRLittleEndian,
        uid.ExplicitVRLittleEndian,
        uid.ExplicitVRBigEndian,
        uid.DeflatedExplicitVRLittleEndian,
    ]
    syntax = syntaxes[rng.integers(len(syntaxes))]
    signed, bits, slope = int(rng.integers(2)), int(rng.choice([12, 16])), float(rng.choice([1, 0.5]))
    values = random_values(rng, "int16" if signed else "uint16") >> (16 - bits)
    for k, number in enumerate(rng.permutation(SHAPE[2])):
        data = Dataset()
        data.file_meta = FileMetaDataset()
        data.file_meta.TransferSyntaxUID = syntax
        data.SOPClassUID, data.SOPInstanceUID = uid.CTImageStorage, f"2.25.1{k}"
        data.StudyInstanceUID, data.SeriesInstanceUID = "2.25.2", "2.25.3"
        data.Modality, data.InstanceNumber, data.SliceThickness = "CT", int(number), 9
        data.ReferencedImageSequence = [Dataset()]
        data.ReferencedImageSequence[0].ReferencedSOPInstanceUID = "2.25.4"
        data["ReferencedImageSequence"].is_undefined_length = bool(rng.integers(2))
        data.private_block(0x0019, "A vendor", create=True).add_new(1, "OB", rng.bytes(30))
        data.ImagePositionPatient = decimals((lps @ [0, 0, k, 1])[:3])
        data.ImageOrientationPatient = decimals((lps[:3, :2] / spacing[:2]).T.ravel())
        data.PixelSpacing = decimals(spacing[[1, 0]])
        data.Columns, data.Rows, data.SamplesPerPixel = SHAPE[0], SHAPE[1], 1
        data.PhotometricInterpretation, data.PixelRepresentation = "MONOCHROME2", signed
        data.BitsAllocated, data.BitsStored, data.HighBit = 16, bits, bits - 1
        data.RescaleSlope, data.RescaleIntercept = slope, -1024
        stored = values.dtype.newbyteorder("<" if syntax.is_little_endian else ">")
        data.add_new("PixelData", "OW", values[:, :, k].T.astype(stored).tobytes())
        pydicom.dcmwrite(folder / f"{number}.dcm", data, enforce_file_format=True)
    return folder


def decimals(numbers: Array) -> list[str]:
    return [f"{number:.9f}" for number in numbers]


def rarer_nrrd(path: Path, affine: Array, rng: np.random.Generator) -> Path:
    """Covers what SimpleITK reads but never writes: other spaces, big endian, text, skips and lists of files."""
    space, signs = [("RAS", [1, 1, 1]), ("left-anterior-superior", [-1, 1, 1]), ("LPS", [-1, -1, 1])][rng.integers(3)]
    columns = ["({:.12g},{:.12g},{:.12g})".format(*column * signs) for column in affine[:3].T]
    values = random_values(rng, "int16").T
    raw = values.astype(">i2").tobytes()
    slices = [path.with_suffix(f".{k}") for k in range(SHAPE[2])]
    for name, plane in zip(slices, values, strict=True):
        name.write_bytes(b"skipped\n" + plane.astype(">i2").tobytes())
    endings = [
        b"hex\n\n" + raw.hex("\n", 16).encode() + b"\n",
        b"text\n\n" + " ".join(map(str, values.ravel())).encode() + b"\n",
        b"gz\nbyte skip: 2\n\n" + gzip.compress(b"xx" + raw),
        b"raw\nbyte skip: -1\n\npadding" + raw,
        b"raw\nline skip: 1\ndata file: LIST\n" + "".join(name.name + "\n" for name in slices).encode(),
        f"raw\nbyte skip: 8\ndata file: {path.stem}.%d 0 {SHAPE[2] - 1} 1\n".encode(),
    ]
    header = (
        f"NRRD0005\ntype: short\ndimension: 3\nsizes: {' '.join(map(str, SHAPE))}\nspace: {space}\nendian: big\n"
        f"space directions: {' '.join(columns[:3])}\nspace origin: {columns[3]}\nencoding: "
    )
    path.write_bytes(header.encode() + endings[rng.integers(len(endings))])
    return path


def write_all(folder: Path, seed: int) -> Iterator[tuple[str, Path]]:
    """Yields each file with the name of its group."""
    rng = np.random.default_rng(seed)
    for n, affine in enumerate(affines(rng)):
        yield "NIfTI by nibabel", with_nibabel(folder / f"nibabel{n}", affine, rng)
        for group, endings in [
            ("NIfTI", [".nii", ".nii.gz"]),
            ("NRRD", [".nrrd", ".nhdr"]),
            ("MetaImage", [".mha", ".mhd"]),
        ]:
            path = folder / f"{group}{n}{rng.choice(endings)}"
            yield f"{group} by SimpleITK", with_simpleitk(path, affine, rng)
        yield "NRRD, rarer forms", rarer_nrrd(folder / f"rare{n}.nrrd", affine, rng)
        yield "DICOM by pydicom", with_pydicom(folder / f"dicom{n}", affine, rng)
