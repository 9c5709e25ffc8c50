"""The Gymnasium environments, many at once: one call steps them all, on every core."""

from collections.abc import Sequence
from typing import Any, Literal

import gymnasium
import numpy as np
from gymnasium.utils import seeding
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from sonodrill import envs, lockstep
from sonodrill.lockstep import Batch, Cases, Fidelity, Transitions, World


class LockStepVectorEnv(VectorEnv[Any, Any, Any]):
    """Environment i has the episodes of a single one that was reset with the seed plus i.

    An episode that has ended is reset by the next step, or at once by `reset(options={"reset_mask": ended})`.
    """

    def __init__(self, batch: Batch, num_envs: int) -> None:
        description = batch.description
        self._batch = batch
        self.metadata = {"autoreset_mode": AutoresetMode.NEXT_STEP, "render_modes": []}
        self.num_envs = num_envs
        self.action_names = envs.names(description.action)
        self.state_names = envs.names(description.state)
        self.single_action_space = envs.action_space_of(batch)
        self.single_observation_space = envs.observation_space_of(batch)
        self.action_space = batch_space(self.single_action_space, num_envs)
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self._truth_names = envs.names(description.truth)
        self._randoms = [seeding.np_random()[0] for _ in range(num_envs)]
        self._begun = np.zeros(num_envs, bool)
        self._ended = np.zeros(num_envs, bool)
        self._states = np.zeros((num_envs, len(description.state)), np.float32)
        self._images = np.zeros((num_envs, *description.image_shape), np.uint8) if description.image_shape else None
        self._truths = np.zeros((num_envs, len(description.truth)))
        self._interventions = np.zeros(num_envs, np.int64)

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        seeds: Sequence[int | None]
        if seed is None or isinstance(seed, int | np.integer):
            seeds = [None if seed is None else int(seed) + n for n in range(self.num_envs)]
        else:
            seeds = list(seed)
        mask = np.asarray((options or {}).get("reset_mask", np.ones(self.num_envs)), bool)
        if len(seeds) != self.num_envs or mask.shape != (self.num_envs,):
            raise ValueError(f"a list of seeds and a reset_mask need an entry for each of {self.num_envs} environments")
        self._reset(np.flatnonzero(mask), seeds)
        return self._observations(), self._info()

    def step(self, actions: Any) -> tuple[Any, Any, Any, Any, dict[str, Any]]:  # noqa: ANN401
        if not self._begun.all():
            raise gymnasium.error.ResetNeeded("no episodes are under way. Call reset() first.")
        actions = np.asarray(actions)
        if actions.shape != self.action_space.shape:
            raise ValueError(f"the actions need the shape {self.action_space.shape}, not {actions.shape}")
        rewards = np.zeros(self.num_envs)
        truncated = np.zeros(self.num_envs, bool)
        results: dict[int, dict[str, Any]] = {}
        going = np.flatnonzero(~self._ended)
        self._reset(np.flatnonzero(self._ended), [None] * self.num_envs)
        if going.size:
            step = self._keep(going, self._batch.step(going.tolist(), actions[going]))
            rewards[going] = step.rewards
            for row, ending in step.endings.items():
                self._ended[going[row]] = True
                truncated[going[row]] = ending.truncated
                results[going[row]] = ending.result
        info = self._info() | self._batched(results)
        return self._observations(), rewards, self._ended & ~truncated, truncated, info

    def close_extras(self, **kwargs: object) -> None:
        self._batch.close()

    def _reset(self, indices: NDArray[np.intp], seeds: Sequence[int | None]) -> None:
        if not indices.size:
            return
        drawn = []
        for index in indices:
            seed = seeds[index]
            if seed is not None:
                self._randoms[index] = seeding.np_random(int(seed))[0]
            drawn.append(envs.next_seed(self._randoms[index]) if seed is None else seed)
        self._keep(indices, self._batch.reset(indices.tolist(), drawn))
        self._begun[indices] = True
        self._ended[indices] = False

    def _keep(self, indices: NDArray[np.intp], step: Transitions) -> Transitions:
        self._states[indices] = step.states
        self._truths[indices] = step.truths
        self._interventions[indices] = step.interventions
        if self._images is not None:
            self._images[indices] = step.images
        return step

    def _observations(self) -> Any:  # noqa: ANN401
        states = self._states.copy()
        return states if self._images is None else {"image": self._images.copy(), "state": states}

    def _info(self) -> dict[str, Any]:
        truth = dict(zip(self._truth_names, self._truths.T.copy(), strict=True))
        truth |= {f"_{name}": self._begun.copy() for name in self._truth_names}
        return {
            "ground_truth": truth,
            "_ground_truth": self._begun.copy(),
            "shield_interventions": self._interventions.copy(),
            "_shield_interventions": self._begun.copy(),
        }

    def _batched(self, results: dict[int, dict[str, Any]]) -> dict[str, Any]:
        """Lays results out as Gymnasium does, with a mask for each key. They stay objects, since any may be None."""
        info: dict[str, Any] = {}
        for key in dict.fromkeys(key for result in results.values() for key in result):
            values = {index: result[key] for index, result in results.items() if key in result}
            info[f"_{key}"] = np.zeros(self.num_envs, bool)
            info[f"_{key}"][list(values)] = True
            if all(isinstance(value, dict) for value in values.values()):
                info[key] = self._batched(values)
            else:
                info[key] = np.full(self.num_envs, None, object)
                for index, value in values.items():
                    info[key][index] = value
        return info


class DrillVectorEnv(LockStepVectorEnv):
    def __init__(
        self,
        num_envs: int = 1,
        case: Cases = envs.DEFAULT_PATIENT,
        fidelity: Fidelity = "fast",
        shield: bool = True,
        observation: Literal["state", "image"] = "state",
        world: World = None,
    ) -> None:
        super().__init__(lockstep.drilling(case, world, fidelity, shield, observation, num_envs), num_envs)


class ViewVectorEnv(LockStepVectorEnv):
    def __init__(self, num_envs: int = 1, case: Cases = envs.DEFAULT_PATIENT, world: World = None) -> None:
        super().__init__(lockstep.view_finding(case, world, num_envs), num_envs)
