"""Homotopy continuation: beside PHCpack, and beside the Gröbner route."""

import functools
import json
import random
import re
from pathlib import Path

from .. import families, figures
from ..contest import DIFFERENT, Contest, Side
from ..process import Command
from ..workbench import ROOT, Case, Problem, Section, UnsuitableError, Workbench, program

DEMOS = Path("/usr/share/doc/phcpack/examples")
HOMOTOPY = ("--method", "homotopy", "--isolated")
ROWS = 200


def compare(ours: str, theirs: str) -> str:
    certified = sum(each["certified"] for each in json.loads(ours)["result"]["solutions"])
    regular = int(re.findall(r"Number of regular solutions\s*:\s*(\d+)", theirs)[-1])
    return f"{'' if certified >= regular else f'{DIFFERENT}: '}{certified} certified, and {regular} regular in phc"


def prepare_phc(bench: Workbench, problem: Problem) -> Contest:
    """phc would refine the solutions that a file lists, and appends its own. So each run gets the system alone."""
    text = problem.path.read_text(errors="replace")
    count = re.match(r"\s*(\d+)\s", text)
    if not count:
        raise UnsuitableError("it is not in PHCpack's format")
    system = ";".join(text.split(";")[: int(count[1])]) + ";\n"
    report = bench.scratch / "report"
    words = ["sh", "-c", 'cat > "$1" && exec "$0" -b -0 "$1" "$2"', program("phc"), f"{report}.in", str(report)]
    peer = Side(Command(words, system, answer=report), lambda output: "Number of regular solutions" in output)
    return Contest(Side(bench.ours("solve", problem, *HOMOTOPY)), peer, compare)


def phc_cases(bench: Workbench) -> list[Case]:
    demos = [Problem("PHCpack's demos", path.name, path) for path in sorted(DEMOS.glob("*")) if path.name != "READ_ME"]
    return [Case(problem, prepare_phc) for problem in [*demos, *bench.supplied()]]


def same_count(ours: str, theirs: str) -> str:
    first, second = (
        sum(len(json.loads(line)["result"]["solutions"]) for line in output.splitlines()) for output in (ours, theirs)
    )
    return f"both: {first} solutions" if first == second else f"{DIFFERENT}: {first} and {second} solutions"


def prepare_routes(method: str, bench: Workbench, problem: Problem) -> Contest:
    return Contest(
        Side(bench.ours("solve", problem)), Side(bench.ours("solve", problem, "--method", method)), same_count
    )


def prepare_sweep(bench: Workbench, problem: Problem) -> Contest:
    rng = random.Random(1)
    table = bench.scratch / "legs.csv"
    rows = (",".join(f"{rng.uniform(1.2, 1.5):.6f}" for _ in range(6)) for _ in range(ROWS))
    table.write_text("\n".join(["l1,l2,l3,l4,l5,l6", *rows, ""]))
    words = [str(bench.premas), "batch", str(problem.path), "--sweep", str(table), "--workers", "1", "--command"]
    return Contest(Side(Command([*words, "solve"])), Side(Command([*words, "solve --method groebner"])), same_count)


def route_cases(bench: Workbench) -> list[Case]:
    problems = [bench.standard(name, text) for name, text in families.zero_dimensional().items()]
    found = [
        Case(Problem(f"--method {method}", problem.name, problem.path), functools.partial(prepare_routes, method))
        for method in ("groebner", "homotopy")
        for problem in problems
    ]
    group = f"--method groebner, {ROWS} rows of a Stewart platform"
    return [*found, Case(Problem(group, "stewart-gough", ROOT / "examples/stewart-gough.poly"), prepare_sweep)]


PHC = Section(
    name="homotopy",
    title="Homotopy continuation, beside PHCpack",
    method="`premas solve --method homotopy --isolated`, with its certification, runs beside `phc -b` on the demos of "
    "Debian's `phcpack-doc`. premas must certify as many solutions as `phc` calls regular. The ratios cover the "
    "systems that take `phc` over 1 s.",
    cases=phc_cases,
    summary=figures.by_group("phc", 1),
)
ROUTES = Section(
    name="routes",
    title="The route that `solve` chooses",
    method="`premas solve` with its own choice runs beside each fixed `--method`, on the standard systems and on a "
    "sweep. A speed-up below 1 is the cost of choosing, or of a wrong choice.",
    cases=route_cases,
    summary=figures.by_group("the method"),
)
