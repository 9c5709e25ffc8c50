"""Turns the worker's requests into calls of a user's class, and checks the answers. Requests are in SI units."""

import hashlib
import json
import random
import reprlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sonodrill.controller import Controller, Move, Observation, Stop, Task
from sonodrill.registration import Alignment, Bone, Frame, Registration

Message = dict[str, Any]

_MM = 1000.0
_MAX_REACH_MM = 1000.0


class ContractError(Exception):
    """The code has raised nothing, but is not as it must be. The words follow the file's name."""


class ControllerCalls:
    base = Controller

    def __init__(self, chosen: type[Controller]) -> None:
        self._class = chosen

    def traits(self) -> Message:
        return {}

    def start(self, request: Message, payload: bytes) -> Message:
        # No service is told the simulation's seed, but the first frame follows from it.
        seed = int.from_bytes(hashlib.sha256(json.dumps(request["first_state"]).encode()).digest()[:4], "big")
        _seed_globals(seed)
        self._controller = self._class(
            Task(
                screw_length_mm=_MM * request["screw_length_m"],
                period_s=request["period_s"],
                latency_s=request["latency_s"],
                corridor_x_mm=_MM * np.array(request["corridor_x_m"], dtype=np.float64),
                corridor_offsets_mm=_MM * np.array(request["corridor_offsets_m"], dtype=np.float64).reshape(-1, 16),
                rng=np.random.default_rng(seed),
            )
        )
        return {}

    def step(self, request: Message, payload: bytes) -> Message:
        state = np.array(request["state"], dtype=np.float64)
        answer: object = self._controller.step(
            Observation(
                time_s=request["time_s"],
                tip_mm=_MM * state[:3],
                angles_deg=np.degrees(state[3:]),
                force_n=request["force_n"],
                tracker_from_screw_mm=_matrix_mm(request["tracker_from_screw"]),
                may_feed=request["may_feed"],
            )
        )
        if isinstance(answer, Stop):
            return {"stop": str(answer.reason)}
        if not isinstance(answer, Move):
            raise ContractError(f"has answered {reprlib.repr(answer)}, but step must return a Move or a Stop")
        tip, angles = _numbers("tip_mm", answer.tip_mm, (3,)), _numbers("angles_deg", answer.angles_deg, (2,))
        if np.abs(tip).max() > _MAX_REACH_MM or np.abs(angles).max() >= 90:
            raise ContractError(f"has answered a target out of all reach, at {tip} mm and {angles} degrees")
        return {"target": [*(tip / _MM).tolist(), *np.radians(angles).tolist()], "done": _flag("done", answer.done)}


class RegistrationCalls:
    base = Registration

    def __init__(self, chosen: type[Registration]) -> None:
        self._class = chosen

    def traits(self) -> Message:
        return {"refined_by_echo_fit": bool(self._class.refined_by_echo_fit)}

    def prepare(self, request: Message, payload: bytes) -> Message:
        _seed_globals(0)
        distances = np.frombuffer(payload, "<f4").reshape(request["size"], order="F") * np.float32(_MM)
        self._method = self._class(Bone(distances, _MM * np.array(request["origin_m"]), _MM * request["spacing_m"]))
        return {}

    def align(self, request: Message, payload: bytes) -> Message:
        _seed_globals(0)
        rows = np.frombuffer(payload, "<f8").reshape(-1, 4)
        answer: object = self._method.align(Frame(_MM * rows[:, :3], rows[:, 3].copy()), _matrix_mm(request["start"]))
        if not isinstance(answer, Alignment):
            raise ContractError(f"has answered {reprlib.repr(answer)}, but align must return an Alignment")
        pose = _numbers("patient_from_probe_mm", answer.patient_from_probe_mm, (4, 4))
        turn = pose[:3, :3]
        # The tolerance admits a method that works in single precision.
        is_rotation = np.abs(turn.T @ turn - np.eye(3)).max() < 1e-4 and np.linalg.det(turn) > 0
        if not is_rotation or np.abs(pose[3] - (0, 0, 0, 1)).max() > 1e-4:
            raise ContractError("has answered a pose that is not rigid: it scales, shears, mirrors or is transposed")
        score, iterations = float(_numbers("score", answer.score, ())), _numbers("iterations", answer.iterations, ())
        if not (0 <= score <= 1 and 0 <= iterations < 2**31):
            raise ContractError(f"has answered the score {score:g} after {iterations:g} iterations; a score is 0 to 1")
        centre = np.append(_MM * rows[:, :3].mean(axis=0), 1)
        if np.linalg.norm((pose - _matrix_mm(request["start"])) @ centre) >= _MAX_REACH_MM:
            raise ContractError("has answered a pose that is over a metre from its start; lengths are in millimetres")
        left, _, right = np.linalg.svd(turn)
        return {
            "pose": [*(left @ right).T.tolist(), (pose[:3, 3] / _MM).tolist()],
            "score": score,
            "iterations": int(iterations),
            "converged": _flag("converged", answer.converged),
        }


def _seed_globals(seed: int) -> None:
    """Keeps code that draws from the global generators from depending on what its process has run before."""
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002


def _matrix_mm(columns: list[list[float]]) -> NDArray[np.float64]:
    """Takes a pose as its three axes and its origin."""
    matrix = np.eye(4)
    matrix[:3] = np.transpose(columns)
    matrix[:3, 3] *= _MM
    return matrix


def _numbers(name: str, given: object, shape: tuple[int, ...]) -> NDArray[np.float64]:
    try:
        numbers = np.asarray(given, dtype=np.float64)
        if numbers.shape == shape and np.isfinite(numbers).all():
            return numbers
    except (TypeError, ValueError, OverflowError):
        pass
    wanted = f"finite numbers of shape {shape}" if shape else "a finite number"
    raise ContractError(f"has answered {name}={' '.join(reprlib.repr(given).split())}, which must be {wanted}")


def _flag(name: str, given: object) -> bool:
    return bool(_numbers(name, given, ()))
