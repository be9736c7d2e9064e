"""The bearing capacity equations of El-Emam et al. (2023), for a thick layer and for a thin one over weak soil."""

import math
from dataclasses import dataclass

import numpy as np

# Meyerhof and Hanna's (1978) charts as digitised in the subsurfaceio package, the lower of two published readings.
_ANGLES, _RATIOS = (20, 25, 30, 35, 40, 45, 50), (0.0, 0.2, 0.4, 1.0)
_PUNCHING = (
    (0.82, 1.39, 2.29, 3.07),
    (0.86, 1.65, 2.60, 4.00),
    (0.96, 2.13, 3.32, 5.50),
    (1.26, 2.88, 4.85, 7.98),
    (1.83, 4.06, 7.13, 12.6),
    (2.80, 5.87, 11.4, 21.4),
    (4.34, 9.26, 19.3, 40.0),
)
_ADHESION = (0.61, 0.71, 0.79, 0.86, 0.91, 0.95, 0.97, 0.99, 1.00)


@dataclass(frozen=True)
class Stratum:
    unit_weight: float
    cohesion: float
    friction_angle: float

    def factors(self) -> tuple[float, float, float]:
        """Terzaghi's Nc (eq. 2), Prandtl's Nq and Vesić's Nγ (eq. 3). At φ = 0, Nc is the exact 2 + π."""
        phi = math.radians(self.friction_angle)
        if phi < 1e-7:
            return 2 + math.pi, 1.0, 0.0
        tan = math.tan(phi)
        rough = math.exp((1.5 * math.pi - phi) * tan) / (1 - math.sin(phi))
        nq = math.tan(math.pi / 4 + phi / 2) ** 2 * math.exp(math.pi * tan)
        return (rough - 1) / tan, nq, 2 * (nq + 1) * tan

    def capacity(self, width: float, overburden: float) -> float:
        """c Nc + q Nq + γ B Nγ / 2."""
        nc, nq, ngamma = self.factors()
        return self.cohesion * nc + overburden * nq + self.unit_weight * width * ngamma / 2


def punching_coefficient(friction_angle: float, ratio: float) -> float:
    """Ks for the upper layer's φ and q2/q1, by linear interpolation. It is held level beyond the chart."""
    return float(np.interp(friction_angle, _ANGLES, [np.interp(ratio, _RATIOS, row) for row in _PUNCHING]))


def adhesion_ratio(ratio: float) -> float:
    """ca / c1 for q2/q1."""
    return float(np.interp(ratio, np.arange(len(_ADHESION)) / 10, _ADHESION))


def punching(
    upper: Stratum,
    lower: Stratum,
    width: float,
    thickness: float,
    overburden: float,
    ks: float | None,
    adhesion: float | None,
) -> dict[str, float]:
    """A block of the upper layer pushed down into the lower one (eqs. 4 and 5), with its working by name.

    `overburden` is the vertical stress at the footing's base. `ks` and `adhesion` (ca / c1) replace the charts.
    """
    strong = upper.capacity(width, 0.0)
    ratio = lower.capacity(width, 0.0) / strong if strong else 1.0
    ks = punching_coefficient(upper.friction_angle, ratio) if ks is None else ks
    adhesion = adhesion_ratio(ratio) if adhesion is None else adhesion
    weight = upper.unit_weight * thickness
    beneath = lower.capacity(width, overburden + weight)
    friction = (weight + 2 * overburden) * ks * math.tan(math.radians(upper.friction_angle))
    sides = (2 * adhesion * upper.cohesion + friction) * thickness / width
    return {
        "capacity_ratio": ratio,
        "punching_coefficient": ks,
        "adhesion_ratio": adhesion,
        "lower_layer_capacity": beneath,
        "side_resistance": sides,
        "punching_capacity": beneath + sides - weight,
    }
