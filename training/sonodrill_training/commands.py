"""What the commands share: numbers as arguments, threads, and exit codes."""

import argparse
import ctypes
import sys
from collections.abc import Callable

import cv2
import torch

from .images import BadInputError

BAD_INPUT = 2
INTERRUPTED = 130

# From glibc's malloc.h.
M_TRIM_THRESHOLD = -1
M_MMAP_THRESHOLD = -3


def run(command: Callable[[argparse.Namespace], None], arguments: argparse.Namespace) -> int:
    torch.set_num_threads(arguments.threads)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(1)
    _keep_freed_memory()
    try:
        command(arguments)
    except (BadInputError, OSError) as error:
        print(f"sonodrill_training: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Stopped. The same command resumes.", file=sys.stderr)
        return INTERRUPTED
    return 0


def natural(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"must be a whole number, but is {text}")
    return int(text)


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number above 0, but is {text}")
    return int(text)


def _keep_freed_memory() -> None:
    """Otherwise every tensor is mapped afresh, and page faults take a good part of a step."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(M_MMAP_THRESHOLD, 32 << 20)
        mallopt(M_TRIM_THRESHOLD, 1 << 30)
