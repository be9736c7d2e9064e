"""Limit-equilibrium slope stability for fibre-reinforced soil.

The names in `__all__` are the public API. Modules and attributes that start with an underscore are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._base.version import __version__

if TYPE_CHECKING:  # for editors and type checkers; a test keeps these in step with _HOMES
    from ._analysis.analyse import analyse as analyse
    from ._analysis.many_circles import evaluate_circles as evaluate_circles
    from ._analysis.result import Result as Result
    from ._base.errors import InputError as InputError, NoSolutionError as NoSolutionError
    from ._fibre.dose import DosedFibre as DosedFibre
    from ._fibre.ibraim import Ibraim as Ibraim
    from ._fibre.mandolini import Mandolini as Mandolini
    from ._fibre.michalowski_zhao import MichalowskiZhao as MichalowskiZhao
    from ._fibre.plugin import FibreModel as FibreModel, SlipPlane as SlipPlane
    from ._fibre.zornberg import Zornberg as Zornberg
    from ._footing.analyse import (
        FootingResult as FootingResult,
        WallResult as WallResult,
        analyse_footing as analyse_footing,
        analyse_wall as analyse_wall,
    )
    from ._io.slope_file import load as load, save as save
    from ._io.survey import read_points as read_points
    from ._model.actions import Load as Load, Seismic as Seismic, TensionCrack as TensionCrack, Water as Water
    from ._model.analysis import Analysis as Analysis, Circle as Circle, Hint as Hint
    from ._model.cases import Case as Case
    from ._model.earthquake import Earthquake as Earthquake
    from ._model.factors import Factors as Factors
    from ._model.footing import Footing as Footing
    from ._model.geometry import Ground as Ground, Layer as Layer, Region as Region
    from ._model.material import Material as Material
    from ._model.reinforcement import Pullout as Pullout, Reinforcement as Reinforcement
    from ._model.slope import Slope as Slope
    from ._model.study import Study as Study
    from ._model.veneer import Equipment as Equipment, Geogrid as Geogrid, Interface as Interface, Veneer as Veneer
    from ._report.report import write_report as write_report
    from ._seismic.displacement import displacements as displacements
    from ._study.design import Design as Design, design as design
    from ._study.load_cases import check_cases as check_cases
    from ._study.reliability import ReliabilityResult as ReliabilityResult
    from ._study.study import run_study as run_study
    from ._study.subject import evaluate_veneer as evaluate_veneer
    from ._study.sweep import StudyResult as StudyResult
    from ._study.yielding import yield_acceleration as yield_acceleration
    from ._veneer.analyse import VeneerResult as VeneerResult, analyse_veneer as analyse_veneer

_HOMES = {
    "_analysis.analyse": "analyse",
    "_analysis.many_circles": "evaluate_circles",
    "_analysis.result": "Result",
    "_base.errors": "InputError NoSolutionError",
    "_fibre.dose": "DosedFibre",
    "_fibre.ibraim": "Ibraim",
    "_fibre.mandolini": "Mandolini",
    "_fibre.michalowski_zhao": "MichalowskiZhao",
    "_fibre.plugin": "FibreModel SlipPlane",
    "_fibre.zornberg": "Zornberg",
    "_footing.analyse": "analyse_footing analyse_wall FootingResult WallResult",
    "_io.slope_file": "load save",
    "_io.survey": "read_points",
    "_model.actions": "Water Load Seismic TensionCrack",
    "_model.analysis": "Analysis Circle Hint",
    "_model.cases": "Case",
    "_model.earthquake": "Earthquake",
    "_model.factors": "Factors",
    "_model.footing": "Footing",
    "_model.geometry": "Ground Layer Region",
    "_model.material": "Material",
    "_model.reinforcement": "Reinforcement Pullout",
    "_model.slope": "Slope",
    "_model.study": "Study",
    "_model.veneer": "Veneer Interface Equipment Geogrid",
    "_report.report": "write_report",
    "_seismic.displacement": "displacements",
    "_study.design": "design Design",
    "_study.load_cases": "check_cases",
    "_study.reliability": "ReliabilityResult",
    "_study.study": "run_study",
    "_study.subject": "evaluate_veneer",
    "_study.sweep": "StudyResult",
    "_study.yielding": "yield_acceleration",
    "_veneer.analyse": "analyse_veneer VeneerResult",
}
_HOME = {name: module for module, names in _HOMES.items() for name in names.split()}
__all__ = ["__version__", *_HOME]


def __getattr__(name: str) -> Any:
    """Import on first use, so that each command pays only for what it needs."""
    if name not in _HOME:
        raise AttributeError(f"module 'slopefibre' has no attribute {name!r}")
    globals()[name] = found = getattr(import_module(f".{_HOME[name]}", __name__), name)
    return found


def __dir__() -> list[str]:
    return list(__all__)
