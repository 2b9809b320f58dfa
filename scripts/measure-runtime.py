#!/usr/bin/env python3
"""Measures the runtime's own costs on three MPI ranks, and writes results/runtime.json.

Build first, with `cargo build --release --workspace`, and run it on an idle machine.
"""

import json
import resource
import statistics
import subprocess
import sys
from typing import Any

sys.dont_write_bytecode = True

from bench.ranks import LAUNCHER, PROGRAMS, ROOT, environment, save  # noqa: E402

REPEATS = 9


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def on_ranks(program: str, arguments: str, wake: str = "ring") -> dict[str, Any]:
    """The `run` object of one run, with the processor seconds of all its processes as `all_cpu_s`."""
    command = [*LAUNCHER, str(PROGRAMS / program), *arguments.split()]
    settings = environment() | {"PREMAS_WAKE": wake}
    before = children_cpu()
    output = subprocess.run(command, cwd=ROOT, env=settings, check=True, stdout=subprocess.PIPE).stdout
    return dict(json.loads(output)["run"], all_cpu_s=children_cpu() - before)


def dispatch(microseconds: int, jobs: int, rounds: int) -> dict[str, Any]:
    """The master's processor time for each synthetic job, waking included."""
    arguments = f"spin micros={microseconds} jobs={jobs} rounds={rounds}"
    runs = [on_ranks("premas-drill", arguments) for _ in range(REPEATS)]
    total = jobs * rounds
    return {
        "command": f"premas-drill {arguments}",
        "master_us_a_job": statistics.median(1e6 * run["master"]["cpu_s"] / total for run in runs),
        "speedup": statistics.median(1e-6 * microseconds * total / run["wall_s"] for run in runs),
    }


def waiting(wake: str) -> dict[str, Any]:
    """Each rank's share of a core while one job sleeps, beyond what starting and ending cost."""
    short, long = (on_ranks("premas-drill", f"sleep jobs=1 rounds=1 micros={time}", wake) for time in (1, 4_000_000))
    return {
        "wake": wake,
        "master_load": long["master"]["cpu_s"] / long["wall_s"],
        "mean_rank_load": max(0.0, long["all_cpu_s"] - short["all_cpu_s"]) / 3 / long["wall_s"],
    }


def memory(system: str) -> dict[str, Any]:
    """The most that any rank holds during the textbook loop."""
    arguments = f"wu examples/{system}.poly --strategy textbook --arith ball --all-rungs --json"
    run = on_ranks("premas", arguments)
    peaks = [rank["peak_bytes"] or 0 for rank in [run["master"], *run["workers"]]]
    return {"command": f"premas {arguments}", "rank_peak_bytes": max(peaks)}


def main() -> None:
    results = {
        "repeats": REPEATS,
        "dispatch": [dispatch(0, 1000, 100), dispatch(20, 20, 1000), dispatch(100, 20, 300), dispatch(500, 20, 60)],
        "waiting": [waiting("ring"), waiting("poll")],
        "memory": [memory(system) for system in ("arm3", "caprasse", "stanford")],
    }
    save("runtime", results)


if __name__ == "__main__":
    main()
