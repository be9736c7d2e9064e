"""The least value of one key that reaches a target."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.errors import InputError, NoSolutionError, refuse
from .._base.roots import crossing
from .._model.keys import lookup, split
from .._model.points import is_number
from .._model.slope import Slope
from .._section.paint import paint
from .load_cases import CaseResult, cases_checked, checked
from .quantities import MASS_UNITS, fibre_masses
from .subject import kind_of, quantity

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RANGES = {
    "content_percent": (0, 1),  # measured strength has been seen to fall beyond 1 %
    "volume_percent": (0, 2),
    "length_mm": (5, 100),
    "length_in": (0.25, 4),
    "aspect_ratio": (5, 400),
    "friction_angle": (0, 60),
    "ru": (0, 1),
    "saturated_fraction": (0, 1),
    "horizontal": (0, 1),
    "slope": (5, 60),
}
_TOLERANCE = 3e-4


@dataclass(frozen=True, eq=False, kw_only=True)
class Design:
    """`value` of `key` gives `achieved` against `target`; with load cases, those are the tightest case's.

    bound: "least", or "greatest" for a key such as a load, whose rise lowers F.
    slope: the slope with the value in it. `result` is its analysis, in the tightest case.
    cases: what each load case achieves. `fibre_mass` is by material; docs/studies.md gives its keys.
    trials: (value, achieved / target) of every step.
    """

    key: str
    value: float
    quantity: str
    achieved: float
    target: float
    bound: str
    slope: Slope = field(repr=False)
    result: Any = field(repr=False)
    cases: Mapping[str, float]
    fibre_mass: Mapping[str, Mapping[str, float]]
    trials: tuple[tuple[float, float], ...] = field(repr=False)
    warnings: tuple[str, ...]

    @property
    def factor_of_safety(self) -> float | None:
        return self.achieved if self.quantity == "factor_of_safety" else None

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The result against the key, with the target and the answer marked."""
        from .._plot.study import draw_design

        return draw_design(self, ax)

    def to_dict(self) -> dict[str, Any]:
        """The document of `design --json`."""
        found = {"key": self.key, "value": self.value, "factor_of_safety": None, self.quantity: self.achieved}
        found |= {"target": self.target, "bound": self.bound} | ({"cases": dict(self.cases)} if self.cases else {})
        masses = {"fibre_mass": dict(self.fibre_mass), "mass_unit": MASS_UNITS[self.slope.units]}
        return found | masses | {"warnings": list(self.warnings)}


@dataclass(frozen=True)
class _Step:
    """One value's analyses: one for each load case and method, or a single one with no name."""

    slope: Slope
    checks: list[CaseResult]

    @property
    def tightest(self) -> CaseResult:
        return min(self.checks, key=lambda check: np.nan_to_num(_achieved(check) / check.required, nan=-1.0))

    @property
    def margin(self) -> float:
        return _achieved(self.tightest) / self.tightest.required - 1


def _achieved(check: CaseResult) -> float:
    return (math.inf if check.passes else math.nan) if check.achieved is None else check.achieved


class _Designer:
    def __init__(self, slope: Slope, key: str, target: float | None) -> None:
        self.slope, self.key, self.target = slope, key, target
        self.kind = kind_of(slope, [key])
        self.whole = type(lookup(slope, key)) is int
        self.steps: dict[float, _Step] = {}
        self.error: InputError | None = None

    def margin(self, value: float) -> float:
        """By what share the target is passed. NaN if the value gives no answer."""
        value = math.ceil(value - 1e-9) if self.whole else value
        if value not in self.steps:
            try:
                self.steps[value] = self._step(self.slope.replace({self.key: value}))
            except InputError as error:
                self.error = self.error or error
                return math.nan
        return self.steps[value].margin

    def _step(self, slope: Slope) -> _Step:
        if self.target is None:
            return _Step(slope, cases_checked(slope, self.kind))
        return _Step(slope, list(checked("", slope, self.kind, self.target, every_method=False)))

    def design(self, value: float, bound: str, notes: list[str]) -> Design:
        step, cases = self.steps[value], dict[str, float]()
        for check in step.checks:
            notes += [f"({check.name}) {line}" if check.name else line for line in check.warnings]
            cases[check.name] = min(_achieved(check), cases.get(check.name, math.inf))
        if self.target and self.slope.cases:
            notes.append("The load cases were not checked. Leave out the target to meet them all.")
        return Design(
            key=self.key,
            value=value,
            quantity=quantity(step.slope, self.kind),
            achieved=_achieved(step.tightest),
            target=step.tightest.required,
            bound=bound,
            slope=step.slope,
            result=step.tightest.result,
            cases={} if self.target else cases,
            fibre_mass=fibre_masses(step.slope, self.kind),
            trials=tuple(sorted((tried, each.margin + 1) for tried, each in self.steps.items())),
            warnings=tuple(dict.fromkeys(notes)),
        )

    def crossed(self, scan: list[float]) -> Design | None:
        """The design at the first place along `scan` where the target is reached, or is lost for good."""
        known: list[float] = []
        for value in scan:
            if math.isnan(self.margin(value)):
                continue
            rising = self.margin(value) >= 0
            if known and rising != (self.margin(known[0]) >= 0):
                if not rising and self.margin(scan[-1]) >= 0:
                    return None
                answer = self.settle(known[-1], value) if rising else self.settle(value, known[-1])
                jump = self.margin(answer) > 0.003 and not self.whole
                notes = ["The result jumps past the target at this value, so it cannot be met exactly."] * jump
                return self.design(answer, "least" if rising else "greatest", notes)
            known.append(value)
        return None

    def towards_edges(self, scan: list[float]) -> Iterator[float]:
        """Values that close in on each place where the key stops giving an answer, since the target may lie there."""
        for pair in pairwise(scan):
            good, bad = sorted(pair, key=lambda value: math.isnan(self.margin(value)))
            for _ in range(6 if math.isnan(self.margin(bad)) and not math.isnan(self.margin(good)) else 0):
                middle = math.ceil((good + bad) / 2) if self.whole else float(f"{(good + bad) / 2:.8g}")
                good, bad = (good, middle) if math.isnan(self.margin(middle)) else (middle, bad)
                yield good

    def settle(self, failing: float, passing: float) -> float:
        """The crossing between two values, rounded to the safe side as far as the tolerance allows."""
        exact = crossing(self.margin, (failing, self.margin(failing)), (passing, self.margin(passing)), _TOLERANCE)
        if self.whole:
            return math.ceil(exact - 1e-9)
        for digits in (3, 4, 5, 7):
            unit = 10.0 ** (math.floor(math.log10(abs(exact) or 1.0)) + 1 - digits)
            rounded = float(f"{(math.ceil if passing > failing else math.floor)(exact / unit) * unit:.10g}")
            within = min(failing, passing) <= rounded <= max(failing, passing)
            if within and 0 <= self.margin(rounded) <= self.margin(exact) + 2 * _TOLERANCE:
                return rounded
        return exact


