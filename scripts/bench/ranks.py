"""What the measurements of the runtime share: three MPI ranks, and a file of results that names the machine."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release"
LAUNCHER = ["mpirun", "-n", "3"]


def environment() -> dict[str, str]:
    """Lets Open MPI run as root, and with more ranks than cores. Other launchers ignore these settings."""
    settings = ["OMPI_ALLOW_RUN_AS_ROOT", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "OMPI_MCA_rmaps_base_oversubscribe"]
    return os.environ | dict.fromkeys(settings, "1")


def save(name: str, figures: dict[str, Any]) -> None:
    """Prints the figures of scripts/measure-NAME.py to three digits, and writes them to results/NAME.json."""
    models = [line for line in Path("/proc/cpuinfo").read_text().splitlines() if line.startswith("model name")]
    processor = models[0].partition(":")[2].strip() if models else os.uname().machine
    results = {
        "command": f"scripts/measure-{name}.py",
        "machine": f"{processor}, {os.cpu_count()} cores",
        "mpi": subprocess.check_output(["mpirun", "--version"], text=True).splitlines()[0],
    }
    rounded = json.loads(json.dumps(results | figures), parse_float=lambda text: float(f"{float(text):.3g}"))
    text = json.dumps(rounded, indent=2)
    (ROOT / "results" / f"{name}.json").write_text(f"{text}\n")
    print(text)
