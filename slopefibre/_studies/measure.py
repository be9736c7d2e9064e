"""The one number that a study follows, whichever analysis the file describes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from slopefibre._base.errors import InputError, NoSolutionError
from slopefibre._base.findings import UNDRIVEN, Finding, serious
from slopefibre._model.protocols import AnalysisKind, Outcome, Slides
from slopefibre._model.slope import Slope


@dataclass(frozen=True)
class Measured:
    """`factor` is the F that was asked for, or a footing's capacity if it has no working pressure; NaN with a `reason`.

    `value` is what a verdict goes by: the lowest F, infinite if nothing drives a slide, or NaN if it is unknown.
    `lowest_reason` is given if another slide governs. `least` is the lowest seen, even if within 3 % of `factor`.
    In random fields, `trace` is the critical surface, and `means` has each field's mean along it.
    """

    value: float
    factor: float
    reason: Finding | None = None
    findings: tuple[Finding, ...] = ()
    capacity: float | None = None
    lowest_reason: str | None = None
    least: float = math.nan
    trace: Sequence[float] = ()
    means: Sequence[float] = ()

    @classmethod
    def failed(cls, error: InputError | NoSolutionError) -> "Measured":
        if isinstance(error, InputError):
            why, key = " ".join(map(str, error.problems)), error.problems[0].key
            return cls(math.nan, math.nan, serious("invalid-case", "{why}", why=why, key=key))
        value = math.inf if error.finding.kind == UNDRIVEN else math.nan
        return cls(value, math.nan, error.finding, least=value)


def solve(slope: Slope, kind: AnalysisKind, slides: Slides = None) -> Outcome:
    """The result by the file's first method that can be used."""
    return kind.solve(slope, kind.methods(slope)[:1], False, slides)[0]


def measured(result: Outcome) -> Measured:
    capacity, value, reason = result._capacity, result._governing, result._lowest.reason if result._lowest else None
    factor = capacity if result.factor_of_safety is None else result.factor_of_safety
    least = min(value, result._nearest.factor) if result._nearest else value
    if factor is None:
        return Measured(value, math.nan, result.findings[0], result.findings[1:], None, reason, least)
    return Measured(value, factor, None, result.findings, capacity, reason, least)


def measure(slope: Slope, kind: AnalysisKind, changes: Mapping[str, Any], slides: Slides = None) -> Measured:
    """One case. Whatever is wrong with it is recorded, so that the others can go on."""
    try:
        return measured(solve(slope.replace(changes), kind, slides))
    except (InputError, NoSolutionError) as error:
        return Measured.failed(error)
