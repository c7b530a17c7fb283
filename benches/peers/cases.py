"""The built-in problems that the peers on an interval solve, with exact values at the final time."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

PULSE_TIME, PULSE_WIDTH = 0.837, 1e-4


@dataclass(frozen=True)
class Case:
    """u_t - u_xx + reaction * u = source up to t = 1, with u = 0 at both ends."""

    interval: tuple[float, float]
    reaction: Callable[[Any], Any]
    source: Callable[[Any, float], Any]
    initial: Callable[[float], float]
    probes: dict[float, float]

    def error(self, values: list[float]) -> float:
        """The largest error of the values at the probes."""
        return max(abs(value - exact) for value, exact in zip(values, self.probes.values(), strict=True))


def pulse_source(x: Any, t: float) -> Any:
    flash = math.exp(-(((t - PULSE_TIME) / PULSE_WIDTH) ** 2))
    return np.sin(np.pi * x) * flash / (PULSE_WIDTH * math.sqrt(math.pi))


def pulse_solution(x: float) -> float:
    rate = math.pi**2
    return math.sin(math.pi * x) * math.exp(rate * (PULSE_TIME - 1) + (rate * PULSE_WIDTH / 2) ** 2)


CASES = {
    "paper": Case(
        interval=(-1.0, 1.0),
        reaction=lambda x: 5 * x + 6,
        source=lambda x, t: math.exp(-4 * t) + np.cos(np.pi * (x + t) ** 2),
        initial=lambda x: math.sin(math.pi * (1 + x) / 2),
        probes={
            -0.9: 0.033258801041588584,
            -0.5: 0.06865473768716772,
            0.0: -0.0021349433115246085,
            0.5: 0.014504731523096394,
            0.95: 0.00023575939997443236,
        },
    ),
    "pulse": Case(
        interval=(0.0, 1.0),
        reaction=lambda x: 0.0,
        source=pulse_source,
        initial=lambda x: 0.0,
        probes={x: pulse_solution(x) for x in (0.25, 0.5)},
    ),
}
