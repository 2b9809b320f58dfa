"""Monodromy, beside a start system and by itself."""

import functools
import json

from .. import families, figures
from ..contest import DIFFERENT, Contest, Side
from ..workbench import Case, Problem, Section, Workbench

# A name, the problem, and its published number of solutions.
BESIDE_A_START_SYSTEM = [
    ("conics tangent to five", families.tangent_conics(), 3264),
    ("mixture of three Gaussians", families.gaussian_mixture(3), 1350),
]
# No start system is within reach for these.
ALONE = [("Alt's nine points", families.nine_points(), 8652)]


def compare(count: int, *outputs: str) -> str:
    found = [sum(each["certified"] for each in json.loads(text)["result"]["solutions"]) for text in outputs]
    listed = " and ".join(f"{number:,}" for number in found)
    return f"{'' if found[0] == count else f'{DIFFERENT}: '}{listed} of {count:,} solutions"


def prepare(count: int, has_peer: bool, bench: Workbench, problem: Problem) -> Contest:
    ours, theirs = (bench.ours("solve", problem, "--isolated", "--method", name) for name in ("monodromy", "homotopy"))
    return Contest(Side(ours), Side(theirs) if has_peer else None, functools.partial(compare, count))


def cases(bench: Workbench) -> list[Case]:
    return [
        bench.case(name, text, functools.partial(prepare, count, has_peer))
        for problems, has_peer in [(BESIDE_A_START_SYSTEM, True), (ALONE, False)]
        for name, text, count in problems
    ]


SECTION = Section(
    name="monodromy",
    title="Monodromy, beside a start system",
    method="`premas solve --isolated` runs with `--method monodromy` and with `--method homotopy`, which takes the "
    "start system with the fewest paths. Monodromy must certify the published number of solutions.",
    cases=cases,
    summary=figures.by_case("monodromy", "start system"),
)
