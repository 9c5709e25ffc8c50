"""Runs Sonodrill for the rows, and holds what they report."""

import json
import os
import re
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

ROOT = Path(__file__).resolve().parents[2]
HUGE_PAGES = Path("/sys/kernel/mm/transparent_hugepage/enabled")

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Line:
    """One line of the table. `met` is None where there is no target."""

    work: str
    ours: str
    peer: str = ""
    accuracy: str = ""
    target: str = ""
    met: bool | None = None


@dataclass(frozen=True)
class Cost:
    """What a command took. `cue_seconds` is when it first printed the cue, if it did."""

    seconds: float
    cpu_seconds: float
    peak_gigabytes: float
    cue_seconds: float | None
    exit_code: int
    output: str

    def succeeded(self) -> "Cost":
        if self.exit_code != 0:
            raise RowError(self.output)
        return self


class RowError(Exception):
    """A row could not be measured."""


@dataclass
class Bench:
    folder: Path
    classpath: str | None
    fpn: Path | None
    small: bool
    clock_rate: float
    _figures: dict[str, Any] = field(default_factory=dict)

    def size(self, full: int, small: int) -> int:
        return small if self.small else full

    def figures(self, main: str, *arguments: object) -> Any:  # noqa: ANN401 - JSON
        """Returns what a Java benchmark writes. Rows that share one run it once."""
        if main not in self._figures:
            file = self.folder / f"{main}.json"
            run([*self._java(), f"org.sonodrill.{main}", file, *arguments]).succeeded()
            self._figures[main] = json.loads(file.read_text())
        return self._figures[main]

    def sonodrill(self, *arguments: object, cue: str | None = None, stop_at_cue: bool = False) -> Cost:
        launcher = [*self._java(), "org.sonodrill.cli.Main"] if self.classpath else [ROOT / "sonodrill"]
        return run([*launcher, *arguments], cue, stop_at_cue=stop_at_cue)

    def _java(self) -> list[str]:
        """Returns the launcher's own flags."""
        home = os.environ.get("JAVA_HOME")
        command = [f"{home}/bin/java" if home else "java", "-XX:+UseSerialGC", "-XX:MaxRAMPercentage=50"]
        command += re.findall(r"-XX:Tier\w+=\d+", (ROOT / "sonodrill").read_text())
        if HUGE_PAGES.exists() and "[never]" not in HUGE_PAGES.read_text():
            command.append("-XX:+UseTransparentHugePages")
        return [*command, "-cp", self.classpath or f"{ROOT}/benchmarks/target/classes:{ROOT}/cli/target/sonodrill.jar"]


def run(command: list[object], cue: str | None = None, *, stop_at_cue: bool = False) -> Cost:
    start = time.perf_counter()
    cue_seconds = None
    lines = []
    words = [str(word) for word in command]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        for line in process.stdout or ():
            lines.append(line)
            if cue and cue_seconds is None and cue in line:
                cue_seconds = time.perf_counter() - start
                if stop_at_cue:
                    process.terminate()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    return Cost(
        time.perf_counter() - start,
        usage.ru_utime + usage.ru_stime,
        usage.ru_maxrss * 1024 / 1e9,
        cue_seconds,
        process.returncode,
        "".join(lines[-20:]),
    )


def median(values: ArrayLike) -> float:
    return percentile(values, 50)


def percentile(values: ArrayLike, share: float) -> float:
    return float(np.percentile(np.asarray(values, dtype=np.float64), share))


def duration(seconds: float) -> str:
    value, unit = (
        (seconds, "s") if seconds >= 1 else (seconds * 1e3, "ms") if seconds >= 1e-3 else (seconds * 1e6, "µs")
    )
    return f"{value:.3g} {unit}" if value < 999.5 else f"{value:.0f} {unit}"


def spread(seconds: ArrayLike) -> str:
    return f"{duration(median(seconds))}, p99 {duration(percentile(seconds, 99))}"
