"""Exports images, fine-tunes the FPN, distils the compact network, and scores both. Run it again to resume."""

import argparse
import json
import subprocess
import sys
from pathlib import Path

import cv2
import torch

from . import images, networks, scoring
from .fitting import Lesson, fit
from .images import BadInputError
from .settling import settle

LAUNCHER = Path(__file__).resolve().parents[2] / "sonodrill"
FORMAT_VERSION = 1
BAD_INPUT = 2
INTERRUPTED = 130


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        "python -m sonodrill_training", description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    parser.add_argument("folder", type=Path, help="holds the images, checkpoints, models and scores")
    parser.add_argument("--patients", type=_positive, default=80, help="to export, unless the folder has images")
    parser.add_argument("--fpn-steps", type=_positive, default=520, help="of about 6 images")
    parser.add_argument("--guided-steps", type=_positive, default=100, help="in which the FPN teaches")
    parser.add_argument("--compact-steps", type=_positive, default=14000, help="of about 16 images")
    parser.add_argument("--threads", type=_positive, default=1, help="CPU threads for training")
    parser.add_argument("--from-scratch", action="store_true", help="do not download the FPN's pretrained encoder")
    try:
        _train(parser.parse_args(argv))
    except (BadInputError, OSError) as error:
        print(f"sonodrill_training: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Stopped. The same command resumes.", file=sys.stderr)
        return INTERRUPTED
    return 0


def _train(arguments: argparse.Namespace) -> None:
    folder: Path = arguments.folder
    torch.set_num_threads(arguments.threads)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(1)
    if not (folder / "images").exists():
        command = [str(LAUNCHER), "export-images", f"--out={folder / 'images'}", f"--patients={arguments.patients}"]
        if subprocess.run(command, stdout=sys.stderr, check=False).returncode != 0:
            raise BadInputError(f"{folder / 'images'}: was not exported. Mend the cause given above.")
    training, held_out = images.read(folder / "images")

    torch.manual_seed(0)
    fpn = networks.Fpn(pretrained=not (arguments.from_scratch or (folder / "fpn.pt").exists()))
    fit(fpn, training, Lesson(arguments.fpn_steps, batch=6), folder / "fpn.pt")
    networks.export(fpn, folder / "fpn.onnx")

    torch.manual_seed(0)
    compact = networks.Compact()
    fit(compact, training, Lesson(arguments.compact_steps, 16, fpn, arguments.guided_steps), folder / "compact.pt")
    settle(compact, training)
    networks.export(compact, folder / "bone.onnx")

    scores = {
        "format_version": FORMAT_VERSION,
        "held_out_patients": held_out.patients,
        # Every seventh image keeps the FPN's turn short, and still visits every patient.
        "fpn": scoring.score(folder / "fpn.onnx", held_out, every=7),
        "compact": scoring.score(folder / "bone.onnx", held_out),
    }
    text = json.dumps(scores, indent=2)
    (folder / "scores.json").write_text(text + "\n")
    print(text)


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number above 0, but is {text}")
    return int(text)


if __name__ == "__main__":
    sys.exit(main())
