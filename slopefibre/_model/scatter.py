"""Values of materials that vary from place to place, in each of several samples."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slopefibre._base.arrays import BoolArray, FloatArray, IntArray, Values

from .keys import split

WEIGHTS = ("unit_weight", "saturated_unit_weight")
SHARES = ((np.arange(4) + 0.5) / 4 - 0.5)[:, None]
"""Where a field is read along a slice's base. With one point, a search would learn to aim it at weak cells."""


@dataclass(frozen=True)
class Grid:
    """Equal cells in the file's coordinates, numbered up each column in turn. Its edge cells reach on for ever."""

    left: float = 0.0
    bottom: float = 0.0
    width: float = 1.0
    height: float = 1.0
    columns: int = 1
    rows: int = 1

    @property
    def size(self) -> int:
        return self.columns * self.rows

    @property
    def box(self) -> tuple[float, float, float, float]:
        """Left, bottom, right and top."""
        return self.left, self.bottom, self.left + self.columns * self.width, self.bottom + self.rows * self.height

    def covers(self, x: FloatArray, y: FloatArray) -> BoolArray:
        left, bottom, right, top = self.box
        return (x >= left) & (x <= right) & (y >= bottom) & (y <= top)

    def row(self, y: FloatArray) -> IntArray:
        return _index(y, self.bottom, self.height, self.rows)

    def cell(self, x: FloatArray, y: FloatArray) -> IntArray:
        cell = _index(x, self.left, self.width, self.columns)
        return cell * self.rows + self.row(y)


def _index(at: FloatArray, start: float, size: float, count: int) -> IntArray:
    steps = at - start
    steps *= 1 / size
    return np.fmin(np.fmax(steps, 0, out=steps), count - 1, out=steps).astype(np.intp)


@dataclass(frozen=True, eq=False, repr=False)
class Scattered:
    """One key of one material. `values` is (samples, cells)."""

    key: str
    grid: Grid
    values: FloatArray

    @cached_property
    def material(self) -> str:
        return split(self.key)[1]

    @cached_property
    def name(self) -> str:
        """The key within its material."""
        return ".".join(split(self.key)[2:])

    def at(self, sample: Values, x: FloatArray, y: FloatArray) -> FloatArray:
        return self.values.take(sample * self.grid.size + self.grid.cell(x, y))

    def along(self, sample: IntArray, x: FloatArray, y: FloatArray, run: FloatArray, rise: FloatArray) -> FloatArray:
        """The mean over each straight piece, given by its middle."""
        if self.grid.size == 1:
            return self.values.take(sample)
        cells = self.grid.cell(x + SHARES * run, y + SHARES * rise)
        cells += sample * self.grid.size
        return self.values.take(cells).mean(axis=0)

    @cached_property
    def _below(self) -> FloatArray:
        """`up_to` at the bottom of each cell."""
        grid = self.grid
        amounts = self.values.reshape(-1, grid.rows) * grid.height
        both = np.array([amounts, amounts * (np.arange(grid.rows) + 0.5) * grid.height])
        return (both.cumsum(axis=2) - both).reshape(2, -1)

    def up_to(self, sample: Values, x: FloatArray, y: FloatArray) -> FloatArray:
        """The integral of the value from the bottom of the grid up to each point, and its moment about that bottom."""
        grid = self.grid
        cell, floor, height = sample * grid.size + grid.cell(x, y), grid.row(y) * grid.height, y - grid.bottom
        within = self.values.take(cell) * (height - floor)
        return self._below.take(cell, axis=1) + np.array([within, within * (height + floor) / 2])


Scatter = tuple[Scattered, ...]
TRACE_POINTS = 17
"""A sample's critical surface is kept as so many x, and then as many y, in the file's coordinates."""
