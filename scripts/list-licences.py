#!/usr/bin/env python3
"""Prints the licence files of every crate that is compiled into a package."""

import json
import subprocess
import sys
from pathlib import Path


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments, "--locked"], check=True, stdout=subprocess.PIPE, text=True).stdout


def main() -> None:
    tree = cargo("tree", "--package", sys.argv[1], "--edges", "normal", "--prefix", "none")
    used = {tuple(line.split()[:2]) for line in tree.splitlines()}
    for package in json.loads(cargo("metadata", "--format-version", "1"))["packages"]:
        if package["source"] and (package["name"], f"v{package['version']}") in used:
            print(f"==== {package['name']} {package['version']}: {package['license']} ====\n")
            files = Path(package["manifest_path"]).parent.rglob("*")
            for file in sorted(file for file in files if file.name.upper().startswith(("LICEN", "COPYING", "NOTICE"))):
                if file.is_file():
                    print(file.read_text(errors="replace"))


if __name__ == "__main__":
    main()
