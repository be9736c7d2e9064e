"""A veneer's factor of safety on each plane, and which governs."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.arrays import Values
from .._base.display import Displayed
from .._base.errors import NoSolutionError, refuse
from .._fibre.plugin import Action
from .._model.advice import unit_slips
from .._model.slope import Slope
from .._model.veneer import Veneer, degrees_of
from .._strength.soil import soil_of
from .sliding import Sliding, slide

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, kw_only=True)
class VeneerResult(Displayed):
    """`governing` is "soil" or "interface". F is infinite on a plane where nothing is left to drive the cover.

    modes: the lowest F of each of those two kinds.
    planes: F in the soil and on each interface, by name; `plane` names the lowest.
    forces: the forces on that plane, per unit width (and per unit length of an infinite slope).
    """

    slope: Slope = field(repr=False)
    method: str
    factor_of_safety: float
    governing: str
    plane: str
    modes: Mapping[str, float]
    planes: Mapping[str, float] = field(repr=False)
    forces: Mapping[str, float] = field(repr=False)
    warnings: tuple[str, ...] = ()
    unreinforced: "VeneerResult | None" = field(default=None, repr=False)
    combination: str | None = None
    yield_acceleration: float | None = None

    @property
    def unreinforced_factor_of_safety(self) -> float | None:
        return self.unreinforced.factor_of_safety if self.unreinforced else None

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the veneer with the forces on its governing plane."""
        from .._plot.veneer import draw_veneer

        return draw_veneer(self, ax)

    def to_dict(self) -> dict[str, Any]:
        """The document of `veneer --json`."""
        found: dict[str, Any] = {"method": self.method, "factor_of_safety": self.factor_of_safety}
        if self.combination:
            found["combination"] = self.combination
        if self.yield_acceleration is not None:
            found["yield_acceleration"] = self.yield_acceleration
        if bare := self.unreinforced:
            found |= {"unreinforced_factor_of_safety": bare.factor_of_safety, "unreinforced_modes": dict(bare.modes)}
            if bare.yield_acceleration is not None:
                found["unreinforced_yield_acceleration"] = bare.yield_acceleration
        found |= {"governing": self.governing, "plane": self.plane, "modes": dict(self.modes)}
        return found | {"planes": dict(self.planes), "forces": dict(self.forces), "warnings": list(self.warnings)}


def veneer_of(slope: Slope) -> Veneer:
    """The file's veneer, once it is known to go with the rest of the file."""
    veneer = slope.veneer
    if veneer is None:
        raise refuse("veneer", "is missing. Add a [veneer] table; `slopefibre new veneer` prints one.")
    material = slope.materials[veneer.material]
    if material.strength == "bedrock" or not np.all(material.unit_weight):
        raise refuse("veneer.material", "must be a soil with weight, not bedrock or a weightless one.")
    if veneer.method == "giroud":
        if np.any(slope.seismic.horizontal) or np.any(slope.seismic.vertical):
            raise refuse("veneer.method", '= "giroud" has no seismic load. Use "two-wedge".')
        if soil_of(slope, veneer.material).action != Action():
            raise refuse(
                "veneer.method", '= "giroud" takes fibres only as passive, parallel strength. Use "two-wedge".'
            )
    return veneer


def _planes(slope: Slope) -> list[dict[str, Sliding]]:
    """Every plane, under each combination of partial factors."""
    veneer = veneer_of(slope)
    with np.errstate(all="ignore"):
        return [
            {
                name: slide(slope.model_copy(update={"factors": factors}), veneer, interface)
                for name, interface in {"soil": None, **veneer._interfaces}.items()
            }
            for factors in slope.factors._combinations()
        ]


def veneer_factor(slope: Slope) -> Values:
    """The governing F, for a slope that may hold arrays. NaN where any plane has none."""
    return np.min(
        np.broadcast_arrays(*(plane.factor for planes in _planes(slope) for plane in planes.values())), axis=0
    )


