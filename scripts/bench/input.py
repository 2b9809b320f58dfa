"""Prints tables of reading times, of refusals, and of a sweep on one and two workers.

Build first: cargo build --release --workspace --bins --examples
"""

import argparse
import json
import math
import random
import statistics
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from .process import Command, Run, run
from .sections.parallel import AS_ROOT, OVERSUBSCRIBED

ROOT = Path(__file__).parents[2]
TIMEOUT = 120
Term = tuple[str, tuple[int, ...]]


def terms(count: int) -> Iterator[Term]:
    """Distinct monomials in three variables, in random order, with six-digit decimal coefficients."""
    rng = random.Random(1)
    for index in rng.sample(range(10**6), count):
        yield f"{rng.randrange(1, 10**6) / 1000:.3f}", (index % 100, index // 100 % 100, index // 10**4)


def infix(count: int, times: str = "*") -> str:
    return " + ".join(f"{c}{times}x^{i}{times}y^{j}{times}z^{k}" for c, (i, j, k) in terms(count))


def smtlib(count: int) -> str:
    products = " ".join(f"(* {c} (^ x {i}) (^ y {j}) (^ z {k}))" for c, (i, j, k) in terms(count))
    return "".join(f"(declare-const {name} Real)" for name in "xyz") + f"(assert (> (+ {products}) 0))"


# A format, the kind of problem, and a file with so many terms.
FORMATS: list[tuple[str, str, Callable[[int], str]]] = [
    ("`.poly`, one polynomial", "system", infix),
    ("`.poly`, one term a line", "system", lambda count: infix(count).replace(" + ", "\n")),
    ("PHCpack", "system", lambda count: f"1 3\n{infix(count)};"),
    ("msolve", "system", lambda count: f"x,y,z\n0\n{infix(count)}"),
    ("QEPCAD", "formula", lambda count: f"[]\n(x,y,z)\n2\n(E z)[{infix(count, ' ')} > 0]."),
    ("SMT-LIB", "formula", smtlib),
]

SQUARINGS = "let a0 = 3\n" + "".join(f"let a{i + 1} = a{i}*a{i}\n" for i in range(60)) + "x - a60"
REFUSALS = {
    "`(x+y+z)^100000`": "(x+y+z)^100000",
    "a million brackets": "(" * 10**6,
    "`1e999999999`": "x - 1e999999999",
    "60 squarings of a number, by `let`": SQUARINGS,
    "`(x1+1)*…*(x60+1)`": "*".join(f"(x{i}+1)" for i in range(1, 61)),
    "`(x+y+z+w+1)^40`, 100 times": "(x+y+z+w+1)^40\n" * 100,
    "`1e-99999*x`, 10,000 times": "1e-99999*x\n" * 10**4,
    "`x/1 + x^2/2 + …`, 100,000 terms": " + ".join(f"x^{i}/{i}" for i in range(1, 10**5 + 1)),
}


def median(command: Command, status: int, repeats: int, scratch: Path) -> Run:
    runs = sorted((run(command, TIMEOUT, scratch) for _ in range(repeats)), key=lambda one: one.seconds)
    if any(one.status != status for one in runs):
        raise SystemExit(f"{command.words}: status {runs[0].status}, not {status}: {runs[0].errors[:300]}")
    return runs[len(runs) // 2]


def reading(programs: Path, repeats: int, scratch: Path) -> None:
    print("| format | 10⁵ terms | 10⁶ terms | ratio | memory at 10⁶ |\n| --- | --- | --- | --- | --- |")
    file = scratch / "problem"
    for name, kind, write in FORMATS:
        runs = []
        for count in (10**5, 10**6):
            file.write_text(write(count))
            command = Command([str(programs / "examples/read"), kind, str(file), "--time"])
            runs.append(median(command, 0, repeats, scratch))
        small, large = (one.seconds for one in runs)
        print(f"| {name} | {small:.2f} s | {large:.2f} s | {large / small:.1f} | {runs[1].megabytes:.0f} MB |")


def refusals(programs: Path, repeats: int, scratch: Path) -> None:
    print("| input | refused in | memory |\n| --- | --- | --- |")
    for name, text in REFUSALS.items():
        refusal = median(Command([str(programs / "premas"), "solve", "-"], text), 2, repeats, scratch)
        print(f"| {name} | {refusal.seconds:.3f} s | {refusal.megabytes:.0f} MB |")


def sweep(programs: Path, repeats: int, scratch: Path) -> None:
    spiral = ((0.3 + 1.8 * i / 1000, i / 100) for i in range(1000))
    table = scratch / "targets.csv"
    table.write_text("px,py\n" + "".join(f"{r * math.cos(a):.9f},{r * math.sin(a):.9f}\n" for r, a in spiral))
    batch = [str(programs / "premas"), "batch", str(ROOT / "examples/reach.poly"), "--sweep", str(table)]
    commands = {
        "1 thread": Command([*batch, "--workers", "1"], one_core=False),
        "2 threads": Command([*batch, "--workers", "2"], one_core=False),
        "1 MPI worker": Command(["mpirun", "-n", "2", *batch], "", False, OVERSUBSCRIBED | AS_ROOT),
        "2 MPI workers": Command(["mpirun", "-n", "3", *batch], "", False, OVERSUBSCRIBED | AS_ROOT),
    }
    rounds = [[median(command, 0, 1, scratch) for command in commands.values()] for _ in range(repeats)]
    results = [[json.loads(line)["result"] for line in one.output.splitlines()] for one in rounds[0]]
    if len(results[0]) != 1000 or any(other != results[0] for other in results):
        raise SystemExit("the answers differ")
    seconds = [statistics.median(one.seconds for one in runs) for runs in zip(*rounds, strict=True)]
    print("| workers | time | speed-up: median (range) |\n| --- | --- | --- |")
    for index, name in enumerate(commands):
        # Each run is compared with its neighbour in time, since a machine's speed drifts.
        ratios = sorted(runs[index - index % 2].seconds / runs[index].seconds for runs in rounds)
        spread = f"{statistics.median(ratios):.2f} ({ratios[0]:.2f} to {ratios[-1]:.2f})" if index % 2 else ""
        print(f"| {name} | {seconds[index]:.3f} s | {spread} |")


def main() -> None:
    parts = {"reading": reading, "refusals": refusals, "sweep": sweep}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--programs", type=Path, default=ROOT / "target/release", help="the folder of the build")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        parts[options.part](options.programs.resolve(), options.repeats, Path(scratch))
