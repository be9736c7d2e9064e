"""What an analysis and its result must offer. Studies, design, load cases and the report need nothing else."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, runtime_checkable

from slopefibre._base.arrays import FloatArray
from slopefibre._base.findings import Finding
from slopefibre._base.lowest import Lowest

from .scatter import Scatter
from .slope import Slope

Slides = Sequence[Any] | None
"""Slides from earlier results, to be tried in place of a costly search for others; or None for that search.

Only the analysis that found them looks inside them.
"""


class Outcome(Protocol):
    """The result of one analysis by one method. `BaseResult` supplies most of it."""

    @property
    def slope(self) -> Slope: ...
    @property
    def method(self) -> str: ...
    @property
    def factor_of_safety(self) -> float | None: ...
    @property
    def findings(self) -> tuple[Finding, ...]: ...
    @property
    def unreinforced(self) -> "Outcome | None": ...
    @property
    def _capacity(self) -> float | None:
        """A load at failure, which studies follow where there is no F."""

    @property
    def _governing(self) -> float:
        """What a verdict goes by: infinite if nothing drives a slide, and NaN if something is unknown."""

    @property
    def _lowest(self) -> Lowest | None:
        """Another slide, if one is over 3 % lower."""

    @property
    def _nearest(self) -> Lowest | None:
        """The lowest other slide, however little below F it is."""

    def _hindrance(self, material: str | None, slide: Lowest | None) -> str | None:
        """Why a design can get no further, if the result shows it. `material` is the one whose fibres are varied."""

    def to_dict(self) -> dict[str, Any]: ...


@runtime_checkable
class Yielding(Outcome, Protocol):
    """The result, as a dataclass, of an analysis that takes a seismic load."""

    @property
    def yield_acceleration(self) -> float | None: ...
    @property
    def characteristic_yield_acceleration(self) -> float | None: ...


class AnalysisKind(Protocol):
    """One kind of analysis. A subclass gives `name`, `tables` and `solve`, and the rest where it differs."""

    name: str
    tables: tuple[str, ...]
    """The tables of the file that it reads. A file describes this analysis if it has the first."""

    def solve(self, slope: Slope, methods: Sequence[str], unreinforced: bool, slides: Slides) -> Sequence[Outcome]:
        """A result for each of `methods`. If `unreinforced`, each holds the result without fibres too."""

    def described_by(self, slope: Slope) -> bool:
        return bool(getattr(slope, self.tables[0]))

    def methods(self, slope: Slope) -> list[str]:
        """Those of the file that can be used, the default first."""
        return [self.name]

    def quantity(self, slope: Slope) -> str:
        """The JSON's name for the number that studies follow."""
        return "factor_of_safety"

    def treated(self, slope: Slope) -> dict[str, tuple[str, float | None]]:
        """For each material in use: how its fibres are counted, "per_length" or "per_area", and its volume per that."""
        return {}

    def usual_range(self, slope: Slope, key: str) -> tuple[float, float] | None:
        """Bounds for a design of one of its own keys."""
        return None

    def no_shaking(self, slope: Slope) -> str | None:
        """Why it can have no yield acceleration, if it cannot."""
        return "has no yield acceleration. Give a slope or a veneer."

    def on_arrays(self, slope: Slope, columns: Mapping[str, FloatArray]) -> FloatArray | None:
        """Rows of F and of the F that governs, if it can take arrays at all these keys at once."""
        return None

    def search(self, slope: Slope) -> "Searching | None":
        """The means to share work between cases, if it solves slip surfaces."""
        return None


class Searched(NamedTuple):
    """One sample's search: F as asked for, what a verdict goes by, the lowest seen, and that slide as a trace."""

    factor: float
    governing: float
    least: float
    trace: tuple[float, ...]
    lowest_reason: str | None = None


class Searching(Protocol):
    """An analysis whose slip surfaces can be carried from one case to another."""

    @property
    def given(self) -> bool:
        """Whether the file gives the one surface."""

    @property
    def cross_checks(self) -> bool:
        """Whether it makes the costly search that `Slides` can stand in for."""

    def steady(self, keys: Iterable[str]) -> bool:
        """Whether a surface found for one value of these keys is a valid surface for any other."""

    @property
    def circular(self) -> bool:
        """Whether its own search is the quick one, which cases can share."""

    def seamed(self, slope: Slope) -> bool:
        """Whether a case has something thin to slide along, so that the costly search may find far less."""

    def why_apart(self, keys: Iterable[str]) -> str | None:
        """Why cases that differ in these keys cannot be solved in one batch, if they cannot."""

    def solve_like(
        self, slopes: Sequence[Slope], batch: bool, slides: Sequence[Any]
    ) -> Iterator[Callable[[], Outcome]]:
        """What gives each case's result, to be called in turn. `batch` is whether they can be solved in one."""

    def slides(self, result: Outcome, cross_checked: bool) -> Sequence[Any]:
        """Those that govern a result or nearly do. If `cross_checked`, the costly search's, where one governs."""

    def factor_on(self, slope: Slope, slides: Sequence[Any]) -> float:
        """The least F of these slides in another case, or NaN."""

    def extent(self, materials: Iterable[str]) -> tuple[float, float, float, float] | None:
        """The left, bottom, right and top of these materials, if the section holds any."""

    def in_field(self, slope: Slope, scatter: Scatter, cross_check: bool) -> Searched:
        """A whole search of one sample of random fields."""

    def pool(self) -> "Pool | None":
        """An empty pool, if one can serve this file."""


PoolSolver = Callable[[list[Slope], Scatter, int], FloatArray]
"""Takes cases, or else samples of fields with a seed. Gives rows of the least F on the pool, of a stand-in's for slides
with no root, and for fields of each sample's trace. It pickles."""


class Pool(Protocol):
    """The slides of some full searches, from which other cases take their lowest."""

    rivals_count: bool
    """Whether a slide of another kind has governed. From then on all such count, however little below F they are."""
    polylines_count: bool

    def add(self, slope: Slope, cross_check: bool, within: float, scatter: Scatter = ()) -> Searched:
        """Search a case, and pool its slides within this many times its least F."""

    def solver(self, keys: Iterable[str], fixed: bool, pilots: Scatter = ()) -> PoolSolver | None:
        """`pilots` are some samples of any random fields."""
