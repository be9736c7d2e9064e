"""Check each of a file's load cases against its required F."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from slopefibre._base.errors import InputError, NoSolutionError, problems_under
from slopefibre._base.findings import UNDRIVEN, Finding, WithFindings, as_document, note
from slopefibre._model.protocols import AnalysisKind, Outcome, Slides
from slopefibre._model.slope import Slope, in_case

from .kinds import kind_of
from .measure import Measured, measured


@dataclass(frozen=True, eq=False)
class CaseResult(WithFindings):
    """One load case by one method. `achieved` is its lowest F, or the capacity of a footing with no working pressure.

    A case with no solution and no stand-in fails, unless nothing drives it. `result` is the full analysis, if any.
    `model` is given if a design was asked to satisfy that fibre model too.
    """

    name: str
    method: str
    required: float
    achieved: float | None
    passes: bool
    findings: tuple[Finding, ...]
    result: Outcome | None = field(repr=False)
    model: str | None = None

    @property
    def _least(self) -> float:
        """The lowest believable F, however near the one asked for. Unknown counts as 0."""
        if self.achieved is None or self.result is None:
            return math.inf if self.passes else 0.0
        return measured(self.result).least

    @property
    def _label(self) -> str:
        return ", ".join(filter(None, [self.name, self.model]))

    @property
    def _by(self) -> str:
        """What `achieved` is the F of, if not of the slide that was asked for."""
        return self.result._lowest.words if self.result and self.result._lowest else ""

    @property
    def _shown(self) -> str:
        """`achieved` in a table, with more digits if a failure would otherwise seem to reach what is required."""
        if self.achieved is None:
            return "none"
        digits = next((n for n in (3, 4, 6) if self.passes or round(self.achieved, n) < self.required), 9)
        return f"{self.achieved:.{digits}f}"

    def to_dict(self) -> dict[str, Any]:
        factor = self.result and self.result.factor_of_safety
        found = {"name": self.name, "method": self.method, "required": self.required, "factor_of_safety": factor}
        found |= self.result._lowest.to_dict() if self.result and self.result._lowest else {}
        return found | {"achieved": self.achieved, "passes": self.passes} | as_document(self.findings)


def judged(name: str, method: str, required: float, found: Measured, result: Outcome | None = None) -> CaseResult:
    findings = (*([found.reason] if found.reason else ()), *found.findings)
    achieved = found.value if math.isfinite(found.value) else None
    passes = bool(found.reason and found.reason.kind == UNDRIVEN) if achieved is None else achieved >= required
    if passes and result and result._nearest and found.least < 0.999 * required:
        words = "{slide} has F = {factor:.3f}, short of {required:g}. It is within 3 % of F, and so does not govern."
        slide = result._nearest.words.capitalize()
        findings += (note("close-rival", words, slide=slide, factor=found.least, required=required),)
    return CaseResult(name, method, required, achieved, passes, findings, result)


def checked(
    name: str, slope: Slope, kind: AnalysisKind, required: float, every_method: bool = True, slides: Slides = None
) -> list[CaseResult]:
    """One slope against one requirement, by each of its methods that suits its surfaces, or else by the first."""
    try:
        results = kind.solve(slope, kind.methods(slope)[: None if every_method else 1], False, slides)
    except NoSolutionError as error:
        return [judged(name, kind.name, required, Measured.failed(error))]
    return [judged(name, result.method, required, measured(result), result) for result in results]


def cases_checked(
    slope: Slope,
    kind: AnalysisKind,
    slides: Slides = None,
    plain: Sequence[Outcome] = (),
    then: Callable[[Slope], Slope] = lambda same: same,
) -> list[CaseResult]:
    """`plain` are the results of the file as it stands, if they are at hand: a case that changes nothing has them.

    `then` makes a further change to each case.
    """
    found: list[CaseResult] = []
    for name, changed in {name: then(in_case(slope, name)) for name in slope.cases}.items():
        case = slope.cases[name]
        if plain and not (case.set or case.remove):
            found += [judged(name, result.method, case.required, measured(result), result) for result in plain]
            continue
        try:
            found += checked(name, changed, kind, case.required, slides=slides)
        except InputError as error:
            raise problems_under(f"cases.{name}.set", error) from None
    return found


def check_cases(slope: Slope) -> list[CaseResult]:
    """Every one of the file's `[cases]`, by each of its methods."""
    return cases_checked(slope, kind_of(slope))
