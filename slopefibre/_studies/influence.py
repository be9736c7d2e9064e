"""Which of a study's uncertain keys matter."""

from collections.abc import Mapping

import numpy as np

from slopefibre._base.arrays import FloatArray


def influences(
    samples: Mapping[str, FloatArray], values: FloatArray, failing: Mapping[str, FloatArray]
) -> dict[str, dict[str, float | None]]:
    """For each key, the strongest first: its rank `correlation` with F, that squared as a `share` of all the keys', and
    its median `at_failure` among the `failing` samples, if there are any.
    """
    found = {}
    for key, column in samples.items():
        known = np.isfinite(column) & np.isfinite(values)
        varies = known.sum() > 2 and np.ptp(column[known]) > 0 and np.ptp(values[known]) > 1e-9
        found[key] = float(np.corrcoef(_ranks(column[known]), _ranks(values[known]))[0, 1]) if varies else 0.0
    total = sum(each * each for each in found.values()) or 1.0
    failed = {key: column[np.isfinite(column)] for key, column in failing.items()}
    return {
        key: {
            "correlation": found[key],
            "share": found[key] ** 2 / total,
            "at_failure": float(np.median(failed[key])) if len(failed[key]) else None,
        }
        for key in sorted(found, key=lambda key: -abs(found[key]))
    }


def _ranks(values: FloatArray) -> FloatArray:
    """Equal values share their mean rank."""
    ordered = np.sort(values)
    return (np.searchsorted(ordered, values, "left") + np.searchsorted(ordered, values, "right")) / 2
