"""Propagation of distributions (JCGM 101), and its verdict on the first-order result."""

import math
from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from budgets.engine.document import Budget, Simulation
from budgets.engine.gum import FirstOrder
from budgets.engine.limits import MAX_MAGNITUDE
from budgets.engine.quantiles import coverage_factor
from budgets.engine.results import Histogram, MonteCarlo
from budgets.engine.sampling import Array, shape_of
from budgets.engine.statements import as_typed
from budgets.engine.trials import Trials
from labcal.errors import Refusal
from labcal.rounding import round_significant

PROBABILITY_FOR_FIXED_K = 0.95
# The share of the trials outside the interval that may be lost without moving its ends much.
_UNDEFINED_SHARE = 0.02


def simulate(
    budget: Budget, simulation: Simulation, first_order: FirstOrder
) -> tuple[MonteCarlo, list[str]]:
    """The simulated result (JCGM 101 clause 7), its validation of the GUM's (8.2), and warnings.

    95 % of a rectangle of half-width 1 lies within ±0.95, where the GUM has ±1.96 / √3 = ±1.13.

    >>> from budgets.engine.gum import propagate
    >>> from budgets.engine import parse_budget
    >>> x = {"name": "x", "value": 0, "distribution": "rectangular", "half_width": 1}
    >>> budget = parse_budget({"model": "x", "inputs": [x]})
    >>> result, _ = simulate(budget, Simulation(trials=200_000), propagate(budget))
    >>> [round(end, 2) for end in result.symmetric], result.validates_gum
    ([-0.95, 0.95], False)
    """
    probability = budget.coverage.probability or PROBABILITY_FOR_FIXED_K
    if simulation.trials * (1 - probability) < 2:
        percent = as_typed(100 * probability)
        raise Refusal(
            f"{simulation.trials} trials are too few for a {percent} % interval.",
            field="monte_carlo.trials",
        )
    trials = Trials(budget)
    output = trials.run(simulation)
    sample = _defined(output, probability)
    mean, u = sample_moments(sample)
    symmetric, shortest = coverage_intervals(sample, probability)
    k = coverage_factor(probability, first_order.dof, budget.coverage.truncate_dof)
    gum = (first_order.value - k * first_order.u, first_order.value + k * first_order.u)
    tolerance = numerical_tolerance(first_order.u)
    gap = max(abs(gum[0] - symmetric[0]), abs(gum[1] - symmetric[1]))
    result = MonteCarlo(
        value=mean,
        u=u,
        symmetric=symmetric,
        shortest=shortest,
        validates_gum=gap <= tolerance + 4 * first_order.noise,
        gum_interval=gum,
        tolerance=tolerance,
        probability=probability,
        trials=simulation.trials,
        seed=simulation.seed,
        histogram=histogram(sample, symmetric),
    )
    return result, list(_warnings(trials, result, undefined=len(output) - len(sample)))


def numerical_tolerance(u: float) -> float:
    """Half the last digit of u written with two (JCGM 101, 7.9.2).

    >>> numerical_tolerance(35.2)
    0.5
    """
    return 0.5 * 10.0 ** (Decimal(round_significant(u, 2)).adjusted() - 1) if u else 0.0


def _defined(output: Array, probability: float) -> Array:
    if output.min() > -MAX_MAGNITUDE and output.max() < MAX_MAGNITUDE:
        return output
    output.sort()  # Puts infinities and NaN at the ends.
    first, last = np.searchsorted(output, [-MAX_MAGNITUDE, MAX_MAGNITUDE])
    lost = len(output) - (last - first)
    if lost > _UNDEFINED_SHARE * (1 - probability) * len(output):
        raise Refusal(
            f"The model is undefined or overflows in {lost} of {len(output)} Monte Carlo trials: "
            "the inputs' distributions reach outside its domain.",
            field="model",
        )
    return output[first:last]


def _warnings(trials: Trials, result: MonteCarlo, undefined: int) -> Iterator[str]:
    if undefined:
        yield (
            f"The model is undefined in {undefined} of {result.trials} Monte Carlo trials, "
            "which were left out."
        )
    drawn = [trials.inputs[place] for place in sorted(trials.random)]
    if names := [each.name for each in drawn if shape_of(each) == "t" and each.dof <= 2]:
        yield (
            f"With 2 degrees of freedom or fewer ({', '.join(names)}) a t distribution has no "
            "standard deviation. Use the Monte Carlo intervals, not its u."
        )
    for sampler in trials.joint:
        if not sampler.exact:
            yield (
                f"The distributions of {', '.join(each.name for each in sampler.inputs)} cannot "
                "be correlated as strongly as stated. Monte Carlo used the nearest it could."
            )
    if result.trials * (1 - result.probability) < 499:
        yield f"With only {result.trials} trials the ends of the Monte Carlo intervals are rough."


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
