"""A parametric or probabilistic study."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field, PlainValidator

from .._base import limits
from .._base.errors import Problem
from .._base.schema import NUMERIC, Number, Positive, Schema, any_case
from .keys import flattened
from .points import either

_Distribution = Literal["normal", "lognormal", "uniform"]
_Analysis = Literal["slope", "veneer", "footing"]
_Surface = Literal["pool", "search", "fixed"]


class Steps(Schema):
    """Evenly spaced values, both ends included."""

    start: Number = Field(alias="from")
    to: Number
    count: Annotated[int, Field(ge=2, le=limits.STUDY_CASES), NUMERIC]


def _values(value: Any) -> Any:
    if isinstance(value, dict):
        return Steps(**value)
    value = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(value, Steps) and not (isinstance(value, list | tuple | range) and value):
        raise ValueError("must be a list of values, or { from = …, to = …, count = … }.")
    return value if isinstance(value, Steps) else tuple(value)


def _fields_of(*names: str) -> BeforeValidator:
    return BeforeValidator(lambda table: flattened(table, lambda inner: any(name in inner for name in names)))


class Variable(Schema):
    """An uncertain input. `mean` defaults to the file's value; the scatter is `sd`, or `cov` = sd / mean."""

    distribution: Annotated[_Distribution, any_case(_Distribution)] = "normal"
    mean: Number | None = None
    sd: Positive | None = None
    cov: Positive | None = None
    start: Number | None = Field(default=None, alias="from")
    to: Number | None = None

    def _check(self) -> Iterator[Problem]:
        if self.distribution == "uniform":
            if self.start is None or self.to is None or self.start >= self.to or self._given("mean", "sd", "cov"):
                yield Problem("distribution", '= "uniform" takes only from and to, with from below to.')
        elif len(self._given("sd", "cov")) != 1 or self._given("start", "to"):
            yield Problem("sd", f"or cov gives a {self.distribution} scatter. Give one of them, and no from or to.")


class Correlation(Schema):
    """The correlation between two random keys, on their normal scores."""

    keys: tuple[str, str]
    coefficient: Annotated[float, Field(gt=-1, lt=1), NUMERIC]


_Values = Annotated[Steps | tuple[Any, ...], PlainValidator(_values), either({"type": "array"}, {"type": "object"})]


class Study(Schema):
    """The `[study]` table: `vary` for every combination of some keys, or `random` for samples of them."""

    vary: Annotated[dict[str, _Values], _fields_of("from", "to")] = Field(default_factory=dict)
    random: Annotated[dict[str, Variable], _fields_of("distribution", "sd", "cov", "mean", "from")] = Field(
        default_factory=dict
    )
    correlations: tuple[Correlation, ...] = ()
    samples: Annotated[int, Field(ge=10, le=limits.STUDY_CASES), NUMERIC] = 1000
    seed: Annotated[int, Field(ge=0), NUMERIC] = 0
    surface: Annotated[_Surface, any_case(_Surface)] = "pool"
    target: Positive | None = None
    analysis: Annotated[_Analysis, any_case(_Analysis)] | None = None

    def _axes(self) -> dict[str, tuple[Any, ...]]:
        return {
            key: tuple(float(f"{x:.12g}") for x in np.linspace(v.start, v.to, v.count)) if isinstance(v, Steps) else v
            for key, v in self.vary.items()
        }

    def _check(self) -> Iterator[Problem]:
        if self.vary and self.random:
            yield Problem("random", "and vary are two kinds of study. Keep one.")
        count = math.prod(v.count if isinstance(v, Steps) else len(v) for v in self.vary.values())
        if count > limits.STUDY_CASES or len(self.vary) > 30 or len(self.random) > 100:
            size = f"{limits.STUDY_CASES:,} cases, 30 varied keys and 100 random ones"
            yield Problem("vary" if self.vary else "random", f"is too large: the limit is {size}. Use fewer values.")
        for index, correlation in enumerate(self.correlations):
            if len(set(correlation.keys) & set(self.random)) != 2:
                yield Problem(f"correlations.{index}.keys", "must be two different keys of [study.random].")
