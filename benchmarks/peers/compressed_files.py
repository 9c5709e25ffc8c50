"""Writes compressed DICOM series, with frames that libjpeg-turbo, CharLS, OpenJPEG and pydicom encode."""

import itertools
from collections.abc import Callable, Iterator
from pathlib import Path

import imagecodecs
import jpeg_ls
import numpy as np
import pydicom
from pydicom import uid
from pydicom.dataset import Dataset, FileMetaDataset
from pydicom.encaps import encapsulate

from peer_files import Array

SLICES = 3
DEPTHS = (8, 10, 12, 16)

Encoder = Callable[[Array, int, np.random.Generator], bytes]


def picture(rng: np.random.Generator, shape: tuple[int, int], bits: int, signed: bool) -> Array:
    """Returns a noisy slope with a flat patch, and some pixels at either end of the range."""
    top = 2**bits - 1
    y, x = np.indices(shape)
    values = top * (0.5 + 0.4 * np.sin(x / rng.uniform(2, 9) + y / rng.uniform(2, 9)))
    values += rng.normal(0, 2 ** rng.uniform(0, bits / 2), shape)
    values[: shape[0] // 2, rng.integers(shape[1]) :] = rng.integers(top)
    values[rng.random(shape) < 0.01] = top
    values[rng.random(shape) < 0.01] = 0
    whole = np.clip(np.rint(values), 0, top) - (2 ** (bits - 1) if signed else 0)
    return np.asarray(whole, f"{'i' if signed else 'u'}{1 if bits <= 8 else 2}")


def bit_patterns(values: Array, bits: int) -> Array:
    return np.asarray(values.view(f"u{values.itemsize}") & (2**bits - 1))


def jpeg_lossless(values: Array, bits: int, rng: np.random.Generator) -> bytes:
    predictor = int(rng.integers(1, 8))
    return bytes(
        imagecodecs.jpeg8_encode(bit_patterns(values, bits), lossless=True, predictor=predictor, bitspersample=bits)
    )


def jpeg_first_order(values: Array, bits: int, _: np.random.Generator) -> bytes:
    return bytes(imagecodecs.jpeg8_encode(bit_patterns(values, bits), lossless=True, predictor=1, bitspersample=bits))


def jpegls(values: Array, bits: int, _: np.random.Generator, near: int = 0) -> bytes:
    rows, columns = values.shape
    return bytes(jpeg_ls.encode_buffer(bit_patterns(values, bits).tobytes(), rows, columns, 1, bits, lossy_error=near))


def jpegls_near(values: Array, bits: int, rng: np.random.Generator) -> bytes:
    return jpegls(values, bits, rng, near=int(rng.integers(1, 4)))


def jpeg2000(values: Array, bits: int, _: np.random.Generator) -> bytes:
    return bytes(imagecodecs.jpeg2k_encode(values, codecformat="j2k", bitspersample=bits, reversible=True))


def jpeg2000_lossy(values: Array, bits: int, _: np.random.Generator) -> bytes:
    return bytes(imagecodecs.jpeg2k_encode(values, 50, codecformat="j2k", bitspersample=bits, reversible=False))


CODINGS: list[tuple[str, uid.UID, Encoder | None]] = [
    ("JPEG lossless", uid.JPEGLossless, jpeg_lossless),
    ("JPEG lossless", uid.JPEGLosslessSV1, jpeg_first_order),
    ("JPEG-LS", uid.JPEGLSLossless, jpegls),
    ("JPEG-LS", uid.JPEGLSNearLossless, jpegls_near),
    ("JPEG 2000", uid.JPEG2000Lossless, jpeg2000),
    ("JPEG 2000, lossy", uid.JPEG2000, jpeg2000_lossy),
    ("RLE", uid.RLELossless, None),
]


def header(values: Array, bits: int, k: int) -> Dataset:
    data = Dataset()
    data.file_meta = FileMetaDataset()
    data.file_meta.TransferSyntaxUID = uid.ExplicitVRLittleEndian
    data.SOPClassUID, data.SOPInstanceUID = uid.CTImageStorage, f"2.25.1{k}"
    data.StudyInstanceUID, data.SeriesInstanceUID, data.Modality = "2.25.2", "2.25.3", "CT"
    data.ImagePositionPatient, data.ImageOrientationPatient = [-20, 30, 2 * k], [1, 0, 0, 0, 1, 0]
    data.Rows, data.Columns = values.shape
    data.PixelSpacing, data.SamplesPerPixel, data.PhotometricInterpretation = [0.5, 0.75], 1, "MONOCHROME2"
    data.BitsAllocated, data.BitsStored, data.HighBit = 8 * values.itemsize, bits, bits - 1
    data.PixelRepresentation = int(values.dtype.kind == "i")
    return data


def write_compressed(folder: Path, seed: int) -> Iterator[tuple[str, Path]]:
    """Yields a series for each coding, depth and sign, with its group's name. Frames have up to three fragments."""
    rng = np.random.default_rng(seed)
    for n, ((group, syntax, encode), bits, signed) in enumerate(itertools.product(CODINGS, DEPTHS, (False, True))):
        series = folder / f"compressed{n}"
        series.mkdir()
        shape = (int(rng.integers(33, 160)), int(rng.integers(33, 160)))
        for k in range(SLICES):
            values = picture(rng, shape, bits, signed)
            data = header(values, bits, k)
            if encode is None:
                data.compress(syntax, values, encoding_plugin="pydicom")
            else:
                data.file_meta.TransferSyntaxUID = syntax
                frame = encode(values, bits, rng)
                data.add_new("PixelData", "OB", encapsulate([frame], k + 1, has_bot=bool(rng.integers(2))))
            pydicom.dcmwrite(series / f"{k}.dcm", data, enforce_file_format=True)
        yield group, series
