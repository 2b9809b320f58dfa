#!/usr/bin/env python3
"""Measures what `--checkpoint` adds to whole commands, on threads and under MPI, and writes results/checkpoints.json.

Build first, with `cargo build --release --workspace`, and run it on an idle machine.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True

from bench import families, figures  # noqa: E402
from bench.ranks import LAUNCHER, PROGRAMS, ROOT, environment, save  # noqa: E402

TEXTBOOK = "wu --strategy textbook --arith ball --all-rungs"
# A name, the command with its options, and the problem.
WORKLOADS = [
    ("stanford", TEXTBOOK, (ROOT / "examples/stanford.poly").read_text()),
    ("caprasse", TEXTBOOK, (ROOT / "examples/caprasse.poly").read_text()),
    ("arm3", f"{TEXTBOOK} --ladder 38,115", (ROOT / "examples/arm3.poly").read_text()),
    ("katsura9", "wu --decompose", families.katsura(9)),
    ("katsura9", "solve --real", families.katsura(9)),
    ("katsura9", "groebner --arith exact", families.katsura(9)),
    ("katsura10", "groebner --arith exact", families.katsura(10)),
    ("quintic-on-interval", "qe", "forall x: 0 <= x <= 1 implies x^5 + a*x^2 + b*x + c > 0\n"),
    ("regulator25", "dp", families.dynamic_program("regulator", 25)),
]
# Fewer have no 95% interval.
FEWEST_PAIRS = 6


def measure(command: list[str], folder: Path, seconds: float) -> dict[str, Any]:
    """Runs in pairs, which see the same speed of a drifting machine. Each side goes first in every other pair."""
    answer, checkpoint = folder / "answer", folder / "checkpoint"
    sizes = []

    def timed(is_saving: bool) -> float:
        words = [*command, "-o", str(answer), *(["--checkpoint", str(checkpoint)] if is_saving else [])]
        start = time.perf_counter()
        subprocess.run(words, env=environment(), check=True)
        wall = time.perf_counter() - start
        answer.unlink()
        if is_saving:
            sizes.append(checkpoint.stat().st_size)
            checkpoint.unlink()
        return wall

    pairs: list[dict[bool, float]] = []
    end = time.monotonic() + seconds
    while len(pairs) < FEWEST_PAIRS or len(pairs) % 2 or time.monotonic() < end:
        pairs.append({side: timed(side) for side in sorted((False, True), reverse=len(pairs) % 2 == 1)})
    shares = [pair[True] / pair[False] - 1 for pair in pairs]
    return {
        "pairs": len(pairs),
        "plain_s": statistics.median(pair[False] for pair in pairs),
        "added_share": statistics.median(shares),
        "added_share_interval": figures.median_interval(shares),
        "checkpoint_bytes": statistics.median_low(sizes),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=75, help="for each workload and transport (default: 75)")
    seconds = parser.parse_args().seconds
    rows = []
    # Beside the build, since the usual temporary folder may be in memory, where a flush is free.
    with tempfile.TemporaryDirectory(dir=PROGRAMS) as name:
        folder = Path(name)
        for problem, arguments, text in WORKLOADS:
            (folder / "problem.poly").write_text(text)
            command = [str(PROGRAMS / "premas"), *arguments.split(), str(folder / "problem.poly")]
            print(problem, arguments, file=sys.stderr)
            threads = measure([*command, "--workers", "2"], folder, seconds)
            ranks = measure([*LAUNCHER, *command], folder, seconds)
            rows.append({"problem": problem, "command": f"premas {arguments}", "threads": threads, "ranks": ranks})
    save("checkpoints", {"seconds": seconds, "workloads": rows})


if __name__ == "__main__":
    main()
