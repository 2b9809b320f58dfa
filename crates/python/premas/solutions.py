"""The answers of `solve` and `sweep`."""

from collections.abc import Iterable
from typing import Any

from .answers import Answer, Trust, numbered
from .balls import Ball, ComplexBall
from .errors import Error
from .reading import Json, Reply, ball

Value = Ball | ComplexBall
LEVELS = ["proved", "probable", "agreed"]


class Solution(dict[Any, Value]):
    """A ball for each variable, found by its symbol or its name.

    `real` tells that every coordinate is proved real, and `certified` that the box is proved to hold a solution.
    """

    real: bool
    certified: bool
    multiplicity: int

    def __missing__(self, variable: Any) -> Value:
        found = [value for key, value in self.items() if str(key) == str(variable)]
        if len(found) != 1:
            raise KeyError(variable)
        return found[0]


def solution(data: Json, variables: list[Any]) -> Solution:
    def value(z: Json) -> Value:
        is_real = data["real"] or z["im"]["mid"] == z["im"]["rad"] == "0"
        return ball(z["re"]) if is_real else ComplexBall(ball(z["re"]), ball(z["im"]))

    found = Solution(zip(variables, map(value, data["point"]), strict=True))
    found.real, found.certified, found.multiplicity = data["real"], data["certified"], data["multiplicity"]
    return found


class Solutions(Answer, list[Solution]):
    """A list of the solutions, the real ones first."""

    def __init__(self, reply: Reply) -> None:
        super().__init__(reply)
        variables = self.variables
        self.extend(solution(data, variables) for data in reply.result["solutions"])

    @property
    def complete(self) -> bool:
        """False if a homotopy could not show that it found every solution."""
        return bool(self.result.get("complete", True))

    def array(self) -> Any:
        """The midpoints for NumPy, with a row a solution and a column for each of `variables`. Real if they all are."""
        import numpy

        kind = float if all(isinstance(value, Ball) for found in self for value in found.values()) else complex
        rows = [[kind(value) for value in found.values()] for found in self]
        return numpy.array(rows, dtype=kind).reshape(len(self), len(self.variables))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return self.array() if dtype is None else self.array().astype(dtype)

    def _rows(self) -> Iterable[tuple[str, Any]]:
        return numbered(self)


class Sweep(list[Solutions | Error]):
    """For each row its `Solutions`, or the exception that kept it from having any."""

    @property
    def trust(self) -> Trust | None:
        """That of the weakest row that has an answer."""
        trusts = [row.trust for row in self if isinstance(row, Solutions)]
        return max(trusts, key=lambda trust: LEVELS.index(trust.level), default=None)

    def array(self) -> Any:
        """The midpoints by row, solution and variable, filled up with NaN. Raises the exception of a failed row."""
        import numpy

        rows = []
        for row in self:
            if isinstance(row, Error):
                raise row
            rows.append(row.array())
        shape = numpy.max([row.shape for row in rows] or [(0, 0)], axis=0)
        filled = numpy.full((len(rows), *shape), numpy.nan, complex if any(map(numpy.iscomplexobj, rows)) else float)
        for index, values in enumerate(rows):
            filled[index, : len(values)] = values
        return filled

    def _repr_latex_(self) -> str:
        counts = [len(row) for row in self if isinstance(row, Solutions)]
        level = self.trust.level if self.trust else "none"
        return rf"$\text{{{len(self)} rows, {len(self) - len(counts)} failed; {sum(counts)} solutions; trust {level}}}$"
