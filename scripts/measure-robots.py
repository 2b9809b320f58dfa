#!/usr/bin/env python3
"""Times `ik` along paths, beside EAIK and beside `solve` on the same equations, and writes results/robots.json.

Usage: scripts/measure-robots.py [PREMAS]     the program whose `solve` is timed; it needs PyPI's eaik
"""

import csv
import json
import math
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True

import numpy as np  # noqa: E402
from eaik.IK_DH import DhRobot  # noqa: E402

from bench.process import Command, Run, run  # noqa: E402
from bench.ranks import PROGRAMS, ROOT, save  # noqa: E402

PREMAS = str(PROGRAMS / "premas")
POSES = 10_000
SAMPLES = 20
ARMS = ["puma560.csv", "ur5.csv", "ur5.urdf", "offset-wrist.csv", "calibrated.csv"]


def poses(count: int, tilt: float) -> list[list[float]]:
    """A closed curve. With no tilt the tool points straight down, which is a special case for most arms."""
    turns = [2 * math.pi * index / count for index in range(count)]
    rows = [
        [0.45 + 0.1 * math.cos(t), 0.2 + 0.1 * math.sin(t), 0.4 + 0.05 * math.sin(2 * t), 1, *tilted]
        for t in turns
        for tilted in [(tilt * math.sin(t), tilt * (1 + 0.3 * math.cos(t)), tilt * 0.7)]
    ]
    return [[round(value, 6) for value in row] for row in rows]


def on_one_core(words: list[str], folder: Path) -> Run:
    done = run(Command([*words, "--workers", "1"]), 120, folder)
    if done.status != 0:
        raise RuntimeError(f"{words}: {done.errors}")
    return done


def along(arm: Path, rows: list[list[float]], folder: Path) -> Run:
    (folder / "path.csv").write_text("x,y,z,qx,qy,qz,qw\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))
    return on_one_core([PREMAS, "ik", str(arm), "--path", str(folder / "path.csv"), "-o", "/dev/null"], folder)


def solve_ms(program: str, arm: Path, rows: list[list[float]], folder: Path) -> float:
    """One batch of the equations of some poses, without the start of the process."""
    files = [str(folder / f"{index}.poly") for index in range(SAMPLES)]
    for file, row in zip(files, rows[:: POSES // SAMPLES], strict=True):
        on_one_core([PREMAS, "ik", str(arm), "--pose=" + ",".join(map(str, row)), "--equations", "-o", file], folder)
    lines = on_one_core([program, "batch", *files, "--command", "solve --real"], folder).output.splitlines()
    return 1e3 * sum(float(json.loads(line)["run"]["wall_s"]) for line in lines) / SAMPLES


def eaik_ms(arm: Path, rows: list[list[float]]) -> float | None:
    table = list(csv.DictReader(line for line in arm.read_text().splitlines() if not line.startswith("#")))
    alpha, a, d = (np.array([float(joint[key]) for joint in table]) for key in ("alpha_deg", "a", "d"))
    robot = DhRobot(np.radians(alpha), a, d)
    if not robot.hasKnownDecomposition():
        return None
    matrices = []
    for row in rows:
        x, y, z, w = np.array(row[3:]) / np.linalg.norm(row[3:])
        matrix, cross = np.eye(4), np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
        matrix[:3, :3] += 2 * w * cross + 2 * cross @ cross
        matrix[:3, 3] = row[:3]
        matrices.append(matrix)
    start = time.perf_counter()
    for matrix in matrices:
        robot.IK(matrix)
    return 1e3 * (time.perf_counter() - start) / len(rows)


def measure(arm: Path, program: str, folder: Path) -> dict[str, Any]:
    rows, is_table = poses(POSES, 0.25), arm.suffix == ".csv"
    tilted, vertical = along(arm, rows, folder), along(arm, poses(POSES, 0), folder)
    ours = 1e3 * tilted.seconds / POSES
    general = (
        solve_ms(program, arm, rows, folder) if arm.name in ("puma560.csv", "ur5.csv", "offset-wrist.csv") else None
    )
    peer = eaik_ms(arm, rows) if is_table else None
    return {
        "arm": arm.name,
        "ik_ms": ours,
        "vertical_ms": 1e3 * vertical.seconds / POSES,
        "solve_ms": general,
        "gain": general and general / ours,
        "eaik_ms": peer,
        "times_eaik": peer and ours / peer,
    }


def main() -> None:
    program, robots = sys.argv[1] if len(sys.argv) > 1 else PREMAS, ROOT / "examples" / "robots"
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        arms = [measure(robots / name, program, folder) for name in ARMS]
        memory = {count: along(robots / ARMS[0], poses(count, 0.25), folder).megabytes for count in (2_000, 50_000)}
    save("robots", {"poses": POSES, "arms": arms, "megabytes_by_poses": memory})


if __name__ == "__main__":
    main()
