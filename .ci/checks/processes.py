"""Starts programs on loopback, and ends them."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

SONODRILL = os.environ["SONODRILL"]
# Slowed down, so that a busy machine misses no deadline.
CLOCK_RATE = float(os.environ.get("SONODRILL_CLOCK_RATE", "0.5"))
PATIENCE_S = 300 / CLOCK_RATE


@contextmanager
def running(log: Path, *command: object) -> Iterator[subprocess.Popen[bytes]]:
    with log.open("wb") as out:
        process = subprocess.Popen([str(part) for part in command], stdin=subprocess.DEVNULL, stdout=out, stderr=out)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def wait_until(condition: Callable[[], bool], process: subprocess.Popen[bytes], log: Path) -> None:
    """Fails, with the log, if the process ends first."""
    give_up = time.monotonic() + PATIENCE_S
    while not condition():
        if process.poll() is not None or time.monotonic() > give_up:
            sys.exit(f"{log.name}:\n{log.read_text()}")
        time.sleep(0.2)


def free_ports(count: int) -> list[int]:
    """Picks from below the range that outgoing connections take their ports from, which could steal one."""
    ports: list[int] = []
    port = 10_000 + os.getpid() % 90 * 100
    while len(ports) < count:
        port += 1
        with ExitStack() as held:
            try:
                for kind in (socket.SOCK_STREAM, socket.SOCK_DGRAM):
                    held.enter_context(socket.socket(type=kind)).bind(("127.0.0.1", port))
            except OSError:
                continue
        ports.append(port)
    return ports
