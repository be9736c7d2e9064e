"""Let every sample of a slope choose its critical surface from a pool, and check the pool against full searches."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._analysis.critical import critical
from .._base.arrays import FloatArray, pick
from .._base.errors import InputError
from .._engine.given import Sections
from .._engine.resistance import Strengths
from .._engine.solver import ROUTINE, Solver
from .._model.keys import split
from .._model.material import STRENGTH_KEYS
from .._model.slope import Slope
from .._search.trials import Candidate
from .._slices.slices import cut
from .._slices.surfaces import Circles, Polylines, Surfaces
from .._strength.soil import soil_of
from .cases import Cases, Measurements
from .runner import Runner
from .subject import Measured

AGREEMENT = 0.005
_STRENGTH = {key for keys in STRENGTH_KEYS.values() for key in keys} | {"fibre", "fiber"}
_COLUMNS = 400


def keeps_geometry(key: str) -> bool:
    """Whether a surface found for one value of the key is a valid surface for any other."""
    parts = split(key)
    return parts[0] in ("materials", "water", "loads", "seismic", "reinforcement") or parts[-1] == "water_depth"


@dataclass(frozen=True)
class _Pool:
    """Surfaces in batches of one kind and heading, each with its least λ. It is the job that measures cases on them."""

    cases: Cases
    groups: tuple[tuple[int, Surfaces, float], ...]

    def __call__(self, numbers: Sequence[int]) -> list[Measured]:
        strength_only = all(split(key)[0] == "materials" and split(key)[2] in _STRENGTH for key in self.cases.choices)
        try:
            slopes = [self.cases.slope.replace(self.cases.values(case)) for case in numbers]
            with np.errstate(all="ignore"):
                found = self._together(slopes) if strength_only else np.array([self._alone(s) for s in slopes])
        except InputError:
            return self.cases(numbers)
        return [
            self.cases([case])[0] if np.isnan(f) else Measured(f)
            for case, f in zip(numbers, found.tolist(), strict=True)
        ]

    def _alone(self, slope: Slope) -> float:
        sections, method = Sections(slope), slope.analysis.methods[0]
        solved = [
            Solver(sections.heading(h), method).evaluate(batch, ROUTINE, least) for h, batch, least in self.groups
        ]
        return float(np.fmin.reduce(np.concatenate([outcome.factor for outcome in solved])))

    def _together(self, slopes: list[Slope]) -> FloatArray:
        """Only strengths differ, so the slices are cut once and each sample's soils join one long list."""
        base = self.cases.slope
        sections, lowest = Sections(base), np.full(len(slopes), np.nan)
        for heading, batch, least in self.groups:
            section, size = sections.heading(heading), len(batch.x0)
            solver, slices = Solver(section, base.analysis.methods[0]), cut(section, batch, base.analysis.slices)
            setting, step, stride = solver.setting(batch, slices, least), max(1, _COLUMNS // size), len(section.soils)
            for start in range(0, len(slopes), step):
                some = slopes[start : start + step]
                soils = tuple(s for one in some for s in (*(soil_of(one, n) for n in one.materials), section.soils[-1]))
                present = [index + stride * sample for sample in range(len(some)) for index in section.present]
                sample, column = np.divmod(np.arange(len(some) * size), size)
                tiled = pick(slices, column)
                tiled = replace(tiled, material=tiled.material + stride * sample)
                solved = solver.balance(tiled, pick(setting, column), Strengths(section, soils, present), ROUTINE)
                np.fmin.at(lowest, start + sample, solved.outcome().factor)
        return lowest


def _searched(cases: Cases, changes: dict) -> tuple[float, list[Candidate]]:
    try:
        slope = cases.slope.replace(changes)
    except InputError:
        return np.nan, []
    with np.errstate(all="ignore"):
        best = critical(Sections(slope), slope.analysis.methods[0])
    if best.found or best.detail is None:
        return best.factor, best.found.minima if best.found else []
    return best.factor, [Candidate(best.detail.solver, best.detail.surface, best.factor)]


def _pooled(cases: Cases, members: list[Candidate]) -> _Pool:
    alike: dict[tuple[int, type], list[Candidate]] = {}
    for member in members:
        alike.setdefault((member.solver.section.heading, type(member.surface)), []).append(member)
    groups: list[tuple[int, Surfaces, float]] = []
    for (heading, _), group in alike.items():
        least = min(member.least_lambda for member in group)
        x0, x1 = np.hstack([[member.surface.x0, member.surface.x1] for member in group])
        if circles := [member.surface for member in group if isinstance(member.surface, Circles)]:
            xc, yc, radius = np.hstack([[circle.xc, circle.yc, circle.radius] for circle in circles])
            groups.append((heading, Circles(xc, yc, radius, x0, x1, circles[0].composite), least))
        else:
            lines = [np.array([m.surface.vx, m.surface.vy]) for m in group if isinstance(m.surface, Polylines)]
            most = max(line.shape[1] for line in lines)
            vx, vy = np.concatenate(
                [np.pad(v, ((0, 0), (0, most - v.shape[1]), (0, 0)), "edge") for v in lines], axis=2
            )
            groups.append((heading, Polylines(vx, vy, x0, x1), least))
    return _Pool(cases, tuple(groups))


def measure_on_pool(cases: Cases, runner: Runner, fixed: bool) -> tuple[Measurements, float | None]:
    """The samples' F, and the most by which the pool overstated F on the samples that were searched as a check.

    The pool starts from full searches on the file's own values and on samples spread over the inputs. It is checked on
    others: the lowest, those nearest failure, and some at random. Surfaces that beat it join it, and it is run again.
    """
    members = _searched(cases, {})[1]
    members, searched = members[:1] if fixed else members, {}
    if not fixed:
        for case in _spread_out(cases, 16 + 4 * min(len(cases.choices), 8)):
            searched[case], found = _searched(cases, cases.values(case))
            members += [other for other in found if other.factor < 1.3 * searched[case]]
    error, resumed = None, 0
    for attempt in range(3):
        job = _pooled(cases, members) if members else cases
        mark = f"{cases.fingerprint()}-{fixed}-{attempt}" if runner.journal else ""
        details, recalled = runner.run(job, range(len(cases)), mark)
        values, resumed = np.array([details[case].value for case in range(len(cases))]), max(resumed, recalled)
        if fixed or not members:
            break
        order = [*np.argsort(values)[: 4 * attempt + 4], *np.argsort(np.abs(values - 1))[: 4 * attempt + 4]]
        gaps = [0.0]
        for case in {*map(int, order), *range(8 * attempt, min(8 * attempt + 8, len(cases)))} - set(searched):
            searched[case], found = _searched(cases, cases.values(case))
            gaps.append(values[case] / max(searched[case], 1e-9) - 1)
            members += found[:1]
        error = float(np.nanmax(gaps))
        if error <= AGREEMENT:
            break
    failed = {case: found for case, found in details.items() if found.reason}
    return Measurements(values, failed, resumed), error


def _spread_out(cases: Cases, count: int) -> list[int]:
    """Samples that lie as far as possible from one another."""
    scores = np.array([np.array(values)[cases.picks[key]] for key, values in cases.choices.items()])
    scores = (scores - scores.mean(axis=1, keepdims=True)) / (scores.std(axis=1, keepdims=True) + 1e-300)
    distance, chosen = (scores**2).sum(axis=0), []
    for _ in range(min(count, len(cases))):
        chosen.append(int(np.argmax(distance)))
        distance = np.minimum(distance, ((scores - scores[:, chosen[-1:]]) ** 2).sum(axis=0))
    return chosen
