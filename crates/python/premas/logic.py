"""The solvers over the real numbers, and the statements that SymPy lacks."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from .piecewise import Elimination, Optimum, Policy
from .problems import Problem, whole
from .reading import symbolic
from .runtime import Runtime, run
from .writing import Writer, flattened, symbols_of


def tree(item: Any) -> Any:
    return symbolic().sympy.sympify(item, strict=True)


def exists(variables: Any, formula: Any) -> Any:
    """The SymPy formula that some real values of the variables, within their assumptions, satisfy `formula`."""
    return symbolic().Exists(tree(tuple(flattened(variables))), tree(formula))


def forall(variables: Any, formula: Any) -> Any:
    """The SymPy formula that all real values of the variables, within their assumptions, satisfy `formula`."""
    return symbolic().ForAll(tree(tuple(flattened(variables))), tree(formula))


def hurwitz(polynomial: Any, variable: Any) -> Any:
    """The SymPy formula that the polynomial is not 0, and all its roots have negative real parts."""
    return symbolic().Hurwitz(tree(polynomial), variable)


def schur(polynomial: Any, variable: Any) -> Any:
    """The SymPy formula that the polynomial is not 0, and all its roots lie inside the unit circle."""
    return symbolic().Schur(tree(polynomial), variable)


def next_state(state: Any) -> Any:
    """The symbol for a state's value after a stage of `dp`."""
    return symbolic().sympy.Symbol(f"{state}'", real=True)


def conjunction(writer: Writer, formulas: Iterable[Any], symbols: Iterable[Any]) -> str:
    parts = [f"({item})" if isinstance(item, str) else writer.text(item) for item in formulas]
    return " and ".join([*parts, *writer.assumptions(symbols)]) or "true"


def qe(formula: Any, *, runtime: Runtime | None = None, **options: Any) -> Elimination:
    """An equivalent formula with no quantifier, for the real values that the free symbols' assumptions allow."""
    if isinstance(formula, str | os.PathLike):
        return Elimination(run("qe", whole(formula), options, runtime))
    problem, parts = Problem(), list(flattened(formula))
    problem.body = [conjunction(problem.writer, parts, symbols_of(parts))]
    return Elimination(run("qe", problem, options, runtime))


def optimize(
    objective: Any,
    constraints: Any = None,
    *,
    parameters: Any = (),
    maximize: bool = False,
    runtime: Runtime | None = None,
    **options: Any,
) -> Optimum:
    """The global minimum or maximum over every symbol that is not one of the `parameters`, as a function of those.

    A text or a file without `constraints` is a whole problem.
    """
    if constraints is None and isinstance(objective, str | os.PathLike):
        return Optimum(run("optimize", whole(objective), options, runtime))
    problem, parts = Problem(), list(flattened(() if constraints is None else constraints))
    writer, symbols = problem.writer, symbols_of([objective, *parts])
    writer.listed(symbols)
    problem.head = [f"params {names}" for names in [writer.listed(flattened(parameters))] if names]
    sense = "maximize" if maximize else "minimize"
    problem.body = [f"{sense} {writer.text(objective)}", f"subject to {conjunction(writer, parts, symbols)}"]
    return Optimum(run("optimize", problem, options, runtime))


def dp(
    stages: Any,
    *,
    states: Any = (),
    controls: Any = (),
    terminal: Any = 0,
    maximize: bool = False,
    at: Mapping[Any, Any] | None = None,
    runtime: Runtime | None = None,
    **options: Any,
) -> Policy:
    """The value functions and policies of a multi-stage problem. A text or a file is a whole problem.

    stages: for each a cost and its constraints, which give the motion by `next_state`.
    at: a first state, from which to give an optimal trajectory.
    """
    problem = whole(stages) if isinstance(stages, str | os.PathLike) else Problem()
    writer = problem.writer
    if not problem.body and problem.file is None:
        states, controls = list(flattened(states)), list(flattened(controls))
        sense = "maximize" if maximize else "minimize"
        problem.head = [f"state {writer.listed(states)}", f"control {writer.listed(controls)}", sense]
        after = {next_state(state): state for state in states if not isinstance(state, str)}
        writer.names |= {symbol: f"{writer.name(state)}'" for symbol, state in after.items()}
        for cost, constraints in stages:
            signs = [sign.replace(" ", "' ", 1) for sign in writer.assumptions(states)]
            allowed = conjunction(writer, [*flattened(constraints), *signs], [*states, *controls])
            problem.body.append(f"stage {writer.text(cost)} subject to {allowed}")
        problem.body.append(f"terminal {writer.text(terminal)}")
    first = [f"{writer.name(name)}={writer.bare(value)}" for name, value in (at or {}).items()]
    return Policy(run("dp", problem, options | {"at": first or None}, runtime))
