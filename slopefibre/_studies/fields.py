"""Random fields: normal scores on a grid, with an exponential correlation, and the values that they stand for."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slopefibre._base.arrays import FloatArray
from slopefibre._model.scatter import Grid, Scatter, Scattered

from .sampling import Distribution

Lengths = float | tuple[float, float]
MOST_CELLS, CELLS_PER_LENGTH = 6000, 32
"""Cells are this small a part of the correlation length, unless there would then be too many."""
_PADDING = 3
"""Correlation lengths by which a periodic grid is larger, so that its two sides are independent."""


def grid_over(box: tuple[float, float, float, float], lengths: Lengths) -> Grid:
    """`box` is (left, bottom, right, top)."""
    spans = np.subtract(box[2:], box[:2])
    wanted = spans * CELLS_PER_LENGTH / np.array(lengths)
    counts = np.ceil(wanted)
    while counts.prod() > MOST_CELLS:
        wanted *= 0.97
        counts = np.ceil(wanted)
    return Grid(box[0], box[1], *(spans / counts).tolist(), *counts.astype(int).tolist())


@dataclass(frozen=True, eq=False)
class FieldGroup:
    """Keys with one correlation length, on one grid. `mixing` correlates them with one another."""

    keys: tuple[str, ...]
    lengths: Lengths
    grid: Grid
    mixing: FloatArray

    @property
    def coarseness(self) -> float:
        """The size of a cell over the correlation length."""
        return float(np.max(np.array([self.grid.width, self.grid.height]) / np.array(self.lengths)))

    def scores(self, randoms: Sequence[np.random.Generator]) -> FloatArray:
        """(samples, keys, cells), with one sample from each generator."""
        fields = self._separable(randoms, self.lengths) if isinstance(self.lengths, tuple) else self._round(randoms)
        return self.mixing @ fields.reshape(len(randoms), len(self.keys), -1)

    def _separable(self, randoms: Sequence[np.random.Generator], lengths: tuple[float, float]) -> FloatArray:
        """exp(−2 |Δx| / θx − 2 |Δy| / θy) is a first-order autoregression along each axis in turn."""
        grid = self.grid
        noise = np.array([each.standard_normal((len(self.keys), grid.columns, grid.rows)) for each in randoms])
        for axis, size, length in ((2, grid.width, lengths[0]), (3, grid.height, lengths[1])):
            rows, kept = np.moveaxis(noise, axis, 0), math.exp(-2 * size / length)
            rows[1:] *= math.sqrt(1 - kept * kept)
            for row in range(1, len(rows)):
                rows[row] += kept * rows[row - 1]
        return noise

    def _round(self, randoms: Sequence[np.random.Generator]) -> FloatArray:
        """exp(−2 d / θ), by filtering white noise on a larger, periodic grid."""
        from scipy import fft

        shape, gain = self._filter
        noises = (each.standard_normal((len(self.keys), *shape), dtype=np.float32) for each in randoms)
        fields = (fft.irfft2(gain * fft.rfft2(noise), shape) for noise in noises)
        return np.array([field[:, : self.grid.columns, : self.grid.rows].astype(float) for field in fields])

    @cached_property
    def _filter(self) -> tuple[tuple[int, ...], np.ndarray]:
        from scipy import fft

        assert not isinstance(self.lengths, tuple)
        grid, offsets = self.grid, []
        for count, size in ((grid.columns, grid.width), (grid.rows, grid.height)):
            padding = min(_PADDING * self.lengths / size, _PADDING * 2 * CELLS_PER_LENGTH)
            index = np.arange(period := 1 if count == 1 else fft.next_fast_len(count + math.ceil(padding), real=True))
            offsets.append(size * np.minimum(index, period - index))
        correlation = np.exp(-2 * np.hypot(offsets[0][:, None], offsets[1]) / self.lengths)
        power = np.maximum(fft.rfft2(correlation).real, 0.0)
        return correlation.shape, np.sqrt(power / fft.irfft2(power, correlation.shape)[0, 0]).astype(np.float32)


@dataclass(frozen=True, eq=False)
class Fields:
    """Every sample's fields. Each is drawn afresh from its own seed when wanted, unless its scores are `stored`."""

    groups: tuple[FieldGroup, ...]
    distributions: Mapping[str, Distribution]
    seed: int
    stored: np.ndarray | None = None

    def fresh(self, randoms: Sequence[np.random.Generator]) -> FloatArray:
        """(samples, the cells of each key in turn)."""
        return np.hstack([group.scores(randoms).reshape(len(randoms), -1) for group in self.groups])

    def scores(self, numbers: Sequence[int]) -> FloatArray:
        if self.stored is not None:
            return self.stored[list(numbers)].astype(float)
        return self.fresh([np.random.default_rng([self.seed, 1, number]) for number in numbers])

    def by_key(self, scores: FloatArray) -> list[tuple[str, Grid, FloatArray]]:
        grids = [(key, group.grid) for group in self.groups for key in group.keys]
        parts = np.split(scores, np.cumsum([grid.size for _, grid in grids])[:-1], axis=1)
        return [(key, grid, part) for (key, grid), part in zip(grids, parts, strict=True)]

    def scatter(self, numbers: Sequence[int]) -> Scatter:
        parts = self.by_key(self.scores(numbers))
        return tuple(Scattered(key, grid, self.distributions[key].at(scores)) for key, grid, scores in parts)


def means_along(scatter: Scatter, traces: FloatArray) -> list[list[float]]:
    """Each sample's mean of each field along its trace, over the part that is on the field's grid.

    `traces` has a column for each sample.
    """
    shares = ((np.arange(4) + 0.5) / 4)[:, None, None]
    x, y = (rows[:-1] + shares * np.diff(rows, axis=0) for rows in np.split(np.nan_to_num(traces), 2))
    length, means = np.hypot(x[-1] - x[0], y[-1] - y[0]), []
    for each in scatter:
        weight = length * each.grid.covers(x, y) + 1e-12
        means.append((each.at(np.arange(x.shape[2]), x, y) * weight).sum(axis=(0, 1)) / weight.sum(axis=(0, 1)))
    return np.transpose(means).tolist()
