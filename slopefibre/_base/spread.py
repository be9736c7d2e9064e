"""A few points that stand for many."""

import numpy as np

from .arrays import FloatArray


def far_apart(points: FloatArray, count: int) -> list[int]:
    """The numbers of up to `count` columns, each as far as possible from the origin and from those before it."""
    distance, chosen = (points**2).sum(axis=0), []
    for _ in range(min(count, points.shape[1])):
        chosen.append(int(np.argmax(distance)))
        distance = np.minimum(distance, ((points - points[:, chosen[-1:]]) ** 2).sum(axis=0))
    return list(dict.fromkeys(chosen))
