"""Root reinforcement as a slopefibre plugin."""

from typing import ClassVar

import numpy as np
from pydantic import Field

import slopefibre as sf


class Roots(sf.FibreModel):
    """Roots that break across the slip plane, and thin out with depth.

    t = 1.2 × (root area / soil area) × tensile strength × exp(−depth / `decay_depth_m`)
    """

    name: ClassVar[str] = "roots"

    area_ratio: float = Field(ge=0, le=0.05)
    tensile_strength_mpa: float = Field(default=15.0, gt=0)
    decay_depth_m: float = Field(default=1.0, gt=0)

    def tension(self, plane: sf.SlipPlane) -> np.ndarray:
        strength = self.tensile_strength_mpa * 1000 * plane.units.kilopascal
        return 1.2 * self.area_ratio * strength * np.exp(-plane.depth / (self.decay_depth_m * plane.units.metre))

    def warnings(self, soil: sf.SlipPlane) -> list[str]:
        return ["roots do not all break at once, so this model is an upper bound."]
