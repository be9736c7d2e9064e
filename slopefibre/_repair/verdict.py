"""The whole check of a repaired slope, by searches that share no luck with the optimiser's."""

from dataclasses import dataclass, replace
from functools import partial

from slopefibre._model.slope import Slope
from slopefibre._slices.analysis.arrangements import BEFORE_DRAWDOWN, BETWEEN_TIMES
from slopefibre._slices.analysis.kind import SlopeAnalysis
from slopefibre._slices.analysis.result import Result
from slopefibre._studies.load_cases import CaseResult, checked

from .brief import Brief, Requirement, rigorous_method
from .evidence import Evidence, Track, states_of
from .workers import Workers

_OTHER_SEED = 5000


def _checks(slope: Slope, attempt: int, task: tuple[Requirement, bool]) -> list[CaseResult]:
    requirement, polylines = task
    slope = requirement.of(slope)
    if polylines:
        seed = slope.analysis.seed + _OTHER_SEED + attempt
        slope = slope.replace(
            {"analysis.search": "noncircular", "analysis.methods": [rigorous_method(slope)], "analysis.seed": seed}
        )
    found = checked(requirement.case or "", slope, SlopeAnalysis(), requirement.factor)
    light = (replace(c, result=replace(c.result, _trials=None)) if isinstance(c.result, Result) else c for c in found)
    return [replace(check, model=requirement.model) for check in light]


@dataclass(frozen=True)
class Verdict:
    """For each requirement: the file's own analysis, which `run` repeats, and then a noncircular one."""

    slope: Slope
    checks: list[list[CaseResult]]

    @classmethod
    def on(cls, brief: Brief, slope: Slope, attempt: int, workers: Workers) -> "Verdict":
        tasks = [(requirement, polylines) for requirement in brief.requirements for polylines in (False, True)]
        found = workers.each(partial(_checks, slope, attempt), tasks)
        return cls(slope, [own + other for own, other in zip(found[::2], found[1::2], strict=True)])

    @property
    def tightest(self) -> CaseResult:
        return min((check for checks in self.checks for check in checks), key=lambda c: c._least / c.required)

    @property
    def ratio(self) -> float:
        return self.tightest._least / self.tightest.required

    def teach(self, evidence: Evidence) -> None:
        """Hand over the slides that fail. A method or a state that has shown one is searched from now on."""
        for number, checks in enumerate(self.checks):
            for check in checks:
                if not isinstance(result := check.result, Result) or check._least >= check.required:
                    continue
                states, nearest = states_of(result.slope), result._nearest
                aside = nearest is not None and nearest.reason in (BEFORE_DRAWDOWN, BETWEEN_TIMES)
                for state in (index for index, each in enumerate(states) if aside or not each.aside):
                    for slide in (*result._slides, *result._polylines):
                        evidence.add(Track(number, state, slide.uncracked, slide.method), slide)
                    methods = {check.method} | ({nearest.method} & {"bishop"} if nearest else set())
                    evidence.searched |= {Track(number, state, False, method) for method in methods}
