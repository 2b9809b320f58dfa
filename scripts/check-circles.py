#!/usr/bin/env python3
"""Fails if source files of one crate depend on each other in a circle.

A name that a parent module only re-exports counts as a name of the file that defines it.
"""

import graphlib
import re
import sys
from pathlib import Path

Module = tuple[str, ...]
USE = re.compile(r"^\s*(pub(?:\([^)]*\))? )?use ([^;]+);", re.MULTILINE)


def expanded(tree: str) -> list[str]:
    """The paths of a `use` tree."""
    head, brace, rest = "".join(re.sub(r" as ", "=", tree).split()).partition("{")
    if not brace:
        return [head]
    parts, depth = [""], 0
    for letter in rest[:-1]:
        depth += (letter == "{") - (letter == "}")
        if letter == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += letter
    return [head + path for part in parts if part for path in expanded(part)]


class Crate:
    def __init__(self, source: Path) -> None:
        self.imports: dict[Module, dict[str, list[str]]] = {}
        self.paths: dict[Module, list[list[str]]] = {}
        for file in source.rglob("*.rs"):
            parts = file.relative_to(source).with_suffix("").parts
            if parts[0] not in ("bin", "main") and "tests" not in parts:
                self.read(parts[:-1] if parts[-1] in ("mod", "lib") else parts, file.read_text())

    def read(self, module: Module, text: str) -> None:
        code = re.sub(r"//.*", "", text).split("#[cfg(test)]\nmod tests {")[0]
        body = re.sub(r"mod \w+;", "", USE.sub("", code))
        self.imports[module] = {}
        self.paths[module] = [path.split("::") for path in re.findall(r"\b[a-z_]\w*(?:::\w+)+", body)]
        for is_public, tree in USE.findall(code):
            for entry in expanded(tree):
                written, _, alias = entry.partition("=")
                path = written.split("::")
                self.imports[module][alias or path[-1]] = path
                if not is_public or re.search(rf"\b{re.escape(alias or path[-1])}\b", body):
                    self.paths[module].append(path)

    def owner(self, module: Module, path: list[str]) -> Module | None:
        """The module that defines what `path` names in `module`, if it is in this crate."""
        if path[0] not in ("crate", "super", "self") and (*module, path[0]) not in self.imports:
            return None
        for name in path:
            if name in ("crate", "super", "self"):
                module = {"crate": (), "super": module[:-1], "self": module}[name]
            elif (*module, name) in self.imports:
                module = (*module, name)
            elif name != "*" and name in self.imports[module]:
                return self.owner(module, self.imports[module][name])
            else:
                break
        return module

    def circle(self) -> list[Module]:
        needs = {
            module: {other for path in paths if (other := self.owner(module, path)) not in (None, module)}
            for module, paths in self.paths.items()
        }
        try:
            graphlib.TopologicalSorter(needs).prepare()
        except graphlib.CycleError as error:
            return list(reversed(error.args[1]))
        return []


def main() -> int:
    status = 0
    for source in sorted(Path(__file__).resolve().parent.parent.glob("crates/*/src")):
        if circle := Crate(source).circle():
            print(f"{source.parent.name}:", " -> ".join("::".join(module) or "lib" for module in circle))
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
