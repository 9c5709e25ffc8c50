"""The whole product: studies, large inputs, and live operations. These rows need a machine that does nothing else."""

from itertools import chain
from typing import Any

from harness import Bench, Cost, Line, RowError, duration, median, percentile, spread

# A JVM's resident memory creeps up until its first full collection, so this much counts as flat.
FLAT = 1.25


def throughput(bench: Bench) -> list[Line]:
    one, two = bench.figures("benchmarks.ThroughputBenchmark", bench.size(8, 2))
    alone, paired = (shift["simulated_seconds"] / shift["wall_seconds"] for shift in (one, two))
    by_cpu = [shift["simulated_seconds"] / shift["cpu_seconds"] for shift in (one, two)]
    return [
        Line(
            "Study throughput on one core",
            f"{alone:.2f} times real time; {by_cpu[0]:.2f} by CPU time",
            target="5 times",
            met=alone >= 5,
        ),
        Line(
            "Study throughput on two cores",
            f"{paired:.2f} times real time, {paired / alone:.2f} times as much; {by_cpu[1]:.2f} a core by CPU time",
            target="5 times on each; 1.8 times as much",
            met=paired >= 10 and paired >= 1.8 * alone,
        ),
    ]


def growth_line(work: str, small: Cost, large: Cost, *, flat: bool) -> Line:
    ratio = large.seconds / small.seconds
    return Line(
        work,
        f"{duration(large.seconds)}, {large.peak_gigabytes:.2f} GB: {ratio:.1f} times as long"
        f" ({large.cpu_seconds / small.cpu_seconds:.1f} by CPU time)",
        f"a tenth: {duration(small.seconds)}, {small.peak_gigabytes:.2f} GB",
        target="at most 11 times as long" + ("; flat memory" if flat else ""),
        met=ratio <= 11 and (not flat or large.peak_gigabytes <= FLAT * small.peak_gigabytes),
    )


def study_growth(bench: Bench) -> list[Line]:
    def study(seeds: int) -> Cost:
        file = bench.folder / f"study-{seeds}.yaml"
        file.write_text(
            "cases: [{generated: 1, level: L3, side: left}]\n"
            f"controllers: [robust-subgaussian]\nseeds: {{first: 1, count: {seeds}}}\n"
        )
        return bench.sonodrill("study", file, "--threads", 1, "--out", file.with_suffix("")).succeeded()

    seeds = bench.size(3, 1)
    return [growth_line(f"A study of {10 * seeds} seeds", study(seeds), study(10 * seeds), flat=True)]


def ct_growth(bench: Bench) -> list[Line]:
    def plan(times: int) -> Cost:
        files = ["--ct", bench.folder / f"ct-{times}.nii.gz", "--labels", bench.folder / f"labels-{times}.nii.gz"]
        choices = ["--scheme", "verse", "--level", "L3", "--side", "left"]
        return bench.sonodrill("plan", *files, *choices, "--out", bench.folder / f"case-{times}").succeeded()

    _, voxels = bench.figures("benchmarks.Scans", bench.folder)
    return [growth_line(f"`plan` on a CT of {voxels / 1e6:.0f} million voxels", plan(1), plan(10), flat=False)]


def latency_line(work: str, runs: list[dict[str, Any]], *, is_real: bool) -> Line:
    whole = list(chain.from_iterable(run["exit_seconds"].get("robot-gateway", []) for run in runs))
    if not whole:
        raise RowError(f"the operation took no step: {runs[0]['reason']}")
    missed = sum(run["frames_missed"] for run in runs)
    frames = missed + sum(run["frames_used"] for run in runs)
    completed = sum(run["outcome"] == "COMPLETED" for run in runs)
    reasons = "".join(f"; operation {n}: {run['reason']}" for n, run in enumerate(runs, 1) if run["reason"])
    in_time = median(whole) <= 0.015 and percentile(whole, 99) <= 0.040 and missed < 0.005 * frames
    return Line(
        f"{work}: volume received to target accepted",
        f"{spread(whole)}; {missed} of {frames} frames missed",
        accuracy=f"{completed} of {len(runs)} completed{reasons}",
        target="15 ms, p99 40 ms; under 0.5 % missed",
        met=in_time and completed == len(runs) if is_real else None,
    )


def live(bench: Bench) -> list[Line]:
    runs = bench.figures("benchmarks.LiveBenchmark", bench.size(3, 1), bench.clock_rate)
    stepped = [run for run in runs if run["exit_seconds"]]
    if not stepped:
        raise RowError(f"no operation took a step: {runs[0]['reason']}")
    exits = {
        stage: list(chain.from_iterable(run["exit_seconds"][stage] for run in stepped))
        for stage in stepped[0]["exit_seconds"]
    }
    replies, echoes = (list(chain.from_iterable(r[name] for r in runs)) for name in ("reply_seconds", "echo_seconds"))
    ratio = percentile(replies, 99) / percentile(echoes, 99)
    allocated = [run["allocated_bytes"][-1] - run["allocated_bytes"][0] for run in stepped]
    # A slowed clock eases the load, so it can show no target to be met.
    is_real = bench.clock_rate == 1
    return [
        latency_line("Live, a new JVM's first operation", runs[:1], is_real=is_real),
        latency_line(f"Live, all {len(runs)} operations", runs, is_real=is_real),
        Line("Live: median time on leaving", ", ".join(f"{stage} {duration(median(t))}" for stage, t in exits.items())),
        Line(
            f"FRI round trip: {len(replies)} datagrams",
            f"{spread(replies)}; bytes allocated in each operation: {', '.join(map(str, allocated))}",
            f"UDP echo {spread(echoes)}: ours is {ratio:.2f} times at p99",
            target="p99 within 1.5 times; nothing allocated",
            met=ratio <= 1.5 and not any(allocated) if is_real else None,
        ),
    ]


def demo(bench: Bench) -> list[Line]:
    def start(n: int) -> Cost:
        """Only the first demo is left to finish."""
        options = ["--out", bench.folder / f"demo-{n}"]
        rate = [] if bench.clock_rate == 1 else ["--clock-rate", bench.clock_rate]
        return bench.sonodrill("demo", *options, *rate, cue="%  approach", stop_at_cue=n > 0)

    cost = start(0).succeeded()
    starts = [cost, *map(start, range(1, bench.size(5, 2)))]
    seconds = [each.cue_seconds for each in starts if each.cue_seconds is not None]
    if len(seconds) < len(starts):
        raise RowError("a demo never showed its approach")
    is_real = bench.clock_rate == 1
    return [
        Line(
            "Live demo, peak resident memory",
            f"{cost.peak_gigabytes:.2f} GB",
            target="under 1.5 GB",
            met=cost.peak_gigabytes < 1.5 if is_real else None,
        ),
        Line(
            "Start of `demo` to first motion",
            f"{duration(median(seconds))}; the slowest of {len(seconds)} starts {duration(max(seconds))}",
            target="6 s",
            met=median(seconds) <= 6 if is_real else None,
        ),
    ]
