"""A table of cases and their results: what a sweep and a reliability study have in common."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from slopefibre._base.arrays import FloatArray, IntArray
from slopefibre._base.errors import MISSING_KEY, UNKNOWN_KEY, InputError, NoSolutionError, problems_under
from slopefibre._base.findings import Finding, led_by, note, serious
from slopefibre._base.points import is_number
from slopefibre._base.spread import far_apart
from slopefibre._model.keys import split
from slopefibre._model.protocols import AnalysisKind, Searching, Slides
from slopefibre._model.scatter import Scatter
from slopefibre._model.slope import Slope

from .blocks import run_cases
from .fields import Fields, means_along
from .measure import Measured, measure, measured, solve
from .runner import Runner

_CORNERS, _FEW = 4, 6
"""How many cases, spread over the inputs, get a search for polylines; and the size of a study in which all do."""
_UNSOLVED = serious("no-root", "The method could not solve this sample of the random fields.")


@dataclass(frozen=True)
class Cases:
    """Case i gives each key the value `choices[key][picks[key][i]]`, and has sample i of any `fields`.

    It is also the job that measures them.
    """

    slope: Slope
    kind: AnalysisKind
    choices: Mapping[str, Sequence[Any]]
    picks: Mapping[str, IntArray]
    slides: Slides = None
    fields: Fields | None = None

    def __len__(self) -> int:
        return len(next(iter(self.picks.values())))

    def values(self, case: int) -> dict[str, Any]:
        return {key: choices[self.picks[key][case]] for key, choices in self.choices.items()}

    def __call__(self, numbers: Sequence[int]) -> list[Measured]:
        if self.fields:
            return [self._in_field(case, self.fields.scatter([case])) for case in numbers]
        return [measure(self.slope, self.kind, self.values(case), self.slides) for case in numbers]

    def _in_field(self, case: int, scatter: Scatter) -> Measured:
        search = self.kind.search(self.slope)
        assert search is not None
        try:
            found = search.in_field(self.slope.replace(self.values(case)), scatter, self.slides is None)
        except (InputError, NoSolutionError) as error:
            return Measured.failed(error)
        means = means_along(scatter, np.array([found.trace]).T)[0] if found.trace else ()
        reason = _UNSOLVED if np.isnan(found.governing) else None
        words = "A slide of another kind ({kind_of_slide}) has F = {factor:.3f}. That is the lowest, and is counted."
        lower = [serious("lower-factor", words, kind_of_slide=found.lowest_reason, factor=found.governing)]
        told = tuple(lower * bool(found.lowest_reason))
        return Measured(
            found.governing, found.factor, reason, told, None, found.lowest_reason, found.least, found.trace, means
        )

    def spread_out(self, count: int) -> list[int]:
        """Cases whose inputs lie as far as possible from one another."""
        rows = [
            np.array(v)[self.picks[k]] if all(map(is_number, v)) else self.picks[k] for k, v in self.choices.items()
        ]
        scores = np.array(rows or [np.arange(len(self))], dtype=float)
        scores -= scores.mean(axis=1, keepdims=True)
        return far_apart(scores / (scores.std(axis=1, keepdims=True) + 1e-300), count)


@dataclass(frozen=True)
class Measurements:
    """Every case's F as asked for and the value that governs, and in `details` those measured one by one."""

    factors: FloatArray
    values: FloatArray
    details: Mapping[int, Measured]
    resumed: int = 0
    findings: tuple[Finding, ...] = ()

    @classmethod
    def of(cls, details: Mapping[int, Measured], resumed: int, *findings: Finding) -> "Measurements":
        factors, values = np.array([(details[n].factor, details[n].value) for n in range(len(details))]).T
        return cls(factors, values, details, resumed, findings)


def refuse_unknown_keys(cases: Cases, table: str) -> None:
    """A key that no case could set is a fault of the file, and not of a case."""
    try:
        cases.slope.replace(cases.values(0))
    except InputError as error:
        fatal = [problem for problem in error.problems if problem.kind in (UNKNOWN_KEY, MISSING_KEY)]
        if fatal and _all_fail(cases):
            raise problems_under(f"study.{table}", InputError(*fatal)) from None


