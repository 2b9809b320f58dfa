"""Plain `wu` on six-joint arms: beside `--decompose`, and on balls beside exact arithmetic."""

import functools
import math

from .. import figures
from ..contest import DIFFERENT, Contest, Row, Side
from ..workbench import Case, Problem, Section, Workbench
from . import ball
from .decompose import our_chains

ARMS = ("ur5", "puma560", "offset-wrist")
BESIDE_DECOMPOSE, ON_BALLS = "exact beside --decompose", "balls beside exact"


def same_count(ours: str, theirs: str) -> str:
    mine, other = (sum(map(math.prod, our_chains(output))) for output in (ours, theirs))
    return f"both: {mine} solutions" if mine == other else f"{DIFFERENT}: {mine} and {other} solutions"


def prepare(kind: str, bench: Workbench, problem: Problem) -> Contest:
    def side(*options: str) -> Side:
        return Side(bench.ours("wu", problem, *options))

    if kind == ON_BALLS:
        return Contest(side("--arith", "ball"), side(), ball.compare)
    return Contest(side(), side("--decompose"), same_count)


def cases(bench: Workbench) -> list[Case]:
    return [
        Case(Problem(arm.group, f"{arm.name}, {kind}", arm.path), functools.partial(prepare, kind))
        for kind in (BESIDE_DECOMPOSE, ON_BALLS)
        for arm in map(bench.example, ARMS)
    ]


def summary(rows: list[Row]) -> str:
    sentences = []
    for kind in (BESIDE_DECOMPOSE, ON_BALLS):
        of_kind = [row for row in rows if row.name.endswith(kind)]
        if ratios := [ratio for row in figures.both_finished(of_kind) if (ratio := figures.speed_up(row))]:
            worst = figures.number(1 / min(ratios))
            sentences.append(
                f"{kind.capitalize()}: at most **{worst}** times as long, on {len(ratios)} of {len(of_kind)} arms."
            )
    return " ".join([*sentences, f"Peak memory is **{max(row.ours.megabytes for row in rows):.0f} MB**."])


SECTION = Section(
    name="arms",
    title="Six-joint arms",
    method="`premas wu` with its defaults, beside `--decompose`; and `--arith ball`, with its whole climb, beside the "
    "exact run. Targets: at most 3 times as long in both, and under 200 MB.",
    ours="first",
    theirs="second",
    cases=cases,
    summary=summary,
)
