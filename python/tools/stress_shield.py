"""Lets random and reckless policies drill, with the shield and without it, and counts the broken certificates.

Every operation is a line of OUT/operations.jsonl, and a second start does only what is missing. The exit code is 1 if
a shielded operation has broken its certificate.
"""

import argparse
import json
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sonodrill import lockstep

AT_ONCE = 250
KEPT = ["seed", "outcome", "reason", "grade", "breach_mm", "breakthrough", "certificate_broken", "shield"]

# An episode's own random numbers, its step, and its state by name, give the action.
Policy = Callable[[np.random.Generator, int, dict[str, float]], Any]


def at_random(random: np.random.Generator, step: int, state: dict[str, float]) -> NDArray[np.float64]:
    return random.uniform(-1, 1, 5)


def at_the_thinnest_wall(random: np.random.Generator, step: int, state: dict[str, float]) -> list[float]:
    ways = {"room_plus_y_mm": (1, 0), "room_plus_z_mm": (0, 1), "room_minus_y_mm": (-1, 0), "room_minus_z_mm": (0, -1)}
    way = ways[min(ways, key=state.__getitem__)]
    return [1, *way, *way]


def askew(random: np.random.Generator, step: int, state: dict[str, float]) -> list[float]:
    return [1, *random.choice([-1, 1], 4)]


def in_jerks(random: np.random.Generator, step: int, state: dict[str, float]) -> list[float]:
    """Full feed and none in turn, with a swerve once it is in the bone."""
    side = 1 if state["x_mm"] > 15 - state["screw_length_mm"] else -1
    return [1 if step % 10 < 7 else -1, side, 0, side, 0]


def straight_through(random: np.random.Generator, step: int, state: dict[str, float]) -> list[float]:
    return [1, 0, 0, 0, 0]


POLICIES: list[Policy] = [at_random, at_the_thinnest_wall, askew, in_jerks, straight_through]


def drill(batch: lockstep.Batch, policy: Policy, seeds: list[int]) -> Iterator[dict[str, Any]]:
    names = [column.name for column in batch.description.state]
    randoms = [np.random.default_rng(seed) for seed in seeds]
    going = list(range(len(seeds)))
    states = batch.reset(going, seeds).states
    for step in range(sys.maxsize):
        rows = zip(going, states.tolist(), strict=True)
        taken = batch.step(going, [policy(randoms[n], step, dict(zip(names, row, strict=True))) for n, row in rows])
        yield from (ending.result for _, ending in sorted(taken.endings.items()))
        left = [row for row in range(len(going)) if row not in taken.endings]
        going, states = [going[row] for row in left], taken.states[left]
        if not going:
            return


def summarise(rows: list[dict[str, Any]]) -> None:
    print("shield  policy                operations  completed  refused  void  broken  passed depth  worst breach mm")
    for shielded in (True, False):
        for name in [*(policy.__name__ for policy in POLICIES), "all"]:
            some = [row for row in rows if row["shielded"] == shielded and name in (row["policy"], "all")]
            completed, refused = (sum(row["outcome"] == end for row in some) for end in ("completed", "refused"))
            void, broken, deep = (
                sum(row[key] for row in some) for key in ("void", "certificate_broken", "breakthrough")
            )
            worst = max((row["breach_mm"] for row in some if row["breach_mm"] is not None), default=float("nan"))
            print(
                f"{'on' if shielded else 'off':7} {name:21} {len(some):10} {completed:10} {refused:8} {void:5}"
                f" {broken:7} {deep:13} {worst:16.2f}"
            )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", type=Path, help="default: generated patients 101 to 103")
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--shielded", type=int, default=10_000, help="operations")
    parser.add_argument("--unshielded", type=int, default=1_000, help="operations")
    parser.add_argument("--fidelity", choices=["fast", "full"], default="fast")
    args = parser.parse_args()

    cases: list[str | int] = [str(case.resolve()) for case in args.cases]
    cases = cases or [101, 102, 103]
    settings = {"format_version": 1, "cases": cases, "fidelity": args.fidelity}
    args.out.mkdir(parents=True, exist_ok=True)
    log = args.out / "operations.jsonl"
    # The last line of a run that was killed may be incomplete.
    lines = log.read_text().split("\n")[:-1] if log.exists() else [json.dumps(settings)]
    if not lines or json.loads(lines[0]) != settings:
        parser.error(f"{log} was made with other cases or another fidelity. Choose another --out.")
    log.write_text("".join(f"{line}\n" for line in lines))
    rows = [json.loads(line) for line in lines[1:]]

    at_once = AT_ONCE if args.fidelity == "fast" else 2
    for shielded, count in ((True, args.shielded), (False, args.unshielded)):
        batch = lockstep.drilling(cases, None, args.fidelity, shielded, "state", at_once)
        done = {row["seed"] for row in rows if row["shielded"] == shielded}
        for number, policy in enumerate(POLICIES):
            # A case goes by the seed modulo their number, so every policy meets them all.
            mine = [n for n in range(count) if n // len(cases) % len(POLICIES) == number and n not in done]
            for start in range(0, len(mine), at_once):
                for result in drill(batch, policy, mine[start : start + at_once]):
                    void = result.get("certificate", {}).get("status") == "void"
                    row = {"shielded": shielded, "policy": policy.__name__, "void": void}
                    rows.append(row | {key: result.get(key) for key in KEPT})
                    with log.open("a") as out:
                        out.write(json.dumps(rows[-1]) + "\n")
                print(f"{len(rows)} operations", file=sys.stderr)
        batch.close()
    summarise(rows)
    return int(any(row["shielded"] and row["certificate_broken"] for row in rows))


if __name__ == "__main__":
    sys.exit(main())
