#!/usr/bin/env python3
"""Measures homotopy continuation, and writes results/homotopy.json.

Usage: scripts/measure-homotopy.py [DEMOS]     it needs Debian's phcpack, and that package's folder of examples
"""

import json
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True

from bench import families  # noqa: E402
from bench.process import Command, run  # noqa: E402
from bench.ranks import LAUNCHER, PROGRAMS, ROOT, environment, save  # noqa: E402

DEMOS = Path(sys.argv[1] if len(sys.argv) > 1 else "/usr/share/doc/phcpack/examples")
PREMAS = str(PROGRAMS / "premas")
SECONDS = 10
ROWS = 1000
HOMOTOPY = ["--method", "homotopy", "--isolated"]


def timed(words: list[str], lanes: int = 8, seconds: float = SECONDS) -> tuple[float, str | None]:
    command = Command(words, one_core=False, environment=environment() | {"PREMAS_LANES": str(lanes)})
    with tempfile.TemporaryDirectory() as scratch:
        ended = run(command, seconds, Path(scratch))
    return ended.seconds, ended.output if ended.status == 0 else None


def solve(path: Path, *flags: str, lanes: int = 8) -> tuple[float, str | None]:
    return timed([PREMAS, "solve", str(path), "--json", "--workers", "1", *flags], lanes)


def beside_phc(demo: Path, folder: Path) -> dict[str, Any]:
    """phc would refine the solutions that a demo file lists, so it gets the system alone."""
    text, system, report = demo.read_text(errors="replace"), folder / "system", folder / f"{demo.name}.phc"
    system.write_text(";".join(text.split(";")[: int(text.split()[0])]) + ";\n")
    theirs, output = timed(["phc", "-b", "-0", str(system), str(report)])
    counts = [] if output is None else re.findall(r"Number of regular solutions\s*:\s*(\d+)", report.read_text())
    ours, answer = solve(demo, *HOMOTOPY)
    certified = answer and sum(each["certified"] for each in json.loads(answer)["result"]["solutions"])
    regular = int(counts[-1]) if counts else None
    return {"system": demo.name, "phc_s": theirs, "regular": regular, "premas_s": ours, "certified": certified}


def phc(folder: Path) -> dict[str, Any]:
    rows = [beside_phc(demo, folder) for demo in sorted(DEMOS.iterdir()) if demo.is_file() and demo.name != "READ_ME"]
    slow = [row for row in rows if row["phc_s"] > 1]
    both = [row for row in slow if row["regular"] is not None and row["certified"] is not None]
    return {
        "systems": len(rows),
        "covered": len(both),
        "mean_ratio": statistics.geometric_mean(row["phc_s"] / row["premas_s"] for row in both),
        "fewer": [row for row in rows if (row["certified"] or 0) < (row["regular"] or 0)],
        "over_a_second": slow,
    }


def routes(path: Path) -> dict[str, Any]:
    """Each route's shortest run. They take turns, but one that needs over a second runs once."""
    runs = {method: solve(path, "--method", method) for method in ("auto", "groebner", "homotopy")}
    for method in [method for method in runs if runs[method][0] < 1] * 6:
        runs[method] = min(runs[method], solve(path, "--method", method), key=lambda timing: timing[0])
    is_whole = runs["homotopy"][1] and json.loads(runs["homotopy"][1] or "")["result"].get("complete", True)
    better = min(runs["groebner"][0], runs["homotopy"][0] if is_whole else SECONDS)
    return (
        {"system": path.stem}
        | {f"{name}_s": timing[0] for name, timing in runs.items()}
        | {"ratio": runs["auto"][0] / better}
    )


def simulated(path: Path, folder: Path) -> dict[str, Any]:
    """From a trace of two workers."""
    trace, command = folder / "trace.json", [PREMAS, "solve", str(path), *HOMOTOPY, "--json"]
    timed([*LAUNCHER, *command, "-o", os.devnull, "--trace", str(trace)], seconds=3600)
    replay = json.loads(subprocess.check_output([PREMAS, "simulate", str(trace), "--json", "--sweep", "64,1024"]))[
        "result"
    ]
    return {
        "system": path.stem,
        "sequential_s": replay["sequential_s"],
        "simulated": [{key: row[key] for key in ("workers", "speedup", "limit")} for row in replay["rows"]],
        "critical_path": replay["critical_path"],
    }


def gain_of_two(path: Path) -> dict[str, Any]:
    """The shortest of three runs each, on threads."""
    command = [PREMAS, "solve", str(path), *HOMOTOPY, "--json", "-o", os.devnull]
    runs = [[timed([*command, "--workers", count], seconds=600)[0] for count in "12"] for _ in range(3)]
    one, two = map(min, zip(*runs, strict=True))
    return {"system": path.stem, "one_s": one, "gain": one / two}


def sweep(folder: Path) -> dict[str, Any]:
    rng, table = random.Random(1), folder / "legs.csv"
    rows = (",".join(f"{rng.uniform(1.2, 1.5):.6f}" for _ in range(6)) for _ in range(ROWS))
    table.write_text("\n".join(["l1,l2,l3,l4,l5,l6", *rows, ""]))
    command = [PREMAS, "batch", str(ROOT / "examples/stewart-gough.poly"), "--sweep", str(table), "--workers", "1"]
    auto, basis = (
        timed([*command, "--command", f"solve --method {name}"], seconds=600)[0] for name in ("auto", "groebner")
    )
    return {"rows": ROWS, "auto_ms": 1e3 * auto / ROWS, "groebner_ms": 1e3 * basis / ROWS, "ratio": basis / auto}


def main() -> None:
    with tempfile.TemporaryDirectory() as temporary:
        folder, standard = Path(temporary), families.zero_dimensional()
        for name, text in (standard | families.members(cyclic=range(10, 11), katsura=range(12, 13))).items():
            (folder / f"{name}.poly").write_text(text)
        (folder / "million.poly").write_text(families.shared_top(10, 4))
        katsura = folder / "katsura12.poly"
        figures = {
            "phc": phc(folder),
            "katsura12_by_lanes_s": {lanes: solve(katsura, *HOMOTOPY, lanes=lanes)[0] for lanes in (1, 4, 8)},
            "routes": [routes(folder / f"{name}.poly") for name in standard],
            "two_workers": gain_of_two(folder / "cyclic10.poly"),
            "from_a_trace_of_two_workers": [
                simulated(folder / f"{name}.poly", folder) for name in ("cyclic10", "million")
            ],
            "stewart_gough": sweep(folder),
        }
    save("homotopy", figures)


if __name__ == "__main__":
    main()
