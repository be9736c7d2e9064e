"""The least value of one key that reaches a target."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from slopefibre._base import views
from slopefibre._base.errors import InputError, NoSolutionError, refuse
from slopefibre._base.findings import Finding, WithFindings, as_document, led_by, note, ranked, serious, warning
from slopefibre._base.lowest import CLOSE_CALL, Lowest
from slopefibre._base.points import is_number
from slopefibre._base.roots import crossing
from slopefibre._base.views import Displayed
from slopefibre._model.actions import is_cracked
from slopefibre._model.keys import lookup, split
from slopefibre._model.protocols import AnalysisKind, Outcome, Slides
from slopefibre._model.slope import Slope, in_case, units_of

from .compare import other_models, under_model
from .fibre_doubts import fibre_doubts
from .kinds import kind_of
from .load_cases import CaseResult, cases_checked, checked
from .measure import measured
from .quantities import fibre_masses, volumes_and_cost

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
_REMEMBERED, _AGREEING = 3, 0.997
_TOLERANCE, _POLYLINE_TOLERANCE = 3e-4, 1e-3
"""By what share the target may be passed. A search for polylines is repeatable to no better than the second."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Design(WithFindings, Displayed):
    """`value` of `key` gives `achieved` against `target`; with load cases, those are the tightest case's.

    `achieved` is the lowest F. If that is not the F of the method and search asked for, `lowest_reason` says whose it
    is.
    bound: "least", or "greatest" for a key such as a load, whose rise lowers F.
    slope: the slope with the value in it. `result` is its analysis, in the tightest case.
    cases: what each load case achieves. `fibre_mass` is by material; docs/studies.md gives its keys.
    trials: (value, achieved / target) of every step.
    models: the least F under each other fibre model that it was asked to satisfy.
    volume: of each dosed material, per unit length of slope or area of veneer. `cost` needs `[repair.costs]`.
    """

    key: str
    value: float
    quantity: str
    achieved: float
    target: float
    bound: str
    slope: Slope = field(repr=False)
    result: Outcome | None = field(repr=False)
    cases: Mapping[str, float]
    fibre_mass: Mapping[str, Mapping[str, float]]
    trials: tuple[tuple[float, float], ...] = field(repr=False)
    findings: tuple[Finding, ...]
    _lowest: Lowest | None = field(repr=False)
    models: Mapping[str, float] = field(default_factory=dict)
    volume: Mapping[str, float] = field(default_factory=dict)
    cost: float | None = None
    _checks: tuple[CaseResult, ...] = field(default=(), repr=False)

    @property
    def lowest_reason(self) -> str | None:
        return self._lowest.reason if self._lowest else None

    @property
    def factor_of_safety(self) -> float | None:
        return self.achieved if self.quantity == "factor_of_safety" else None

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The result against the key, with the target and the answer marked."""
        return views.plot(self, ax)

    def to_dict(self) -> dict[str, Any]:
        """The document of `design --json`."""
        found = {"key": self.key, "value": self.value, "factor_of_safety": None, self.quantity: self.achieved}
        found |= {"target": self.target, "bound": self.bound} | ({"cases": dict(self.cases)} if self.cases else {})
        masses: dict[str, Any] = {"fibre_mass": dict(self.fibre_mass), "mass_unit": units_of(self.slope).mass}
        masses |= {"volume": dict(self.volume), "volume_unit": units_of(self.slope).soil_volume, "cost": self.cost}
        found |= {"models": dict(self.models)} if self.models else {}
        return found | (self._lowest.to_dict() if self._lowest else {}) | masses | as_document(self.findings)


@dataclass(frozen=True)
class _Step:
    """One value's analyses: one for each load case and method, or a single one with no name."""

    slope: Slope
    checks: list[CaseResult]
    every_slide: bool
    """Whether a slide counts even if it is within 3 % of F. A design that a polyline governs then meets no step."""

    def slide(self, check: CaseResult) -> Lowest | None:
        if check.result is None:
            return None
        return check.result._nearest if self.every_slide else check.result._lowest

    def achieved(self, check: CaseResult) -> float:
        if check.achieved is None:
            return math.inf if check.passes else math.nan
        slide = self.slide(check)
        return slide.factor if slide else check.achieved

    @property
    def tightest(self) -> CaseResult:
        return min(self.checks, key=lambda check: np.nan_to_num(self.achieved(check) / check.required, nan=-1.0))

    @property
    def margin(self) -> float:
        return self.achieved(self.tightest) / self.tightest.required - 1


