"""Runs the commands of the farm's Jobs, and plays the part of the Job controller."""

import shutil
import signal
from dataclasses import replace
from pathlib import Path

import manifests
from images import Image
from sandbox import Container, Network
from tools import ROOT

TINY_STUDY = """
cases: [{folder: /opt/sonodrill/demo-case}]
controllers: [corridor]
budget: ideal
seeds: {first: 1, count: 3}
"""


def test_a_killed_shard_loses_and_repeats_nothing(images: dict[str, Image], network: Network, tmp_path: Path) -> None:
    source = shutil.copytree(ROOT / "deploy/k8s", tmp_path / "k8s") / "farm"
    (source / "study.yaml").write_text(TINY_STUDY)
    job = source / "study-job.yaml"
    job.write_text(job.read_text().replace("completions: 16", "completions: 2"))
    objects = manifests.render(source.parent)
    volume = tmp_path / "farm"

    def pod(name: str, **env: str) -> Container:
        return network.start(manifests.process(objects, name, images, tmp_path, **env))

    def parts(shard: int) -> list[Path]:
        return sorted(volume.glob(f"*/shards/{shard}/parts/*.json"))

    merge = pod("merge")
    doomed, other = pod("study", JOB_COMPLETION_INDEX="0"), pod("study", JOB_COMPLETION_INDEX="1")
    doomed.await_that("the first of its two seeds", lambda: parts(0), pause_s=0.02)
    doomed.stop(signal.SIGKILL)
    (kept,) = parts(0)
    written = kept.stat()
    other.succeed()

    merge.await_that("its wait", lambda: "Waiting for shard 0/2" in merge.log())
    assert merge.is_running()
    assert [mark.name for mark in volume.glob("*/finished/*")] == ["1"]

    whole = ["sonodrill", "study", "/etc/farm/study.yaml", "--threads=1", "--out=/farm/single"]
    single = network.start(replace(other.spec, command=whole))
    pod("study", JOB_COMPLETION_INDEX="0").succeed()
    merge.succeed()
    # A pod can be lost after its work is done, and is then run again.
    pod("merge").succeed()
    single.succeed()

    assert (kept.stat().st_ino, kept.stat().st_mtime_ns) == (written.st_ino, written.st_mtime_ns)
    (merged,) = volume.glob("*/merged")
    assert (merged / "runs.csv").read_text().count("completed") == 3
    for name in ["runs.csv", "summary.json", "report.html", "noise.json"]:
        assert (merged / name).read_bytes() == (volume / "single" / name).read_bytes(), name
