"""Errors, signals, threads, memory and other processes."""

import doctest
import os
import re
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
import sympy
from conftest import EXAMPLES, ROOT

import premas

x, y, a = sympy.symbols("x y a")
# Out of any machine's reach.
ENDLESS = "; ".join(
    " + ".join("*".join(f"x{(i + j) % 12}" for j in range(k)) for i in range(12)) + " = 1" for k in range(1, 13)
)


def python(code: str) -> str:
    return subprocess.run(
        [sys.executable, "-c", code], check=True, stdout=subprocess.PIPE, text=True, timeout=120
    ).stdout


@pytest.mark.parametrize("runtime", [None, premas.Runtime(launcher="")])
def test_a_fault_in_text_has_its_place(runtime: premas.Runtime | None) -> None:
    with pytest.raises(premas.InputError, match=":2:3:") as caught:
        premas.solve(["x - 1", "1/0 - y"], ["x", "y"], runtime=runtime)
    assert caught.value.position == (2, 3)


@pytest.mark.parametrize(
    "equations",
    [[], None, [object()], x == 1, x - sympy.oo, sympy.gamma(x), sympy.exp(x) - 2, {x: 1}, b"x", "(" * 10**5],
)
def test_bad_input_is_an_input_error(equations: object) -> None:
    with pytest.raises(premas.InputError):
        premas.solve(equations)


def test_bad_options_are_input_errors() -> None:
    for options in ({"digit": 3}, {"digits": -1}, {"at": {a: 1}}, {"at": {y: float("nan")}}, {"variables": [x, x]}):
        with pytest.raises(premas.InputError):
            premas.solve([x - y, x + y], **options)


def test_other_threads_run_until_the_timeout() -> None:
    caught: list[Exception] = []

    def solve() -> None:
        try:
            premas.groebner(ENDLESS, runtime=premas.Runtime(workers=1, timeout=1))
        except premas.LimitError as error:
            caught.append(error)

    thread, turns = threading.Thread(target=solve), 0
    thread.start()
    while thread.is_alive():
        turns += len(premas.solve("x = 1"))
    assert caught and turns > 10


def test_an_interrupt_ends_the_call() -> None:
    # A shell starts a background job with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        premas.groebner(ENDLESS, runtime=premas.Runtime(timeout=30))
    assert len(premas.solve("x^2 = 2")) == 2


def test_a_refused_allocation_leaves_the_interpreter_alive() -> None:
    code = """
import premas, resource
premas.solve("x = 1")
size = int(open("/proc/self/statm").read().split()[0]) * 4096
resource.setrlimit(resource.RLIMIT_AS, (size + (100 << 20), -1))
try:
    # The one remainder takes a gigabyte.
    system = "vars a, b, x, y; x = 2^900000*(a + 1)^50; y = x*(b + 1)^200"
    premas.wu(system, strategy="textbook", runtime=premas.Runtime(workers=1, timeout=20))
except MemoryError:
    print("alive")
"""
    assert python(code) == "alive\n"


def test_a_forked_process_solves() -> None:
    code = """
import multiprocessing, premas
premas.solve("x = 1")
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(*map(len, pool.map(premas.solve, ["x^2 = 2", "x^3 = 2"])))
"""
    assert python(code) == "2 3\n"


def test_sympy_and_numpy_are_optional() -> None:
    code = """
import sys
sys.modules.update(sympy=None, numpy=None, mpmath=None)
import premas
print(float(premas.solve("x = 0.5")[0]["x"]), *premas.wu("2*x = 1").chains[0].polynomials, premas.qe("x < x").formula)
assert "value" not in premas.optimize("params t; minimize x^2 + t*x")._repr_latex_()
"""
    assert python(code) == "0.5 2*x - 1 false\n"


def test_mpi_ranks_give_the_same_answers(monkeypatch: pytest.MonkeyPatch, tmp_path: Path) -> None:
    for name in ("OMPI_ALLOW_RUN_AS_ROOT", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "OMPI_MCA_rmaps_base_oversubscribe"):
        monkeypatch.setenv(name, "1")
    monkeypatch.chdir(tmp_path)
    ranks, circle = premas.Runtime(launcher="mpirun -n 3"), [x**2 + y**2 - 1.44, y - 0.3 * x]
    assert premas.solve(circle, runtime=ranks) == premas.solve(circle)
    assert premas.wu(circle, runtime=ranks).chains[0].polynomials == premas.wu(circle).chains[0].polynomials
    assert premas.sweep(x**2 - a, {a: [1, -2.5]}, runtime=ranks) == premas.sweep(x**2 - a, {a: [1, -2.5]})
    assert not list(tmp_path.iterdir())


def test_a_script_under_mpirun_starts_programs_of_its_own(tmp_path: Path) -> None:
    code = """
import os, premas
runtimes = [{"max_memory": "4G"}, {"launcher": "", "program": os.environ["PREMAS"]}, {"launcher": "mpirun -n 2"}]
rank = int(os.environ["OMPI_COMM_WORLD_RANK"])
counts = [len(premas.solve("x^2 = 2", **runtime)) for runtime in runtimes[: 2 + rank]]
open(f"rank{rank}", "w").write(str(counts))
"""
    names = ("OMPI_ALLOW_RUN_AS_ROOT", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "OMPI_MCA_rmaps_base_oversubscribe")
    command = ["mpirun", "-n", "2", sys.executable, "-c", code]
    subprocess.run(command, check=True, cwd=tmp_path, env=os.environ | dict.fromkeys(names, "1"), timeout=120)
    assert [(tmp_path / f"rank{rank}").read_text() for rank in (0, 1)] == ["[2, 2]", "[2, 2, 2]"]


def test_the_command_starts_its_own_helpers() -> None:
    command = [sys.executable, "-m", "premas", "batch", str(EXAMPLES / "ellipses.poly"), "--problem-timeout", "60"]
    assert '"dimension":0' in subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def test_the_example_draws_an_arm(tmp_path: Path) -> None:
    said = python(f"import runpy, sys; sys.argv[1:] = ['{tmp_path}/arm.svg']; runpy.run_path('{EXAMPLES}/arm.py')")
    assert said.startswith("13 of 16 targets") and "<svg" in (tmp_path / "arm.svg").read_text()


def test_the_manual_is_true(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(ROOT)
    pages = "".join((ROOT / "docs" / name).read_text() for name in ("python.md", "formulas.md"))
    blocks = re.findall(r"```pycon\n(.*?)```", pages, re.DOTALL)
    manual = doctest.DocTestParser().get_doctest("\n".join([*blocks, premas.__doc__ or ""]), {}, "manual", None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(manual)
    assert outcome.attempted > 5 and not outcome.failed