def design(slope: Slope, key: str, target: float | None = None, *, bounds: tuple[float, float] | None = None) -> Design:
    """The least value of the dotted `key`, within `bounds`, at which F reaches `target`.

    The critical surface is searched for again at every step. With no target, each of the file's `[cases]` must reach
    its required F. For a footing with no working pressure, the target is a bearing capacity.
    Raises `NoSolutionError`, with the best `Design` as its `best`, if no value will do.
    """
    if target is None and not slope.cases:
        raise refuse("--target", "is missing. Give the factor of safety to reach, or put [cases] in the file.")
    if target is not None and not 0 < target < math.inf:
        raise refuse("--target", f"must be a number above 0, not {target:g}.")
    designer = _Designer(slope, key, target)
    low, high = bounds or _usual_range(slope, key)
    if not -math.inf < low < high < math.inf:
        raise refuse("--range", "needs two numbers, the lower first.")
    scan = [low + (high - low) * share for share in (0, 0.002, 0.06, 0.12, 0.2, 0.3, 0.4, 0.55, 0.75, 1)]
    scan = sorted({math.ceil(value) if designer.whole else float(f"{value:.10g}") for value in scan})

    found = designer.crossed(scan) or designer.crossed(scan := sorted({*scan, *designer.towards_edges(scan)}))
    if found:
        return found
    known = [value for value in scan if not math.isnan(designer.margin(value))]
    if not known:
        raise designer.error or NoSolutionError(f"No value of {key} from {low:g} to {high:g} gives a result.")
    if designer.margin(known[0]) >= 0:
        dips = [f"{value:g}" for value in known if designer.margin(value) < 0]
        falls = not dips and designer.margin(known[-1]) < designer.margin(known[0]) - 0.005
        note = f"The target is met from {key} = {known[0]:g} to {known[-1]:g}, so this is only the end of the range."
        note += f" It is not met in between, at {', '.join(dips)}." * bool(dips)
        return designer.design(known[-1] if falls else known[0], "greatest" if falls else "least", [note])
    most = max(map(designer.margin, known))
    best = designer.design(next(value for value in known if designer.margin(value) >= most - _TOLERANCE), "least", [])
    case = f' in the case "{name}"' if (name := designer.steps[best.value].tightest.name) else ""
    reached = f"The best is {best.achieved:.3f} against {best.target:g}{case}, at {best.value:g}."
    raise NoSolutionError(f"No {key} from {low:g} to {high:g} reaches the target. {reached} {_why(best)}", best)


def _why(best: Design) -> str:
    result, ratios = best.result, [ratio for _, ratio in best.trials if math.isfinite(ratio)]
    still_rising = len(ratios) > 1 and ratios[-1] > ratios[-2] + 0.002
    if {"fibre", "fiber"} & set(split(best.key)):
        if getattr(result, "governing", None) == "interface":
            return (
                "The interface governs, and fibres do not cross it. "
                "Use a rougher interface, a geogrid or a flatter slope."
            )
        if getattr(result, "slices", None):
            length = result.slices["length"]
            inside = length[result.slices["material"] == split(best.key)[1]].sum() / length.sum()
            if inside < 0.5:
                return f"The critical surface leaves the treated zone: {inside:.0%} of it is inside. Enlarge the zone."
    return "It is still rising there: widen --range." if still_rising else "Something other than this key governs."


def _usual_range(slope: Slope, key: str) -> tuple[float, float]:
    parts, now = split(key), lookup(slope, key)
    if parts[-1] in _RANGES:
        return _RANGES[parts[-1]]
    if parts[0] == "footing" and slope.footing and parts[-1] in ("thickness", "depth"):
        return 0, 10 * slope.footing.width
    if parts[-1] in ("cohesion", "adhesion"):
        return 0, max(10 * (now or 0), 200 * slope._units.kilopascal)
    if (parts[0], parts[-1]) in (("layers", "depth"), ("layers", "top"), ("water", "table")):
        drawing = paint(slope)
        bottom = 0.0 if parts[-1] == "depth" else float(drawing.base.y.min() + drawing.origin[1])
        return bottom, bottom + drawing.height
    if not is_number(now) or now <= 0:
        if now is None:
            slope.replace({key: 1.0})  # names a misspelt key
        raise refuse("--range", f"is missing. Give the lowest and highest value of {key} to try.")
    return 0, 10 * now
