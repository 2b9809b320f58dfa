"""How `gcd` grows with the degree, beside one SVD of the Sylvester matrix."""

import json
import math
import random
import statistics

from .. import figures
from ..contest import DIFFERENT, Contest, Row, Side
from ..process import Command
from ..workbench import Case, Problem, Section, UnavailableError, Workbench

DEGREES = (50, 100, 200, 300, 400, 500)


def noisy_pair(degree: int) -> list[list[float]]:
    """Two polynomials with a common factor of half their degree, and noise of 1e-8 on each coefficient."""
    rng = random.Random(degree)
    divisor, *cofactors = ([rng.uniform(-1, 1) for _ in range(degree // 2 + 1)] for _ in range(3))
    pair = [[rng.uniform(-1e-8, 1e-8) for _ in range(degree + 1)] for _ in cofactors]
    for product, cofactor in zip(pair, cofactors, strict=True):
        for i, a in enumerate(divisor):
            for j, b in enumerate(cofactor):
                product[i + j] += a * b
    return pair


def pair_text(degree: int) -> str:
    return "".join(" ".join(f"{c:+.16e}*x^{i}" for i, c in enumerate(poly)) + "\n" for poly in noisy_pair(degree))


def degree_of(name: str) -> int:
    return int(name.removeprefix("degree"))


def prepare(bench: Workbench, problem: Problem) -> Contest:
    reference = bench.premas.parent / "examples" / "sylvester_svd"
    if not reference.is_file():
        raise UnavailableError(f"{reference} is missing; run `cargo build --release --workspace --examples`")
    degree = degree_of(problem.name)

    def compare(ours: str, theirs: str) -> str:
        found = {json.loads(ours)["result"]["degree"], json.loads(theirs)["degree"]}
        return f"both: degree {degree // 2}" if found == {degree // 2} else f"{DIFFERENT}: degrees {found}"

    coefficients = "".join(" ".join(map(repr, poly)) + "\n" for poly in noisy_pair(degree))
    svd = Side(Command([str(reference), "1e-6"], coefficients), stated_seconds=lambda out: json.loads(out)["seconds"])
    return Contest(Side(bench.ours("gcd", problem, "--eps", "1e-7", "--refine")), svd, compare)


def cases(bench: Workbench) -> list[Case]:
    return [Case(bench.standard(f"degree{degree}", pair_text(degree)), prepare) for degree in DEGREES]


def summary(rows: list[Row]) -> str:
    rows = figures.both_finished(rows)
    sentences = [
        f"At degree 100 the whole job costs **{figures.number(1 / ratio)}** SVDs."
        for row in rows
        if degree_of(row.name) == 100 and (ratio := figures.speed_up(row))
    ]
    if len(rows) > 1:
        degrees = [math.log(degree_of(row.name)) for row in rows]
        time = statistics.linear_regression(degrees, [math.log(row.ours.seconds) for row in rows]).slope
        memory = statistics.linear_regression(degrees, [math.log(row.ours.megabytes) for row in rows]).slope
        sentences.append(f"The fitted power of the degree is **{time:.2f}** for time and **{memory:.2f}** for memory.")
    return " ".join(sentences)


SECTION = Section(
    name="gcd",
    title="Approximate GCD, beside one SVD",
    method="The whole process of `premas gcd --eps 1e-7 --refine`, on two random polynomials with a common factor of "
    "half their degree and noise of 1e-8. Beside it is the time inside nalgebra for the singular values alone of "
    "their Sylvester matrix. Targets: at most 10 SVDs at degree 100; time within the cube of the degree, and memory "
    "within its square.",
    ours="premas",
    theirs="one SVD",
    cases=cases,
    summary=summary,
)
