"""The one number that a study follows, whichever analysis the file describes."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._analysis.analyse import analyse
from .._base.arrays import FloatArray
from .._base.errors import InputError, NoSolutionError, refuse
from .._model.keys import lookup, split, spread
from .._model.slope import Slope
from .._veneer.analyse import analyse_veneer, veneer_factor, veneer_of

_SOIL_KEYS = (
    "unit_weight",
    "saturated_unit_weight",
    "cohesion",
    "friction_angle",
    "a",
    "b",
    "c",
    "d",
    "ru",
    "ratio",
    "ocr",
)
_BLOCK = 16_384


@dataclass(frozen=True)
class Measured:
    """`value` is F, or a footing's capacity if it has no working pressure. It is NaN with a `reason`."""

    value: float
    reason: str | None = None
    warnings: tuple[str, ...] = ()
    capacity: float | None = None


def kind_of(slope: Slope, keys: Iterable[str] = ()) -> str:
    """Which of "slope", "veneer" and "footing" the file describes."""
    present = {"slope": slope.ground or slope.regions, "veneer": slope.veneer, "footing": slope.footing}
    kinds = [kind for kind, table in present.items() if table]
    named = {split(key)[0] for key in keys} & set(kinds)
    if slope.study and slope.study.analysis:
        return slope.study.analysis
    if len(kinds) == 1 or len(named) == 1:
        return named.pop() if named else kinds[0]
    if not kinds:
        raise refuse("ground", "is missing. There is nothing to analyse without [ground], [veneer] or [footing].")
    raise refuse("study.analysis", f"is missing. The file has a {' and a '.join(kinds)}: name the one to analyse.")


def solve(slope: Slope, kind: str, unreinforced: bool = False) -> Any:
    """The full result of one analysis."""
    if kind == "footing":
        from .._footing.analyse import analyse_footing

        return analyse_footing(slope, unreinforced=unreinforced)
    return (analyse_veneer if kind == "veneer" else analyse)(slope, unreinforced=unreinforced)


def measured(result: Any) -> Measured:
    capacity = getattr(result, "bearing_capacity", None)
    value = capacity if result.factor_of_safety is None else result.factor_of_safety
    if value is None:
        return Measured(math.nan, result.warnings[0], result.warnings[1:])
    return Measured(value, None, result.warnings, capacity)


def measure(slope: Slope, kind: str, changes: Mapping[str, Any]) -> Measured:
    """One case. Whatever is wrong with it is recorded, so that the others can go on."""
    try:
        return measured(solve(slope.replace(changes), kind))
    except (InputError, NoSolutionError) as error:
        return Measured(math.nan, " ".join(str(error).split("\n")))


def undriven(reason: str | None) -> bool:
    """Whether a case has no F because it is safe beyond measure."""
    return any(words in (reason or "") for words in ("nothing drives a slide", "Nothing drives the cover"))


def quantity(slope: Slope, kind: str) -> str:
    """The name of what `Measured.value` holds."""
    unloaded = kind == "footing" and slope.footing is not None and slope.footing.pressure is None
    return "bearing_capacity" if unloaded else "factor_of_safety"


def broadcastable(slope: Slope, key: str) -> bool:
    """Whether the veneer's equations take an array at this key."""
    parts = split(key)
    if parts[0] == "materials" and len(parts) == 4 and parts[2] in ("fibre", "fiber"):
        fibre = lookup(slope, ".".join(f'"{part}"' for part in parts[:3]))
        return bool(fibre and fibre.broadcasts) and parts[3] != "direction"
    if parts[0] == "materials":
        return len(parts) == 3 and parts[2] in _SOIL_KEYS
    return parts[0] in ("veneer", "seismic")


def evaluate_veneer(slope: Slope, values: Mapping[str, ArrayLike]) -> FloatArray:
    """The governing F of the file's `[veneer]` with arrays of numbers at some dotted keys.

    The arrays broadcast, and the result has their shape. It is NaN where the cover is too short for two wedges or has
    no equilibrium, and infinite where nothing drives it. A value that its key cannot take raises `InputError`.
    Unlike `analyse_veneer`, this gives no warnings.
    """
    try:
        arrays = {key: np.asarray(array, dtype=float) for key, array in values.items()}
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except (TypeError, ValueError) as error:
        raise refuse("values", f"must be arrays of numbers that broadcast together: {error}") from None
    found = np.empty(math.prod(shape))
    if not found.size:
        return found.reshape(shape)
    low, high = ({key: float(end(array)) for key, array in arrays.items()} for end in (np.min, np.max))
    _validated(slope, low)
    typical = _validated(slope, high)
    columns = {key: np.broadcast_to(array, shape).flat for key, array in arrays.items()}
    step = _BLOCK if all(broadcastable(typical, key) for key in arrays) else 1
    for start in range(0, found.size, step):
        batch = typical
        for key, column in columns.items():
            batch = spread(batch, key, column[start : start + step] if step > 1 else float(column[start]))
        found[start : start + step] = veneer_factor(batch)
    return found.reshape(shape)


def _validated(slope: Slope, values: dict[str, float]) -> Slope:
    """The slope with these values. Whether a length suits its thickness and angle is left to each case."""
    length = values.get("veneer.length", veneer_of(slope).length)
    if length is None or not length > 0:
        return slope.replace(values)
    return spread(slope.replace(values | {"veneer.length": 1e11}), "veneer.length", length)
