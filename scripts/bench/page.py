"""The benchmarks page, from the files in results/."""

import re
from pathlib import Path

from . import records
from .contest import OK, TIMEOUT, Row, Timing
from .figures import number, speed_up
from .workbench import STANDARD, Section


def plain(text: str) -> str:
    """A file's name as text in Markdown."""
    return re.sub(r"([\\`*|<>\[\]&])", r"\\\1", " ".join(text.split()))


def seconds(timing: Timing | None) -> str:
    if timing is None:
        return ""
    if timing.outcome == OK:
        return number(timing.seconds)
    return f"> {timing.seconds:.0f}" if timing.outcome == TIMEOUT else f"failed after {number(timing.seconds)}"


def line(row: Row) -> str:
    ratio = speed_up(row)
    sign = "< " if row.ours.outcome == TIMEOUT else "> " if row.theirs and row.theirs.outcome == TIMEOUT else ""
    sides = [side for side in (row.ours, row.theirs) if side]
    cells = [
        plain(row.name),
        seconds(row.ours),
        seconds(row.theirs),
        f"{sign}{number(ratio)}" if ratio else "",
        " / ".join(f"{side.megabytes:.0f}" for side in sides),
        " / ".join(str(side.runs) for side in sides),
        row.answers,
    ]
    return f"| {' | '.join(cells)} |"


def table(section: Section, rows: list[Row]) -> str:
    head = f"| problem | {section.ours}, s | {section.theirs}, s | speed-up | peak MB | runs | answers |"
    return "\n".join([head, "| --- | ---: | ---: | ---: | ---: | ---: | --- |", *map(line, rows)])


def chapter(section: Section, record: records.Record | None) -> list[str]:
    blocks = [f"## {section.title}", section.method]
    if record is None:
        return [*blocks, f"Not measured: run `scripts/benchmark {section.name}`."]
    blocks.append(f"Measured on {record.hardware}, with {', '.join(record.versions)}.")
    groups = dict.fromkeys(row.group for row in record.rows)
    if len(groups) > 1:
        blocks.append(f"**All problems.** {section.summary(record.rows)}")
    for group in groups:
        rows = [row for row in record.rows if row.group == group]
        if len(groups) > 1 or group != STANDARD:
            blocks.append("### Standard problems" if group == STANDARD else f"### The folder {plain(group)}")
        blocks += [section.summary(rows), table(section, rows), f"From `{record.commands[group]}`."]
    return blocks


def render(sections: list[Section], results: Path) -> str:
    blocks = [Path(__file__).with_name("introduction.md").read_text().strip()]
    for section in sections:
        blocks += chapter(section, records.load(records.path_of(results, section.name)))
    return "\n\n".join(blocks) + "\n"
