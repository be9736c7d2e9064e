"""The versions of a slope to check: each combination of factors, each variable load on and off, and each time."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

from slopefibre._base.errors import refuse
from slopefibre._model.scatter import Scatter
from slopefibre._model.slope import Slope, time_words
from slopefibre._slices.solver.given import Sections
from slopefibre._soil.factors import combinations
from slopefibre._water.state import WaterState, states

MOST_VARIABLE_LOADS = 6
BETWEEN_TIMES, BEFORE_DRAWDOWN = "between-times", "before-drawdown"


@dataclass(frozen=True, eq=False)
class Arrangement:
    """`slope` has one combination of factors, and lacks the file's loads with the numbers in `absent`.

    `aside` is given if this is a state that the file does not ask for, and says which kind.
    """

    slope: Slope
    absent: tuple[int, ...]
    water: WaterState
    aside: str | None = None
    scatter: Scatter = ()

    @property
    def standard(self) -> str:
        return self.slope.factors.standard

    @property
    def actions(self) -> tuple[str, tuple[int, ...]]:
        """What it shares with the same arrangement at other times."""
        return self.standard, self.absent

    def when(self) -> str:
        """Such as "at 48 hours", or nothing if the water does not change."""
        return "" if self.water.time is None else f"at {time_words(self.slope, self.water.time)}"

    def name(self, absent: tuple[int, ...] | None = None) -> str | None:
        """Its description, or that with only some of the absent loads named."""
        parts = [] if self.standard == "none" else [self.standard]
        parts += [f"without loads.{index}" for index in (self.absent if absent is None else absent)]
        return ", ".join(parts) or None

    def sections(self, uncracked: bool = False) -> Sections:
        return self._uncracked if uncracked else self._whole

    @cached_property
    def _whole(self) -> Sections:
        return Sections(self.slope, self.water, self.scatter)

    @cached_property
    def _uncracked(self) -> Sections:
        """For the slides that do not use the crack. They start as circles, whatever the file's search."""
        analysis = self.slope.analysis.model_copy(update={"search": "circular"})
        uncracked = self.slope.model_copy(update={"tension_crack": None, "analysis": analysis})
        return Sections(uncracked, self.water, self.scatter)


def arrangements(slope: Slope, scatter: Scatter = ()) -> list[Arrangement]:
    """All loads first. A variable load that helps must be left off, and only solving tells which do."""
    variable = [index for index, load in enumerate(slope.loads) if load.kind == "variable"]
    if len(variable) > MOST_VARIABLE_LOADS:
        remedy = f"and the limit is {MOST_VARIABLE_LOADS}. Merge some, or arrange them in [cases]."
        raise refuse("loads", f"has {len(variable)} variable loads, {remedy}")
    found, waters = [], states(slope)
    for factors, present in product(combinations(slope.factors), product((True, False), repeat=len(variable))):
        absent = tuple(index for index, there in zip(variable, present, strict=True) if not there)
        loads = tuple(load for index, load in enumerate(slope.loads) if index not in absent)
        changed = absent or factors is not slope.factors
        arranged = slope.model_copy(update={"factors": factors, "loads": loads}) if changed else slope
        found += [Arrangement(arranged, absent, water, scatter=scatter) for water in waters]
    return found


def asides(arranged: list[Arrangement]) -> list[Arrangement]:
    """The same loads and factors in other states of the water: before a drawdown, or between the reported times."""
    slope, distinct = arranged[0].slope, {each.actions: each for each in arranged}.values()
    if slope.drawdown:
        full = {"drawdown": None}
        return [replace(each, slope=each.slope.model_copy(update=full), aside=BEFORE_DRAWDOWN) for each in distinct]
    waters = states(slope, between=True)
    return [replace(each, water=water, aside=BETWEEN_TIMES) for each in distinct for water in waters]
