"""A table of cases and their results: what a sweep and a reliability study have in common."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._base.arrays import FloatArray, IntArray
from .._base.errors import InputError, Problem
from .._base.version import __version__
from .._model.points import is_number
from .._model.slope import Slope
from .runner import Runner
from .subject import Measured, broadcastable, evaluate_veneer, measure


@dataclass(frozen=True)
class Cases:
    """Case i gives each key the value `choices[key][picks[key][i]]`. It is also the job that measures them."""

    slope: Slope
    kind: str
    choices: Mapping[str, Sequence[Any]]
    picks: Mapping[str, IntArray]

    def __len__(self) -> int:
        return len(next(iter(self.picks.values())))

    def values(self, case: int) -> dict[str, Any]:
        return {key: choices[self.picks[key][case]] for key, choices in self.choices.items()}

    def __call__(self, numbers: Sequence[int]) -> list[Measured]:
        return [measure(self.slope, self.kind, self.values(case)) for case in numbers]

    def fingerprint(self) -> str:
        digest = hashlib.sha256(f"{__version__} {self.kind} {self.slope!r} {self.choices!r}".encode(errors="replace"))
        for picks in self.picks.values():
            digest.update(picks.tobytes())
        return digest.hexdigest()


@dataclass(frozen=True)
class Measurements:
    """Every case's value, and in `details` those that were measured one by one."""

    values: FloatArray
    details: Mapping[int, Measured]
    resumed: int = 0


def refuse_unknown_keys(cases: Cases, table: str) -> None:
    """A key that no case could set is a fault of the file, and not of a case."""
    try:
        cases.slope.replace(cases.values(0))
    except InputError as error:
        wrong = ("is not a key", "is not used by", "names a material", "has no entry", "goes too deep", "is missing")
        fatal = [p for p in error.problems if p.message.startswith(wrong)]
        if fatal and _all_fail(cases):
            raise InputError(*(Problem(f"study.{table}.{p.key}", p.message) for p in fatal)) from None


def _all_fail(cases: Cases) -> bool:
    for case in np.unique(np.linspace(0, len(cases) - 1, 25).astype(int)):
        try:
            cases.slope.replace(cases.values(case))
        except InputError:
            continue
        return False
    return True


def measure_all(cases: Cases, runner: Runner) -> Measurements:
    """A veneer's numbers go through its equations as arrays. Everything else is run case by case."""
    values, todo = np.full(len(cases), np.nan), range(len(cases))
    singles: Sequence[int] = todo
    if len(cases) > 200 and (batched := _batched(cases)) is not None:
        values, extremes = batched
        singles = sorted({*np.flatnonzero(~np.isfinite(values)).tolist(), *extremes})
        runner = replace(runner, journal=None)
    details, resumed = runner.run(cases, singles, cases.fingerprint() if runner.journal else "")
    for case, found in details.items():
        values[case] = found.value
    return Measurements(values, details, resumed)


def _batched(cases: Cases) -> tuple[FloatArray, list[int]] | None:
    """The values, and the extreme cases, which are run again singly for their warnings."""
    numeric = all(all(map(is_number, choices)) for choices in cases.choices.values())
    if cases.kind != "veneer" or not numeric or not all(broadcastable(cases.slope, key) for key in cases.choices):
        return None
    columns = {key: np.array(choices, dtype=float)[cases.picks[key]] for key, choices in cases.choices.items()}
    try:
        values = evaluate_veneer(cases.slope, columns)
    except InputError:
        return None
    known = np.nan_to_num(values, nan=0.0)
    total = sum((column - column.min()) / (np.ptp(column) or 1) for column in columns.values())
    return values, [int(end(column)) for column in (known, total, *columns.values()) for end in (np.argmin, np.argmax)]


def gathered_warnings(found: Measurements) -> list[str]:
    """One example of each kind of warning and failure among the cases."""
    total, every = len(found.values), len(found.details) == len(found.values)
    lines = []
    for line, count in _kinds(case.reason for case in found.details.values() if case.reason):
        lines.append(f"{count:,} of {total:,} cases have no result, such as: {line}")
    for line, count in _kinds(line for _, case in sorted(found.details.items()) for line in case.warnings):
        some = f"In {count:,} of {total:,} cases, such as: " if every else "In some cases, such as: "
        lines.append(line if count == total else some + line)
    return lines


def _kinds(lines: Iterable[str]) -> list[tuple[str, int]]:
    """The last of each set of sentences that differ only in their numbers, with the size of the set."""
    counts, examples = Counter[str](), {}
    for line in lines:
        kind = re.sub(r"-?\d[\d.e+-]*", "#", line)
        counts[kind] += 1
        examples[kind] = line
    return [(examples[kind], count) for kind, count in counts.most_common(20)]


@dataclass(frozen=True)
class Swing:
    """How far one key moves the result while the others keep the file's values."""

    key: str
    low_value: Any
    low: float
    high_value: Any
    high: float


def swings(slope: Slope, kind: str, ranges: Mapping[str, Sequence[Any]]) -> tuple[float, list[Swing]]:
    """The file's own result, and each key's swing over its values, widest first."""
    found = []
    for key, choices in ranges.items():
        tried = [choices[index] for index in np.unique(np.linspace(0, len(choices) - 1, 5).round().astype(int))]
        results = [(measure(slope, kind, {key: value}).value, index) for index, value in enumerate(tried)]
        if valid := [result for result in results if np.isfinite(result[0])]:
            (low, first), (high, last) = min(valid), max(valid)
            found.append(Swing(key, tried[first], low, tried[last], high))
    return measure(slope, kind, {}).value, sorted(found, key=lambda swing: swing.low - swing.high)
