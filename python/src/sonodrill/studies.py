"""Runs studies, and loads their results as pandas tables. It needs the extra `pandas`."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from sonodrill.errors import SonodrillError
from sonodrill.launcher import find_launcher

_FORMAT_VERSION = 1

# A case may be called "007" or "NA".
_NAMES = ("case", "condition", "controller", "less_condition", "less_controller")
_WORDS = ("grade", "certified_grade", "reason", "cause", "void_cause", "hold_causes")
_TYPES = dict.fromkeys(_NAMES + _WORDS, "string") | {"certificate_broken": "boolean"}


@dataclass(frozen=True)
class Study:
    """The folder of a finished study."""

    folder: Path
    summary: dict[str, Any]

    @property
    def parameters(self) -> list[str]:
        """The names of the varied parameters, each of which is a column of both tables."""
        conditions = self.summary["design"]["conditions"]
        return list(dict.fromkeys(name for condition in conditions for name in condition.get("parameters", {})))

    def runs(self) -> pd.DataFrame:
        """Returns runs.csv: one row for each operation."""
        return _table(self.folder / "runs.csv")

    def effects(self) -> pd.DataFrame:
        """Returns effects.csv: each figure with its 95 % interval, or its paired difference from `less_condition`."""
        if not self.parameters:
            raise SonodrillError(f"{self.folder} varies nothing, so it has no effects. Use runs().")
        return _table(self.folder / "effects.csv")


def load_study(folder: str | os.PathLike[str]) -> Study:
    """Opens a folder that `sonodrill study` or `sonodrill merge` has finished."""
    file = Path(folder) / "summary.json"
    if not file.is_file():
        raise SonodrillError(f"{folder} holds no summary.json. Finish the study, or merge its shards.")
    summary = json.loads(file.read_text(encoding="utf-8"))
    _require_known(file, summary["format_version"])
    return Study(Path(folder), summary)


def run_study(file: str | os.PathLike[str], out: str | os.PathLike[str], *options: str) -> Study:
    """Runs or resumes a study file, with more options of `sonodrill study`. Its progress goes to standard error."""
    command = [str(find_launcher()), "study", os.fspath(file), "--out", os.fspath(out), *options]
    if code := subprocess.run(command, stdout=subprocess.DEVNULL, check=False).returncode:
        raise SonodrillError(f"the study {file} ended with exit code {code}. Its message is on standard error.")
    return load_study(out)


def _table(file: Path) -> pd.DataFrame:
    table = pd.read_csv(file, dtype=_TYPES, keep_default_na=False, na_values=[""])
    if len(table):
        _require_known(file, table["format_version"].max())
    return table.drop(columns="format_version")


def _require_known(file: Path, version: int) -> None:
    if version > _FORMAT_VERSION:
        raise SonodrillError(f"{file} has format_version {version}, which is newer than this package. Update it.")
