"""What all the checks share."""

import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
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
