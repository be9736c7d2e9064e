"""The shape of the section."""

from collections.abc import Iterator

from .._base.errors import Problem
from .._base.schema import NonNegative, Schema
from .points import LevelOrLine, Line, Polygon


class Ground(Schema):
    """The ground line, the base that nothing slides below, and the material between them."""

    points: Line
    base: LevelOrLine
    material: str


class Layer(Schema):
    """A material that fills from `top`, or from `depth` below the ground, down to the base."""

    material: str
    top: LevelOrLine | None = None
    depth: NonNegative | None = None

    def _check(self) -> Iterator[Problem]:
        if len(self._given("top", "depth")) != 1:
            yield Problem("top", "or depth places a layer. Give exactly one of them.")


class Region(Schema):
    """A material within a polygon, painted over the layers and earlier regions."""

    material: str
    polygon: Polygon
