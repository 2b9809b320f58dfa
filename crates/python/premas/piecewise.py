"""The answers of `qe`, `optimize` and `dp`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .answers import Answer
from .reading import Json, Reply, has_sympy, symbolic


@dataclass(frozen=True)
class Law:
    """What holds in one region of the parameters.

    `status` is `attained`, `not_attained`, `unbounded` or `infeasible`. `outcome` is the optimal value, if any;
    or a dict of the optimal decisions; or, where those are not unique, a condition on them.
    """

    region: Any
    status: str
    outcome: Any


def law(reply: Reply, data: Json, decisions: list[str]) -> Law:
    if data["condition"]:
        region = reply.formula(data["condition"])
    else:
        cells = list(map(reply.cell, data["cells"]))
        region = symbolic().sympy.Or(*cells) if has_sympy() else " or ".join(cells)
    if "choice" not in data:
        return Law(region, data["status"], data["value"] and reply.root(data["value"]))
    spans = data["choice"]["ranges"]
    points = {
        span["variable"]: span["lower"]["at"] for span in spans if span["lower"] and span["lower"] == span["upper"]
    }
    if set(points) != set(decisions):
        return Law(region, "attained", reply.cell(data["choice"]))
    values = {name: reply.root(at) for name, at in points.items()}
    chosen = symbolic().in_turn(values, reply.symbols) if has_sympy() else values
    return Law(region, "attained", {reply.key(name): value for name, value in chosen.items()})


class Laws:
    """An optimal value and the optimal decisions, region by region."""

    def __init__(self, reply: Reply, values: list[Json], choices: list[Json], decisions: list[str]) -> None:
        self._reply, self._values, self._choices, self._decisions = reply, values, choices, decisions

    @cached_property
    def value_laws(self) -> list[Law]:
        """Each distinct optimum, with its region."""
        return [law(self._reply, data, []) for data in self._values]

    @cached_property
    def decision_laws(self) -> list[Law]:
        """Each distinct optimal decision, with its region. Regions overlap where there are several."""
        return [law(self._reply, data, self._decisions) for data in self._choices]

    @property
    def value(self) -> Any:
        """The attained optimum as a SymPy `Piecewise`, which is NaN elsewhere."""
        attained = [(law.outcome, law.region) for law in self.value_laws if law.status == "attained"]
        return symbolic().piecewise(attained)

    @property
    def decisions(self) -> dict[Any, Any]:
        """One optimal value of each decision as a `Piecewise`. It is NaN where no law gives a single point."""
        points = [law for law in self.decision_laws if isinstance(law.outcome, dict)]
        keys = map(self._reply.key, self._decisions)
        return {key: symbolic().piecewise([(law.outcome[key], law.region) for law in points]) for key in keys}

    def _law_rows(self, prefix: str = "") -> Iterator[tuple[str, Any]]:
        for item in self.value_laws:
            outcome = [] if item.outcome is None else [item.outcome]
            yield prefix + item.status.replace("_", " "), [*outcome, "if", item.region]
        for item in self.decision_laws:
            yield prefix + "at", [item.outcome, "if", item.region]


class Elimination(Answer):
    """A formula with no quantifier that is equivalent to the question."""

    @cached_property
    def formula(self) -> Any:
        return self._reply.formula(self.result["formula"])

    @property
    def witness(self) -> dict[Any, Any] | None:
        """For a true sentence that starts with `exists`, exact values that make the rest true."""
        return self._reply.numbers(self.result["witness"]) if self.result["witness"] else None

    def __bool__(self) -> bool:
        if self.result["formula"]["text"] not in ("true", "false"):
            raise TypeError("the answer depends on its free variables")
        return bool(self.result["formula"]["text"] == "true")

    def _rows(self) -> Iterable[tuple[str, Any]]:
        return [("formula", self.formula), *([("witness", self.witness)] if self.witness else [])]


def decided(choices: list[Json], names: list[str]) -> list[str]:
    """The names that some law gives a range."""
    ranged = {span["variable"] for data in choices for span in data["choice"]["ranges"]}
    return [name for name in names if name in ranged]


class Optimum(Answer, Laws):
    """The exact optimum, as a function of the parameters."""

    def __init__(self, reply: Reply) -> None:
        choices = reply.result["optimizer_laws"]
        Laws.__init__(self, reply, reply.result["value_laws"], choices, decided(choices, reply.names))

    @property
    def optimizer(self) -> Any:
        """The formula of all optimal points."""
        return self._reply.formula(self.result["optimizer"])

    def _rows(self) -> Iterable[tuple[str, Any]]:
        return self._law_rows()


class StagePolicy(Laws):
    """The optimal cost from one stage on, and the optimal controls, as functions of the state."""


class Policy(Answer):
    """The solution of a dynamic program."""

    @cached_property
    def stages(self) -> list[StagePolicy]:
        """First stage first."""
        reply, stages = self._reply, self.result["stages"]
        return [
            StagePolicy(reply, data["value_laws"], data["policy_laws"], decided(data["policy_laws"], reply.names))
            for data in stages
        ]

    @property
    def trajectory(self) -> list[dict[Any, Any]] | None:
        """From the state `at`: each stage's state and control, and then the final state."""
        path, numbers = self.result.get("trajectory"), self._reply.numbers
        if not path:
            return None
        return [*(numbers(step["state"] | step["control"]) for step in path["steps"]), numbers(path["final_state"])]

    def _rows(self) -> Iterable[tuple[str, Any]]:
        return [row for number, stage in enumerate(self.stages, 1) for row in stage._law_rows(f"stage {number} ")]
