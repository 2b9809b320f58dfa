"""What every answer has: its trust, and its forms as text and LaTeX."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from .reading import Json, Reply, has_sympy, symbolic

# A notebook shows no more of an answer than this.
MOST_ROWS = 50


@dataclass(frozen=True)
class Trust:
    """`level` is `proved`, `probable` or `agreed`. Only a probable answer has a bound on its chance of error."""

    level: str
    rests_on: list[str]
    error_bound: float | None = None

    def __str__(self) -> str:
        return f"{self.level}. {' '.join(self.rests_on)}"


def latex(value: Any) -> str:
    if isinstance(value, dict):
        return r",\quad ".join(f"{latex(key)} = {latex(item)}" for key, item in value.items())
    if isinstance(value, list):
        return r"\quad ".join(map(latex, value))
    if hasattr(value, "latex"):
        return str(value.latex())
    if has_sympy() and not isinstance(value, str):
        return str(symbolic().sympy.latex(value))
    return r"\texttt{" + str(value).replace("_", r"\_").replace("^", "**") + "}"


def plain(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} = {item}" for key, item in value.items())
    return " ".join(map(plain, value)) if isinstance(value, list) else str(value)


def numbered(solutions: Iterable[Any]) -> list[tuple[str, Any]]:
    return [(str(number), solution) for number, solution in enumerate(solutions, 1)] or [("solutions", "none")]


class Answer:
    """A solved problem. It pickles, prints as text, and shows as LaTeX in Jupyter."""

    def __init__(self, reply: Reply) -> None:
        self._reply = reply

    @property
    def result(self) -> Json:
        """The `result` of the program's JSON output."""
        return self._reply.result

    @property
    def variables(self) -> list[Any]:
        """Lowest first: symbols, or names where the problem was text."""
        return [self._reply.key(name) for name in self._reply.names]

    @property
    def trust(self) -> Trust:
        """What the answer rests on."""
        data = self.result["trust"]
        return Trust(data["level"], data["rests_on"], data.get("error_bound"))

    def _rows(self) -> Iterable[tuple[str, Any]]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return "\n".join([*(f"{label}: {plain(value)}" for label, value in self._rows()), f"trust: {self.trust}"])

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_latex_(self) -> str:
        rows = list(self._rows())
        more = [("and", f"{len(rows) - MOST_ROWS} more")] if len(rows) > MOST_ROWS else []
        shown = [*rows[:MOST_ROWS], *more, ("trust", self.trust.level)]
        lines = [rf"\text{{{label}}} & {latex(value)}" for label, value in shown]
        return r"$$\begin{array}{ll}" + r" \\ ".join(lines) + r"\end{array}$$"