class _Designer:
    """Unless it is `thorough`, its steps leave out the search for polylines, and the answer must be confirmed."""

    def __init__(
        self, slope: Slope, key: str, target: float | None, thorough: bool, models: list[str], every_method: bool
    ) -> None:
        self.models, self.every_method = models, every_method
        self.slope, self.key, self.target, self.thorough = slope, key, target, thorough
        self.confirmed = True
        self.kind = kind_of(slope, [key])
        self.whole = type(lookup(slope, key)) is int
        self.steps: dict[float, _Step] = {}
        self.error: InputError | None = None
        search = self.kind.search(slope)
        costly = search and not search.given and (thorough or not search.circular)
        self.screen = search if search and costly and search.steady([key]) else None
        self.tolerance = _POLYLINE_TOLERANCE if thorough or costly else _TOLERANCE
        self.bounds: dict[float, float] = {}

    def margin(self, value: float, exactly: bool = False) -> float:
        """By what share the target is passed. NaN if the value gives no answer.

        Unless `exactly`, a value that fails on the slides found so far gets no costly search, and the margin on those.
        """
        value = math.ceil(value - 1e-9) if self.whole else value
        if value not in self.steps:
            try:
                slope = self.slope.replace({self.key: value})
                if value not in self.bounds:
                    self.bounds[value] = self._bound(slope)
                if self.bounds[value] < 0 and not exactly:
                    return self.bounds[value]
                self.steps[value] = self._step(slope, None if self.thorough else ())
            except InputError as error:
                self.error = self.error or error
                return math.nan
        return min(self.steps[value].margin, self.bounds[value])

    def _bound(self, slope: Slope) -> float:
        """The margin on the slides of the last few searches, which no search could raise."""
        found = [math.inf]
        for step in list(self.steps.values())[-_REMEMBERED:] if self.screen else ():
            check = step.tightest
            if self.screen and check.result and (slides := self.screen.slides(check.result, cross_checked=False)):
                case = under_model(in_case(slope, check.name) if check.name else slope, check.model)
                found.append(self.screen.factor_on(case, slides) / check.required - 1)
        return min(each for each in found if not math.isnan(each))

    def _step(self, slope: Slope, slides: Slides) -> _Step:
        checks = []
        for model in (None, *self.models):
            if self.target is None:
                own = cases_checked(slope, self.kind, slides, then=partial(under_model, name=model))
            else:
                own = checked("", under_model(slope, model), self.kind, self.target, self.every_method, slides)
            checks += [replace(check, model=model) for check in own]
        return _Step(slope, checks, self.thorough)

    def _confirm(self, value: float) -> None:
        """Analyse the answer in full. Polylines can only lower F, so no value that failed without them can pass."""
        before = self.steps[value]
        step = self.steps[value] = self._step(before.slope, None)
        lowest = replace(step, every_slide=True).margin
        wanted = min(before.margin, 0.0)
        self.confirmed = step.margin >= wanted - 1e-9 and 1 + lowest >= CLOSE_CALL * (1 + wanted)

    def design(self, value: float, bound: str, notes: list[Finding]) -> Design:
        self.margin(value, exactly=True)
        search = self.kind.search(self.slope)
        if search and not self.thorough and (search.circular or search.given or is_cracked(self.slope.tension_crack)):
            self._confirm(value)
        step, cases, models = self.steps[value], dict[str, float](), dict[str, float]()
        for check in step.checks:
            notes += [led_by(each, f"({check._label}) ") if check._label else each for each in check.findings]
            cases[check.name] = min(step.achieved(check), cases.get(check.name, math.inf))
            if check.model:
                models[check.model] = min(step.achieved(check), models.get(check.model, math.inf))
        own = replace(step, checks=[check for check in step.checks if not check.model]).tightest
        if own.result and self.confirmed:
            notes += (
                led_by(f, f"({own.name}) " * bool(own.name)) for f in fibre_doubts(own.result, self.kind, self.models)
            )
        if self.target and self.confirmed and not self.every_method and step.margin >= 0:
            notes += _other_methods(step.slope, self.kind, self.target)
        volume, cost = volumes_and_cost(step.slope, self.kind)
        if self.target and self.slope.cases:
            words = "The load cases were not checked. Leave out the target to meet them all."
            notes.append(warning("cases-unchecked", words, key="cases"))
        return Design(
            key=self.key,
            value=value,
            quantity=self.kind.quantity(step.slope),
            achieved=step.achieved(step.tightest),
            target=step.tightest.required,
            bound=bound,
            slope=step.slope,
            result=step.tightest.result,
            cases={} if self.target else cases,
            fibre_mass=fibre_masses(step.slope, self.kind),
            trials=tuple(sorted((tried, each.margin + 1) for tried, each in self.steps.items())),
            findings=ranked(notes),
            _lowest=step.slide(step.tightest),
            models=models,
            volume=volume,
            cost=cost,
            _checks=tuple(step.checks),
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
                notes = [
                    note("jump", "The result jumps past the target at this value, so it cannot be met exactly.")
                ] * jump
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
        exact = crossing(self.margin, (failing, self.margin(failing)), (passing, self.margin(passing)), self.tolerance)
        if self.whole:
            return math.ceil(exact - 1e-9)
        for digits in (3, 4, 5, 7):
            unit = 10.0 ** (math.floor(math.log10(abs(exact) or 1.0)) + 1 - digits)
            rounded = float(f"{(math.ceil if passing > failing else math.floor)(exact / unit) * unit:.10g}")
            within = min(failing, passing) <= rounded <= max(failing, passing)
            if within and 0 <= self.margin(rounded) <= self.margin(exact) + 2 * self.tolerance:
                return rounded
        return exact


def _other_methods(slope: Slope, kind: AnalysisKind, target: float) -> Iterator[Finding]:
    first, *others = kind.methods(slope)
    for result in kind.solve(slope, others, False, ()) if others else ():
        if (factor := measured(result).value) < _AGREEING * target:
            words = (
                "This is designed by {first}. By {other}, F = {factor:.3f}. To meet the target by that, list it first."
            )
            yield warning(
                "other-method", words, first=first, other=result.method, factor=factor, key="analysis.methods"
            )


def design(
    slope: Slope,
    key: str,
    target: float | None = None,
    *,
    bounds: tuple[float, float] | None = None,
    models: Sequence[str] = (),
) -> Design:
    """The least value of the dotted `key`, within `bounds`, at which the lowest F reaches `target`.

    The critical surface is searched for again at every step. With no target, each of the file's `[cases]` must reach
    its required F. For a footing with no working pressure, the target is a bearing capacity.
    `models` are other fibre models, with their own keys in `[compare]`, under which it must be reached as well.
    Raises `NoSolutionError`, with the best `Design` as its `best`, if no value will do.
    """
    return designed(slope, key, target, bounds, models, every_method=False)


def designed(
    slope: Slope,
    key: str,
    target: float | None,
    bounds: tuple[float, float] | None,
    models: Sequence[str],
    every_method: bool,
) -> Design:
    """A target is met by the file's first method, or by all. Load cases are always met by all."""
    if target is None and not slope.cases:
        raise refuse("--target", "is missing. Give the factor of safety to reach, or put [cases] in the file.")
    if target is not None and not 0 < target < math.inf:
        raise refuse("--target", f"must be a number above 0, not {target:g}.")
    low, high = bounds or _usual_range(slope, kind_of(slope, [key]), key)
    if not -math.inf < low < high < math.inf:
        raise refuse("--range", "needs two numbers, the lower first.")
    for thorough in (False, True):
        designer = _Designer(slope, key, target, thorough, other_models(slope, models, "--model"), every_method)
        found, failure = _solved(designer, low, high)
        if designer.confirmed:
            break
    if failure:
        raise NoSolutionError(failure, found)
    return found


def _solved(designer: _Designer, low: float, high: float) -> tuple[Design, Finding | None]:
    """The design; or the best that was reached, and why it falls short."""
    key = designer.key
    scan = [low + (high - low) * share for share in (0, 0.002, 0.06, 0.12, 0.2, 0.3, 0.4, 0.55, 0.75, 1)]
    scan = sorted({math.ceil(value) if designer.whole else float(f"{value:.10g}") for value in scan})

    found = designer.crossed(scan) or designer.crossed(scan := sorted({*scan, *designer.towards_edges(scan)}))
    if found:
        return found, None
    known = [value for value in scan if not math.isnan(designer.margin(value))]
    if not known:
        raise designer.error or NoSolutionError(f"No value of {key} from {low:g} to {high:g} gives a result.")
    if designer.margin(known[0]) >= 0:
        dips = [f"{value:g}" for value in known if designer.margin(value) < 0]
        falls = not dips and designer.margin(known[-1]) < designer.margin(known[0]) - 0.005
        words = "The target is met from {key} = {low:g} to {high:g}, so this is only the end of the range."
        words += f" It is not met in between, at {', '.join(dips)}." * bool(dips)
        told = warning("end-of-range", words, key=key, low=known[0], high=known[-1])
        return designer.design(known[-1] if falls else known[0], "greatest" if falls else "least", [told]), None
    most = max(designer.margin(value, exactly=True) for value in known)
    best = designer.design(
        next(value for value in known if designer.margin(value) >= most - designer.tolerance), "least", []
    )
    case = f' in the case "{name}"' if (name := designer.steps[best.value].tightest._label) else ""
    words = (
        "No {key} from {low:g} to {high:g} reaches the target. "
        "The best is {achieved:.3f} against {target:g}{case}, at {value:g}. {why}"
    )
    facts = {"low": low, "high": high, "achieved": best.achieved, "target": best.target, "value": best.value}
    return best, serious("target-missed", words, key=key, case=case, why=_why(best), **facts)


def _why(best: Design) -> str:
    ratios = [ratio for _, ratio in best.trials if math.isfinite(ratio)]
    still_rising = len(ratios) > 1 and ratios[-1] > ratios[-2] + 0.002
    parts = split(best.key)
    material = parts[1] if {"fibre", "fiber"} & set(parts) else None
    if best.result and (why := best.result._hindrance(material, None if still_rising else best._lowest)):
        return why
    return "It is still rising there: widen --range." if still_rising else "Something other than this key governs."


def _usual_range(slope: Slope, kind: AnalysisKind, key: str) -> tuple[float, float]:
    parts, now = split(key), lookup(slope, key)
    if parts[-1] in _RANGES:
        return _RANGES[parts[-1]]
    if parts[-1] in ("cohesion", "adhesion"):
        return 0, max(10 * (now or 0), 200 * units_of(slope).kilopascal)
    if own := kind.usual_range(slope, key):
        return own
    if not is_number(now) or now <= 0:
        if now is None:
            slope.replace({key: 1.0})  # names a misspelt key
        raise refuse("--range", f"is missing. Give the lowest and highest value of {key} to try.")
    return 0, 10 * now
