"""Summaries of a large sample, made in place or in blocks so that no copy of it is needed."""

import math
from collections.abc import Iterator

import numpy as np

from budgets.engine.results import Histogram
from budgets.engine.sampling import Array

Interval = tuple[float, float]

_BINS = 60
_BLOCK = 32_768


def sample_moments(sample: Array) -> tuple[float, float]:
    """Mean and standard deviation (JCGM 101, 7.6), summed about one value to lose no digits."""
    count, origin = len(sample), float(sample[len(sample) // 2])
    scale = float(sample.max() - sample.min())
    if not scale:
        return origin, 0.0
    total = squares = 0.0
    for block in _blocks(sample):
        deviations = block - origin
        deviations /= scale
        total += float(deviations.sum())
        squares += float(np.square(deviations, out=deviations).sum())
    variance = max(0.0, squares - total * total / count) / (count - 1)
    return origin + scale * total / count, scale * math.sqrt(variance)


def coverage_intervals(sample: Array, probability: float) -> tuple[Interval, Interval]:
    """The probabilistically symmetric and the shortest interval (JCGM 101, 7.7).

    Their ends lie in the tails, so only the tails are sorted. This reorders `sample`.
    """
    count = len(sample)
    covered = min(int(probability * count + 0.5), count - 1)
    tail = count - covered
    starts, ends = sample[:tail], sample[covered:]
    if tail < covered:
        sample.partition([tail, covered])
        starts.sort()
        ends.sort()
    else:
        sample.sort()
    symmetric, shortest = (tail + 1) // 2 - 1, int(np.argmin(ends - starts))
    return (
        (float(starts[symmetric]), float(ends[symmetric])),
        (float(starts[shortest]), float(ends[shortest])),
    )


def histogram(sample: Array, interval: Interval) -> Histogram:
    """Around a coverage interval: a few values far out would squeeze the rest into one bin."""
    margin = 0.45 * (interval[1] - interval[0])
    low = max(float(sample.min()), interval[0] - margin)
    high = min(float(sample.max()), interval[1] + margin)
    if high - low < 1e-150:
        return Histogram(low, high, (len(sample),))
    counts = np.zeros(_BINS + 2, dtype=np.intp)
    for block in _blocks(sample):
        places = block - low
        places *= _BINS / (high - low) * (1 - 1e-12)
        places += 1
        counts += np.bincount(places.clip(0, _BINS + 1).astype(np.intp), minlength=_BINS + 2)
    return Histogram(low, high, tuple(counts[1:-1].tolist()))


def _blocks(sample: Array) -> Iterator[Array]:
    return (sample[start : start + _BLOCK] for start in range(0, len(sample), _BLOCK))
