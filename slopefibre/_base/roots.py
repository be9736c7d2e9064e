"""The point at which a costly, slightly noisy function changes sign."""

import math
from collections.abc import Callable


def crossing(
    function: Callable[[float], float], failing: tuple[float, float], passing: tuple[float, float], tolerance: float
) -> float:
    """An x at which 0 ≤ function(x) ≤ `tolerance`, between two (x, value) pairs that fail and pass.

    The answer always passes. If the function jumps across zero, it is the passing side of the jump.
    The method is false position with the Illinois weights, falling back on halving.
    """
    (bad, below), (good, above) = failing, passing
    span, weights, last = abs(good - bad), [1.0, 1.0], None
    for step in range(60):
        if above <= tolerance or abs(good - bad) < 1e-7 * span:
            break
        short, over = (tolerance / 2 - below) * weights[0], (above - tolerance / 2) * weights[1]
        share = short / (short + over)
        x = bad + (good - bad) * (share if math.isfinite(over + short) and step % 5 < 4 else 0.5)
        value = function(x)
        passed = value >= 0
        if passed:
            good, above = x, value
        else:
            bad, below = x, value
        weights[passed] = 1.0
        weights[not passed] *= 0.5 if last == passed else 1.0
        last = passed
    return good
