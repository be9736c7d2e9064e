"""The circular search: a broad sample, then several separate minima refined together."""

from dataclasses import dataclass, fields

import numpy as np

from .._base.arrays import FloatArray, IntArray, pick
from .._engine.solver import Solver
from .._slices.surfaces import Circles
from .arcs import FREE, NEAREST, Arcs
from .field import LOCAL, Field, quasi_random
from .trials import Candidate, Trials

_BROOD = 36
_ELITE = np.log(8.5) - np.log(np.arange(1, 9))
_ELITE /= _ELITE.sum()


@dataclass(frozen=True, eq=False, repr=False)
class _Pool:
    """Trials with their scores. `trial` has the rows toe, head and θ, and `circle` those of `Circles`."""

    trial: FloatArray
    anchor: IntArray
    sag: FloatArray
    circle: FloatArray
    score: FloatArray

    def put(self, where: IntArray, other: "_Pool") -> None:
        for field in fields(self):
            getattr(self, field.name)[..., where] = getattr(other, field.name)

    def distances(self) -> FloatArray:
        """How unlike each pair is, as a share of their size."""
        toe, head, sag = self.trial[0], self.trial[1], self.sag
        length = head - toe
        apart = (np.abs(toe - toe[:, None]) + np.abs(head - head[:, None])) / (length + length[:, None])
        return apart + np.abs(sag - sag[:, None]) / (sag + sag[:, None] + 0.02 * length)


