"""The worker's side of the calls from Java. .ci/research_examples.py runs both sides together."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import sonodrill
from sonodrill import _worker
from sonodrill._calls import ContractError, ControllerCalls, RegistrationCalls
from sonodrill.controller import Controller, Move, Stop
from sonodrill.registration import Alignment, Bone, Registration

QUARTER_TURN = [[0, 1, 0], [-1, 0, 0], [0, 0, 1], [0.01, 0.02, 0.03]]
STATE = [-0.05, 0.001, -0.002, np.radians(2), np.radians(-3)]
START = {
    "call": "start",
    "first_state": STATE,
    "screw_length_m": 0.045,
    "period_s": 0.1,
    "latency_s": 0.085,
    "corridor_x_m": [-0.01],
    "corridor_offsets_m": [[0.002] * 16],
}
STEP = {
    "call": "step",
    "time_s": 0.1,
    "state": STATE,
    "force_n": 3.0,
    "may_feed": True,
    "tracker_from_screw": QUARTER_TURN,
}
HEADER = "from sonodrill.controller import Controller, Move\n"


def stepped(step, start=START):
    calls = ControllerCalls(type("Mine", (Controller,), {"step": step}))
    calls.start(start, b"")
    return calls.step(STEP, b"")


def aligned(align):
    calls = RegistrationCalls(type("Mine", (Registration,), {"align": align}))
    calls.prepare({"size": [2, 3, 4], "origin_m": [0, 0, 0], "spacing_m": 0.001}, np.arange(24, dtype="<f4").tobytes())
    return calls.align({"start": QUARTER_TURN}, np.array([[0.001, 0.002, 0.05, 0.5]]).tobytes())


def load_request(path, name=""):
    return {"call": "load", "protocol": _worker.PROTOCOL, "path": str(path), "class": name, "kind": "controller"}


def test_a_controller_works_in_millimetres_and_degrees():
    def step(self, seen):
        assert self.task.screw_length_mm == 45
        assert seen.angles_deg == pytest.approx([2, -3])
        assert seen.tracker_from_screw_mm @ [1, 0, 0, 1] == pytest.approx([10, 21, 30, 1])
        return Move(seen.tip_mm + np.array([1, 0, 0]), seen.angles_deg, done=np.True_)

    assert stepped(step) == {"target": pytest.approx([-0.049, *STATE[1:]]), "done": True}
    assert stepped(lambda self, seen: Stop("enough")) == {"stop": "enough"}


def test_random_numbers_follow_from_the_first_frame_alone():
    def step(self, seen):
        return Move([self.task.rng.normal(), np.random.normal(), 0])  # noqa: NPY002

    first, other = stepped(step), stepped(step, START | {"first_state": [0] * 5})

    assert stepped(step) == first
    assert first["target"][0] != other["target"][0]
    assert first["target"][1] != other["target"][1]


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (None, "must return a Move"),
        (Move([np.nan, 0, 0]), "tip_mm"),
        (Move([0, 0]), "shape"),
        (Move("deeper"), "tip_mm"),
        (Move([0, 0, 0], [0, np.inf]), "angles_deg"),
        (Move([1e300, 0, 0]), "out of all reach"),
    ],
)
def test_a_nonsensical_move_is_named(answer, words):
    with pytest.raises(ContractError, match=words):
        stepped(lambda self, seen: answer)


def test_a_method_works_in_millimetres():
    def align(self, frame, start_mm):
        assert self.bone.distances_mm[1, 2, 3] == 1000 * (1 + 2 * 2 + 3 * 6)
        assert frame.points_mm[0] == pytest.approx([1, 2, 50])
        return Alignment(start_mm.astype(np.float32), score=frame.confidence[0])

    reply = aligned(align)

    assert np.array(reply["pose"]) == pytest.approx(np.array(QUARTER_TURN))
    assert reply["score"] == 0.5


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda start: start, "must return an Alignment"),
        (lambda start: Alignment(start.T, 1), "not rigid"),
        (lambda start: Alignment(start @ np.diag([1, 1, -1, 1]), 1), "not rigid"),
        (lambda start: Alignment(start, 73), "a score is 0 to 1"),
        (lambda start: Alignment(start + 2000 * np.eye(4, k=3), 1), "over a metre"),
    ],
)
def test_a_nonsensical_alignment_is_named(answer, words):
    with pytest.raises(ContractError, match=words):
        aligned(lambda self, frame, start: answer(start))


def test_the_bone_of_a_ball_has_its_surface_and_normals():
    origin, centre = np.array([-9.0, -8.0, -7.0]), np.array([1.0, 2.0, 0.5])
    nodes = origin + 0.5 * np.moveaxis(np.indices((40, 38, 32)), 0, -1)
    bone = Bone((np.linalg.norm(nodes - centre, axis=-1) - 6).astype(np.float32), origin, 0.5)

    surface = bone.surface_mm()

    assert len(surface) > 1000
    assert np.linalg.norm(surface - centre, axis=1) == pytest.approx(6, abs=0.01)
    assert bone.normals(surface) == pytest.approx((surface - centre) / 6, abs=0.01)
    assert bone.distance_mm([[1, 2, 3.6], [41, 2, 0.5]]) == pytest.approx([-2.9, 34], abs=0.01)


@pytest.mark.parametrize(
    ("source", "name", "words"),
    [
        ("class A: pass", "", "no subclass of sonodrill.controller.Controller"),
        ("class A(Controller): pass", "", "called step"),
        ("class A(Controller): step = 1\nclass B(A): pass", "", r"\(A, B\)"),
        ("class A(Controller): step = 1", "B", "The file has A"),
    ],
)
def test_a_file_without_one_clear_class_is_refused(source, name, words, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(sys, "argv", [])
    with pytest.raises(ContractError, match=words):
        _worker._load(load_request(tmp_path / "refused.py", name), (HEADER + source).encode())


@pytest.fixture
def worker(tmp_path):
    """Returns a real worker, and a function that sends it a request."""
    home = str(Path(sonodrill.__file__).parents[1])
    command = [
        sys.executable,
        "-u",
        "-c",
        f"import sys; sys.path += [{home!r}]; import sonodrill._worker as w; w.main()",
    ]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:

        def send(request, payload=b""):
            process.stdin.write(json.dumps(request | {"bytes": len(payload)}).encode() + b"\n" + payload)
            process.stdin.flush()

        yield process, send
        process.kill()


def reply_of(process):
    return json.loads(process.stdout.readline().removeprefix(b"sonodrill-reply "))


def test_printing_is_harmless_and_a_traceback_shows_the_users_lines_alone(worker, tmp_path):
    process, send = worker
    source = f"""{HEADER}
import os, sys
class Loud(Controller):
    def step(self, seen):
        print("hello", repr(sys.stdin.read()))
        os.write(1, b"from C")
        return 1 / 0
"""
    send(load_request(tmp_path / "loud.py"), source.encode())
    send(START)
    send(STEP)

    *_, failed = (reply_of(process) for _ in range(3))

    assert failed["failure"] == "has raised ZeroDivisionError: division by zero"
    assert failed["traceback"].count("File ") == 1
    assert 'loud.py", line 8, in step\n    return 1 / 0' in failed["traceback"]
    assert process.communicate() == (b"", b"hello ''\nfrom C")


def test_a_hung_worker_ignores_ctrl_c_but_ends_with_its_parents_pipe(worker, tmp_path):
    process, send = worker
    send(load_request(tmp_path / "hung.py"), b"import time\nprint('hanging')\ntime.sleep(600)")
    assert process.stderr.readline() == b"hanging\n"

    process.send_signal(signal.SIGINT)
    process.stdin.close()

    assert process.wait(timeout=120) == 1
    assert process.stdout.read() == b""
