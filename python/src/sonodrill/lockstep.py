"""A batch of the lock-step service's environments, as NumPy arrays. The Gymnasium environments are made of it."""

import contextlib
import json
import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sonodrill.errors import SonodrillError
from sonodrill.server import shared_server
from sonodrill.v1 import lockstep_pb2 as pb

Case: TypeAlias = str | os.PathLike[str] | int
"""A folder that `sonodrill plan` has made, or the number of a generated patient."""

Cases: TypeAlias = Case | Iterable[Case]
Fidelity: TypeAlias = Literal["fast", "full"]
World: TypeAlias = str | os.PathLike[str] | None

MAX_SEED = 2**63 - 1


@dataclass(frozen=True)
class Ending:
    result: dict[str, Any]
    truncated: bool


@dataclass(frozen=True)
class Transitions:
    """Each array has a row for each environment of the call. The last three fields are ground truth."""

    states: NDArray[np.float32]
    images: NDArray[np.uint8] | None
    interventions: NDArray[np.int64]
    truths: NDArray[np.float32]
    rewards: NDArray[np.float32]
    endings: dict[int, Ending]


class Batch:
    def __init__(self, request: pb.OpenBatchRequest) -> None:
        self._server = shared_server()
        self.description: pb.Batch = self._server.call(self._server.stub.Open, request)
        self._open = True
        for warning in self.description.warnings:
            warnings.warn(warning, stacklevel=3)

    def reset(self, indices: Sequence[int], seeds: Sequence[int]) -> Transitions:
        request = pb.ResetEpisodesRequest(environments=self._which(indices), seeds=[_checked(seed) for seed in seeds])
        return self._unpacked(self._server.call(self._server.stub.Reset, request), len(indices))

    def step(self, indices: Sequence[int], actions: ArrayLike) -> Transitions:
        table = np.asarray(actions, dtype="<f4")
        names = [column.name for column in self.description.action]
        if table.shape != (len(indices), len(names)):
            raise ValueError(f"an action has the {len(names)} entries {names}, not the shape {table.shape[1:]}")
        request = pb.StepEpisodesRequest(environments=self._which(indices), actions=table.tobytes())
        return self._unpacked(self._server.call(self._server.stub.Step, request), len(indices))

    def observe(self, indices: Sequence[int]) -> Transitions:
        return self._unpacked(self._server.call(self._server.stub.Observe, self._which(indices)), len(indices))

    def run_controller(self, controller: str, seed: int) -> dict[str, Any]:
        request = pb.RunControllerRequest(batch=self.description.id, controller=controller, seed=_checked(seed))
        return dict(json.loads(self._server.call(self._server.stub.RunController, request).json))

    def close(self) -> None:
        if self._open and self._server.is_alive():
            with contextlib.suppress(SonodrillError):
                self._server.call(self._server.stub.Close, pb.CloseBatchRequest(batch=self.description.id))
        self._open = False

    def _which(self, indices: Sequence[int]) -> pb.Environments:
        if not self._open:
            raise SonodrillError("the environment has been closed. Make a new one.")
        return pb.Environments(batch=self.description.id, indices=indices)

    def _unpacked(self, reply: pb.Transitions, rows: int) -> Transitions:
        def table(packed: bytes) -> NDArray[np.float32]:
            return np.frombuffer(packed, "<f4").astype(np.float32).reshape(rows, -1)

        shape = self.description.image_shape
        return Transitions(
            states=table(reply.states),
            images=np.frombuffer(reply.images, np.uint8).reshape(rows, *shape).copy() if shape else None,
            interventions=table(reply.interventions)[:, 0].astype(np.int64),
            truths=table(reply.truths),
            rewards=table(reply.rewards)[:, 0],
            endings={row: Ending(json.loads(end.json), end.truncated) for row, end in reply.ended.items()},
        )


def drilling(
    case: Cases, world: World, fidelity: Fidelity, shield: bool, observation: Literal["state", "image"], count: int
) -> Batch:
    tasks = {"fast": pb.OpenBatchRequest.TASK_DRILL_FAST, "full": pb.OpenBatchRequest.TASK_DRILL_FULL}
    if fidelity not in tasks:
        raise ValueError(f"fidelity is 'fast' or 'full', not {fidelity!r}")
    if observation not in ("state", "image"):
        raise ValueError(f"observation is 'state' or 'image', not {observation!r}")
    if not isinstance(shield, bool | np.bool_):
        raise ValueError(f"shield is True or False, not {shield!r}")
    return Batch(
        pb.OpenBatchRequest(
            task=tasks[fidelity],
            cases=_sources(case, world),
            environments=count,
            without_shield=not shield,
            images=observation == "image",
        )
    )


def view_finding(case: Cases, world: World, count: int) -> Batch:
    sources = _sources(case, world)
    return Batch(pb.OpenBatchRequest(task=pb.OpenBatchRequest.TASK_VIEW, cases=sources, environments=count))


def _sources(cases: Cases, world: World) -> list[pb.CaseSource]:
    # Paths are made absolute, since the server stays in the folder in which it was started.
    named = "" if world is None else str(world) if world in ("ideal", "realistic") else str(Path(world).absolute())
    return [
        pb.CaseSource(generated=int(case), world=named)
        if isinstance(case, int | np.integer)
        else pb.CaseSource(folder=str(Path(case).expanduser().absolute()), world=named)
        for case in ([cases] if isinstance(cases, str | os.PathLike | int | np.integer) else cases)
    ]


def _checked(seed: int) -> int:
    if not 0 <= seed <= MAX_SEED:
        raise ValueError(f"a seed lies between 0 and 2**63 - 1, but {seed} was given")
    return int(seed)