class CircleSearch:
    """The search in one direction of sliding."""

    def __init__(self, solver: Solver, field: Field, trials: Trials, random: np.random.Generator) -> None:
        self.solver, self.field, self.trials, self.random = solver, field, trials, random
        self.arcs = Arcs(field)
        section = field.section
        self.effort = section.slope.analysis.effort
        ties = 0 if section.ties is None else 2 + len(section.ties.names)
        features = field.drivers.shape[1] - 1 + 2 * (len(section.present) - 1) + self.arcs.anchors / 4 + ties
        self.intricacy = 1 + min(features, 24) / 3
        """1 for a plain slope. Each more face, load, soil or boundary is room for another minimum."""

    def run(self) -> list[Candidate]:
        """The local minima that were found, in no order."""
        pool = self._survey()
        if not len(pool.score):
            return []
        best = self._refine(self._starts(pool), spread=0.1)
        leaders = np.argsort(best.score)[: 2 + int(self.effort)]
        leaders = leaders[best.score[leaders] <= min(1.03 * best.score.min(), 1.2 * self.trials.lowest)]
        if self.intricacy > 1 and len(leaders):  # a second look around the best, which may have stalled in a crease
            best.put(leaders, self._refine(pick(best, leaders), spread=0.04))
        xc, yc, radius, x0, x1 = best.circle
        circles = Circles(xc, yc, radius, x0, x1, self.arcs.composite)
        return [Candidate(self.solver, pick(circles, np.array([i])), float(F)) for i, F in enumerate(best.score)]

    def _score(self, trial: FloatArray, anchor: IntArray, shares: bool = False) -> _Pool:
        circles, valid, sag = self.arcs.build(trial, anchor, self.random, shares)
        factor = self.trials.evaluate(self.solver, circles, valid, retry=True)[0]
        # Skin slides of every size share one F. Prefer the largest, by far less than F is ever printed to.
        score = factor * (1 - 1e-6 * np.log(np.abs(trial[1] - trial[0]) / self.field.smallest + 1))
        return _Pool(
            trial, anchor, sag, np.array([circles.xc, circles.yc, circles.radius, circles.x0, circles.x1]), score
        )

    def _survey(self) -> _Pool:
        """The broad sample's valid trials, best first. It is widened if the limits leave few."""
        count = int(420 * self.intricacy * self.effort)
        planes = self._plane_slides()
        anchored = np.hstack([self._seam_slides(), planes])
        aimed = np.hstack([anchored, planes, self._small_slides(), self._face_slides()])
        for _ in range(3):
            unit = quasi_random(count, 5, self.random)
            trial = np.hstack([[*self.field.sample(unit[1:]), 1.15 * unit[0] - 0.03], aimed])
            anchor = np.where(np.arange(trial.shape[1]) % 5 < 2 * bool(self.arcs.anchors), NEAREST, FREE)
            anchor[count:] = FREE
            anchor[count : count + anchored.shape[1]] = NEAREST
            pool = self._score(trial, anchor, shares=True)
            valid = np.count_nonzero(pool.score < np.inf)
            if valid > 60 or pool.score.min() > 1.5 * self.trials.lowest:
                break
            count *= 4
        return pick(pool, np.argsort(pool.score)[:valid])

    def _plane_slides(self) -> FloatArray:
        """Flat arcs from one outcrop to another, which is how a circle follows a seam that comes out at both ends."""
        outcrops = self.field.outcrops
        toe, head = np.triu_indices(len(outcrops), 1)
        every = len(toe) // int(150 * self.effort) + 1
        return np.array([outcrops[toe], outcrops[head], np.full(len(toe), 0.004)])[:, ::every]

    def _seam_slides(self) -> FloatArray:
        """Shallow arcs from the foot of a face to an outcrop behind it, along a seam that comes out only there."""
        feet, outcrops = self.field.feet, self.field.outcrops
        foot, outcrop = np.nonzero(outcrops > feet[:, None] + self.field.smallest)
        every = len(foot) // int(25 * self.effort) + 1
        toe, head = feet[foot][::every], outcrops[outcrop][::every]
        return np.hstack([[toe, head, np.full(len(toe), depth)] for depth in (0.04, 0.1, 0.18, 0.3)])

    def _face_slides(self) -> FloatArray:
        """Trials from each mark on a face to just behind the crest above it.

        On a steep face these are a small share of all pairs of ends, and one above a layer of reinforcement or a
        strong bed has a basin of its own.
        """
        field, ground = self.field, self.field.ground
        marks, crests = field.marks[:, None], field.crests
        rise = ground.point(crests)[1] - ground.point(marks)[1]
        steep = (crests > marks) & (rise > 0.6 * (crests - marks))
        toe, crest = np.nonzero(steep)
        every = len(toe) // int(40 * self.effort) + 1
        toe, head, rise = field.marks[toe][::every], crests[crest][::every], rise[steep][::every]
        shapes = ((0.15, 0.9), (0.35, 1.0), (0.35, 0.3), (0.6, 0.7), (1.0, 0.4))
        return np.hstack([[toe, head + behind * rise, np.full(len(toe), depth)] for behind, depth in shapes])

    def _small_slides(self) -> FloatArray:
        """Trials within each stretch of ground between two marks, around each mark, and on the steepest facets."""
        marks, ground = self.field.marks, self.field.ground
        start, stop = marks[:-1], marks[1:]
        if self.field.section.surveyed:
            steepest = np.argsort(-np.arctan2(np.diff(ground.y), np.diff(ground.x)))[:8]
            start, stop = np.append(start, ground.stations[steepest]), np.append(stop, ground.stations[steepest + 1])
        inset, reach = 0.02 * (stop - start), 1.5 * self.field.smallest
        ends = np.hstack([[start + inset, stop - inset], [marks - reach, marks + reach / 3], [marks - reach, marks]])
        return np.hstack([[*ends, np.full(ends.shape[1], depth)] for depth in (0.0, 0.5)])

    def _starts(self, pool: _Pool) -> _Pool:
        """The best trials that have no better one near them: each is likely to lie in a basin of its own."""
        most = int((2 + 2 * self.intricacy) * np.sqrt(self.effort))
        count = len(pool.score)
        leaders = min(count, int(60 * self.intricacy**0.7 * np.sqrt(self.effort)))
        pool = pick(pool, np.flatnonzero(pool.score <= 2.5 * pool.score[0] + 1e-9)[: min(4 * leaders, 900)])
        distance = pool.distances()
        distance[np.triu_indices(len(distance))] = np.inf
        isolation = np.minimum(distance.min(axis=1), 0.6)
        excess = pool.score / (pool.score[0] + 1e-12) - 1
        merit = np.where(isolation > 0.1, isolation / np.sqrt(excess + 0.03), 0.0)
        merit[0] = np.inf
        chosen = np.argsort(-merit, kind="stable")[:most]
        return pick(pool, chosen[merit[chosen] > 0])

    def _refine(self, best: _Pool, spread: float) -> _Pool:
        """An evolution strategy for each start, all in one batch. Each learns the shape of its own valley."""
        field, random = self.field, self.random
        length = best.trial[1] - best.trial[0]
        scale = np.array([length, length, 0.4 + best.trial[2]]).T
        covariance = np.tile(spread**2 * np.eye(3), (len(length), 1, 1))
        active, calm = np.arange(len(length)), np.zeros(len(length))
        for generation in range(int(30 * self.effort**0.3)):
            count = len(active)
            brood = int(max(_BROOD, 100 // count) * self.effort**0.4)
            shape = np.linalg.cholesky(covariance[active] + 1e-12 * np.eye(3))
            steps = shape @ random.standard_normal((count, 3, brood))
            steps[:, :, : brood // 6] *= 2.5
            parent = best.trial.T[active, :, None]
            trial = (parent + steps * scale[active, :, None]).transpose(1, 0, 2).reshape(3, -1)
            parents = np.repeat(best.trial[:, active], brood, axis=1)
            luck = random.random((3, count * brood))
            marks = field.nearest_mark(trial[:2])
            near = np.abs(marks - trial[:2]) < 1.5 * np.abs(trial[:2] - parents[:2])
            trial[:2] = np.where((luck[:2] < np.where(marks == parents[:2], 0.6, 0.25)) & near, marks, trial[:2])
            anchor = np.repeat(best.anchor[active], brood)
            anchor = np.where(luck[2] < 0.15 * bool(self.arcs.anchors), NEAREST, np.where(luck[2] < 0.65, anchor, FREE))
            young = self._score(trial, anchor)

            scores = young.score.reshape(count, brood)
            order = np.argsort(scores, axis=1)[:, : len(_ELITE)] + brood * np.arange(count)[:, None]
            elite = young.score[order]
            moves = (young.trial[:, order].transpose(1, 0, 2) - parent) / scale[active, :, None]
            weighted = moves * np.where(elite < np.inf, _ELITE, 0.0)[:, None]
            gain = 1 - elite[:, 0] / best.score[active]
            learnt = 0.25 * covariance[active] + 0.75 * weighted @ moves.transpose(0, 2, 1)
            covariance[active] = learnt * np.where(gain > 0, 1.0, 0.5)[:, None, None]
            best.put(active[gain > 0], pick(young, order[gain > 0, 0]))

            own, lowest = best.score[active], min(self.trials.lowest, best.score.min())
            doubt = np.maximum(elite[:, 3] / own - 1, 0.0) + np.maximum(gain, 0.0)
            calm[active] = np.where(doubt > np.maximum(2e-4, 0.02 * (own / lowest - 1)), 0, calm[active] + 1)
            going = (calm[active] < 2) & (np.trace(covariance[active], axis1=1, axis2=2) > 1e-9) & (own > 0)
            if generation > 1:  # of two that have met, the worse gives way
                met = (best.distances()[active] < 0.04) & (best.score < own[:, None])
                going &= ~met.any(axis=1)
                small = best.trial[1, active] - best.trial[0, active] < LOCAL * field.smallest
                unreported = small | (own > max(2 * lowest, best.score.min()))
                going &= ~(unreported & (own * (1 - 6 * doubt) > 1.2 * lowest))
            active = active[going]
            if not len(active):
                break
        return best
