"""A strip footing."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from .._base.errors import Problem
from .._base.schema import NUMERIC, Fraction, NonNegative, Positive, Schema, any_case

_Method = Literal["formula", "characteristics"]


class Footing(Schema):
    """The `[footing]` table. With `thickness` and `below`, only that much of `material` lies under the base.

    With the working `pressure`, the result has a factor of safety as well as a capacity.
    """

    material: str
    width: Positive
    depth: NonNegative = 0.0
    surcharge: NonNegative = 0.0
    thickness: NonNegative | None = None
    below: str | None = None
    punching_coefficient: NonNegative | None = None
    adhesion_ratio: Fraction | None = None
    pressure: Positive | None = None
    method: Annotated[_Method, any_case(_Method)] = "formula"
    divisions: Annotated[int, Field(ge=8, le=400), NUMERIC] = 60

    def _check(self) -> Iterator[Problem]:
        if self.thickness is not None and self.below is None:
            yield Problem("below", "is missing. Name the material under the layer, or remove thickness.")
        if self.below is not None and self.thickness is None:
            yield Problem("thickness", "is missing. Give the depth from the base down to the material below.")
        if self.below is None:
            for key in self._given("punching_coefficient", "adhesion_ratio"):
                yield Problem(key, "applies only to a layer over weak soil. Give thickness and below, or remove it.")
        elif self.method == "characteristics":
            yield Problem("method", '= "characteristics" is for one material. Remove below, or use "formula".')
