#!/usr/bin/env python3
"""Times the installed Python package beside the Rust library and SymPy, and writes results/python.json."""

import json
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True

import sympy  # noqa: E402

import premas  # noqa: E402
from bench import families  # noqa: E402
from bench.ranks import PROGRAMS, save  # noqa: E402

SECONDS = 10
ONE = premas.Runtime(workers=1)
CIRCLE = "vars x, y\nx^2 + y^2 - 36/25\ny - 3/10*x - 1/10"


def give_up(*_: object) -> None:
    raise TimeoutError


def milliseconds(call: Callable[[], object]) -> float | None:
    """The median of the calls that fit in a second, each with SymPy's cache empty. None past the limit."""
    times: list[float] = []
    signal.signal(signal.SIGALRM, give_up)
    signal.alarm(SECONDS)
    try:
        while sum(times) < 1:
            sympy.core.cache.clear_cache()
            start = time.perf_counter()
            call()
            times.append(time.perf_counter() - start)
    except (TimeoutError, NotImplementedError):
        return None
    finally:
        signal.alarm(0)
    return 1e3 * statistics.median(times)


def rust_ms() -> float:
    """The library's time for one problem of a batch, from its text to its JSON."""
    with tempfile.TemporaryDirectory() as temporary:
        file = Path(temporary) / "circle.poly"
        file.write_text(CIRCLE)
        lines = subprocess.check_output([PROGRAMS / "premas", "batch", *[file] * 1000, "--workers", "1"]).splitlines()
    return 1e3 * statistics.median(float(json.loads(line)["run"]["wall_s"]) for line in lines)


def compare(name: str, text: str) -> dict[str, Any]:
    equations = [sympy.expand(sympy.sympify(line)) for line in text.splitlines()[1:]]
    variables = sorted(set().union(*(equation.free_symbols for equation in equations)), key=str)
    return {
        "system": name,
        "premas_solve_ms": milliseconds(lambda: premas.solve(equations, variables, runtime=ONE)),
        "sympy_solve_ms": milliseconds(lambda: sympy.solve(equations, variables)),
        "premas_groebner_ms": milliseconds(lambda: premas.groebner(equations, variables, runtime=ONE).polynomials),
        "sympy_groebner_ms": milliseconds(lambda: sympy.groebner(equations, *variables[::-1], order="grevlex").exprs),
    }


def main() -> None:
    systems = {"circle and line": CIRCLE, "Katsura 2": families.katsura(2), "cyclic 5": families.cyclic(5)}
    rows = [compare(name, text) for name, text in systems.items()]
    rust = rust_ms()
    save(
        "python",
        {
            "sympy": sympy.__version__,
            "systems": rows,
            "rust_ms": rust,
            "overhead_ms": rows[0]["premas_solve_ms"] - rust,
        },
    )


if __name__ == "__main__":
    main()
