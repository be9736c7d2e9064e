"""Every combination of some keys."""

import math
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.arrays import FloatArray
from .._base.display import Displayed
from .._model.slope import Slope
from .._model.study import Study
from .cases import Cases, Measurements, Swing, gathered_warnings, measure_all, refuse_unknown_keys, swings
from .runner import Runner
from .subject import kind_of, quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, kw_only=True)
class StudyResult(Displayed):
    """`values` has one axis for each key of `axes`, in order, and NaN where a case has no result.

    `quantity` is "factor_of_safety", or "bearing_capacity" for a footing with no working pressure.
    """

    slope: Slope = field(repr=False)
    quantity: str
    axes: Mapping[str, tuple[Any, ...]]
    values: FloatArray = field(repr=False)
    warnings: tuple[str, ...]
    resumed: int
    seconds: float
    _cases: Cases = field(repr=False)
    _found: Measurements = field(repr=False)

    def cases(self) -> Iterator[dict[str, Any]]:
        """Each case as in `study --json`, with the last key changing fastest."""
        for number, value in enumerate(self.values.ravel().tolist()):
            case: dict[str, Any] = {"values": self._cases.values(number), "factor_of_safety": None}
            case[self.quantity] = None if math.isnan(value) else value
            if detail := self._found.details.get(number):
                extras = {
                    "bearing_capacity": detail.capacity,
                    "reason": detail.reason,
                    "warnings": list(detail.warnings),
                }
                case |= {key: extra for key, extra in extras.items() if extra}
            yield case

    @cached_property
    def _swings(self) -> tuple[float, list[Swing]]:
        return swings(self._cases.slope, self._cases.kind, self.axes)

    def plot(self) -> "Figure":
        """The design chart: curves, with contours for two keys and small panels for more."""
        from .._plot.study import design_chart

        return design_chart(self)

    def plot_sensitivities(self) -> "Figure":
        """A tornado chart: each key over its range, with the others at the file's values."""
        from .._plot.study import tornado

        return tornado(self)

    def to_dict(self) -> dict[str, Any]:
        """The document of `study --json`."""
        return {
            "cases": list(self.cases()),
            "resumed": self.resumed,
            "seconds": self.seconds,
            "warnings": list(self.warnings),
        }


def sweep(slope: Slope, study: Study, runner: Runner) -> StudyResult:
    start, axes = time.perf_counter(), study._axes()
    shape, kind = [len(values) for values in axes.values()], kind_of(slope, axes)
    picks = np.unravel_index(np.arange(math.prod(shape)), shape)
    cases = Cases(slope.replace({"study": None}), kind, axes, dict(zip(axes, picks, strict=True)))
    refuse_unknown_keys(cases, "vary")
    found = measure_all(cases, runner)
    warnings = gathered_warnings(found)
    for axis, key in enumerate(axes):
        if shape[axis] > 1 and not np.ptp(found.values.reshape(shape), axis=axis).any():
            warnings.append(f"{key} does not change the result. Check that it is used by what is analysed.")
    return StudyResult(
        slope=slope,
        quantity="factor_of_safety" if "footing.pressure" in axes else quantity(slope, kind),
        axes=axes,
        values=found.values.reshape(shape),
        warnings=tuple(warnings),
        resumed=found.resumed,
        seconds=time.perf_counter() - start,
        _cases=cases,
        _found=found,
    )
