"""An answer as rounded text: the one table behind the command, the pages and the PDF."""

import math
from dataclasses import dataclass

from budgets.engine.results import Contribution, MonteCarlo, Result
from labcal.numbers import compact, fixed, significant, true_minus

HEADINGS = (
    *("Input", "Estimate", "Unit", "Distribution", "Size", "Divisor", "u"),
    *("Sensitivity", "Contribution", "dof", "Share"),
)
DISTRIBUTIONS = {
    "constant": "constant",
    "type_a": "type A",
    "normal": "normal",
    "rectangular": "rectangular",
    "triangular": "triangular",
    "arcsine": "U-shaped",
}
NOTHING = "–"

Figure = tuple[str, str]


@dataclass(frozen=True, slots=True)
class InputLine:
    """`cells` follow `HEADINGS`."""

    cells: tuple[str, ...]
    description: str


def rows(result: Result) -> list[InputLine]:
    return [InputLine(_cells(row), row.source.description) for row in result.contributions]


def headline(result: Result) -> str:
    """The result as it is reported, such as (0.15 ± 0.09) °C."""
    figures = f"{true_minus(result.reported.value)} ± {result.reported.U}"
    return f"({figures}) {result.unit}" if result.unit else figures


def coverage_text(result: Result) -> str:
    text = f"k = {compact(result.k, 3)}"
    if result.probability is not None:
        text += f", coverage probability {compact(100 * result.probability)} %"
    return f"{text}, raised to the CMC" if result.cmc_applied else text


def summary(result: Result) -> list[Figure]:
    return [
        ("Value", _with_unit(estimate(result.value, result.u), result)),
        ("Combined standard uncertainty u", _with_unit(significant(result.u), result)),
        ("Effective degrees of freedom", dof_text(result.dof)),
        ("Coverage factor k", compact(result.k, 4)),
        ("Expanded uncertainty U", _with_unit(significant(result.U), result)),
    ]


def simulation_summary(result: Result, simulated: MonteCarlo) -> list[Figure]:
    def interval(ends: tuple[float, float]) -> str:
        width = (simulated.symmetric[1] - simulated.symmetric[0]) / 4
        return _with_unit(" to ".join(to_uncertainty(end, width) for end in ends), result)

    percent = f"{compact(100 * simulated.probability)} %"
    tolerance = _with_unit(compact(simulated.tolerance), result)
    return [
        ("Trials", f"{simulated.trials:,} (seed {simulated.seed})".replace(",", "\u202f")),
        ("Mean", _with_unit(to_uncertainty(simulated.value, simulated.u), result)),
        ("Standard deviation", _with_unit(significant(simulated.u), result)),
        (f"Symmetric {percent} interval", interval(simulated.symmetric)),
        (f"Shortest {percent} interval", interval(simulated.shortest)),
        (f"GUM {percent} interval", interval(simulated.gum_interval)),
        (f"GUM validated to {tolerance}", "yes" if simulated.validates_gum else "no"),
    ]


def decision_summary(result: Result) -> list[Figure]:
    if not (decision := result.decision):
        return []
    figures = [("Verdict", decision.verdict.replace("_", " "))]
    if decision.p_conform is not None:
        figures.append(("Probability of conformity", percentage(decision.p_conform)))
    if decision.tur is not None:
        figures.append(("Test uncertainty ratio", significant(decision.tur)))
    return figures


def percentage(probability: float) -> str:
    """Never rounds a probability to certainty."""
    if probability > 0.9999:
        return "> 99.99 %"
    if probability < 1e-6:
        return "< 0.0001 %"
    percent = 100 * probability
    return f"{fixed(percent, 2) if percent > 1 else significant(percent, 2)} %"


def dof_text(dof: float | None) -> str:
    if dof is None:
        return "∞"
    return "> 1000" if dof > 1000 else fixed(dof, 1).removesuffix(".0")


def to_uncertainty(value: float, u: float) -> str:
    """To the third digit of the uncertainty."""
    return fixed(value, max(0, 2 - math.floor(math.log10(u)))) if u > 1e-20 else compact(value)


def estimate(value: float, u: float) -> str:
    """As it was typed where that is short, and otherwise to the third digit of u."""
    return min(compact(value, 15 if u else 12), to_uncertainty(value, u), key=len)


def _with_unit(text: str, result: Result) -> str:
    return f"{text} {result.unit}".rstrip()


def _cells(row: Contribution) -> tuple[str, ...]:
    source = row.source
    stated = (row.name, estimate(row.value, row.u), source.unit, DISTRIBUTIONS[source.distribution])
    sensitivity = NOTHING if row.sensitivity is None else compact(row.sensitivity, 4)
    if source.distribution == "constant":
        return (*stated, NOTHING, NOTHING, NOTHING, sensitivity, NOTHING, NOTHING, NOTHING)
    return (
        *stated,
        compact(source.size, 4),
        _divisor(source.divisor),
        significant(row.u),
        sensitivity,
        significant(row.contribution),
        dof_text(row.dof),
        f"{fixed(100 * row.share, 1)} %",
    )


def _divisor(divisor: float) -> str:
    square = round(min(divisor, 1e6) ** 2)
    is_root = not divisor.is_integer() and math.isclose(divisor, math.sqrt(square), rel_tol=1e-12)
    return f"√{square}" if is_root else compact(divisor, 4)
