"""Numbers that are known to lie in a ball."""

import math
import numbers
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

from .errors import InputError


def digits(integer: int) -> str:
    """An integer as text. Unlike `str`, `Decimal` has no limit on the length."""
    return str(integer) if integer.bit_length() < 2000 else f"{Decimal(integer):f}"


def exact(text: str) -> Fraction:
    """The value of an integer, a fraction or a decimal of any length."""
    above, _, below = text.partition("/")
    return Fraction(Decimal(above)) / int(Decimal(below)) if below else Fraction(Decimal(above))


def number_text(value: object) -> str:
    """A real number as text with the same meaning. A float is its shortest decimal."""
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        above, below = int(value.numerator), int(value.denominator)
        return digits(above) if below == 1 else f"{digits(above)}/{digits(below)}"
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        # A SymPy number of a double's precision stands for that double.
        decimal = Decimal(str(float(value) if getattr(value, "_prec", None) == 53 else value))
        if decimal.is_finite():
            return f"{decimal:f}" if abs(decimal.adjusted()) < 400 else str(decimal)
    raise InputError(f"{value!r} is not a finite real number")


def to_float(text: str) -> float:
    try:
        return float(exact(text) if "/" in text else text)
    except OverflowError:
        return -math.inf if text.startswith("-") else math.inf


def number_latex(text: str) -> str:
    mantissa, _, exponent = text.lower().partition("e")
    return rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else mantissa


class Ball:
    """A real number within `rad` of `mid`, which are exact. `float`, `complex`, mpmath and SymPy take the midpoint.

    In a problem, `Ball(1.2, 1e-9)` is one measured number.
    """

    def __init__(self, mid: object, rad: object = "0") -> None:
        self._mid = mid if isinstance(mid, str) else number_text(mid)
        self._rad = rad if isinstance(rad, str) else number_text(rad)

    @cached_property
    def mid(self) -> Fraction:
        return exact(self._mid)

    @cached_property
    def rad(self) -> Fraction:
        return abs(exact(self._rad))

    @property
    def lower(self) -> Fraction:
        return self.mid - self.rad

    @property
    def upper(self) -> Fraction:
        return self.mid + self.rad

    @property
    def real(self) -> "Ball":
        return self

    @property
    def imag(self) -> "Ball":
        return Ball("0")

    def __contains__(self, value: object) -> bool:
        return self.lower <= exact(number_text(value)) <= self.upper

    def overlaps(self, other: "Ball") -> bool:
        return self.lower <= other.upper and other.lower <= self.upper

    def __float__(self) -> float:
        return to_float(self._mid)

    def __complex__(self) -> complex:
        return complex(float(self))

    def __format__(self, specification: str) -> str:
        return format(float(self), specification) if specification else str(self)

    def __eq__(self, other: object) -> bool:
        """Balls are equal if they are the same set; a ball equals a number only if it is exact."""
        if isinstance(other, Ball):
            return (self.mid, self.rad) == (other.mid, other.rad)
        return self.rad == 0 and self.mid == other

    def __hash__(self) -> int:
        return hash((self.mid, self.rad) if self.rad else self.mid)

    def __str__(self) -> str:
        return f"{self._mid} +/- {self._rad}" if self.rad else self._mid

    def __repr__(self) -> str:
        return f"Ball({self._mid!r}, {self._rad!r})"

    def _mpmath_(self, precision: int, rounding: str) -> Any:
        import mpmath

        rounded = mpmath.libmp.from_rational(self.mid.numerator, self.mid.denominator, precision, rounding)
        return mpmath.mp.make_mpf(rounded)

    def _sympy_(self) -> Any:
        import sympy

        value = sympy.Rational(self.mid.numerator, self.mid.denominator)
        return sympy.Float(value, max(15, len(self._mid))) if self.rad else value

    def latex(self) -> str:
        return number_latex(self._mid) + (rf" \pm {number_latex(self._rad)}" if self.rad else "")

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


@dataclass(frozen=True)
class ComplexBall:
    """A complex number in a rectangle, which is not proved real. `complex`, mpmath and SymPy take the midpoint."""

    real: Ball
    imag: Ball

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))

    def __float__(self) -> float:
        raise TypeError(f"{self} is not proved real: use complex(), or solve with real=True")

    def __format__(self, specification: str) -> str:
        return format(complex(self), specification) if specification else str(self)

    def __str__(self) -> str:
        return f"({self.real}) + ({self.imag})*1j"

    def _mpmath_(self, precision: int, rounding: str) -> Any:
        import mpmath

        return mpmath.mp.make_mpc(tuple(part._mpmath_(precision, rounding)._mpf_ for part in (self.real, self.imag)))

    def _sympy_(self) -> Any:
        import sympy

        return self.real._sympy_() + sympy.I * self.imag._sympy_()

    def latex(self) -> str:
        return rf"({self.real.latex()}) + ({self.imag.latex()})\,i"

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"
