"""The benchmarks page and its CSV files, from the files in results/."""

import csv
import io
import re
from pathlib import Path

from . import records
from .contest import OK, TIMEOUT, Row, Timing
from .figures import brief, number, speed_up
from .workbench import Section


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
    cases = f"[Every case](../results/benchmark-{section.name}.csv)"
    blocks.append(f"{section.summary(record.rows)} {cases}, on {record.hardware} with {', '.join(record.versions)}.")
    groups = {row.group: [other for other in record.rows if other.group == row.group] for row in record.rows}
    if len(groups) > 1:
        briefs = {group: brief(section.counted(rows), len(rows), section.is_net) for group, rows in groups.items()}
        lines = [f"| {plain(group)} | {text} |" for group, text in briefs.items()]
        blocks.append("\n".join(["| problems | speed-up | cases covered |", "| --- | ---: | --- |", *lines]))
    return blocks


def as_csv(record: records.Record) -> str:
    """A line for each case. The first side is premas."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    sides = [f"{side}_{column}" for side in ("first", "second") for column in ("outcome", "s", "peak_mb", "runs")]
    writer.writerow(["group", "problem", *sides, "speed_up", "answers", "command"])
    for row in record.rows:
        cells = [
            cell
            for side in (row.ours, row.theirs)
            for cell in (
                [side.outcome, f"{side.seconds:.4g}", f"{side.megabytes:.0f}", side.runs] if side else [""] * 4
            )
        ]
        ratio = speed_up(row)
        writer.writerow(
            [row.group, row.name, *cells, f"{ratio:.3g}" if ratio else "", row.answers, record.commands[row.group]]
        )
    return text.getvalue()


def render(sections: list[Section], root: Path) -> dict[Path, str]:
    """The page and the CSV files."""
    blocks, files = [Path(__file__).with_name("introduction.md").read_text().strip()], {}
    for section in sections:
        path = records.path_of(root / "results", section.name)
        record = records.load(path)
        blocks += chapter(section, record)
        if record:
            files[path.with_suffix(".csv")] = as_csv(record)
    return files | {root / "docs/benchmarks.md": "\n\n".join(blocks) + "\n"}
