"""Each soil envelope as its tangent, τ = cohesion + σ′n tan φ, at a given state."""

import math
from dataclasses import dataclass

import numpy as np

from .._base.arrays import Values
from .._model.material import Material


@dataclass(frozen=True, eq=False, repr=False)
class Place:
    """What a strength may depend on besides σ′n. The values broadcast against it.

    `vertical_stress` is effective and leaves surface loads out. `suction` is positive above the water table.
    """

    elevation: Values = 0.0
    vertical_stress: Values = 0.0
    suction: Values = 0.0
    dip: Values = 0.0
    depth: Values = 0.0
    heading: int = -1


def tangent(material: Material, stress: Values, place: Place) -> tuple[Values, Values]:
    """Intercept and slope of the material's envelope at the effective normal `stress`, without suction."""
    match material.strength:
        case "mohr-coulomb":
            return material.cohesion, np.tan(np.radians(material.friction_angle))
        case "undrained":
            below = np.maximum((0.0 if material.datum is None else material.datum) - place.elevation, 0.0)
            return np.maximum(material.cohesion + material.gradient * below, 0.0), 0.0
        case "shansep":
            ratio = np.asarray(material.ratio) * material.ocr**material.exponent
            return np.maximum(material.minimum, ratio * place.vertical_stress), 0.0
        case "power":
            return _power(material, stress)
        case "table":
            normal, shear = np.array(material.points).T
            piece = np.searchsorted(normal[1:-1], stress)
            slope = (np.diff(shear) / np.diff(normal))[piece]
            return shear[piece] - slope * normal[piece], slope
    return 0.0, 0.0  # bedrock: surfaces in it are turned down before strength matters


def _power(material: Material, stress: Values) -> tuple[Values, Values]:
    """τ = a (σ′ + d)^b + c, and τ = c where σ′ + d is not positive."""
    a, b = np.asarray(material.a), np.asarray(material.b)
    shifted = np.maximum(stress + material.d, 0.0)
    curve = a * shifted**b
    slope = b * curve / np.maximum(shifted, 1e-300)
    return curve + material.c - slope * stress, slope


def suction_cohesion(material: Material, suction: Values) -> Values:
    """Fredlund's apparent cohesion, min(suction, limit) × tan φb."""
    if not material.suction_friction_angle:
        return 0.0
    return np.clip(suction, 0.0, material.suction_limit) * math.tan(math.radians(material.suction_friction_angle))
