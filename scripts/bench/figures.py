"""Ratios, and the statistics of many."""

import math
import statistics
from collections.abc import Iterable

from .contest import DIFFERENT, FAILED, OK, TIMEOUT, Row


def number(value: float) -> str:
    """Three digits, and no exponent."""
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}" if value >= 0.001 else f"{value:.5f}"


def median_interval(values: list[float]) -> tuple[float, float]:
    """Holds the true median with a probability of 95% or more: the number of values below that is binomial."""
    ordered, count = sorted(values), len(values)
    dropped, outcomes = 0, 1
    while 40 * (outcomes := outcomes + math.comb(count, dropped + 1)) <= 2**count:
        dropped += 1
    return ordered[dropped], ordered[-1 - dropped]


def speed_up(row: Row, *, net: bool = False) -> float | None:
    """Their time over ours, with a time-out counted at its limit. `net` takes their start-up off."""
    if not row.theirs or FAILED in {row.ours.outcome, row.theirs.outcome}:
        return None
    if OK not in {row.ours.outcome, row.theirs.outcome}:
        return None
    return (row.theirs.seconds - (row.start_up if net else 0)) / row.ours.seconds


def both_finished(rows: Iterable[Row]) -> list[Row]:
    return [row for row in rows if row.ours.outcome == OK and row.theirs and row.theirs.outcome == OK]


def slower_than(rows: Iterable[Row], seconds: float) -> list[Row]:
    """The rows that take the peer longer than this after its start-up."""
    return [row for row in rows if row.theirs and row.theirs.seconds - row.start_up > seconds]


def speeds(rows: list[Row], *, net: bool = False) -> str:
    """The geometric mean and the worst of the speed-ups, and who did not finish."""
    ratios = {row.name: ratio for row in both_finished(rows) if (ratio := speed_up(row, net=net))}
    sentences = []
    if ratios:
        worst = min(ratios, key=lambda name: ratios[name])
        mean = statistics.geometric_mean(ratios.values())
        sentences.append(
            f"On the {len(ratios)} of {len(rows)} that both finish, "
            f"the speed-up is **{number(mean)}** in geometric mean, "
            f"and {number(ratios[worst])} at worst ({worst})."
        )
    bounded = [ratio for row in rows if (ratio := speed_up(row, net=net))]
    if len(bounded) > len(ratios):
        mean = statistics.geometric_mean(bounded)
        sentences.append(f"With each side's time-outs counted at the limit, it is {number(mean)} on {len(bounded)}.")
    ours = sum(row.ours.outcome == OK for row in rows)
    theirs = sum(row.theirs is not None and row.theirs.outcome == OK for row in rows)
    sentences.append(f"Of {len(rows)}, premas finishes {ours} and the peer {theirs}.")
    return " ".join(sentences)


def brief(counted: list[Row], total: int, net: bool) -> str:
    """Two cells: the geometric mean over the counted rows that both finish, and how many those are."""
    ratios = [ratio for row in both_finished(counted) if (ratio := speed_up(row, net=net))]
    return f"{number(statistics.geometric_mean(ratios)) if ratios else ''} | {len(ratios)} of {total}"


def memory(rows: list[Row]) -> str:
    """Whether peak memory is within twice the peer's or under 100 MB, and whether any answers differ."""
    over = [
        row.name
        for row in rows
        if row.theirs and TIMEOUT not in {row.ours.outcome, row.theirs.outcome}
        if row.ours.megabytes > max(100, 2 * row.theirs.megabytes)
    ]
    differing = [row.name for row in rows if row.answers.startswith(DIFFERENT)]
    verdict = f"except on {', '.join(over)}" if over else "wherever both finish"
    answers = f" **The answers differ on {', '.join(differing)}.**" if differing else ""
    return f"Peak memory is within twice the peer's or under 100 MB {verdict}.{answers}"
