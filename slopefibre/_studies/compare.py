"""One design under each fibre model that its keys allow."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from slopefibre._base.errors import InputError, NoSolutionError, problems_under, refuse, suggestion
from slopefibre._base.schema import given_keys, plain_name
from slopefibre._model.protocols import Outcome
from slopefibre._model.slope import Slope, without_fibres
from slopefibre._soil.fibres.dose import DosedFibre
from slopefibre._soil.fibres.plugin import FibreModel, label
from slopefibre._soil.fibres.registry import model_class, model_names

from .kinds import kind_of
from .measure import solve


@dataclass(frozen=True)
class Comparison:
    """`results` by model, "none" first; and for each model that could not be run, what it needs."""

    slope: Slope
    results: dict[str, Outcome]
    needs: dict[str, list[str]]


def _recast(fibre: FibreModel, name: str, extra: dict[str, Any]) -> FibreModel:
    """The same fibres under another model. Only dose and dimensions carry over; other keys mean different things."""
    kind, own = model_class(name), given_keys(fibre)
    if type(fibre) is not kind:
        own = {key: value for key, value in own.items() if key in DosedFibre.model_fields and key in kind.model_fields}
        own = {} if "tensile_capacity" in extra else own
    return kind(**own | extra)


def _extras(slope: Slope) -> dict[str, dict[str, Any]]:
    extras, known = {plain_name(name): keys for name, keys in slope.compare.items()}, model_names()
    for name in extras.keys() - known:
        raise refuse(f"compare.{name}", f"is not an installed model. {suggestion(name, known)}")
    return extras


def under_model(slope: Slope, name: str | None) -> Slope:
    """The slope with all its fibres under one model, with that model's keys from `[compare]`; or as it is, for None."""
    if name is None:
        return slope
    extra, materials = _extras(slope).get(name, {}), dict(slope.materials)
    try:
        for key, material in slope.materials.items():
            if material.fibre:
                materials[key] = material.model_copy(update={"fibre": _recast(material.fibre, name, extra)})
    except InputError as error:
        raise problems_under(f"compare.{name}", error) from None
    return slope.model_copy(update={"materials": materials})


def other_models(slope: Slope, names: Iterable[str], key: str) -> list[str]:
    """Those of the names that change anything, each checked against the file. `key` is where the user gave them."""
    own = {label(material.fibre) for material in slope.materials.values() if material.fibre}
    listed, known = list(dict.fromkeys(map(plain_name, [names] if isinstance(names, str) else names))), model_names()
    for name in listed:
        if name not in known:
            raise refuse(key, f'cannot be "{name[:40]}": no such model is installed. {suggestion(name, known)}')
        if not own:
            raise refuse(key, "names a fibre model, and no material has fibres. Leave it out.")
        under_model(slope, name)
    return [name for name in listed if {name} != own or _extras(slope).get(name)]


def compare(slope: Slope) -> Comparison:
    fibres = {name: material.fibre for name, material in slope.materials.items() if material.fibre}
    if not fibres:
        raise refuse("materials", "has none with fibres. Add a [materials.NAME.fibre] table.")
    _extras(slope)
    kind = kind_of(slope)
    results, needs = {"none": solve(without_fibres(slope), kind)}, {}
    if len({label(fibre) for fibre in fibres.values()}) > 1:
        results["as in the file"] = solve(slope, kind)
    for name in model_names():
        try:
            results[name] = solve(under_model(slope, name), kind)
        except InputError as error:
            needs[name] = [f"{problem.key} {problem.message}" for problem in error.problems]
        except NoSolutionError as error:
            needs[name] = [str(error)]
    return Comparison(slope, results, needs)
