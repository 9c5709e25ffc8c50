"""Writes the small compressed frames that CodecTest decodes, each with what its own library decodes.

It needs OpenJPEG's opj_compress and opj_decompress, and cjpeg of libjpeg-turbo 3.1 or newer, on the PATH.
"""

import base64
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import imagecodecs
import jpeg_ls
import numpy as np
from pydicom.pixels.encoders.base import RLELosslessEncoder

from compressed_files import picture
from peer_files import Array

OUT = Path(__file__).resolve().parents[2] / "libs/formats/src/test/resources/codec/frames.tsv"
SHAPE = (19, 26)

OPENJPEG_OPTIONS = [
    "-n 1",
    "-n 5",
    "-n 3 -b 4,8 -r 20,5,1",
    "-n 3 -b 4,4 -c [8,8],[4,8] -r 9,1 -p RLCP",
    "-n 3 -b 8,4 -c [16,8],[8,8] -r 9,1 -p RPCL -d 5,3",
    "-n 3 -c [8,8],[8,8] -r 9,1 -p PCRL -d 7,9 -t 20,16 -T 2,1",
    "-n 2 -c [8,16] -r 9,1 -p CPRL -SOP -EPH",
    "-n 2 -t 9,8 -d 1,1 -TP R -PLT -TLM",
    "-n 3 -M 1 -r 6,3,1",
    "-n 3 -M 2",
    "-n 3 -M 4 -r 6,1",
    "-n 2 -M 8",
    "-n 3 -M 32",
    "-n 3 -M 63 -r 6,1",
    "-n 3 -r 4",
    "-n 3 -I",
    "-n 4 -I -r 4 -d 3,5",
    "-n 2 -I -t 12,9 -d 1,1",
]

Sample = tuple[str, str, int, bytes, Array]


def run(*command: object) -> None:
    subprocess.run([str(word) for word in command], check=True, capture_output=True)


def openjpeg(rng: np.random.Generator, work: Path) -> Iterator[Sample]:
    for n, options in enumerate(OPENJPEG_OPTIONS):
        bits, signed = [(16, True), (12, False), (12, True), (16, False), (8, False)][n % 5]
        values = picture(rng, SHAPE, bits, signed)
        (work / "in.rawl").write_bytes(values.tobytes())
        coded = work / ("coded.jp2" if n == 1 else "coded.j2k")
        raw = f"{SHAPE[1]},{SHAPE[0]},1,{bits},{'s' if signed else 'u'}"
        run("opj_compress", "-i", work / "in.rawl", "-F", raw, "-o", coded, *options.split())
        run("opj_decompress", "-i", coded, "-o", work / "out.pgx")
        stored = (work / "out_0.pgx").read_bytes()[-values.nbytes :]
        decoded = np.frombuffer(stored, values.dtype.newbyteorder(">")).astype(values.dtype).reshape(SHAPE)
        yield "JPEG_2000", f"opj_compress {options}", bits, coded.read_bytes(), decoded


def libjpeg_turbo(rng: np.random.Generator, work: Path) -> Iterator[Sample]:
    for predictor, (bits, shift, restart) in enumerate(
        [(16, 0, 0), (8, 0, 1), (12, 0, 0), (16, 0, 2), (14, 2, 5), (16, 0, 0), (3, 0, 0)], start=1
    ):
        values = picture(rng, SHAPE, bits, False)
        header = f"P5 {SHAPE[1]} {SHAPE[0]} {2**bits - 1}\n".encode()
        (work / "in.pgm").write_bytes(header + values.astype(values.dtype.newbyteorder(">")).tobytes())
        options = f"-precision {bits} -lossless {predictor},{shift} -restart {restart}"
        run("cjpeg", *options.split(), "-outfile", work / "coded.jpg", work / "in.pgm")
        yield "JPEG_LOSSLESS", f"cjpeg {options}", bits, (work / "coded.jpg").read_bytes(), values >> shift << shift


def charls(rng: np.random.Generator) -> Iterator[Sample]:
    for bits, near in [(2, 0), (6, 1), (8, 0), (8, 3), (12, 0), (12, 2), (15, 0), (16, 0), (16, 9)]:
        values = picture(rng, SHAPE, bits, False)
        coded = bytes(jpeg_ls.encode_buffer(values.tobytes(), *SHAPE, 1, bits, lossy_error=near))
        yield "JPEG_LS", f"CharLS, near {near}", bits, coded, imagecodecs.jpegls_decode(coded)


def pydicom_rle(rng: np.random.Generator) -> Iterator[Sample]:
    for bits in (8, 16):
        values = picture(rng, SHAPE, bits, False)
        coded = RLELosslessEncoder.encode(
            values,
            encoding_plugin="pydicom",
            rows=SHAPE[0],
            columns=SHAPE[1],
            number_of_frames=1,
            samples_per_pixel=1,
            bits_allocated=bits,
            bits_stored=bits,
            pixel_representation=0,
            photometric_interpretation="MONOCHROME2",
        )
        yield "RLE", "pydicom", bits, coded, values


def main() -> None:
    rng = np.random.default_rng(1)
    lines = ["codec\tencoder\tcolumns\trows\tbits\tsigned\tdecoded\tframe"]
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        for codec, encoder, bits, coded, values in [
            *openjpeg(rng, work),
            *libjpeg_turbo(rng, work),
            *charls(rng),
            *pydicom_rle(rng),
        ]:
            signed = str(values.dtype.kind == "i").lower()
            decoded = base64.b64encode(values.astype(">u2").tobytes()).decode()
            cells = [codec, encoder, SHAPE[1], SHAPE[0], bits, signed, decoded, base64.b64encode(coded).decode()]
            lines.append("\t".join(map(str, cells)))
    OUT.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
