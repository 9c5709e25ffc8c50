"""Measures how many steps a second the fast environment takes, with its resets and the grading of each hole."""

import argparse
import os
import time
from pathlib import Path

import gymnasium
import numpy as np

from sonodrill.server import shared_server


def cpu_seconds() -> float:
    """Returns this process's and the server's, or NaN where there is no /proc."""
    stat = Path(f"/proc/{shared_server().pid}/stat")
    if not stat.exists():
        return float("nan")
    user, system = stat.read_text().rpartition(")")[2].split()[11:13]
    return time.process_time() + (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--case", type=Path, help="default: a generated patient in the realistic world")
    parser.add_argument("--envs", type=int, default=256)
    parser.add_argument("--steps", type=int, default=500_000, help="measured after half as many to warm up")
    args = parser.parse_args()

    envs = gymnasium.make_vec("sonodrill/Drill-v0", args.envs, **({"case": args.case} if args.case else {}))
    envs.reset(seed=1)
    random = np.random.default_rng(1)

    def run(steps: int) -> tuple[int, int]:
        taken = episodes = 0
        ended = np.zeros(args.envs, bool)
        while taken < steps:
            actions = random.uniform(-1, 1, (args.envs, 5))
            # A brisk feed makes for short episodes, and so for much grading.
            actions[:, 0] = random.uniform(0.5, 1, args.envs)
            taken += int(np.sum(~ended))
            ended = envs.step(actions)[2]
            episodes += int(np.sum(ended))
        return taken, episodes

    run(args.steps // 2)
    wall, cpu = time.perf_counter(), cpu_seconds()
    steps, episodes = run(args.steps)
    wall, cpu = time.perf_counter() - wall, cpu_seconds() - cpu
    envs.close()
    print(f"{steps} steps and {episodes} operations in {args.envs} environments, on {os.cpu_count()} cores")
    print(f"{steps / wall:,.0f} steps a second; {steps / cpu:,.0f} for each second of CPU time")


if __name__ == "__main__":
    main()
