"""A thin cover on a slope."""

import math
import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field, PlainValidator, TypeAdapter, ValidationError

from .._base.errors import InputError, Problem
from .._base.schema import Fraction, FrictionAngle, NonNegative, Positive, Schema, any_case, problems_of
from .points import NUMBER_JSON, either, is_number

_Method = Literal["two-wedge", "giroud"]
_Side = Literal["above", "below"]
_Form = Literal["general", "koerner-soong"]
_Application = Literal["passive", "active"]
_RATIO = re.compile(r"\s*(\d*\.?\d+)\s*([HV])\s*:\s*(\d*\.?\d+)\s*([HV])\s*", re.IGNORECASE)


def degrees_of(slope: Any) -> Any:
    """The angle of a slope written as "3H:1V" or "1V:3H". Numbers and arrays are degrees already."""
    if not isinstance(slope, str):
        return slope
    ratio = _RATIO.fullmatch(slope)
    if not ratio or ratio[2].upper() == ratio[4].upper():
        return math.nan
    sides = {ratio[2].upper(): float(ratio[1]), ratio[4].upper(): float(ratio[3])}
    return math.degrees(math.atan2(sides["V"], sides["H"]))


def _slope(value: Any) -> float | str:
    if not (isinstance(value, str) or is_number(value)) or not 0 < degrees_of(value) < 90:
        raise ValueError(f'must be an angle between 0 and 90, or a ratio with its letters, "3H:1V"; not {value!r}.')
    return value if isinstance(value, str) else float(value)


class Interface(Schema):
    """A plane under the cover. `pressure` is that of gas or water on it.

    The cover's seepage acts on it too, unless `side` says that it is "below" the liner.
    """

    friction_angle: FrictionAngle
    adhesion: NonNegative = 0.0
    pressure: NonNegative = 0.0
    side: Annotated[_Side, any_case(_Side)] = "above"
    name: str | None = None


class Equipment(Schema):
    """A tracked machine. `influence` spreads its pressure down to the plane; `acceleration` is downhill, in g."""

    pressure: NonNegative
    track_length: Positive
    influence: Fraction = 1.0
    acceleration: NonNegative = 0.0


class Geogrid(Schema):
    """Reinforcement at the bottom of the cover, anchored at the crest. It resists sliding on the interfaces."""

    tension: NonNegative
    application: Annotated[_Application, any_case(_Application)] = "passive"


def _interfaces(value: Any) -> Any:
    """Validate one table or a list here, so that an error names the key and not a branch of the union."""
    many = isinstance(value, list | tuple)
    try:
        return (
            value if value is None else TypeAdapter(tuple[Interface, ...] if many else Interface).validate_python(value)
        )
    except ValidationError as error:
        raise InputError(*problems_of(error)) from None


class Veneer(Schema):
    """The `[veneer]` table. `thickness` is normal to the slope, and `length` along it; with none, it is infinite."""

    material: str
    slope: Annotated[float | str, PlainValidator(_slope), either(NUMBER_JSON, {"type": "string"})]
    thickness: Positive
    length: Positive | None = None
    saturated_fraction: Fraction = 0.0
    water_height: NonNegative | None = None
    interface: Annotated[
        Interface | Annotated[tuple[Interface, ...], Field(max_length=50)] | None, BeforeValidator(_interfaces)
    ] = None
    equipment: Equipment | None = None
    geogrid: Geogrid | None = None
    method: Annotated[_Method, any_case(_Method)] = "two-wedge"
    seismic_form: Annotated[_Form, any_case(_Form)] = "general"

    @property
    def _interfaces(self) -> dict[str, Interface]:
        """By the names that the output gives them."""
        if not isinstance(self.interface, tuple):
            return {self.interface.name or "interface": self.interface} if self.interface else {}
        return {plane.name or f"interface.{index}": plane for index, plane in enumerate(self.interface)}

    def _shortest(self) -> Any:
        """The length at which nothing is left of the active wedge."""
        angle = np.radians(degrees_of(self.slope))
        return self.thickness * (1 / np.sin(angle) + np.tan(angle) / 2)

    def _check(self) -> Iterator[Problem]:
        if self.length is None:
            for key in self._given("water_height", "equipment", "geogrid") + ["method"] * (self.method == "giroud"):
                yield Problem(key, "needs a slope of finite length. Give veneer.length.")
        elif self.length <= self._shortest():
            yield Problem("length", f"must be over {self._shortest():.3g}, or the cover is all toe wedge. Use `run`.")
        if self.water_height is not None and self.saturated_fraction:
            yield Problem("water_height", "and saturated_fraction are two patterns of seepage. Keep one.")
        if self.method == "giroud":
            for key in self._given("water_height", "equipment"):
                yield Problem(key, 'is not in Giroud\'s equation. Use method = "two-wedge".')
        names = self._interfaces
        if "soil" in names or (isinstance(self.interface, tuple) and len(names) < len(self.interface)):
            yield Problem("interface", 'needs names that differ from each other and from "soil".')
