"""A rank with two threads beside a sequential run, and many simulated ones."""

import functools
import json
import re
from pathlib import Path

from .. import families, figures, peers
from ..contest import DIFFERENT, Contest, Row, Side
from ..process import Command
from ..ranks import on_ranks, recorded_seconds, simulated
from ..workbench import ROOT, Case, Problem, Section, Workbench
from .gcd import pair_text

TEXTBOOK = "wu --strategy textbook --arith ball --all-rungs"
LADDER = "--ladder 57,76"
ARM = families.arm(("1.0", "1.2", "1.4"))
CUBIC = "let a = 1\nx^3 + y = a; y^2 - x = 2\n"
ORDERED_FORMS = families.phosphorylation(4) + "s0 < s1 < s2 < s3 < s4; E < F; y0 < y1 < y2 < y3; s0 < E\n"
SWEEP = "batch --sweep TABLE"
ROWS = 20_000


def symbolic_platform() -> str:
    """The squares of two legs' lengths become parameters."""
    text = re.sub(r"let l[12] = .*\n", "", (ROOT / "examples/stewart-gough.poly").read_text())
    return re.sub(r"= l([12])\^2", r"= L\1", text).replace("vars ", "params L1, L2\nvars ")


# A name, the command with its options, and the problem.
WORKLOADS = [
    ("three-link arm", f"{TEXTBOOK} {LADDER} --mode prem", ARM),
    ("three-link arm", f"{TEXTBOOK} {LADDER} --mode prec", ARM),
    ("5 quadrics, 3 parameters", "wu", families.dense(5, 2, 3)),
    ("Stewart platform, 2 parameters", "wu", symbolic_platform()),
    ("Katsura 9", "wu --decompose", families.katsura(9)),
    ("Katsura 9", "solve --real --method groebner", families.katsura(9)),
    ("Katsura 9", "groebner --arith exact", families.katsura(9)),
    ("cyclic 10", "solve --isolated --method homotopy", families.cyclic(10)),
    ("phosphorylation, 4 sites", "solve --count", ORDERED_FORMS),
    ("Alt's nine points", "solve --isolated", families.nine_points()),
    ("sextic", "qe --cad", "forall x: 0 <= x <= 1 implies x^6 + a*x^2 + b*x + c > 0\n"),
    ("two steps", "optimize --cad", families.TWO_STEPS),
    ("double integrator, 12 stages", "dp", families.double_integrator(12)),
    ("degree 1,000", "gcd --eps 1e-7 --refine", pair_text(1000)),
    (f"{ROWS:,} cubics", SWEEP, CUBIC),
]


def words_of(arguments: str, bench: Workbench, problem: Problem, rows: int = ROWS) -> list[str]:
    table = bench.scratch / "table.csv"
    table.write_text("a\n" + "".join(f"{row / 1000}\n" for row in range(1, rows + 1)))
    command, *options = (str(table) if word == "TABLE" else word for word in arguments.split())
    return [str(bench.premas), command, str(problem.path), *options, *["--json"] * (command != "batch")]


def same_results(ours: str, theirs: str) -> str:
    # Workers may lift cells that turn out not to be needed.
    first, second = (
        [json.loads(line)["result"] | {"cells": None} for line in output.splitlines()] for output in (ours, theirs)
    )
    return "identical" if first == second else DIFFERENT


def compare(premas: Path, trace: Path, ours: str, theirs: str) -> str:
    if same_results(ours, theirs) == DIFFERENT:
        return DIFFERENT
    error = simulated(premas, trace, 2)["wall_s"] / recorded_seconds(trace) - 1
    return f"identical; {error:+.0%}; {figures.number(simulated(premas, trace, 64, '--threads', '1')['speedup'])}"


def prepare(arguments: str, bench: Workbench, problem: Problem) -> Contest:
    answer = bench.scratch / "answer.json"
    trace = bench.scratch / "trace.json"
    words = [*words_of(arguments, bench, problem), "--output", str(answer)]
    ranks = on_ranks(2, [*words, "--threads", "2", "--trace", str(trace)], answer)
    alone = Command([*words, "--workers", "1"], answer=answer)
    ours = Side(ranks, stated_seconds=lambda _: recorded_seconds(trace))
    return Contest(ours, Side(alone), functools.partial(compare, bench.premas, trace))


def cases(bench: Workbench) -> list[Case]:
    return [
        bench.case(f"{name}: {arguments.replace(LADDER + ' ', '')}", text, functools.partial(prepare, arguments))
        for name, arguments, text in WORKLOADS
    ]


def summary(rows: list[Row]) -> str:
    head = ["case", "2 workers, s", "sequential, s", "gain of 2", "simulator's error on 2"]
    cells = [[*figures.case(row)[:4], *(row.answers.split("; ")[1:] or [row.answers])] for row in rows]
    return figures.table([*head, "simulated gain of 64"], cells)


SECTION = Section(
    name="parallel",
    title="Two MPI workers, and many simulated ones",
    method="`mpirun -n 2 premas --threads 2`, without the start-up of MPI, runs beside `--workers 1`. Both write the "
    "answer to a file, and the answers must be identical. `premas simulate` then replays the trace on 64 ranks.",
    cases=cases,
    summary=summary,
    versions=lambda: peers.version("mpirun"),
)
