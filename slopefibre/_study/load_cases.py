"""Check each of a file's load cases against its required F."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from .._analysis.critical import unsuited
from .._base.errors import InputError, NoSolutionError, Problem
from .._model.slope import Slope
from .subject import Measured, kind_of, measured, solve, undriven


@dataclass(frozen=True, eq=False)
class CaseResult:
    """One load case by one method. `achieved` is its F, or the capacity of a footing with no working pressure.

    A case with no solution fails, unless that is because nothing drives it. `result` is the full analysis, if any.
    """

    name: str
    method: str
    required: float
    achieved: float | None
    passes: bool
    warnings: tuple[str, ...]
    result: Any = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        factor = self.result and self.result.factor_of_safety
        found = {"name": self.name, "method": self.method, "required": self.required, "factor_of_safety": factor}
        return found | {"achieved": self.achieved, "passes": self.passes, "warnings": list(self.warnings)}


def checked(name: str, slope: Slope, kind: str, required: float, every_method: bool = True) -> Iterator[CaseResult]:
    """One slope against one requirement, by each of its methods that suits its surfaces, or else by the first."""
    methods = [m for m in slope.analysis.methods if not unsuited(slope.analysis, m)] or slope.analysis.methods
    for method in dict.fromkeys(methods) if kind == "slope" and every_method else slope.analysis.methods[:1]:
        try:
            result = solve(slope.replace({"analysis.methods": [method]}) if kind == "slope" else slope, kind)
            found = measured(result)
        except NoSolutionError as error:
            result, found = None, Measured(math.nan, str(error))
        warnings = (*([found.reason] if found.reason else ()), *found.warnings)
        achieved, passes = None if found.reason else found.value, undriven(found.reason) or found.value >= required
        yield CaseResult(name, result.method if result else kind, required, achieved, passes, warnings, result)


def cases_checked(slope: Slope, kind: str) -> list[CaseResult]:
    found: list[CaseResult] = []
    for name, changed in {name: slope._in_case(name) for name in slope.cases}.items():
        try:
            found += checked(name, changed, kind, slope.cases[name].required)
        except InputError as error:
            raise InputError(*(Problem(f"cases.{name}.set.{p.key}", p.message) for p in error.problems)) from None
    return found


def check_cases(slope: Slope) -> list[CaseResult]:
    """Every one of the file's `[cases]`, by each of its methods."""
    return cases_checked(slope, kind_of(slope))
