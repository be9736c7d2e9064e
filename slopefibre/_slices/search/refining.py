"""The refinement of circles: many starts evolve in one batch, whether they belong to one case or to many."""

from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np

from slopefibre._base.arrays import BoolArray, FloatArray, IntArray, Values, pick
from slopefibre._slices.cutting.surfaces import Circles

from .arcs import FREE, NEAREST, Arcs
from .evolution import Evolution
from .settings import Limits, Refining, Reporting, Starts, Survey

Judge = Callable[[Circles, BoolArray], FloatArray]
"""Gives F of the circles that are marked, and infinity for the rest."""


@dataclass(frozen=True, eq=False, repr=False)
class Scored:
    """Trials with their scores. `trial` has the rows toe, head and θ, and `circle` those of `Circles`."""

    trial: FloatArray
    anchor: IntArray
    sag: FloatArray
    circle: FloatArray
    score: FloatArray
    case: IntArray

    @classmethod
    def joined(cls, parts: list["Scored"]) -> "Scored":
        return cls(*(np.concatenate([getattr(part, f.name) for part in parts], axis=-1) for f in fields(cls)))

    def put(self, where: IntArray, other: "Scored") -> None:
        for field in fields(self):
            getattr(self, field.name)[..., where] = getattr(other, field.name)

    def distances(self) -> np.ndarray:
        """How unlike each pair is, as a share of their size."""
        toe, head, sag = np.array([*self.trial[:2], self.sag], dtype=np.float32)
        length, floored = head - toe, sag + np.float32(Refining.SAG_FLOOR / 2) * (head - toe)
        apart = (np.abs(toe - toe[:, None]) + np.abs(head - head[:, None])) / (length + length[:, None])
        return apart + np.abs(sag - sag[:, None]) / (floored + floored[:, None])

    def least(self, ceiling: FloatArray) -> FloatArray:
        """The lowest score of each case, or its `ceiling` if that is lower."""
        lowest = ceiling.copy()
        np.minimum.at(lowest, self.case, self.score)
        return lowest


def starts(survey: Scored, intricacy: float, effort: float) -> Scored:
    """The best trials that have no better one near them: each is likely to lie in a basin of its own.

    `survey` holds one case's valid trials, best first.
    """
    most = int((Starts.BASE + Starts.PER_INTRICACY * intricacy) * np.sqrt(effort))
    leaders = int(Starts.LEADERS * intricacy**Starts.LEADERS_POWER * np.sqrt(effort))
    near_best = np.flatnonzero(survey.score <= Starts.WITHIN * survey.score[0] + 1e-9)
    survey = pick(survey, near_best[: min(Starts.COMPARED * leaders, Starts.MOST_COMPARED)])
    distance = np.where(np.tri(len(survey.score), k=-1, dtype=bool), survey.distances(), Starts.FULL_ISOLATION)
    isolation = np.minimum(distance.min(axis=1), Starts.FULL_ISOLATION)
    excess = survey.score / (survey.score[0] + 1e-12) - 1
    merit = np.where(isolation > Starts.LEAST_ISOLATION, isolation / np.sqrt(excess + Starts.EXCESS_FLOOR), 0.0)
    merit[0] = np.inf
    chosen = np.argsort(-merit, kind="stable")[:most]
    return pick(survey, chosen[merit[chosen] > 0])


