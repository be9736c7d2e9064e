"""The versions of a slope that a code asks for: each combination of factors, with each variable load on and off."""

from itertools import product

from .._base.errors import refuse
from .._model.slope import Slope

MOST_VARIABLE_LOADS = 6


def arrangements(slope: Slope) -> list[tuple[str | None, Slope]]:
    """(description, slope) for each. A variable load that helps must be left off, and only solving tells which do."""
    variable = [index for index, load in enumerate(slope.loads) if load.kind == "variable"]
    if len(variable) > MOST_VARIABLE_LOADS:
        remedy = f"and the limit is {MOST_VARIABLE_LOADS}. Merge some, or arrange them in [cases]."
        raise refuse("loads", f"has {len(variable)} variable loads, {remedy}")
    found: list[tuple[str | None, Slope]] = []
    for factors, present in product(slope.factors._combinations(), product((True, False), repeat=len(variable))):
        absent = [index for index, there in zip(variable, present, strict=True) if not there]
        parts: list[str] = [] if factors.standard == "none" else [factors.standard]
        parts += [f"without loads.{index}" for index in absent]
        loads = tuple(load for index, load in enumerate(slope.loads) if index not in absent)
        changed = absent or factors is not slope.factors
        found.append(
            (
                ", ".join(parts) or None,
                slope.model_copy(update={"factors": factors, "loads": loads}) if changed else slope,
            )
        )
    return found
