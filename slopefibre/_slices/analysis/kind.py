"""The method of slices, as studies and commands see it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from slopefibre._geometry.paint import paint
from slopefibre._model.analysis import has_given_surface
from slopefibre._model.keys import split
from slopefibre._model.protocols import AnalysisKind, Outcome, Pool, Searched, Searching, Slides
from slopefibre._model.scatter import Scatter
from slopefibre._model.slope import Slope, has_section, interface_materials
from slopefibre._slices.search.settings import Steps
from slopefibre._slices.search.trials import Known
from slopefibre._slices.solver.variation import why_cut_apart
from slopefibre._soil.directional import directional_keys

from .analyse import analyse_by
from .arrangements import arrangements, asides
from .critical import usable_methods
from .result import Result
from .rivals import on_known


class SlopeAnalysis(AnalysisKind):
    name = "slope"
    tables = (
        "ground",
        "layers",
        "regions",
        "water",
        "loads",
        "seismic",
        "tension_crack",
        "reinforcement",
        "piles",
        "interfaces",
        "analysis",
        "seepage",
        "drawdown",
    )

    def solve(self, slope: Slope, methods: Sequence[str], unreinforced: bool, slides: Slides) -> list[Result]:
        return analyse_by(slope, methods, unreinforced, slides)

    def described_by(self, slope: Slope) -> bool:
        return has_section(slope)

    def methods(self, slope: Slope) -> list[str]:
        return usable_methods(slope.analysis)

    def treated(self, slope: Slope) -> dict[str, tuple[str, float | None]]:
        drawing = paint(slope)
        areas = [float(shapely.area(drawing.faces[drawing.material == n]).sum()) for n in range(len(slope.materials))]
        return {name: ("per_length", area) for name, area in zip(slope.materials, areas, strict=True) if area}

    def usual_range(self, slope: Slope, key: str) -> tuple[float, float] | None:
        parts = split(key)
        if (parts[0], parts[-1]) not in (
            ("layers", "depth"),
            ("layers", "top"),
            ("water", "table"),
            ("drawdown", "to"),
        ):
            return None
        drawing = paint(slope)
        bottom = 0.0 if parts[-1] == "depth" else float(drawing.base.y.min() + drawing.origin[1])
        return bottom, bottom + drawing.height

    def no_shaking(self, slope: Slope) -> None:
        return None

    def search(self, slope: Slope) -> "_Search":
        return _Search(slope)


@dataclass(frozen=True)
class _Search(Searching):
    slope: Slope

    @property
    def given(self) -> bool:
        return has_given_surface(self.slope.analysis)

    @property
    def cross_checks(self) -> bool:
        return self.circular and self.slope.analysis.cross_check

    @property
    def circular(self) -> bool:
        return not self.given and self.slope.analysis.search == "circular"

    def seamed(self, slope: Slope) -> bool:
        drawing, materials = paint(slope), list(slope.materials.values())
        thin = any(2 * zone.area < Steps.THIN * drawing.height * zone.length for _, zone in drawing.zones)
        directional = any(directional_keys(materials[index]) for index, _ in drawing.zones)
        return thin or directional or bool(interface_materials(slope))

    def why_apart(self, keys: Iterable[str]) -> str | None:
        return why_cut_apart(self.slope, keys)

    def solve_like(
        self, slopes: Sequence[Slope], batch: bool, slides: Sequence[Known]
    ) -> Iterator[Callable[[], Result]]:
        from .neighbours import in_turn, together

        return (together if batch else in_turn)(slopes, slides)

    def steady(self, keys: Iterable[str]) -> bool:
        tables = {"water", "loads", "seismic", "reinforcement", "piles", "seepage", "drawdown"}
        if not (self.slope.tension_crack and self.slope.tension_crack.depth == "rankine"):
            tables.add("materials")
        return all(parts[0] in tables or parts[-1] in ("water_depth", "water_share") for parts in map(split, keys))

    def slides(self, result: Outcome, cross_checked: bool) -> Sequence[Known]:
        assert isinstance(result, Result)
        if not cross_checked:
            return result._slides
        return result._polylines if result._lowest and result._lowest.surface.kind == "polyline" else ()

    def factor_on(self, slope: Slope, slides: Sequence[Known]) -> float:
        with np.errstate(all="ignore"):
            arranged = arrangements(slope)
            found = (rival.factor for each in (*arranged, *asides(arranged)) for rival in on_known(slides, each))
            return min(found, default=math.nan)

    def extent(self, materials: Iterable[str]) -> tuple[float, float, float, float] | None:
        drawing, names = paint(self.slope), list(self.slope.materials)
        faces = drawing.faces[np.isin(drawing.material, [names.index(name) for name in materials])]
        left, bottom, right, top = (shapely.total_bounds(faces) + np.tile(drawing.origin, 2)).tolist()
        return (left, bottom, right, top) if len(faces) else None

    def in_field(self, slope: Slope, scatter: Scatter, cross_check: bool) -> Searched:
        from .pool import assess_sample

        return assess_sample(slope, scatter, cross_check)[1]

    def pool(self) -> Pool:
        from .pool import SurfacePool

        return SurfacePool(self.slope)
