#!/usr/bin/env python3
"""Measures `optimize` on the paper's examples, `dp` on ever more stages, and problems of control. Prints tables.

Usage: scripts/measure-cad.py [PREMAS]
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from bench.families import DYNAMIC_PROGRAMS, double_integrator, dynamic_program
from bench.process import Command, run

ROOT = Path(__file__).resolve().parent.parent
# The cells and seconds that Iwane, Kira and Anai report.
PUBLISHED = [
    (3, "nonconvex", "plain", 50_393, 7.54),
    (3, "nonconvex", "specialised", 17_777, 3.51),
    (4, "two-parameters", "plain", 325_613, 86.03),
    (4, "two-parameters", "specialised", 35_825, 7.69),
]
STAGES = [3, 5, 10, 15, 20, 25, 30]


def measure(premas: str, arguments: list[str], problem: str, repeats: int) -> tuple[Any, float]:
    """The result, and the median seconds of a whole process on one worker."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        command = [premas, *arguments, "-", "--json", "--workers", "1"]
        output = subprocess.run(command, input=problem, capture_output=True, text=True, check=True).stdout
        seconds.append(time.perf_counter() - start)
    return json.loads(output)["result"], statistics.median(seconds)


def optimize_table(premas: str) -> None:
    print("| example | method | cells | published cells | seconds | published seconds |")
    print("| --- | --- | ---: | ---: | ---: | ---: |")
    for number, name, method, cells, published in PUBLISHED:
        problem = (ROOT / "examples" / f"{name}.poly").read_text()
        result, seconds = measure(premas, ["optimize", *(["--plain"] if method == "plain" else [])], problem, 5)
        print(f"| {number} | {method} | {result['cells']:,} | {cells:,} | {seconds:.3f} | {published} |")


def dp_table(premas: str) -> None:
    print("| stages |" + "".join(f" {name}: pieces | seconds |" for name in DYNAMIC_PROGRAMS))
    print("| ---: |" + " ---: | ---: |" * len(DYNAMIC_PROGRAMS))
    for count in STAGES:
        row = f"| {count} |"
        for name in DYNAMIC_PROGRAMS:
            result, seconds = measure(premas, ["dp", "--cad"], dynamic_program(name, count), 3)
            pieces = sum(piece["status"] != "infeasible" for piece in result["stages"][0]["pieces"])
            row += f" {pieces} | {seconds:.3f} |"
        print(row, flush=True)


def control_table(premas: str) -> None:
    print("| problem | seconds | MB |\n| --- | ---: | ---: |")
    for name, command, problem in [
        ("double integrator, 10 steps", "dp", double_integrator(10)),
        ("quartic on [0, 1]", "qe", "forall x: 0 <= x <= 1 implies x^4 + a*x^3 + b*x^2 + c*x + d > 0"),
        ("the same, not monic", "qe", "forall x: 0 <= x <= 1 implies e*x^4 + a*x^3 + b*x^2 + c*x + d > 0"),
    ]:
        with tempfile.TemporaryDirectory() as temporary:
            done = run(Command([premas, command, "-", "--workers", "1"], problem), 60, Path(temporary))
        print(f"| {name} | {f'{done.seconds:.2f}' if done.status == 0 else 'failed'} | {done.megabytes:.0f} |")


if __name__ == "__main__":
    binary = sys.argv[1] if len(sys.argv) > 1 else str(ROOT / "target/release/premas")
    optimize_table(binary)
    print()
    dp_table(binary)
    print()
    control_table(binary)
