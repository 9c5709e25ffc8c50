import json
import os
import subprocess
import sys
import time
import warnings

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

from sonodrill import SonodrillError, lockstep

PATIENT = {"case": 1, "world": "ideal"}
STRAIGHT = np.array([1, 0, 0, 0, 0], np.float32)
RECKLESS = np.ones(5, np.float32)


def make(**options):
    return gymnasium.make("sonodrill/Drill-v0", **PATIENT, **options)


def play(env, seed, action):
    steps = [env.reset(seed=seed)]
    while len(steps) == 1 or not (steps[-1][2] or steps[-1][3]):
        steps.append(env.step(action(len(steps)) if callable(action) else action))
    return steps


@pytest.mark.parametrize("name", ["Drill", "View"])
def test_gymnasiums_checker_has_nothing_to_say(name):
    with warnings.catch_warnings(), gymnasium.make(f"sonodrill/{name}-v0", **PATIENT) as env:
        warnings.simplefilter("error")
        check_env(env.unwrapped)


def test_a_seed_repeats_exactly_in_a_batch_too_and_another_differs():
    with make() as env:
        first, again, other = (play(env, seed, STRAIGHT) for seed in (7, 7, 8))
        after_other = env.reset()[0]
    np.testing.assert_equal(first, again)
    assert first[-1][4]["breach_mm"] != other[-1][4]["breach_mm"]

    envs = gymnasium.make_vec("sonodrill/Drill-v0", 2, **PATIENT)
    envs.reset(seed=7)
    for expected in other[1:]:
        states, rewards, ended, _, info = envs.step([STRAIGHT, STRAIGHT])
        np.testing.assert_equal((states[1], rewards[1], ended[1]), expected[:3])
    assert info["_breach_mm"][1]
    assert info["breach_mm"][1] == other[-1][4]["breach_mm"]
    np.testing.assert_equal(envs.step([STRAIGHT, STRAIGHT])[0][1], after_other)
    envs.close()


def test_a_reckless_policy_keeps_the_certificate_only_behind_the_shield():
    with make() as shielded, make(shield=False) as bare:
        kept, broken = (play(env, 1, RECKLESS)[-1][4] for env in (shielded, bare))

    assert (kept["outcome"], kept["certificate"]["status"], kept["certificate_broken"]) == ("completed", "valid", False)
    assert kept["shield"]["interventions"] == kept["shield_interventions"] > 100
    assert broken["certificate_broken"] and broken["breakthrough"] and broken["breach_mm"] > 0


def test_the_policy_matters_behind_the_shield():
    with make() as env:
        straight, aside, slow = (play(env, 1, action) for action in (STRAIGHT, RECKLESS, STRAIGHT / 5))
        corridor = env.unwrapped.run_controller("corridor", 1)

    assert aside[-1][4]["lateral_error_mm"] > straight[-1][4]["lateral_error_mm"] + 0.3
    assert len(slow) > 2 * len(straight)
    returns = [sum(step[1] for step in steps[1:]) for steps in (straight, aside, slow)]
    assert returns[0] > max(returns[1:])
    assert straight[-1][4]["depth_error_mm"] == pytest.approx(corridor["depth_error_mm"], abs=0.3)


@pytest.mark.parametrize("nonsense", [np.nan, np.inf])
def test_an_action_that_is_no_number_holds_the_drill(nonsense):
    with make() as env:
        steps = play(env.unwrapped, 1, lambda n: STRAIGHT if n < 120 else np.full(5, nonsense))

    depths = [step[4]["ground_truth"]["x_mm"] for step in steps[121:]]
    assert max(depths) - depths[0] < 0.5
    assert steps[-1][4]["outcome"] == "aborted"
    assert steps[-1][4]["shield"]["faults"] > 50


def test_the_whole_pipeline_shows_images_and_ends_with_the_keys_of_the_fast_one():
    with make(fidelity="full", observation="image") as full, make() as fast:
        steps = play(full, 1, RECKLESS)
        quick = play(fast, 1, RECKLESS)[-1][4]
        assert "x_mm" not in full.unwrapped.state_names
        assert all(full.observation_space.contains(step[0]) for step in steps)

    result = steps[-1][4]
    assert (result["outcome"], result["retraction"], result["certificate_broken"]) == ("completed", "finished", False)
    assert result["certificate"]["status"] == "valid"
    assert result.keys() == quick.keys()
    json.dumps(result, allow_nan=False)
    assert steps[50][0]["image"].std() > 20
    assert not np.array_equal(steps[50][0]["image"], steps[51][0]["image"])


def test_the_view_is_found_by_going_to_it_and_not_by_staying():
    with gymnasium.make("sonodrill/View-v0", **PATIENT) as env:
        assert play(env, 2, np.zeros(5, np.float32))[-1][2:4] == (False, True)
        _, info = env.reset(seed=2)
        for _ in range(10):
            offset = np.array(list(info["ground_truth"].values()), np.float32)
            _, reward, found, _, info = env.step(np.clip(-offset / 2, -1, 1))
            assert reward > 0
            if found:
                break
        assert info["found"]


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"case": "no-such-case"}, SonodrillError, "no-such-case"),
        ({"case": []}, SonodrillError, "at least one case"),
        ({"fidelity": "quick"}, ValueError, "'fast' or 'full'"),
        ({"observation": "image"}, SonodrillError, "no images"),
        ({"shield": "off"}, ValueError, "True or False"),
    ],
)
def test_bad_settings_are_named(options, error, words):
    with pytest.raises(error, match=words):
        gymnasium.make("sonodrill/Drill-v0", **options)


def test_the_service_refuses_a_bad_step_whole_and_observes_without_stepping():
    batch = lockstep.drilling(1, "ideal", "fast", True, "state", 2)
    first = batch.reset([0], [1])

    for indices in ([0, 1], [0, 0], [0, 2]):
        with pytest.raises(SonodrillError):
            batch.step(indices, [STRAIGHT, STRAIGHT])

    np.testing.assert_equal(batch.observe([0]).states, first.states)
    batch.close()


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_the_server_dies_with_a_parent_that_is_killed():
    program = "from sonodrill.server import shared_server; print(shared_server().pid, flush=True); input()"
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], env=environment, **pipes) as parent:
        server = int(parent.stdout.readline())
        assert is_running(server)
        parent.kill()

    deadline = time.monotonic() + 60
    while is_running(server) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not is_running(server)


def is_running(pid):
    try:
        with open(f"/proc/{pid}/stat") as stat:  # noqa: PTH123
            return stat.read().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False
