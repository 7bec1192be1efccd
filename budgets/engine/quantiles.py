"""The normal and Student's t distributions, as coverage factors and tail areas."""

import math
from statistics import NormalDist

ONE_SIGMA = math.erf(math.sqrt(0.5))
normal_quantile = NormalDist().inv_cdf
# From here on, k = 2 covers what still rounds to 95 %.
ENOUGH_DOF = 30


def normal_cdf(z: float) -> float:
    return 0.5 * math.erfc(-z / math.sqrt(2))


def student_cdf(t: float, dof: float | None) -> float:
    """`dof` is None or infinite for a normal distribution."""
    if dof is None or dof > 1e6:
        return normal_cdf(t)
    import scipy.special

    return float(scipy.special.stdtr(dof, t))


def coverage_factor(probability: float, dof: float | None = None, truncate: bool = True) -> float:
    """k for a two-sided interval (GUM G.3). `dof` is None or infinite for a normal distribution.

    The guides truncate the degrees of freedom to a whole number. Fewer than one are kept as they
    are, and 3.9999999999 counts as the 4 that it stands for. Table G.2 has 2.92 for 16.

    >>> round(coverage_factor(0.99, 16.7), 2)
    2.92
    """
    tail = (1 - probability) / 2
    if dof is None or dof > 1e15:
        return -normal_quantile(tail)
    # SciPy takes longer to load than most budgets take to evaluate.
    import scipy.special

    if truncate:
        dof = math.floor(dof * (1 + 1e-12) + 1e-9) or dof
    return -float(scipy.special.stdtrit(float(dof), tail))
