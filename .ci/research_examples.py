"""Runs the examples of examples/python, which .ci/research has copied into the working folder."""

import hashlib
import json
import os
import re
import subprocess
from pathlib import Path

import pytest

from sonodrill.studies import load_study

CLASSICAL = ("--detector", "classical")
long = pytest.mark.skipif(not os.environ.get("SONODRILL_ALL_CHECKS"), reason="needs SONODRILL_ALL_CHECKS=1")


def sonodrill(*arguments, code=0):
    done = subprocess.run([os.environ["SONODRILL"], *arguments], capture_output=True, text=True, check=False)
    assert done.returncode == code, done.stdout + done.stderr
    return done


def sha256(file):
    return hashlib.sha256(Path(file).read_bytes()).hexdigest()


@pytest.fixture(scope="module")
def icp_result():
    """The demo also leaves the case that the other tests use."""
    icp = ("--registration", "open3d_icp.py")
    return json.loads(sonodrill("demo", "--lockstep", "--world=ideal", *CLASSICAL, *icp, "--out=icp", "--json").stdout)


def test_open3d_steers_a_drill(icp_result):
    assert (icp_result["outcome"], icp_result["grade"]) == ("completed", "A")
    assert icp_result["lateral_error_mm"] < 1
    assert icp_result["settings"]["registration"] == "open3d_icp.py"
    assert icp_result["settings"]["registration sha256"] == sha256("open3d_icp.py")


@long
def test_open3d_is_measured_by_accuracy(icp_result):
    report = json.loads(sonodrill("accuracy", "icp/case", "--registration", "open3d_icp.py", "--json").stdout)

    assert report["registration_sha256"] == sha256("open3d_icp.py")
    for figures in report["detectors"].values():
        assert figures["surface_fit"]["accepted"] == figures["surface_fit"]["frames"] > 0
        assert figures["surface_fit"]["pedicle_median_mm"] < 1


def test_a_controller_runs_in_a_study_behind_the_shield():
    file = Path("controller_study.yaml")
    file.write_text(file.read_text().replace("count: 2", "count: 1"))
    study = ("study", "controller_study.yaml", *CLASSICAL, "--out=mine")
    assert "--allow-code" in sonodrill(*study, code=2).stderr

    sonodrill(*study, "--allow-code", "--python", os.environ["SONODRILL_GIT_PYTHON"])

    results = load_study("mine")
    runs = results.runs()
    seeds = runs.groupby("controller")["seed"].apply(list)
    assert seeds["force_feed.py"] == seeds["corridor"]
    assert set(runs["outcome"]) == {"completed"}
    assert set(runs["grade"]) == {"A"}
    assert runs["tube_mm"].notna().all()
    assert results.summary["python_code"][0]["sha256"] == sha256("force_feed.py")


@long
def test_a_study_goes_on_after_a_mend(icp_result):
    Path("mend.yaml").write_text("""
        cases: [{folder: icp/case}]
        controllers: [shaky.py]
        conditions: [{name: calm, breathing_mm: 1}, {name: deep, breathing_mm: 2}]
        seeds: {first: 1, count: 2}
        fast: {recorded_runs: 1}
        """)
    code = """
import force_feed
begun = []

class Shaky(force_feed.ForceFeed):
    def __init__(self, task):
        super().__init__(task)
        self.fed_mm = task.rng.uniform(0, 1)
        print("begun")
        begun.append(self)
        assert len(begun) <= 2, "out of luck"
"""
    study = ("study", "mend.yaml", *CLASSICAL, "--allow-code", "--out=mend", "--threads=1", "--json")
    Path("shaky.py").write_text(code)
    first = sha256("shaky.py")
    assert 'shaky.py", line 11, in __init__' in sonodrill(*study, code=2).stderr
    (finished,) = Path("mend/parts").iterdir()
    written = finished.stat().st_mtime_ns

    Path("shaky.py").write_text(code.replace("<= 2", "<= 4"))
    assert json.loads(sonodrill(*study).stdout)["rows"], "print() must leave the JSON alone"

    (versions,) = load_study("mend").summary["python_code"]
    assert finished.stat().st_mtime_ns == written
    assert (versions["sha256"], versions["mends"]) == (first, [{"sha256": sha256("shaky.py"), "parts_before": 1}])
    assert list(load_study("mend").runs()["outcome"]) == ["completed"] * 4

    # Two processes, which have run other operations before, give the same results as one.
    table = Path("mend/runs.csv").read_text()
    for part in Path("mend/parts").iterdir():
        part.unlink()
    sonodrill(*study[:-2], "--threads=2")
    assert Path("mend/runs.csv").read_text() == table

    Path("shaky.py").write_text(code.replace("<= 2", "<= 5"))
    assert "holds a different study" in sonodrill(*study, code=2).stderr


def test_the_sweep_is_plotted():
    subprocess.run(["python", "sweep.py", "swept"], check=True)

    study = load_study("swept")
    errors = study.runs().groupby(["controller", "breathing_mm"])["lateral_error_mm"].mean()
    assert errors["position"].is_monotonic_increasing
    assert Path("swept/sweep.png").read_bytes().startswith(b"\x89PNG")
    assert list(study.folder.rglob("*.svg"))


@long
def test_the_controller_tutorial_runs_as_it_is_written(tmp_path):
    sources = Path(__file__).parents[1]
    (tmp_path / "sonodrill").symlink_to(os.environ["SONODRILL"])
    (tmp_path / "python").symlink_to(sources / "python")
    blocks = re.findall(r"```sh\n(.*?)```", (sources / "docs/guide/controller.md").read_text(), re.DOTALL)
    # The tutorial says that the drill without a shield aborts.
    script = "".join(
        f"{{ {block}}} && exit 1 || test $? = 1\n" if "--no-shield" in block else block for block in blocks
    )

    done = subprocess.run(["bash", "-ec", script], cwd=tmp_path, capture_output=True, text=True, check=False)

    said = done.stdout + done.stderr
    assert done.returncode == 0, said
    assert "Valid and kept: grade B" in said
    assert "is too fast" in said
    assert done.stdout.endswith("Grade A\n")
    assert list(load_study(tmp_path / "out/mine/study").runs()["grade"]) == ["A"] * 6