@dataclass(frozen=True, eq=False)
class Refiner:
    """`elsewhere` is each case's lowest F in the other direction. If `reporting`, higher minima are wanted too."""

    arcs: Arcs
    judge: Judge
    random: np.random.Generator
    elsewhere: FloatArray
    effort: float = 1.0
    reporting: bool = True

    def circles(self, scored: Scored) -> Circles:
        xc, yc, radius, x0, x1 = scored.circle
        return Circles(xc, yc, radius, x0, x1, self.arcs.composite, scored.case)

    def built(self, trial: FloatArray, anchor: IntArray, case: IntArray, shares: bool = False) -> Scored:
        """The trials, with a score of 0 if they keep the limits."""
        circles, valid, sag = self.arcs.build(trial, anchor, self.random, shares)
        rows = np.array([circles.xc, circles.yc, circles.radius, circles.x0, circles.x1])
        return Scored(trial, anchor, sag, rows, np.where(valid, 0.0, np.inf), case)

    def scored(self, built: Scored) -> Scored:
        """The same trials, with this judge's scores in place of their own."""
        built.score[:] = self.ranked(built, self.judge(self.circles(built), built.score < np.inf))
        return built

    def ranked(self, built: Scored, factor: FloatArray) -> FloatArray:
        size = np.abs(built.trial[1] - built.trial[0]) / self.arcs.limits.smallest
        return factor * (1 - Survey.LARGER_FIRST * np.log(size + 1))

    def refined(self, best: Scored, spread: Values, slack: float = 1.0) -> Scored:
        """Evolve every start, all in one batch, until each drops out or has `slack` times the usual doubt."""
        evolution, active, stalls = self._evolution(best, spread), np.arange(len(best.score)), np.zeros(len(best.score))
        usual = Refining.BROOD if self.reporting else Refining.SHARED_BROOD
        for generation in range(int(Refining.GENERATIONS * self.effort**Refining.GENERATIONS_POWER)):
            brood = int(max(usual, Refining.LEAST_BATCH // len(active)) * self.effort**Refining.BROOD_POWER)
            uncertainty = self._generation(best, evolution, active, brood)
            own, lowest = best.score[active], best.least(self.elsewhere)[best.case[active]]
            settled = np.maximum(slack * Refining.SETTLED, Refining.SETTLED_BEHIND * (own / lowest - 1))
            stalls[active] = np.where(uncertainty > settled, 0, stalls[active] + 1)
            going = (stalls[active] < Refining.STALLS) & (uncertainty > Refining.AT_ONCE * settled)
            going &= evolution.moving(active) & (own > 0)
            if generation >= Refining.GRACE * self.reporting and (own > lowest).any():
                going &= ~self._outclassed(best, active, uncertainty, lowest)
            active = active[going]
            if not len(active):
                break
        return best

    def polished(self, best: Scored, spread: float, generations: int, brood: int) -> Scored:
        """The same few generations for every start."""
        evolution = self._evolution(best, spread)
        for _ in range(generations):
            self._generation(best, evolution, np.arange(len(best.score)), brood)
        return best

    def around(self, parents: Scored, spread: float, brood: int) -> Scored:
        """Some trials near each of these."""
        return self._young(parents, self._evolution(parents, spread), np.arange(len(parents.score)), brood)

    def _young(self, best: Scored, evolution: Evolution, active: IntArray, brood: int) -> Scored:
        asked, each = evolution.ask(active, best.trial[:, active], brood), np.repeat(active, brood)
        return self.scored(self.built(*self._snapped(asked, best.trial[:, each], best.anchor[each]), best.case[each]))

    def _evolution(self, best: Scored, spread: Values) -> Evolution:
        length = best.trial[1] - best.trial[0]
        return Evolution(np.array([length, length, Refining.ANGLE_SCALE + best.trial[2]]).T, spread, self.random)

    def _generation(self, best: Scored, evolution: Evolution, active: IntArray, brood: int) -> FloatArray:
        """Each active start gives way to its best child, if that is better. Returns the share of its F in doubt."""
        parents, young = best.trial[:, active], self._young(best, evolution, active, brood)
        winner, gain, uncertainty = evolution.tell(active, parents, best.score[active], young.trial, young.score)
        best.put(active[gain > 0], pick(young, winner[gain > 0]))
        return uncertainty

    def _snapped(self, trial: FloatArray, parents: FloatArray, anchor: IntArray) -> tuple[FloatArray, IntArray]:
        """Some of the trials with an end on a mark, or their arc on a boundary, since minima lie in those creases."""
        draws, marks = self.random.random((3, len(anchor))), self.arcs.limits.nearest_mark(trial[:2])
        near = np.abs(marks - trial[:2]) < Refining.MARK_REACH * np.abs(trial[:2] - parents[:2])
        chance = np.where(marks == parents[:2], Refining.STAY_ON_MARK, Refining.MOVE_TO_MARK)
        trial[:2] = np.where((draws[:2] < chance) & near, marks, trial[:2])
        anchor = np.where(draws[2] < Refining.KEEP_ANCHOR, anchor, FREE)
        return trial, np.where(draws[2] < Refining.NEW_ANCHOR * bool(self.arcs.anchors), NEAREST, anchor)

    def _outclassed(self, best: Scored, active: IntArray, uncertainty: FloatArray, lowest: FloatArray) -> BoolArray:
        """The starts that have met a better one, or that would not be reported and cannot catch up."""
        own, limits = best.score[active], self.arcs.limits
        better = (best.score < own[:, None]) & (best.case == best.case[active, None])
        met = ((best.distances()[active] < Refining.MET) & better).any(axis=1)
        behind = own * (1 - Refining.OPTIMISM * uncertainty)
        if not self.reporting:
            return met | (behind > Refining.SHARED_HOPELESS * lowest)
        small = best.trial[1, active] - best.trial[0, active] < Limits.LOCAL * limits.smallest
        unreported = small | (own > np.maximum(Reporting.WITHIN * lowest, best.score.min() * limits.has_face))
        return met | (unreported & (behind > Refining.HOPELESS * lowest))
