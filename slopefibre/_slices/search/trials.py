"""The record of one search: what was tried, and what was turned down."""

from dataclasses import dataclass, replace

import numpy as np

from slopefibre._base.arrays import FloatArray, pick
from slopefibre._slices.cutting.masses import elevation
from slopefibre._slices.cutting.surfaces import Surfaces
from slopefibre._slices.faults import NUMERICAL, Fault
from slopefibre._slices.methods.methods import Tolerance
from slopefibre._slices.solver.solver import ROUTINE, Solver

from .artefacts import edge_slides, wedge_allowance
from .settings import Rough

IS_NUMERICAL = np.isin(np.arange(len(Fault)), NUMERICAL)


_ROUGHLY = replace(ROUTINE, relative=Rough.TOLERANCE, patience=Rough.PATIENCE)


def tolerance_of(solver: Solver) -> Tolerance:
    """A solver with fewer slices than the file's need not work to the file's precision."""
    return _ROUGHLY if solver.count < solver.section.slope.analysis.slices else ROUTINE


@dataclass(frozen=True, eq=False, repr=False)
class Candidate:
    """One surface, as a batch of one, with its F."""

    solver: Solver
    surface: Surfaces
    factor: float
    least_lambda: float = -np.inf

    def allowed(self) -> tuple[float, float]:
        """Its F solved afresh and multiplied by the allowance for wedges, or NaN; and that allowance."""
        outcome = self.solver.evaluate(self.surface, ROUTINE, self.least_lambda)
        given = self.solver.section.slope.analysis.polyline
        allowance = 1.0 if given else float(wedge_allowance(self.solver, self.surface, outcome.lam)[0])
        return float(outcome.factor[0]) * allowance, allowance


@dataclass(frozen=True, eq=False, repr=False)
class Known:
    """A surface, apart from the section that it was found in. It holds wherever the geometry is the same."""

    heading: int
    uncracked: bool
    method: str
    surface: Surfaces
    least_lambda: float

    @classmethod
    def of(cls, found: Candidate, uncracked: bool = False) -> "Known":
        return cls(found.solver.section.heading, uncracked, found.solver.method, found.surface, found.least_lambda)


class Trials:
    """The objective that the searches call. It keeps every batch, and the most worrying surface turned down.

    With `without_edges` it leaves out edge slides, and with `allowing` it raises the F of bearing wedges.
    """

    def __init__(self, without_edges: bool = False, allowing: bool = False) -> None:
        self.without_edges, self.allowing = without_edges, allowing
        self.batches: list[tuple[Solver, Surfaces, FloatArray]] = []
        self.faults = np.zeros(len(Fault), dtype=int)
        self.lowest = np.inf
        self.suspects: list[tuple[Candidate, Fault]] = []

    @property
    def count(self) -> int:
        return int(self.faults.sum())

    def sample(self, most: int) -> tuple[list[FloatArray], list[float]]:
        """An even share of every batch: each surface's points in the file's coordinates, and its F."""
        lines, factors = [], []
        for solver, surfaces, factor in self.batches:
            if len(chosen := np.flatnonzero(~np.isnan(factor))[:: self.count // most + 1]):
                some = pick(surfaces, chosen)
                x = np.sort(np.concatenate([some.spaced(30), some.corners()]), axis=0)
                lines += list(np.array(solver.section.to_file(x, elevation(solver.section, some, x))).T)
                factors += factor[chosen].tolist()
        return lines, factors

    def unsolved_since(self, faults: np.ndarray) -> bool:
        """Whether the method has failed on any trial since `faults` was copied."""
        return bool((self.faults - faults)[IS_NUMERICAL].any())

    def evaluate(
        self, solver: Solver, surfaces: Surfaces, wanted: np.ndarray, least_lambda: float = -np.inf, retry: bool = False
    ) -> tuple[FloatArray, FloatArray]:
        """F and λ of the `wanted` surfaces. F is infinite for the others, and for those with none."""
        factors, lam = np.full(len(wanted), np.inf), np.zeros(len(wanted))
        if self.without_edges:
            wanted = wanted & ~edge_slides(solver.section, surfaces)
        if not wanted.any():
            return factors, lam
        surfaces = surfaces if wanted.all() else pick(surfaces, wanted)
        tolerance = replace(tolerance_of(solver), retry_below=self.lowest if retry else 0.0, only_lowest=True)
        outcome = solver.evaluate(surfaces, tolerance, least_lambda)
        allowance = wedge_allowance(solver, surfaces, outcome.lam) if self.allowing else 1.0
        factors[wanted] = np.where(outcome.fault == 0, outcome.factor * allowance, np.inf)
        lam[wanted] = outcome.lam
        self.batches.append((solver, surfaces, outcome.factor))
        self.faults += np.bincount(outcome.fault, minlength=len(Fault))
        self.lowest = min(self.lowest, factors.min())
        estimates = np.where(IS_NUMERICAL[outcome.fault], outcome.estimate * allowance, np.inf)
        worst = int(estimates.argmin())
        if estimates[worst] < self.lowest:
            suspect = Candidate(solver, pick(surfaces, np.array([worst])), float(estimates[worst]), least_lambda)
            self.suspects.append((suspect, Fault(outcome.fault[worst])))
        return factors, lam
