"""A two-link arm follows a line: from SymPy equations to a plot of its postures.

python examples/arm.py arm.svg
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
import sympy

import premas

shoulder, elbow, x, y = sympy.symbols("shoulder elbow x y", real=True)
upper, lower = 1.2, 0.8
joint = upper * sympy.Matrix([sympy.cos(shoulder), sympy.sin(shoulder)])
hand = joint + lower * sympy.Matrix([sympy.cos(shoulder + elbow), sympy.sin(shoulder + elbow)])

# The last targets are out of reach, and have no solution.
targets = {x: np.linspace(0.5, 2.0, 16), y: np.full(16, 0.9)}
postures = premas.sweep(sympy.Eq(hand, sympy.Matrix([x, y])), targets, [shoulder, elbow])
angles = postures.array()
print(f"{np.isfinite(angles[:, 0, 0]).sum()} of {len(postures)} targets are reached; trust: {postures.trust}")

points = sympy.lambdify([shoulder, elbow], sympy.Matrix.hstack(sympy.zeros(2, 1), joint, hand))
for posture in angles.reshape(-1, 2):
    plt.plot(*points(*posture), color="C0" if posture[1] > 0 else "C1", marker="o", alpha=0.5)
plt.plot(targets[x], targets[y], "kx")
plt.axis("equal")
plt.savefig(sys.argv[1] if len(sys.argv) > 1 else "arm.svg")
