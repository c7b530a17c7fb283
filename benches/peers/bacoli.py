"""Time BACOLI on a built-in problem: bacoli.py CASE TOLERANCE...

Prints one JSON line for each tolerance, with the best time of the solve alone, the values at the
probes at the final time, and their largest error. BACOLI gets exact Jacobians and vectorised
callbacks, and the fastest of several degrees counts.

bacoli-py needs gfortran and an old NumPy, so give it an environment of its own (Python 3.11):

    python3 -m venv bacoli-env
    bacoli-env/bin/pip install 'numpy<1.24' 'setuptools<60' wheel 'scipy<1.12'
    FFLAGS=-fallow-argument-mismatch bacoli-env/bin/pip install --no-build-isolation bacoli-py
    bacoli-env/bin/python benches/peers/bacoli.py paper 1e-10
"""

import argparse
import json
import time
import warnings
from typing import Any

import bacoli_py  # type: ignore[import-not-found]
import numpy as np
from cases import CASES, Case

COLLOCATION_POINTS = (4, 6, 8, 10)
REPEATS = 3


def definition(case: Case) -> Any:
    """The callbacks, each of which fills its last arguments and returns them."""

    def rate(t: float, x: Any, u: Any, _ux: Any, uxx: Any, out: Any) -> Any:
        out[0] = uxx[0] - case.reaction(x) * u[0] + case.source(x, t)
        return out

    def rate_jacobian(_t: float, x: float, _u: Any, _ux: Any, _uxx: Any, du: Any, dux: Any, duxx: Any) -> Any:
        du[0, 0], dux[0, 0], duxx[0, 0] = -case.reaction(x), 0.0, 1.0
        return du, dux, duxx

    def end(_t: float, u: Any, _ux: Any, out: Any) -> Any:
        out[0] = u[0]
        return out

    def end_jacobian(_t: float, _u: Any, _ux: Any, du: Any, dux: Any, dt: Any) -> Any:
        du[0, 0], dux[0, 0], dt[0] = 1.0, 0.0, 0.0
        return du, dux, dt

    def start(x: float, out: Any) -> Any:
        out[0] = case.initial(x)
        return out

    return bacoli_py.ProblemDefinition(1, rate, end, end, start, rate_jacobian, end_jacobian, end_jacobian)


def run(case: Case, tolerance: float, points: int) -> dict[str, Any]:
    solver, problem = bacoli_py.Solver(nint_max=2000, kcol=points), definition(case)
    mesh = np.linspace(*case.interval, 11)
    begin = time.perf_counter()
    result = solver.solve(problem, 0.0, mesh, [1.0], list(case.probes), tolerance, tolerance, dirichlet=True)
    seconds = time.perf_counter() - begin
    values = [float(value) for value in result.u[0, 0]]
    error = case.error(values)
    return {"tolerance": tolerance, "seconds": seconds, "error": error, "kcol": points, "values": values}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("case", choices=CASES)
    parser.add_argument("tolerances", type=float, nargs="+")
    args = parser.parse_args()
    warnings.simplefilter("ignore", DeprecationWarning)
    for tolerance in args.tolerances:
        runs = [run(CASES[args.case], tolerance, points) for points in COLLOCATION_POINTS * REPEATS]
        print(json.dumps(min(runs, key=lambda result: result["seconds"])), flush=True)


if __name__ == "__main__":
    main()