def _all_fail(cases: Cases) -> bool:
    for case in np.unique(np.linspace(0, len(cases) - 1, 25).astype(int)):
        try:
            cases.slope.replace(cases.values(case))
        except InputError:
            continue
        return False
    return True


def measure_all(cases: Cases, runner: Runner, fewest: int = 200) -> Measurements:
    """More numbers than the `fewest` go through the equations as arrays, where the analysis allows.

    Everything else is run case by case."""
    if cases.fields:
        return Measurements.of(*runner.run(cases, range(len(cases)), "all"))
    if len(cases) > fewest and (batched := _batched(cases, runner)) is not None:
        return batched
    search = cases.kind.search(cases.slope)
    if len(cases) > _FEW and search and search.cross_checks and not _seams_move(cases, search):
        return _checked_at_extremes(cases, search, runner)
    return Measurements.of(*run_cases(cases, range(len(cases)), runner, "all"))


def _seams_move(cases: Cases, search: Searching) -> bool:
    """A seam or a bed does most harm somewhere in the middle of its range, where no extreme case would show it."""
    moving = [key for key in cases.choices if not search.steady([key]) or {"bedding", "dip_factors"} & set(split(key))]
    for case in np.unique([cases.picks[key] for key in moving], axis=1, return_index=True)[1] if moving else ():
        with suppress(InputError):
            if search.seamed(cases.slope.replace(cases.values(case))):
                return True
    return False


def _batched(cases: Cases, runner: Runner) -> Measurements | None:
    """The extreme cases, and those with no F, are run again singly for their findings."""
    if not all(all(map(is_number, choices)) for choices in cases.choices.values()):
        return None
    columns = {key: np.array(choices, dtype=float)[cases.picks[key]] for key, choices in cases.choices.items()}
    try:
        found = cases.kind.on_arrays(cases.slope, columns)
    except InputError:
        return None
    if found is None:
        return None
    factors, values = found
    total = sum((column - column.min()) / (np.ptp(column) or 1) for column in columns.values())
    with np.errstate(all="ignore"):
        ranked = (np.nan_to_num(values, nan=0.0), np.nan_to_num(values / factors, nan=1.0), total, *columns.values())
    extremes = {int(end(column)) for column in ranked for end in (np.argmin, np.argmax)}
    singles = sorted({*np.flatnonzero(~np.isfinite(values)).tolist(), *extremes})
    details = replace(runner, journal=None).run(cases, singles, "")[0]
    for case, each in details.items():
        factors[case], values[case] = each.factor, each.value
    return Measurements(factors, values, details)


def _checked_at_extremes(cases: Cases, search: Searching, runner: Runner) -> Measurements:
    """Polylines are searched for in the cases with extreme inputs, and in those with the least and greatest F.

    Any that governs there is tried in every case. If the geometry varies, every case is then searched.
    """
    checked, known = dict[int, Measured](), list[object]()

    def check(numbers: Iterable[int]) -> bool:
        count = len(known)
        for case in dict.fromkeys(numbers):
            if case not in checked:
                checked[case], found = _with_polylines(cases, search, case)
                known.extend(found)
        return len(known) > count

    check(cases.spread_out(_CORNERS))
    resumed = 0
    for stage in ("first", "second"):
        if known and not search.steady(cases.choices):
            details, recalled = runner.run(cases, range(len(cases)), "all")
            return Measurements.of(details, max(resumed, recalled), polylines_found(len(checked), "searched for them"))
        todo = [case for case in range(len(cases)) if case not in checked]
        details, recalled = run_cases(replace(cases, slides=tuple(known)), todo, runner, stage)
        resumed, values = max(resumed, recalled), {case: found.value for case, found in details.items()}
        solved = sorted((case for case in values if np.isfinite(values[case])), key=values.__getitem__)
        bounds = [found.value for found in checked.values() if np.isfinite(found.value)]
        beyond = [
            case for case in solved[:1] + solved[-1:] if not min(bounds, default=np.inf) <= values[case] <= max(bounds)
        ]
        if stage == "second" or not check(beyond):
            break
    told = polylines_found(len(checked), "tried on those polylines") if known else no_polylines(len(checked))
    if not (known or search.steady(cases.choices)) and len(cases.kind.treated(cases.slope)) > 1:
        words = " The geometry varies, so one might be in a case between them: run those that matter on their own."
        told = replace(told, severity="warning", message=told.message + words)
    return Measurements.of(details | checked, resumed, told)


