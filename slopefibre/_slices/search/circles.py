"""The circular search: a broad sample, then several separate minima refined together.

Both stages use few slices, which place a minimum almost as well as many. What they find is solved again in full.
"""

from dataclasses import replace

import numpy as np

from slopefibre._base.arrays import FloatArray, pick
from slopefibre._slices.solver.solver import Solver

from .arcs import FREE, NEAREST, Arcs
from .limits import SearchLimits
from .refining import Refiner, Scored, starts
from .settings import Refining, Rough, Survey, Together
from .survey import Surveyor
from .trials import Candidate, Trials


class CircleSearch:
    """The search in one direction of sliding. `nearby` has the rows toe, head and θ of a like section's minima."""

    def __init__(
        self,
        solver: Solver,
        limits: SearchLimits,
        trials: Trials,
        random: np.random.Generator,
        nearby: FloatArray | None = None,
    ) -> None:
        self.solver, self.limits, self.trials, self.random, self.nearby = solver, limits, trials, random, nearby
        self.surveyor, self.elsewhere = Surveyor(Arcs(limits)), trials.lowest

    def run(self) -> list[Candidate]:
        """The local minima that were found, in no order."""
        full, faults = self._refiner(self.solver), self.trials.faults.copy()
        rough = self.solver.rough(Rough.CIRCLES)
        best, trusted = self._minima(self._refiner(rough)), True
        if rough.count < self.solver.count and (len(best.score) or self.trials.unsolved_since(faults)):
            best, trusted = self._in_full(best, full)
        best = pick(best, best.score < np.inf)
        if len(best.score) and (self.surveyor.intricacy > 1 or not trusted):
            self._look_again(best, full)
        circles = replace(full.circles(best), case=None)
        return [Candidate(self.solver, pick(circles, np.array([i])), float(F)) for i, F in enumerate(best.score)]

    def _in_full(self, best: Scored, full: Refiner) -> tuple[Scored, bool]:
        """The minima by all the slices, and whether those that matter came out much as they were."""
        self.trials.lowest, rough = self.elsewhere, best.score.copy()
        change = np.abs((full.scored(best).score + 1e-9) / (rough + 1e-9) - 1)
        if not (len(rough) and change[np.argmin(rough)] < Rough.TRUSTED):
            return self._minima(full), True
        matter = rough <= Refining.LEADERS_WITHIN_ALL * rough.min()
        if len(lost := np.flatnonzero(matter & ~(change < Rough.TRUSTED))):
            best.put(lost, full.refined(pick(best, lost), Refining.SPREAD))
        return best, bool((change[matter] < Rough.EXACT).all())

    def _refiner(self, solver: Solver) -> Refiner:
        return Refiner(
            self.surveyor.arcs,
            lambda circles, valid: self.trials.evaluate(solver, circles, valid, retry=True)[0],
            self.random,
            np.array([self.elsewhere]),
            self.surveyor.effort,
            reporting=self.nearby is None,
        )

    def _minima(self, refiner: Refiner) -> Scored:
        survey = self._survey(refiner)
        if not len(survey.score):
            return survey
        if not self.limits.has_face and survey.score[0] > Survey.OUT_OF_REACH * self.elsewhere:
            return pick(survey, np.arange(1))
        intricacy, effort = self.surveyor.intricacy, self.surveyor.effort
        if self.nearby is None:
            slack = Refining.FIRST_LOOK if intricacy > 1 else 1
            return refiner.refined(starts(survey, intricacy, effort), Refining.SPREAD, slack)
        hopeful = survey.score <= Together.WITHIN * self.trials.lowest + 1e-9
        if not hopeful.any():
            return pick(survey, np.arange(1))
        chosen = starts(pick(survey, hopeful), intricacy, effort)
        spread = np.where(chosen.case > 0, Together.SPREAD, Refining.SPREAD)
        return refiner.refined(replace(chosen, case=0 * chosen.case), spread, Together.SLACK)

    def _look_again(self, best: Scored, refiner: Refiner) -> None:
        """Around the leaders, which may have stalled in a crease."""
        leaders = np.argsort(best.score)[: Refining.LEADERS + int(self.surveyor.effort)]
        limit = min(Refining.LEADERS_WITHIN * best.score.min(), Refining.LEADERS_WITHIN_ALL * self.trials.lowest)
        if len(leaders := leaders[best.score[leaders] <= limit]):
            steps = (Refining.SECOND_SPREAD, 1) if self.nearby is None else (Together.SPREAD, Together.LAST_SLACK)
            best.put(leaders, refiner.refined(pick(best, leaders), *steps))

    def _carried(self, refiner: Refiner, nearby: FloatArray) -> Scored:
        """Each as it was and with either end on a mark, both free and on a boundary. Their `case` is 1, as a tag."""
        (toe, head, angle), marks = nearby, self.limits.nearest_mark(nearby[:2])
        trial = np.hstack([[first, last, angle] for first in (toe, marks[0]) for last in (head, marks[1])] * 2)
        anchor = np.repeat([FREE, NEAREST], trial.shape[1] // 2)
        return refiner.built(trial, anchor, np.ones_like(anchor))

    def _survey(self, refiner: Refiner) -> Scored:
        """The broad sample's valid trials, best first. It is widened if the limits leave few."""
        size = 1.0 if self.nearby is None else Survey.WITH_NEIGHBOURS
        for _ in range(Survey.ATTEMPTS):
            trial, anchor = self.surveyor.trials(size, self.random)
            built = refiner.built(trial, anchor, np.zeros_like(anchor), shares=True)
            if self.nearby is not None and self.nearby.size:
                built = Scored.joined([built, self._carried(refiner, self.nearby)])
            survey = refiner.scored(built)
            valid = np.count_nonzero(survey.score < np.inf)
            if valid > Survey.ENOUGH_VALID or survey.score.min() > Survey.HOPELESS * self.trials.lowest:
                break
            size *= Survey.WIDENING
        return pick(survey, np.argsort(survey.score)[:valid])
