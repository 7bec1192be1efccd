"""The Monte Carlo check of a budget whose result goes on a certificate."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from budgets.engine.document import Budget, Simulation, parse_budget
from budgets.engine.evaluation import evaluate
from budgets.engine.gum import propagate
from budgets.engine.montecarlo import simulate
from budgets.engine.results import MonteCarlo
from budgets.engine.statements import as_typed
from labcal.errors import Refusal
from labcal.rounding import round_significant, round_to_place

WIDEST_RATIO = 1.05
# JCGM 101, 7.2.2, for 95 %. The interval's width is then good to about 0.3 %.
CHECK_TRIALS = 200_000
# The coverage probability that a reader takes a fixed k for, from this k upwards.
_IMPLIED = ((3, 0.997), (2.5, 0.99), (1.3, 0.95), (0, 0.6827))


@dataclass(frozen=True, slots=True)
class CoverageCheck:
    """`too_narrow` asks for the reviewer's attention; it is also set if the simulation failed.

    `ratio` is the simulated interval's width over the stated 2U, where there is one.
    """

    too_narrow: bool
    ratio: float | None
    sentence: str
    monte_carlo: MonteCarlo | None


def check_coverage(document: Mapping[str, object] | Budget) -> CoverageCheck:
    """Is the simulated interval more than 5 % wider than the stated value ± U?

    It is simulated at the stated coverage probability. A fixed k stands for the usual one: 95 %
    for k = 2, and 99.7 % for k = 3. Unlike JCGM 101 clause 8, this accepts a U that is too
    large, such as 2 / √3 for a rectangle whose 95 % interval is ±0.95:

    >>> x = {"name": "x", "value": 0, "distribution": "rectangular", "half_width": 1}
    >>> check = check_coverage({"model": "x", "inputs": [x]})
    >>> round(check.ratio, 2), check.too_narrow
    (0.82, False)
    """
    budget = document if isinstance(document, Budget) else parse_budget(document)
    stated = evaluate(budget if budget.coverage.by_simulation else replace(budget, simulation=None))
    first_order = propagate(budget)
    probability = stated.probability or _implied_probability(stated.k)
    budget = replace(budget, coverage=replace(budget.coverage, probability=probability))
    trials = CHECK_TRIALS if probability < 0.98 else Simulation().trials
    try:
        simulated = (
            stated.monte_carlo
            or simulate(budget, budget.simulation or Simulation(trials), first_order)[0]
        )
    except Refusal as refusal:
        return CoverageCheck(True, None, f"The Monte Carlo check failed. {refusal}", None)
    half_width = (simulated.symmetric[1] - simulated.symmetric[0]) / 2
    ratio = half_width / stated.U if stated.U else None
    too_narrow = half_width > WIDEST_RATIO * stated.U + 4 * first_order.noise
    unit = f" {stated.unit}".rstrip()
    found = f"±{round_significant(half_width, 3)}{unit} at {as_typed(100 * probability)} %"
    claimed = f"the stated ±{round_significant(stated.U, 3)}{unit}"
    if too_narrow:
        excess = f"{round_to_place(100 * (ratio - 1), -1)} % " if ratio else ""
        sentence = f"Monte Carlo gives {found}, {excess}wider than {claimed}: U may be too small."
    else:
        sentence = f"Monte Carlo gives {found}, which supports {claimed}."
    return CoverageCheck(too_narrow, ratio, sentence, simulated)


def _implied_probability(k: float) -> float:
    return next(probability for least, probability in _IMPLIED if k >= least)
