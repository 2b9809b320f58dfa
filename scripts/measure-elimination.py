#!/usr/bin/env python3
"""Times the implicitization of biquadratic patches beside Singular, and writes results/elimination.json."""

import json
import random
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True

from bench.process import Command, run  # noqa: E402
from bench.ranks import PROGRAMS, save  # noqa: E402

PATCHES = 5
SECONDS = 20


def timed(words: list[str], text: str) -> tuple[float, str | None]:
    with tempfile.TemporaryDirectory() as scratch:
        ended = run(Command(words, text), SECONDS, Path(scratch))
    if ended.status:
        raise RuntimeError(ended.errors)
    return ended.seconds, None if ended.status is None else ended.output


def patch(seed: int) -> dict[str, Any]:
    rng = random.Random(seed)
    polys = ["+".join(f"({rng.randint(-3, 3)})*u^{i}*v^{j}" for i in range(3) for j in range(3)) for _ in "xyz"]
    equations = ", ".join(f"{name} - ({poly})" for name, poly in zip("xyz", polys, strict=True))
    command = [str(PROGRAMS / "premas"), "groebner", "-", "--eliminate", "u,v", "--workers", "1", "--json"]
    ours, answer = timed(command, f"vars x, y, z, u, v\n{equations}")
    surface = json.loads(answer or "")["result"]["basis"][0]["text"]
    script = f"ring r = 0, (v, u, z, y, x), dp; ideal i = {equations}; ideal e = eliminate(i, u*v);"
    theirs, verdict = timed(["Singular", "-q"], f"{script} e[1]/leadcoef(e[1]) == {surface}; quit;")
    if verdict is not None and verdict.strip() != "1":
        raise RuntimeError(f"the answers for patch {seed} differ")
    return {"seed": seed, "premas_s": ours, "singular_s": theirs, "singular_finished": verdict is not None}


def main() -> None:
    rows = [patch(seed) for seed in range(PATCHES)]
    ratio = statistics.geometric_mean(row["singular_s"] / row["premas_s"] for row in rows)
    save("elimination", {"patches": rows, "least_mean_ratio": ratio})


if __name__ == "__main__":
    main()
