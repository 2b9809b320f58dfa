#!/usr/bin/env python3
"""Measures the runtime's own costs on three MPI ranks, and writes results/runtime.json.

Build first, with `cargo build --release --workspace`, and run it on an idle machine.
"""

import json
import os
import resource
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PROGRAMS = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release"
OPEN_MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
}
REPEATS = 3
TEXTBOOK = "--strategy textbook --arith ball --all-rungs --json"
SYSTEMS = {"arm3": "--ladder 38,115", "caprasse": "", "stanford": ""}


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def on_ranks(program: str, arguments: str, wake: str = "ring") -> dict[str, Any]:
    """The `run` object of one run, with the processor seconds of all its processes as `all_cpu_s`."""
    command = ["mpirun", "-n", "3", str(PROGRAMS / program), *arguments.split()]
    environment = os.environ | OPEN_MPI | {"PREMAS_WAKE": wake}
    before = children_cpu()
    output = subprocess.run(command, cwd=ROOT, env=environment, check=True, stdout=subprocess.PIPE).stdout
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


def checkpoint(system: str, folder: Path) -> dict[str, Any]:
    """Runs with and without a checkpoint, in turn. All of its work is rank 0's, whose processor time shows it best."""
    arguments = " ".join(f"wu examples/{system}.poly {TEXTBOOK} {SYSTEMS[system]}".split())
    path = folder / system
    plain, saving = [], []
    for _ in range(REPEATS):
        path.unlink(missing_ok=True)
        plain.append(on_ranks("premas", arguments))
        saving.append(on_ranks("premas", f"{arguments} --checkpoint {path}"))
    wall = [statistics.median(run["wall_s"] for run in runs) for runs in (plain, saving)]
    master = [statistics.median(run["master"]["cpu_s"] for run in runs) for runs in (plain, saving)]
    return {
        "command": f"premas {arguments}",
        "plain_s": wall[0],
        "with_checkpoint_s": wall[1],
        "added_master_cpu_share": (master[1] - master[0]) / wall[0],
        "checkpoint_bytes": path.stat().st_size,
        "rank_peak_bytes": max(rank["peak_bytes"] or 0 for run in saving for rank in [run["master"], *run["workers"]]),
    }


def main() -> None:
    models = [line for line in Path("/proc/cpuinfo").read_text().splitlines() if line.startswith("model name")]
    processor = models[0].partition(":")[2].strip() if models else os.uname().machine
    launcher = subprocess.check_output(["mpirun", "--version"], text=True)
    with tempfile.TemporaryDirectory() as folder:
        results = {
            "command": "scripts/measure-runtime.py",
            "machine": f"{processor}, {os.cpu_count()} cores",
            "mpi": launcher.splitlines()[0],
            "repeats": REPEATS,
            "dispatch": [dispatch(0, 1000, 100), dispatch(20, 20, 1000), dispatch(100, 20, 300), dispatch(500, 20, 60)],
            "waiting": [waiting("ring"), waiting("poll")],
            "checkpoint": [checkpoint(system, Path(folder)) for system in SYSTEMS],
        }
    rounded = json.loads(json.dumps(results), parse_float=lambda text: float(f"{float(text):.3g}"))
    text = json.dumps(rounded, indent=2)
    (ROOT / "results" / "runtime.json").write_text(f"{text}\n")
    print(text)


if __name__ == "__main__":
    main()