def _with_polylines(cases: Cases, search: Searching, case: int) -> tuple[Measured, Sequence[object]]:
    """The case in full, and its polylines if one of them governs."""
    try:
        result = solve(cases.slope.replace(cases.values(case)), cases.kind)
    except (InputError, NoSolutionError) as error:
        return Measured.failed(error), []
    return measured(result), search.slides(result, cross_checked=True)


def no_polylines(count: int) -> Finding:
    words = "Polylines were searched for in {checked} extreme cases, and none was over 3 % below the circles."
    return note("cross-check", words, checked=count)


def polylines_found(count: int, then: str) -> Finding:
    words = (
        "Polylines were searched for in {checked} extreme cases, and govern in some, so every case was {then}. "
        "A noncircular search of every case may find lower ones."
    )
    return serious("cross-check", words, checked=count, then=then)


def gathered_findings(found: Measurements) -> list[Finding]:
    """One example of each kind of finding and failure among the cases."""
    total, every = len(found.values), len(found.details) == len(found.values)
    cases, findings = [case for _, case in sorted(found.details.items())], list(found.findings)
    for reason, count in _kinds([case.reason] for case in cases if case.reason):
        findings.append(led_by(reason, f"{count:,} of {total:,} cases have no result, such as: ", cases=count))
    lowest_last = sorted(cases, key=lambda case: -case.value if case.lowest_reason and case.value > 0 else -np.inf)
    for finding, count in _kinds(case.findings for case in lowest_last):
        some = f"In {count:,} of {total:,} cases, such as: " if every else "In some cases, such as: "
        same = count == total and finding.kind != "lower-factor"
        findings.append(finding if same else led_by(finding, some, cases=count) if every else led_by(finding, some))
    return findings


def _kinds(cases: Iterable[Iterable[Finding]]) -> list[tuple[Finding, int]]:
    """The last finding of each kind, key and severity, with the number of cases that have one."""
    counts, examples = Counter[tuple](), dict[tuple, Finding]()
    for findings in cases:
        alike = {(finding.kind, finding.key, finding.severity): finding for finding in findings}
        counts.update(alike.keys())
        examples |= alike
    return [(examples[kind], count) for kind, count in counts.most_common()]


@dataclass(frozen=True)
class Swing:
    """How far one key moves the result while the others keep the file's values."""

    key: str
    low_value: Any
    low: float
    high_value: Any
    high: float


def swings(cases: Cases, ranges: Mapping[str, Sequence[Any]]) -> tuple[float, list[Swing]]:
    """The file's own result, and each key's swing over its values, widest first."""
    base, found = measure(cases.slope, cases.kind, {}), []
    slides = None if base.lowest_reason else ()
    for key, choices in ranges.items():
        tried = [choices[index] for index in np.unique(np.linspace(0, len(choices) - 1, 5).round().astype(int))]
        results = [(measure(cases.slope, cases.kind, {key: v}, slides).value, index) for index, v in enumerate(tried)]
        if valid := [result for result in results if np.isfinite(result[0])]:
            (low, first), (high, last) = min(valid), max(valid)
            found.append(Swing(key, tried[first], low, tried[last], high))
    return base.value, sorted(found, key=lambda swing: swing.low - swing.high)
