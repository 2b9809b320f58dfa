#!/usr/bin/env python3
"""Measures runs on several hosts, the master's memory and the simulator, and writes results/cluster.json.

Build first, with `cargo build --release --workspace`, and run it as root on an idle machine.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True

from bench import families  # noqa: E402
from bench.hosts import three_hosts  # noqa: E402
from bench.ranks import PROGRAMS, ROOT, environment, save  # noqa: E402
from bench.sections.gcd import pair_text  # noqa: E402

PREMAS = str(PROGRAMS / "premas")
ROUND_TRIP = 0.01
TEXTBOOK = "--strategy textbook --arith ball --all-rungs"
FILES = {
    "cubic.poly": "let a = 1\nx^3 + y = a; y^2 - x = 2\n",
    "20000.csv": "a\n" + "".join(f"{row / 1000}\n" for row in range(1, 20_001)),
    "40000.csv": "a\n" + "".join(f"{row / 1000}\n" for row in range(1, 40_001)),
    "quartics.poly": "# premas solve --real\nlet a = 1\nx^4 + y*z = a; y^4 - x*z + y^3 = 2; z^2 + x*y - x = 3\n",
    "long.csv": "a\n" + "".join(f"{row / 1000}\n" for row in range(1, 393_217)),
    "quintic.poly": "forall x: 0 <= x <= 1 implies x^5 + a*x^2 + b*x + c > 0\n",
    "sextic.poly": "forall x: 0 <= x <= 1 implies x^6 + a*x^2 + b*x + c > 0\n",
    "odd-degree.poly": "forall t, a, b, c: exists x: x^7 + a*x^3 + b*x^2 + c*x + t = 0\n",
    "regulator.poly": families.dynamic_program("regulator", 50),
    "pair.poly": pair_text(1000),
    "katsura9.poly": families.katsura(9),
    "katsura10.poly": families.katsura(10),
}
DELAYED = [
    "batch TMP/cubic.poly --sweep TMP/40000.csv",
    f"wu examples/arm3.poly {TEXTBOOK} --ladder 57,76,96,115,134,153,172",
    f"wu examples/stanford.poly {TEXTBOOK}",
]
SPLIT = [
    f"wu examples/arm3.poly {TEXTBOOK} --ladder 57",
    "solve TMP/katsura9.poly --method groebner",
    "groebner TMP/katsura10.poly",
    "qe TMP/sextic.poly --cad",
    "qe TMP/odd-degree.poly --cad",
    "dp TMP/regulator.poly",
    "gcd TMP/pair.poly --eps 1e-7 --refine",
]
SIMULATED = [
    f"wu examples/arm3.poly {TEXTBOOK} --ladder 57",
    "solve TMP/katsura10.poly --real --method groebner",
    "qe TMP/quintic.poly --cad",
    "qe TMP/sextic.poly --cad",
    "qe TMP/odd-degree.poly --cad",
    "batch TMP/cubic.poly --sweep TMP/20000.csv",
    "batch TMP/quartics.poly --sweep TMP/long.csv",
]


def command(words: str, folder: Path, trace: str) -> list[str]:
    arguments = words.replace("TMP", str(folder)).split()
    return [PREMAS, *arguments, "--output", "/dev/null", "--trace", str(folder / trace)]


def on_ranks(ranks: int, words: list[str]) -> None:
    launcher = ["mpirun", "--bind-to", "none", "-n", str(ranks)]
    subprocess.run(launcher + words, cwd=ROOT, env=environment(), check=True, capture_output=True)


def simulate(trace: Path, flags: str) -> dict[str, Any]:
    output = subprocess.check_output([PREMAS, "simulate", str(trace), "--json", *flags.split()])
    return dict(json.loads(output)["result"])


def on_hosts(words: str, folder: Path, round_trip: float, trace: str) -> float:
    with three_hosts(round_trip) as hosts:
        run = hosts.start(command(words, folder, trace))
        errors = run.communicate()[1]
    if run.returncode != 0:
        raise RuntimeError(errors)
    return float(json.loads((folder / trace).read_text())["premas"]["wall_s"])


def delayed(words: str, folder: Path) -> dict[str, Any]:
    """Each schedule with and without the delay, and the delayed run as simulated from the other."""
    row: dict[str, Any] = {"command": words.replace("TMP/", "")}
    # One job at a time would take minutes over a sweep.
    for schedule in ("adaptive", "static" if "--sweep" in words else "dynamic-lpt"):
        near = on_hosts(f"{words} --schedule {schedule}", folder, 0.0, "near.json")
        far = on_hosts(f"{words} --schedule {schedule}", folder, ROUND_TRIP, "far.json")
        errors = [
            simulate(folder / "near.json", f"--workers 2 --latency {latency}")["rows"][0]["wall_s"] / real - 1
            for latency, real in ((20, near), (1e6 * ROUND_TRIP / 2, far))
        ]
        row[schedule] = {"near_s": near, "far_s": far, "ratio": far / near, "simulator_errors": errors}
    return row


def simulated(words: str, folder: Path) -> dict[str, Any]:
    on_ranks(3, command(words, folder, "two.json"))
    result = simulate(folder / "two.json", "--sweep 2,64,1024")
    two, *many = result["rows"]
    return {
        "command": words.replace("TMP/", ""),
        "replay_error": two["wall_s"] / result["recorded"]["wall_s"] - 1,
        "sequential_s": result["sequential_s"],
        "simulated": [{key: row[key] for key in ("workers", "speedup", "limit")} for row in many],
        "critical_path": result["critical_path"],
    }


def added_work(words: str, folder: Path) -> dict[str, Any]:
    """The processor time of two threads, for which the work is split, over that of one: the least of three runs."""
    seconds: dict[int, list[float]] = {1: [], 2: []}
    for workers in [1, 2] * 3:
        before = os.times()
        subprocess.run([*command(words, folder, "work.json"), "--workers", str(workers)], cwd=ROOT, check=True)
        after = os.times()
        seconds[workers].append(
            after.children_user + after.children_system - before.children_user - before.children_system
        )
    return {"command": words.replace("TMP/", ""), "one_s": min(seconds[1]), "ratio": min(seconds[2]) / min(seconds[1])}


def memory(ranks: int, folder: Path) -> dict[str, Any]:
    answer = folder / "answer.json"
    on_ranks(ranks, [PREMAS, "groebner", str(folder / "katsura9.poly"), "--json", "--output", str(answer)])
    run = json.loads(answer.read_text())["run"]
    return {"ranks": ranks, "master_mb": run["master"]["peak_bytes"] / 1e6, "sent_mb": run["bytes"] / 1e6}


def main() -> None:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for name, text in FILES.items():
            (folder / name).write_text(text)
        figures = {
            "groebner_katsura9": [memory(ranks, folder) for ranks in (3, 16)],
            "from_a_trace_of_two_workers": [simulated(words, folder) for words in SIMULATED],
            "work_of_two_threads": [added_work(words, folder) for words in SPLIT],
            "round_trip_10_ms": [delayed(words, folder) for words in DELAYED],
        }
    save("cluster", figures)


if __name__ == "__main__":
    main()
