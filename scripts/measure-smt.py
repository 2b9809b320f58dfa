#!/usr/bin/env python3
"""Counts the SMT-LIB problems that premas and z3 decide on one core, and writes results/smt.json.

Usage: scripts/measure-smt.py FOLDER [Z3]
"""

import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True

from bench.process import Command, run  # noqa: E402
from bench.ranks import PROGRAMS, save  # noqa: E402

SECONDS = 10


def main() -> None:
    files, z3 = sorted(Path(sys.argv[1]).glob("*.smt2")), sys.argv[2] if len(sys.argv) > 2 else "z3"
    solvers = {"premas": [str(PROGRAMS / "premas"), "qe", "--format", "smtlib", "--workers", "1"], "z3": [z3]}
    undecided: dict[str, list[str]] = {name: [] for name in solvers}
    with tempfile.TemporaryDirectory() as temporary:
        for file in files:
            verdicts = set()
            for name, words in solvers.items():
                said = {"sat", "unsat"} & set(
                    run(Command([*words, str(file)]), SECONDS, Path(temporary)).output.split()
                )
                undecided[name] += [] if said else [file.stem]
                verdicts |= said
            if len(verdicts) > 1:
                raise RuntimeError(f"the answers for {file.name} differ")
        version = run(Command([z3, "--version"]), SECONDS, Path(temporary)).output.strip()
    decided = {name: len(files) - len(left) for name, left in undecided.items()}
    save("smt", {"z3": version, "seconds": SECONDS, "problems": len(files), "decided": decided, "undecided": undecided})


if __name__ == "__main__":
    main()
