"""The sections of the benchmark, in the order of the page."""

from . import ball, decompose, gcd, groebner, parallel, qe, solve, startup

SECTIONS = [module.SECTION for module in (decompose, ball, solve, groebner, qe, gcd, parallel, startup)]
