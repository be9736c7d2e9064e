"""The horizontal seismic coefficient at which F falls to 1."""

import math
from dataclasses import replace
from typing import Any

from .._analysis.analyse import method_named
from .._base.errors import NoSolutionError, refuse
from .._base.roots import crossing
from .._model.slope import Slope
from .subject import Measured, kind_of, measure, solve, undriven

_SERIOUS = ("A more critical", "The surface reaches", "The surface touches", "The surface ends", "This is a")


def _yielding(slope: Slope, kind: str) -> tuple[float, list[str]]:
    """The critical surface is searched for at every step, so the answer is the least over all surfaces."""
    tried: dict[float, Measured] = {}

    def margin(k: float) -> float:
        """1 − 1/F, which is nearly straight in k."""
        found = tried[k] = tried.get(k) or measure(slope, kind, {"seismic.horizontal": k})
        if undriven(found.reason):
            return 1.0
        if math.isnan(found.value):
            raise NoSolutionError(
                f"There is no yield acceleration: at kh = {k:.3f}, the analysis fails. {found.reason}"
            )
        return 1 - 1 / max(found.value, 1e-9)

    if margin(0.0) <= 0:
        return 0.0, ["F is below 1 without an earthquake, so the yield acceleration is 0."]
    safe, k = 0.0, max(0.5 * margin(0.0), 0.01)
    while margin(k) >= 0:
        if k == 5:
            raise NoSolutionError("There is no yield acceleration: F stays above 1 up to kh = 5.")
        drop = max(margin(safe) - margin(k), 1e-9)
        safe, k = k, min(k + 1.1 * margin(k) * (k - safe) / drop + 1e-3, 2 * k + 0.1, 5.0)
    found = crossing(margin, (k, margin(k)), (safe, margin(safe)), 1e-7 if kind == "veneer" else 2e-4)
    notes = [f"At the yield acceleration: {line}" for line in tried[found].warnings if line.startswith(_SERIOUS)]
    if margin(found) > 0.003:
        notes.append(f"F jumps past 1 at the yield acceleration, from {tried[found].value:.3f}.")
    return found, notes


def yield_acceleration(slope: Slope, method: str | None = None) -> float:
    """kh at which F = 1, for the file's slope or veneer; 0 if it fails without an earthquake.

    The file's own `seismic.horizontal` is set aside, and its `seismic.vertical` is kept.
    """
    kind = kind_of(slope)
    if kind == "footing":
        raise refuse("footing", "has no yield acceleration. Give a slope or a veneer.")
    slope = slope.replace({"analysis.methods": [method_named(slope, method)]})
    solve(
        slope.replace({"seismic.horizontal": 0.1}), kind
    )  # a fault of the input is raised here, and not taken for a failed step
    return _yielding(slope, kind)[0]


def with_yield(result: Any, kind: str) -> Any:
    """A slope's or a veneer's result with its yield acceleration, with fibres and without."""
    slope = result.slope.replace({"analysis.methods": [result.method]}) if kind == "slope" else result.slope
    if kind == "veneer" and result.method == "giroud":
        raise refuse("--yield", 'needs a seismic load, which Giroud\'s equation has not. Use method = "two-wedge".')
    try:
        found, notes = _yielding(slope, kind)
    except NoSolutionError as error:
        return replace(result, warnings=(*result.warnings, str(error)))
    bare = result.unreinforced and with_yield(result.unreinforced, kind)
    return replace(result, yield_acceleration=found, unreinforced=bare, warnings=(*result.warnings, *notes))
