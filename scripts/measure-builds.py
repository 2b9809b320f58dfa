#!/usr/bin/env python3
"""Times this build beside another on one core, and writes results/builds.json.

Usage: scripts/measure-builds.py OTHER DESCRIPTION
"""

import statistics
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True

from bench import families  # noqa: E402
from bench.process import Command, run  # noqa: E402
from bench.ranks import PROGRAMS, ROOT, save  # noqa: E402

REPEATS = 3
ARM = families.arm(("1.4", "1.2", "0.7"))
CASES = {
    "start-up": ("solve", "x^2 = 2"),
    "groebner, Katsura 8": ("groebner", families.katsura(8)),
    "solve, Katsura 8": ("solve --real --method groebner", families.katsura(8)),
    "solve, 20,000 digits": ("solve --digits 20000", families.katsura(4)),
    "wu, arm, exact": ("wu --strategy textbook", families.arm(("1", "1", "1"))),
    "wu, arm, balls": ("wu --strategy textbook --arith ball --ladder 57 --all-rungs", ARM),
    "wu --decompose, cyclic 6": ("wu --decompose", families.cyclic(6)),
    "optimize, two parameters": ("optimize --plain", (ROOT / "examples" / "two-parameters.poly").read_text()),
    "optimize, two steps": ("optimize", families.TWO_STEPS),
    "dp, kiln": ("dp", (ROOT / "examples" / "kiln.poly").read_text()),
}


def main() -> None:
    programs, rows = [str(PROGRAMS / "premas"), sys.argv[1]], []
    with tempfile.TemporaryDirectory() as temporary:
        for name, (words, text) in CASES.items():
            commands = [Command([program, *words.split(), "-", "--workers", "1"], text) for program in programs]
            runs = [[run(command, 60, Path(temporary)) for command in commands] for _ in range(REPEATS)]
            if failed := [done for pair in runs for done in pair if done.status != 0]:
                raise RuntimeError(f"{name}: {failed[0].errors}")
            this, other = (statistics.median(done.seconds for done in side) for side in zip(*runs, strict=True))
            sizes = [done.megabytes for done in runs[0]]
            rows.append({"case": name, "this_s": this, "other_s": other, "ratio": this / other, "megabytes": sizes})
    save("builds", {"other": sys.argv[2], "cases": rows})


if __name__ == "__main__":
    main()