def analyse_veneer(slope: Slope, *, unreinforced: bool = True) -> VeneerResult:
    """Sliding of the file's `[veneer]`, within the soil and on each interface.

    If the cover has fibres it is analysed again without them, unless `unreinforced` is False.
    """
    veneer, tried = veneer_of(slope), _planes(slope)
    if any(np.isnan(plane.factor) for planes in tried for plane in planes.values()):
        if veneer.method == "giroud":
            raise NoSolutionError(
                'Giroud\'s equation needs β + φ below 90°, fibres included. Use method = "two-wedge".'
            )
        raise NoSolutionError("The wedges have no equilibrium at any F. Check the water pressures and the weights.")
    planes = {name: min((each[name] for each in tried), key=lambda plane: float(plane.factor)) for name in tried[0]}
    factors = {name: float(plane.factor) for name, plane in planes.items()}
    lowest = min(factors, key=factors.__getitem__)
    if math.isinf(factors[lowest]):
        raise NoSolutionError("Nothing drives the cover: the active fibre tension is more than the driving shear.")
    modes = {"soil": factors["soil"]} | ({"interface": min(list(factors.values())[1:])} if len(factors) > 1 else {})
    standard = slope.factors._combinations()[[each[lowest] is planes[lowest] for each in tried].index(True)].standard
    result = VeneerResult(
        combination=None if standard == "none" else standard,
        slope=slope,
        method="infinite" if veneer.length is None else veneer.method,
        factor_of_safety=factors[lowest],
        governing="soil" if lowest == "soil" else "interface",
        plane=lowest,
        modes=modes,
        planes=factors,
        forces={name: float(value) for name, value in planes[lowest].forces.items()},
    )
    result = replace(result, warnings=tuple(_warnings(result, veneer)))
    if unreinforced and slope.materials[veneer.material].fibre:
        result = replace(result, unreinforced=analyse_veneer(slope._without_fibres()))
    return result


def _warnings(result: VeneerResult, veneer: Veneer) -> Iterator[str]:
    slope, material = result.slope, result.slope.materials[veneer.material]
    yield from unit_slips(slope, [veneer.material])
    yield from soil_of(slope, veneer.material).warnings()
    if material.fibre and result.governing == "interface":
        helps = (
            "they add nothing to an infinite slope" if veneer.length is None else "they strengthen only the toe wedge"
        )
        yield f"The interface governs. Fibres do not cross it, so there {helps}."
    if result.forces["normal_force"] <= 0:
        yield "The pressure under the cover lifts it off the plane, so friction there is zero."
    if result.forces.get("interwedge_force", 0) < 0:
        yield "The toe wedge is less stable than the rest of the cover, and could slide away from it at a lower F."
    height = (veneer.length or 0.0) * math.sin(math.radians(degrees_of(veneer.slope)))
    if (veneer.water_height or 0.0) > 1.001 * height:
        yield f"veneer.water_height is above the crest, which is {height:.3g} high. The cover was taken as just full."
    if not isinstance(veneer.slope, str) and veneer.slope < 5:
        yield f'veneer.slope is {veneer.slope:g} degrees. For a ratio, write "{veneer.slope:g}H:1V".'
    if (material.ru is not None or material.water_table is False) and (
        veneer.saturated_fraction or veneer.water_height
    ):
        yield f"materials.{veneer.material} sets its own pore pressure, so the veneer's seepage adds only weight."
    unused = [f"materials.{veneer.material}.{key}" for key in material._given("gradient", "suction_friction_angle")]
    unused += [f"materials.{veneer.material}.water_table"] * (material.water_table not in (None, False))
    if not (slope.ground or slope.regions):
        unused += slope._given("loads", "reinforcement", "tension_crack") + ["water.table"] * (
            slope.water.table is not None
        )
    yield from (f"{key} does not apply to a veneer, and is not used." for key in unused)
