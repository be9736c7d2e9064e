"""Strength envelopes with and without fibres."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._model.words import fibre_words
from .._strength.soil import Soil
from .._strength.summary import envelope
from .canvas import BARE, FIBRE, chart


def draw_envelope(soil: Soil, summary: dict[str, Any], ax: Axes) -> None:
    assert soil.material.fibre is not None
    unit, asked = soil.units.stress, [point["normal_stress"] for point in summary["envelope"]]
    stress = np.linspace(min(0, *asked), max(*asked, soil.units.kilopascal), 300)
    own, added = envelope(soil, stress, summary["inclination"])
    ax.fill_between(stress, own, own + added, color=FIBRE, alpha=0.15, lw=0, label="added by the fibres")
    equivalent = f"c = {summary['equivalent_cohesion']:.3g} {unit}, φ = {summary['equivalent_friction_angle']:.1f}°"
    ax.plot(stress, own + added, color=FIBRE, lw=1.8, label=f"with fibres: {equivalent}")
    ax.plot(stress, own, color=BARE, lw=1.3, ls="--", label="soil alone")
    critical = summary["critical_normal_stress"]
    if critical is not None and 0 < critical < stress[-1]:
        ax.axvline(critical, color=BARE, lw=0.7, ls=":", label=f"σcrit = {critical:.3g} {unit}")
    title = f"{soil.name}: {fibre_words(soil.material.fibre)}"
    chart(ax, f"effective normal stress σ′n ({unit})", f"shear strength ({unit})", title)
    ax.set_xlim(stress[0], stress[-1])
    ax.set_ylim(bottom=0)
    ax.legend(fontsize=8, frameon=False, loc="upper left")
