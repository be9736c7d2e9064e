"""How far a design leans on its choice of fibre model."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from slopefibre._base.errors import InputError
from slopefibre._base.findings import Finding, note, serious, warning
from slopefibre._base.lowest import LOWER
from slopefibre._model.protocols import AnalysisKind, Outcome
from slopefibre._model.slope import Slope, soil_of, units_of
from slopefibre._soil.fibres.bedded import Bedded
from slopefibre._soil.fibres.plugin import label
from slopefibre._soil.fibres.registry import BUILT_IN
from slopefibre._soil.summary import envelope

from .compare import under_model
from .measure import measure, measured

_MATTERS = 0.995


def _alike_every_way(slope: Slope, name: str) -> bool:
    soil, stress = soil_of(slope, name), np.array(50 * units_of(slope).kilopascal)
    rising, dipping = (float(envelope(soil, stress, dip)[1]) for dip in (-20, 40))
    return dipping > 0 and math.isclose(rising, dipping, rel_tol=1e-6)


def fibre_doubts(result: Outcome, kind: AnalysisKind, satisfied: Sequence[str] = ()) -> Iterator[Finding]:
    """`result` is the design's own analysis, and `satisfied` are the other models that it was made to meet."""
    slope, search = result.slope, kind.search(result.slope)
    fibres = {name: fibre for name in kind.treated(slope) if (fibre := slope.materials[name].fibre)}
    own = measured(result).least
    if not fibres or result.factor_of_safety is None or not math.isfinite(own):
        return
    quick = slope.replace({"analysis.search": "circular"}) if search and not search.given else slope
    slides = search.slides(result, cross_checked=False) if search else ()

    def factor(other: Slope) -> float:
        known = search.factor_on(other, slides) if search else math.nan
        return float(np.fmin(measure(other, kind, {}, ()).least, known))

    flat = {
        name: slope.materials[name].model_copy(update={"fibre": Bedded(source=fibre)})
        for name, fibre in fibres.items()
        if _alike_every_way(slope, name)
    }
    if flat and (bedded := factor(quick.model_copy(update={"materials": slope.materials | flat}))) < _MATTERS * own:
        words = (
            "The design leans on fibres where the surface is level or rising. Compaction lays fibres flat, and bedded "
            "ones would hardly pull there: F would be {factor:.3f}, not {own:.3f}. Test specimens compacted as on site."
        )
        yield (serious if bedded < 1 <= own else warning)("fibre-direction", words, factor=bedded, own=own)
    lower: dict[str, float] = {}
    for name in (name for name in BUILT_IN if name not in (*satisfied, *map(label, fibres.values()))):
        try:
            other = factor(under_model(quick, name))
        except InputError:
            continue  # it needs keys of its own
        lower |= {name: other} if other < LOWER * own else {}
    if lower:
        words = (
            "Other fibre models give this design less: {listed}, against {own:.3f}. To satisfy one too, use --model."
        )
        listed = ", ".join(f"{name} F = {value:.3f}" for name, value in lower.items())
        told = warning if min(lower.values()) < 1 <= own else note
        yield told("models-disagree", words, listed=listed, own=own, factor=min(lower.values()))
