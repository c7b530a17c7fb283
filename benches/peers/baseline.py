"""The speed baseline: one Crank-Nicolson row of the paper's table in plain NumPy and SciPy.

Usage: baseline.py M        Prints the bound and the seconds taken, imports excluded, as JSON.
"""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse as sp  # type: ignore[import-untyped]
from scipy.linalg import solve_banded  # type: ignore[import-untyped]


def source(x: Any, t: float) -> Any:
    return np.exp(-4 * t) + np.cos(np.pi * (x + t) ** 2)


def row(steps: int) -> float:
    h, tau = 2 / steps, 1 / steps
    x = np.linspace(-1, 1, steps + 1)
    fraction = np.arange(8)[:, None] / 7

    def sampled(v: Any) -> Any:
        return v[:-1] * (1 - fraction) + v[1:] * fraction

    def stencil(side: float, centre: float) -> Any:
        return sp.diags([side, centre, side], [-1, 0, 1], (steps + 1, steps + 1)).tocsr()

    def solver(matrix: Any) -> Callable[[Any], Any]:
        inner = matrix[1:-1, 1:-1]
        bands = np.array([np.r_[0, inner.diagonal(1)], inner.diagonal(), np.r_[inner.diagonal(-1), 0]])
        return lambda rhs: np.r_[0, solve_banded((1, 1), bands, rhs[1:-1], check_finite=False), 0]

    xs = sampled(x)
    c = 5 * xs + 6
    mass = stencil(h / 6, 2 * h / 3)
    stiffness = stencil(-1 / h, 2 / h) + mass @ sp.diags(5 * x + 6)
    advance = solver(mass + tau / 2 * stiffness)

    def elliptic(y: Any, g: Any) -> Any:
        q = c * sampled(y) - g
        line = q[0] * (1 - fraction) + q[-1] * fraction
        return h * h / 4 * abs(q[[0, -1]]).max() + (abs(q - line) / c).max()

    u, f = np.sin(np.pi * (1 + x) / 2), source(xs, 0)
    psi = solver(mass)(stiffness @ u - mass @ source(x, 0))
    start = abs(sampled(u) - np.sin(np.pi * (1 + xs) / 2)).max()
    bound = np.exp(-0.5) * (start + elliptic(u, f + sampled(psi)))
    for j in range(1, steps + 1):
        t, rest = j * tau, (steps - j) * tau
        f_new = source(xs, t)
        rate = advance(mass @ np.r_[f[0] + f_new[0], f[-1, -1] + f_new[-1, -1]] / 2 - stiffness @ u)
        change = -2 * (psi + rate)
        weight = tau * tau / 4
        if rest > 0:
            weight = min(
                weight, 3 / 2**1.5 * (weight + rest / 2 * (tau - (rest + tau) * np.log1p(tau / rest)))
            )
        bound += np.exp(-rest / 2) * (
            tau / 3 * abs(f_new - 2 * source(xs, t - tau / 2) + f).max()
            + elliptic(tau * rate, f_new - f + sampled(change))
            + weight * abs(change).max() / tau
        )
        u, f, psi = u + tau * rate, f_new, psi + change
    return float(bound + elliptic(u, f + sampled(psi)))


if __name__ == "__main__":
    begin = time.perf_counter()
    result = row(int(sys.argv[1]))
    print(json.dumps({"bound": result, "seconds": time.perf_counter() - begin}))
