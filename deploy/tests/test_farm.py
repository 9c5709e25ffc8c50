"""Applies deploy/k8s to a real API server, and lets its Job controller drive a small farm."""

import shutil
from collections.abc import Iterator
from pathlib import Path

import pytest
from cluster import Cluster, control_plane
from compose import SERVICES
from engine import docker
from tools import ROOT, Json, wait_for

TINY_STUDY = """
cases: [{folder: /opt/sonodrill/demo-case}]
controllers: [corridor]
budget: ideal
seeds: {first: 1, count: 3}
"""


@pytest.fixture(scope="module")
def cluster(images: None, tmp_path_factory: pytest.TempPathFactory) -> Iterator[Cluster]:
    folder = tmp_path_factory.mktemp("cluster")
    farm = shutil.copytree(ROOT / "deploy/k8s", folder / "k8s") / "farm"
    (farm / "study.yaml").write_text(TINY_STUDY)
    job = farm / "study-job.yaml"
    job.write_text(job.read_text().replace("completions: 16", "completions: 2"))
    with control_plane(folder) as running:
        running.kubectl("apply", "--validate=strict", "--warnings-as-errors", "--kustomize", farm.parent)
        yield running


def pending(cluster: Cluster, name: str, index: int | None = None) -> Json:
    """Waits for the pod that a controller makes, and admission lets in."""

    def found() -> list[Json]:
        return [
            pod
            for pod in cluster.pods(name)
            if pod["status"]["phase"] == "Pending"
            and index in (None, int(pod["metadata"]["labels"].get("batch.kubernetes.io/job-completion-index", -1)))
        ]

    wait_for(f"a pod of {name}", found, pause_s=1)
    (pod,) = found()
    return pod


def test_every_pod_is_admitted_and_an_unconfined_one_is_not(cluster: Cluster) -> None:
    cluster.kubectl("scale", "deployment/simulator", "--replicas=1")
    for name in [*SERVICES, "simulator", "triton", "farm-files"]:
        assert pending(cluster, name)["spec"]["automountServiceAccountToken"] is False
    with pytest.raises(RuntimeError, match="violates PodSecurity"):
        cluster.kubectl("run", "unconfined", "--image=sonodrill")


def test_a_volume_that_cannot_be_written_is_explained(cluster: Cluster) -> None:
    cluster.claim("farm").chmod(0o755)
    denied = cluster.start(pending(cluster, "merge"))
    code = denied.wait()
    cluster.claim("farm").chmod(0o777)
    assert code == 2 and "user 10001 cannot write to the volume" in denied.log()


def test_a_killed_shard_is_run_again_and_loses_and_repeats_nothing(cluster: Cluster) -> None:
    volume = cluster.claim("farm")

    def parts(shard: int) -> list[Path]:
        return sorted(volume.glob(f"*/shards/{shard}/parts/*.json"))

    merge_pod, doomed_pod, other_pod = (
        pending(cluster, "merge"),
        pending(cluster, "study", 0),
        pending(cluster, "study", 1),
    )
    merge, doomed, other = cluster.bind(merge_pod), cluster.bind(doomed_pod), cluster.bind(other_pod)
    doomed.await_that("the first of its two seeds", lambda: parts(0), pause_s=0.05)
    docker("kill", doomed.id)
    assert cluster.report_end(doomed_pod, doomed) != 0
    kept = parts(0)[0]
    written = kept.stat()
    assert cluster.report_end(other_pod, other) == 0, other.log()

    merge.await_that("its wait", lambda: "Waiting for shard 0/2" in merge.log())
    assert [mark.name for mark in volume.glob("*/finished/*")] == ["1"]

    single = cluster.start(other_pod, "sonodrill", "study", "/etc/farm/study.yaml", "--threads=1", "--out=/farm/single")
    again = pending(cluster, "study", 0)
    assert cluster.report_end(again, cluster.bind(again)) == 0
    assert cluster.report_end(merge_pod, merge) == 0, merge.log()
    cluster.kubectl("wait", "--for=condition=complete", "--timeout=15m", "job/study", "job/merge")
    status = cluster.get("job", "study")["status"]
    assert (status["completedIndexes"], status["failed"]) == ("0,1", 1)
    # A pod can be lost after its work is done, and is then run again.
    assert cluster.start(merge_pod).wait() == 0
    assert single.wait() == 0, single.log()

    assert (kept.stat().st_ino, kept.stat().st_mtime_ns) == (written.st_ino, written.st_mtime_ns)
    (merged,) = volume.glob("*/merged")
    assert (merged / "runs.csv").read_text().count("completed") == 3
    for name in ["runs.csv", "summary.json", "report.html", "noise.json"]:
        assert (merged / name).read_bytes() == (volume / "single" / name).read_bytes(), name
