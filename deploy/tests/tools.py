"""What all the checks share."""

import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(sys.executable).parent

# Only ends a check that hangs. Nothing is expected to take nearly so long.
PATIENCE_S = 900

# All that the launcher may ask of a machine besides Java.
SHELL_TOOLS = ["bash", "dirname", "readlink", "sed"]

Json = dict[str, Any]


def run(*command: str | Path, cwd: Path | None = None, env: Mapping[str, str] | None = None) -> str:
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True, timeout=PATIENCE_S)
    if done.returncode != 0:
        raise RuntimeError(f"{command} gave {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def passes(*command: str | Path) -> bool:
    return subprocess.run(command, capture_output=True, timeout=PATIENCE_S).returncode == 0


@dataclass(frozen=True)
class Server:
    process: subprocess.Popen[bytes]
    log: Path

    def await_that(self, what: str, condition: Callable[[], object]) -> None:
        def holds() -> bool:
            assert self.process.poll() is None, f"it has ended before {what}:\n{self.log.read_text()}"
            return bool(condition())

        wait_for(what, holds)


@contextmanager
def serving(log: Path, *command: str | Path) -> Iterator[Server]:
    with log.open("w") as out, subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=out, stderr=out) as process:
        try:
            yield Server(process, log)
        finally:
            process.terminate()


def wait_for(what: str, condition: Callable[[], object], pause_s: float = 0.25) -> None:
    give_up = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < give_up, f"still waiting for {what}"
        time.sleep(pause_s)


def bare_path(folder: Path, *more: Path) -> dict[str, str]:
    """An environment whose PATH holds the launcher's tools and these programs, and nothing else."""
    folder.mkdir()
    for tool in [*(Path(shutil.which(name) or name) for name in SHELL_TOOLS), *more]:
        (folder / tool.name).symlink_to(tool)
    return {"PATH": str(folder)}
