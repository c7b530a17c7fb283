"""The 2D speed baseline: `lor example square` in scikit-fem, P2 and Crank-Nicolson, with no bound.

Usage: baseline_2d.py [CELLS STEPS]

The default mesh and step were chosen with hindsight, as about the coarsest with a true error below 1e-6.
Prints the true error and the seconds taken, imports and the error check excluded, as JSON.
"""

import json
import sys
import time
from typing import Any

import numpy as np
import skfem  # type: ignore[import-untyped]
from scipy.sparse.linalg import splu  # type: ignore[import-untyped]
from skfem.models import laplace, mass  # type: ignore[import-untyped]

CELLS, STEPS = map(int, sys.argv[1:]) if sys.argv[1:] else (76, 64)


def exact(x: Any, t: float) -> Any:
    return np.exp(-t) * np.sin(np.pi * x[0]) * np.sin(np.pi * x[1])


def solve() -> tuple[Any, Any]:
    basis = skfem.Basis(skfem.MeshTri.init_tensor(*[np.linspace(0, 1, CELLS + 1)] * 2), skfem.ElementTriP2())
    M, A, tau = mass.assemble(basis), laplace.assemble(basis), 1 / STEPS
    inner = basis.complement_dofs(basis.get_dofs())
    source = skfem.LinearForm(lambda v, w: (2 * np.pi**2 - 1) * exact(w.x, w.t) * v)
    factors, explicit = splu((M + tau / 2 * A)[inner][:, inner].tocsc()), M - tau / 2 * A
    u, before = exact(basis.doflocs, 0), source.assemble(basis, t=0.0)
    for step in range(1, STEPS + 1):
        after = source.assemble(basis, t=step * tau)
        u[inner] = factors.solve((explicit @ u + tau / 2 * (before + after))[inner])
        before = after
    return basis, u


if __name__ == "__main__":
    begin = time.perf_counter()
    basis, u = solve()
    seconds = time.perf_counter() - begin
    fine = skfem.Basis(basis.mesh, basis.elem, intorder=10)
    error = np.abs(np.asarray(fine.interpolate(u)) - exact(np.asarray(fine.global_coordinates()), 1)).max()
    print(json.dumps({"error": error, "seconds": seconds}))
