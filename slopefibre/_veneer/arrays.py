"""A veneer's F on arrays of inputs."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from slopefibre._base.arrays import FloatArray
from slopefibre._base.errors import refuse
from slopefibre._model.keys import split, spread, takes_arrays
from slopefibre._model.slope import Slope

from .analyse import veneer_factors, veneer_of

_BLOCK = 16_384


def broadcastable(slope: Slope, key: str) -> bool:
    """Whether the veneer's equations take an array at this key."""
    parts = split(key)
    if parts[0] == "materials":
        return takes_arrays(slope, key) or parts[2:] in (["ru"], ["permeability"])
    return parts[0] in ("veneer", "seismic")


def evaluate_veneer(slope: Slope, values: Mapping[str, ArrayLike], *, lowest: bool = False) -> FloatArray:
    """F of the file's whole `[veneer]` on its worst plane, with arrays of numbers at some dotted keys.

    With `lowest`, a part of the cover governs where it is over 3 % lower. Set it if there is equipment or a
    `water_height`.

    The arrays broadcast, and the result has their shape. It is NaN where the cover is too short for two wedges or has
    no equilibrium, and infinite where nothing drives it. A value that its key cannot take raises `InputError`.
    Unlike `analyse_veneer`, this gives no findings.
    """
    return veneer_arrays(slope, values)[int(lowest), ...]


def veneer_arrays(slope: Slope, values: Mapping[str, ArrayLike]) -> FloatArray:
    """The whole cover's F, and under it the F that governs."""
    try:
        arrays = {key: np.asarray(array, dtype=float) for key, array in values.items()}
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except (TypeError, ValueError) as error:
        raise refuse("values", f"must be arrays of numbers that broadcast together: {error}") from None
    found = np.empty((2, math.prod(shape)))
    if not found.size:
        return found.reshape(2, *shape)
    low, high = ({key: float(end(array)) for key, array in arrays.items()} for end in (np.min, np.max))
    _validated(slope, low)
    typical = _validated(slope, high)
    columns = {key: np.broadcast_to(array, shape).flat for key, array in arrays.items()}
    step = _BLOCK if all(broadcastable(typical, key) for key in arrays) else 1
    for start in range(0, found.shape[1], step):
        batch = typical
        for key, column in columns.items():
            batch = spread(batch, key, column[start : start + step] if step > 1 else float(column[start]))
        found[0, start : start + step], found[1, start : start + step] = veneer_factors(batch)
    return found.reshape(2, *shape)


def _validated(slope: Slope, values: dict[str, float]) -> Slope:
    """The slope with these values. Whether a length suits its thickness and angle is left to each case."""
    length = values.get("veneer.length", veneer_of(slope).length)
    if length is None or not length > 0:
        return slope.replace(values)
    return spread(slope.replace(values | {"veneer.length": 1e11}), "veneer.length", length)
