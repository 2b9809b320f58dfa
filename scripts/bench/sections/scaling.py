"""Long runs on many workers: simulated, and replayed on real ranks."""

import functools
import random
from dataclasses import replace
from pathlib import Path

from .. import families, figures, peers
from ..contest import Contest, Row, Side
from ..ranks import on_ranks, simulated
from ..workbench import Case, Problem, Section, Workbench
from .parallel import SWEEP, words_of

REPLAYED = (16, 64, 128)
QUARTICS = "# premas solve --real\nlet a = 1\nx^4 + y*z = a; y^4 - x*z + y^3 = 2; z^2 + x*y - x = 3\n"
ROWS = 100_000
HOMOTOPY = "solve --isolated --method homotopy"


def shared_top(count: int) -> str:
    """Quartics with one highest part. They have 4 solutions, and all the other paths diverge."""
    rng = random.Random(1)
    variables = families.names(count)
    top = " + ".join(f"{rng.randint(1, 9)}*{x}^4" for x in variables)
    linear = (" + ".join(f"({rng.randint(-99, 99)})*{x}" for x in [*variables, "1"]) for _ in variables)
    return families.system(variables, [f"{top} + {part}" for part in linear])


# A name, the command with its options, and the problem.
WORKLOADS = [
    ("Katsura 11", "solve --real --method groebner", families.katsura(11)),
    ("Katsura 12", "groebner --arith exact", families.katsura(12)),
    ("cyclic 11", HOMOTOPY, families.cyclic(11)),
    ("1,048,576 paths to 4 solutions", HOMOTOPY, shared_top(10)),
    (f"{ROWS:,} quartics", SWEEP, QUARTICS),
]


def describe(premas: Path, trace: Path, _output: str) -> str:
    rows = {ranks: simulated(premas, trace, ranks, "--threads", "1") for ranks in REPLAYED}
    threaded = simulated(premas, trace, 1024, "--threads", "64")
    gains = [f"{figures.number(row['speedup'])}, {row['limit']}" for row in (rows[64], threaded)]
    errors = [rows[ranks]["wall_s"] / simulated(premas, trace, ranks, ranks=ranks)["wall_s"] - 1 for ranks in REPLAYED]
    return "; ".join([figures.number(threaded["sequential_s"]), *gains, *(f"{error:+.0%}" for error in errors)])


def prepare(arguments: str, bench: Workbench, problem: Problem) -> Contest:
    answer = bench.scratch / "answer.json"
    trace = bench.scratch / "trace.json"
    words = [*words_of(arguments, bench, problem, ROWS), "--output", str(answer), "--trace", str(trace)]
    command = replace(on_ranks(3, words), leftover=answer)
    return Contest(Side(command), None, functools.partial(describe, bench.premas, trace))


def cases(bench: Workbench) -> list[Case]:
    return [
        bench.case(f"{name}: {arguments}", text, functools.partial(prepare, arguments))
        for name, arguments, text in WORKLOADS
    ]


def summary(rows: list[Row]) -> str:
    head = ["case", "work, s", "simulated gain of 64, and its limit", "of 1,024"]
    errors = [f"error on {ranks} ranks" for ranks in REPLAYED]
    return figures.table([*head, *errors], ([figures.plain(row.name), *row.answers.split("; ")] for row in rows))


SECTION = Section(
    name="scaling",
    title="Long runs on many workers",
    method="Two MPI workers record a trace, which includes writing the answer to a file. `premas simulate` replays it "
    "on 64 ranks, and on 16 ranks of 64 threads. The work is the trace's time on one core. The error is the "
    "simulator's time against that of `simulate --on-ranks`, whose ranks all share this machine's cores. Give "
    "`--repeats 1 --timeout 300`.",
    cases=cases,
    summary=summary,
    versions=lambda: peers.version("mpirun"),
)
