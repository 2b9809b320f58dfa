"""A problem in the forms that the library and the program take."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .errors import InputError
from .writing import Term, Writer, flattened, symbols_of, terms_of


@dataclass
class Problem:
    """Declarations and statements, or a file. Statements are written only where their terms do not serve."""

    writer: Writer = field(default_factory=Writer)
    head: list[str] = field(default_factory=list)
    body: list[Any] = field(default_factory=list)
    file: Path | None = None
    terms: tuple[list[str], int, list[list[Term]]] | None = None
    unknowns: list[Any] = field(default_factory=list)

    def text(self) -> str:
        return ";\n".join([*self.head, *map(self.writer.text, self.body)]) + "\n"

    def has_real_term(self) -> bool:
        """Whether an angle, a root or an inequality makes all solutions real. Writing the statements shows that."""
        if self.terms is None:
            self.text()
        return self.writer.is_real


def whole(source: Any) -> Problem:
    """A text or a file that is a problem by itself."""
    if not isinstance(source, str | os.PathLike):
        raise InputError("a problem that is given in one argument must be text or a path")
    return Problem(body=[source]) if isinstance(source, str) else Problem(file=Path(source))


def statements(equations: Any) -> list[Any]:
    """Each equation or condition alone. SymPy has decided some already."""
    items = []
    for item in flattened(equations):
        kind = type(item).__name__
        if isinstance(item, bool):
            raise InputError(f"an equation is {item}: write Eq(a, b) or a - b, since Python decides a == b at once")
        if kind == "And":
            items += statements(item.args)
        else:
            items.append({"BooleanTrue": 0, "BooleanFalse": 1}.get(kind, item))
    return items


def system(
    equations: Any,
    variables: Any = None,
    parameters: Any = (),
    constants: Mapping[Any, Any] | None = None,
    more: Sequence[Any] = (),
) -> Problem:
    """Equations in `variables`, lowest first. Every other symbol, of `more` too, is a constant or a parameter."""
    parameters, constants = list(flattened(parameters)), constants or {}
    if isinstance(equations, os.PathLike):
        if variables is not None or parameters:
            raise InputError("a file declares its own variables and parameters")
        return whole(equations)
    problem = Problem(body=statements(equations))
    writer = problem.writer
    symbols = symbols_of([*problem.body, *more])
    writer.listed(symbols)
    taken = {writer.name(symbol) for symbol in (*parameters, *constants)}
    others = [symbol for symbol in symbols if writer.name(symbol) not in taken]
    if variables is None:
        problem.unknowns = others
    else:
        names = [writer.name(variable) for variable in flattened(variables)]
        problem.unknowns = [writer.symbols.get(name, name) for name in names]
        parameters += [symbol for symbol in others if writer.name(symbol) not in names]
    problem.head = [f"let {writer.name(name)} = {writer.text(value)}" for name, value in constants.items()]
    if parameters:
        problem.head.append(f"params {writer.listed(parameters)}")
    if problem.unknowns and (variables is not None or not any(isinstance(item, str) for item in problem.body)):
        problem.head.append(f"vars {writer.listed(problem.unknowns)}")
    names = [writer.name(symbol) for symbol in (*parameters, *problem.unknowns)]
    places = {writer.symbols.get(name, name): place for place, name in enumerate(names)}
    polynomials = [terms_of(item, places) for item in problem.body] if len(places) == len(names) > 0 else [None]
    if not constants and None not in polynomials:
        problem.terms = names, len(parameters), [terms for terms in polynomials if terms is not None]
    return problem
