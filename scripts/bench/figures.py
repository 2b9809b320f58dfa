"""Ratios, and the tables of the page."""

import re
import statistics
from collections.abc import Callable, Iterable

from .contest import DIFFERENT, FAILED, OK, TIMEOUT, Row, Timing

Summary = Callable[[list[Row]], str]


def number(value: float) -> str:
    """Three digits, and no exponent."""
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}" if value >= 0.001 else f"{value:.5f}"


def plain(text: str) -> str:
    """A file's name as text in Markdown."""
    return re.sub(r"([\\`*|<>\[\]&])", r"\\\1", " ".join(text.split()))


def line(cells: Iterable[object]) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def table(head: list[str], rows: Iterable[Iterable[object]]) -> str:
    return "\n".join([line(head), line("---" for _ in head), *map(line, rows)])


def seconds(timing: Timing) -> str:
    if timing.outcome == OK:
        return number(timing.seconds)
    return f"> {timing.seconds:.0f}" if timing.outcome == TIMEOUT else f"failed after {number(timing.seconds)}"


def speed_up(row: Row, *, net: bool = False) -> float | None:
    """Their time over ours, with a time-out counted at its limit. `net` takes their start-up off."""
    if not row.theirs or FAILED in {row.ours.outcome, row.theirs.outcome}:
        return None
    if OK not in {row.ours.outcome, row.theirs.outcome}:
        return None
    return (row.theirs.seconds - (row.start_up if net else 0)) / row.ours.seconds


def both_finished(rows: Iterable[Row]) -> list[Row]:
    return [row for row in rows if row.ours.outcome == OK and row.theirs and row.theirs.outcome == OK]


def case(row: Row, *, paired: bool = False) -> list[str]:
    """The name, each side's time, any speed-up, the peak memory and the answer. `paired` keeps a peer's cells."""
    sides = [side for side in (row.ours, row.theirs) if side]
    cells = [plain(row.name), *map(seconds, sides)]
    if row.theirs:
        sign = "< " if row.ours.outcome == TIMEOUT else "> " if row.theirs.outcome == TIMEOUT else ""
        cells.append(f"{sign}{number(ratio)}" if (ratio := speed_up(row)) else "")
    elif paired:
        cells += ["", ""]
    return [*cells, " / ".join(f"{side.megabytes:.0f}" for side in sides), row.answers]


def by_case(*sides: str) -> Summary:
    """A row for each case, with one side or two."""
    head = ["case", *(f"{side}, s" for side in sides), *["speed-up"] * (len(sides) - 1), "peak MB", "answer"]
    return lambda rows: table(head, (case(row, paired=len(sides) > 1) for row in rows))


def by_group(peer: str, least_seconds: float = 0, *, net: bool = False) -> Summary:
    """A row for each group of problems. Ratios cover the cases that both finish, and that take the peer some time."""
    head = ["problems", "cases", "premas finishes", f"{peer} finishes", "compared", "speed-up", "at worst"]

    def group(name: str, rows: list[Row]) -> list[object]:
        ours = [row.ours for row in rows if row.ours.outcome == OK]
        theirs = [row.theirs for row in rows if row.theirs and row.theirs.outcome == OK]
        slow = [row for row in both_finished(rows) if row.theirs and row.theirs.seconds - row.start_up > least_seconds]
        ratios = [ratio for row in slow if (ratio := speed_up(row, net=net))]
        means = [number(statistics.geometric_mean(ratios)), number(min(ratios))] if ratios else ["", ""]
        peaks = " / ".join(f"{max((run.megabytes for run in side), default=0):.0f}" for side in (ours, theirs))
        return [plain(name), len(rows), len(ours), len(theirs), len(ratios), *means, peaks]

    def summary(rows: list[Row]) -> str:
        names = dict.fromkeys(row.group for row in rows)
        text = table([*head, "peak MB"], (group(name, [row for row in rows if row.group == name]) for name in names))
        differing = ", ".join(plain(row.name) for row in rows if row.answers.startswith(DIFFERENT))
        return f"{text}\n\n**The answers differ on {differing}.**" if differing else text

    return summary
