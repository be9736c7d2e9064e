"""Trial circles by their two ends and a depth, so that nearly every trial is valid.

The circles through two ends are nested. One number picks among them: θ, half the angle that the arc subtends. Each
limit (stay below the ground, stay above the floor, reach a depth) is a bound on θ, found in closed form.
"""

from dataclasses import dataclass

import numpy as np

from slopefibre._base.arrays import BoolArray, FloatArray, IntArray, pick
from slopefibre._geometry.profile import Profile
from slopefibre._slices.cutting.surfaces import Circles

from . import settings
from .limits import SearchLimits

FREE, NEAREST = -1, -2


@dataclass(frozen=True, eq=False, repr=False)
class _Chords:
    x0: FloatArray
    y0: FloatArray
    x1: FloatArray
    y1: FloatArray

    def through(self, x: FloatArray, y: FloatArray) -> FloatArray:
        """θ of the arc through each point, by the inscribed angle. It is negative for a point above the chord."""
        ax, ay, bx, by = x - self.x0, y - self.y0, self.x1 - x, self.y1 - y
        return np.arctan2(ax * by - ay * bx, ax * bx + ay * by)

    def tangent(self, segments: FloatArray) -> FloatArray:
        """θ of the arc that touches each segment from above, or infinity if none does."""
        ax, ay, bx, by = segments
        length = np.hypot(bx - ax, by - ay) * np.where(bx < ax, -1.0, 1.0)
        ex, ey = (bx - ax) / length, (by - ay) / length
        first, second = ((y - ay) * ex - (x - ax) * ey for x, y in ((self.x0, self.y0), (self.x1, self.y1)))
        dx, dy = self.x1 - self.x0, self.y1 - self.y0
        run, small = dx * ex + dy * ey, 1e-7 * dx
        above = (first > -small) & (second > -small)
        chord, mean = np.hypot(dx, dy), (first + second) / 2
        centre = (chord * chord / 4 - mean * mean) / (mean * run / chord + np.sqrt(np.abs(first * second)))
        xc, yc = (self.x0 + self.x1) / 2 - centre * dy / chord, (self.y0 + self.y1) / 2 + centre * dx / chord
        along = ((xc - ax) * ex + (yc - ay) * ey) / length
        return np.where(above & (np.abs(along - 0.5) <= 0.5 + 1e-6), np.arctan2(chord / 2, centre), np.inf)

    def _touch_level(self, level: float) -> FloatArray:
        """`first_touch` of a level line across the section, which most bases are."""
        first, second, dx = self.y0 - level, self.y1 - level, self.x1 - self.x0
        chord, mean = np.hypot(dx, second - first), (first + second) / 2
        centre = (chord * chord / 4 - mean * mean) / (mean * dx / chord + np.sqrt(np.abs(first * second)))
        return np.where(np.minimum(first, second) > -1e-7 * dx, np.arctan2(chord / 2, centre), np.inf)

    def first_touch(self, line: Profile) -> FloatArray:
        """The least θ at which the arc reaches a line that lies below its ends; 0 if the chord already does."""
        if line.level and len(line.x) == 2:
            return self._touch_level(line.y[0])
        peaks = line.points[line.turns < 0].T
        least = np.full(len(self.x0), np.inf)
        step = max(1, settings.Arcs.PAIRS // len(least))
        for start in range(0, len(line.x) - 1, step):
            least = np.minimum(least, self.tangent(line.segments[:, start : start + step, None]).min(axis=0))
            x, y = peaks[:, start : start + step, None]
            if len(x):
                small = 1e-9 * (self.x1 - self.x0)
                spanned = (x >= self.x0 - small) & (x <= self.x1 + small)
                spanned &= np.minimum(np.hypot(x - self.x0, y - self.y0), np.hypot(x - self.x1, y - self.y1)) > small
                least = np.minimum(least, np.where(spanned, self.through(x, y), np.inf).min(axis=0))
        return np.maximum(least, 0.0)


class Arcs:
    """Turns (toe station, head station, θ) into circles that keep the limits.

    An *anchor* is a bound on θ, a boundary to touch or a corner to pass through. Minima sit in the creases that these
    make in F.
    """

    def __init__(self, limits: SearchLimits) -> None:
        self.limits, section = limits, limits.section
        self.composite = section.slope.analysis.composite
        ground = limits.ground
        hollow = ground.turns > 1e-9
        self.hollows = np.array([ground.x[hollow], ground.y[hollow], ground.stations[hollow]])[:, :, None]
        self.deep_enough = (
            ground.raised(-limits.min_depth)
            if limits.min_depth > (0.0 if section.crack.line else section.crack.depth)
            else None
        )
        self.bottoms = [] if self.composite else [section.floor]
        if limits.min_elevation > section.floor.y.min():
            self.bottoms.append(Profile.across(limits.min_elevation, ground.x[0], ground.x[-1]))

        lines = np.hstack([section.interfaces, section.floor.segments]) if self.composite else section.interfaces
        lines = lines[:, np.argsort(-np.abs(lines[2] - lines[0]), kind="stable")[: settings.Arcs.MOST_ANCHORS]]
        corners = np.hstack([lines[:2], lines[2:]])
        if supports := section.reinforcement:
            piles = supports.segments[:, supports.pile][:, : settings.Arcs.MOST_ANCHORS]
            over_heads = piles[:2] + np.array([[0.0], [section.near]])
            corners = np.hstack([corners, supports.segments[2:, : settings.Arcs.MOST_ANCHORS], piles[2:], over_heads])
        corners = np.unique(corners[0] + 1j * corners[1])
        x, y = corners.real, corners.imag
        inner = (x > ground.x[0] + section.near) & (x < ground.x[-1] - section.near) & (y < ground.at(x) - section.near)
        self.lines, self.corners = lines[:, lines[0] != lines[2], None], np.array([x[inner], y[inner]])[:, :, None]
        self.anchors = self.lines.shape[1] + self.corners.shape[1]

    def build(
        self, trial: FloatArray, anchor: IntArray, random: np.random.Generator, shares: bool
    ) -> tuple[Circles, BoolArray, FloatArray]:
        """The circles, which of them are valid, and their depths below their chords.

        `trial` has the rows toe, head and θ; with `shares`, θ is given as a share of the range that is allowed.
        `anchor` is an anchor's number, FREE or NEAREST. Both are updated to what was built.
        """
        limits = self.limits
        trial[0], trial[1] = limits.clip(trial[0], trial[1])
        chords = _Chords(*limits.ends(trial[0], trial[1]))
        dx, dy = chords.x1 - chords.x0, chords.y1 - chords.y0
        low, high = self._bounds(chords, trial, np.arctan2(dy, dx))
        angle = np.minimum(np.maximum(low + trial[2] * (high - low) if shares else trial[2], low), high)
        trial[2] = angle = self._anchored(chords, angle, anchor, (low, high), random)

        lift, chord = 0.5 / np.tan(angle), np.hypot(dx, dy)
        xc, yc = chords.x0 + dx / 2 - lift * dy, chords.y0 + dy / 2 + lift * dx
        circles = Circles(xc, yc, chord / 2 / np.sin(angle), chords.x0, chords.x1, self.composite)
        valid = (low <= high) & limits.usable(chords.x0, chords.y0, chords.x1, chords.y1)
        if limits.section.faces and limits.section.crack.depth:  # or that pressure spins a sliver back into its crack
            valid &= limits.ground.point(trial[1])[1] - yc < settings.Arcs.ABOVE_CENTRE * circles.radius
        if self.composite:
            valid &= chords.y1 >= limits.section.floor.at(chords.x1) - limits.section.tiny
            if limits.min_depth:
                valid &= limits.depth(circles) >= limits.min_depth * 0.999
        return circles, valid, chord / 2 * np.tan(angle / 2)

    def _bounds(self, chords: _Chords, trial: FloatArray, tilt: FloatArray) -> tuple[FloatArray, FloatArray]:
        limits, low = self.limits, np.full(len(tilt), settings.Arcs.FLATTEST)
        step = max(1, settings.Arcs.PAIRS // len(low))
        for start in range(0, self.hollows.shape[1], step):
            x, y, station = self.hollows[:, start : start + step]
            spanned = (station > trial[0] + limits.section.tiny) & (station < trial[1] - limits.section.tiny)
            low = np.maximum(low, (spanned * chords.through(x, y)).max(axis=0) * (1 + 1e-9))
        if limits.section.crack.depth:
            low = np.maximum(low, limits.ground_angle(trial[1]) - tilt)
        if self.deep_enough is not None:
            low = np.maximum(low, chords.first_touch(self.deep_enough))
        high = np.pi / 2 - np.abs(tilt)
        for bottom in self.bottoms:
            high = np.minimum(high, chords.first_touch(bottom))
        return low, high

    def _anchored(
        self,
        chords: _Chords,
        angle: FloatArray,
        anchor: IntArray,
        bounds: tuple[FloatArray, FloatArray],
        random: np.random.Generator,
    ) -> FloatArray:
        """Just clear of a boundary, or just outside a corner, so that rounding cannot put the arc on the wrong side."""
        held = (anchor != FREE).nonzero()[0]
        options, own, wanted = np.array(bounds).take(held, axis=1), angle.take(held), anchor.take(held)
        low, high = options
        if self.anchors:
            chords = pick(chords, held)
            touching, passing = chords.tangent(self.lines) * (1 - 1e-7), chords.through(*self.corners) * (1 + 1e-7)
            options = np.concatenate([options, touching, passing])
        possible = (options >= low) & (options <= high)
        noise = settings.Arcs.ANCHOR_NOISE * own * random.random(options.shape)
        distance = np.where(possible, np.abs(options - own) + noise, np.inf)
        distance[:2] *= settings.Arcs.BOUND_HANDICAP
        column = np.arange(len(held))
        chosen = np.where((wanted >= 0) & possible[np.maximum(wanted, 0), column], wanted, distance.argmin(axis=0))
        anchor[:] = np.where(angle == bounds[1], 1, np.where(angle == bounds[0], 0, FREE))
        angle[held], anchor[held] = options[chosen, column], chosen
        return angle
