"""Like cases, analysed so that each one's search gains from the others'."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from slopefibre._base.errors import InputError, NoSolutionError
from slopefibre._model.actions import is_cracked
from slopefibre._model.slope import Slope
from slopefibre._slices.search.search import Found, search
from slopefibre._slices.search.together import search_together
from slopefibre._slices.search.trials import Candidate, Known
from slopefibre._slices.solver.given import Sections

from .analyse import result_of
from .arrangements import Arrangement, arrangements
from .assess import assess
from .critical import Critical, searched, usable_methods
from .result import Result


def together(slopes: Sequence[Slope], polylines: Sequence[Known]) -> Iterator[Callable[[], Result]]:
    """For cases that can share their slices. Each result is made when it is asked for, and may raise."""
    method, found = usable_methods(slopes[0].analysis)[0], dict[int, Found | None]()
    arranged: Sequence[list[Arrangement] | None] = [None] * len(slopes)
    with np.errstate(all="ignore"), contextlib.suppress(InputError, NoSolutionError):  # each case then meets its own
        arranged = every = [arrangements(slope) for slope in slopes]
        for alike in zip(*every, strict=True):
            for uncracked in (False, True)[: 1 + is_cracked(slopes[0].tension_crack)]:
                many = [each.sections(uncracked) for each in alike]
                found.update(zip(map(id, many), search_together(many, method), strict=True))

    def solve(sections: Sections, method: str) -> Critical:
        return searched(sections, method, found=found.get(id(sections)))

    for slope, own in zip(slopes, arranged, strict=True):
        yield partial(_result, slope, polylines, own, solve)


def in_turn(slopes: Sequence[Slope], polylines: Sequence[Known]) -> Iterator[Callable[[], Result]]:
    """For cases of any geometry. The first is searched in full, and each other starts from the minima before it."""
    first, last, now = list[Candidate](), list[Candidate](), list[Candidate]()
    for number, slope in enumerate(slopes):
        yield partial(starting_from, slope, polylines, first + last, now, number)
        first, last, now = first or now, now if first else [], []


def starting_from(
    slope: Slope, polylines: Sequence[Known], nearby: list[Candidate], minima: list[Candidate], seed: int = 0
) -> Result:
    """The first method's result, by a search that starts from any `nearby` circles. Its own are added to `minima`."""

    def solve(sections: Sections, method: str) -> Critical:
        found = search(sections, method, nearby=nearby, seed=seed) if nearby else search(sections, method)
        if nearby and any(suspect.factor < found.trials.lowest for suspect, _ in found.trials.suspects):
            found = search(sections, method)
        minima.extend(circle for circles in found.circles.values() for circle in circles)
        return searched(sections, method, found=found)

    return _result(slope, polylines, None, solve)


def _result(
    slope: Slope,
    polylines: Sequence[Known],
    arranged: list[Arrangement] | None,
    solve: Callable[[Sections, str], Critical],
) -> Result:
    with np.errstate(all="ignore"):
        return result_of(slope, assess(slope, usable_methods(slope.analysis)[:1], polylines, arranged, solve)[0])
