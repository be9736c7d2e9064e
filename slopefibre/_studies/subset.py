"""Small probabilities by subset simulation, the method of Au and Beck.

P(F < 1) is a product of larger ones: that F is below some level, given that it is below the level before. Each
level's samples come from Markov chains that start at the lowest tenth of the last level's. A step mixes a state with a
fresh one, ρ z + √(1 − ρ²) z′, which leaves a normal distribution as it is in any number of dimensions.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from slopefibre._base.arrays import FloatArray

SHARE, MOST_LEVELS = 0.1, 12
_ACCEPTED = 0.44
"""The share of steps that should be taken. Their length is tuned towards it."""


@dataclass(frozen=True, eq=False)
class Rare:
    """`cov` is the estimate's standard error over itself. `values` are F at the last level, and `states` are
    its states if it is not the first.

    Unless `reached`, no sample failed, and `probability` is an upper bound on that of the last level.
    """

    probability: float
    cov: float
    levels: int
    reached: bool
    states: np.ndarray | None
    values: FloatArray

    @property
    def interval(self) -> tuple[float, float]:
        """95 % bounds, with the estimate taken as lognormal."""
        reach = math.exp(1.96 * math.sqrt(math.log1p(self.cov**2)))
        if not self.reached:
            return 0.0, self.probability
        return self.probability / reach, min(self.probability * reach, 1.0)


def subset_simulation(
    values: FloatArray,
    states_of: Callable[[list[int]], np.ndarray],
    fresh: Callable[[int], np.ndarray],
    measure: Callable[[np.ndarray, int], FloatArray],
) -> Rare:
    """`values` are F of independent samples, and `states_of` gives some of those as (samples, scores).

    `fresh` draws more. `measure` gives F of any states, and is told their level. NaN counts as a failure.
    """
    count, probability, step = len(values), 1.0, 0.6
    values, ancestors, states = np.nan_to_num(values, nan=0.0, posinf=1e9), np.arange(count), None
    for level in range(1, MOST_LEVELS + 1):
        threshold = np.sort(values)[math.ceil(SHARE * len(values))]
        seeds = np.flatnonzero(values < threshold)
        if threshold <= 1 or not len(seeds) or level == MOST_LEVELS:
            break
        probability *= len(seeds) / len(values)
        chains = [(states_of(seeds.tolist()) if states is None else states[seeds], values[seeds])]
        for _ in range(min(round(count / len(seeds)), round(2 / SHARE)) - 1):
            now, factor = chains[-1]
            tried = math.sqrt(1 - step * step) * now + step * fresh(len(now))
            found = np.nan_to_num(measure(tried, level + 1), nan=0.0, posinf=1e9)
            taken = found < threshold
            chains.append((np.where(taken[:, None], tried, now), np.where(taken, found, factor)))
            step = float(np.clip(step * math.exp((taken.mean() - _ACCEPTED) / math.sqrt(len(chains) - 1)), 0.02, 1.0))
        states, values = (np.concatenate(parts) for parts in zip(*chains, strict=True))
        ancestors = np.tile(ancestors[seeds], len(chains))
    failed = values < 1
    # Samples with different first ancestors are nearly independent, so the error follows from how the failures divide.
    counted = failed if failed.any() else np.ones(len(values), dtype=bool)
    shares = np.bincount(ancestors[counted], minlength=count) / counted.sum()
    cov = math.sqrt(float(((shares - 1 / count) ** 2).sum()))
    probability *= float(counted.mean()) * (1.0 if failed.any() else 1 + 2 * cov)
    return Rare(min(probability, 1.0), cov, level, bool(failed.any()), states, values)
